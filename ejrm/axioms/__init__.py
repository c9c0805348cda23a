"""The search for cohesive groups, the axioms, the witness re-check and the degree."""
