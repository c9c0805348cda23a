"""The formal proofs, in Coq, and the code that compiles and audits them."""
