"""The axioms, the search for groups that violate them, the witness re-check, and the degree."""
