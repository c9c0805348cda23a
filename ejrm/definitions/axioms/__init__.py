"""The built-in axioms, one or one family to a file. Every `Axiom` and `AxiomFamily` here is found by its name."""
