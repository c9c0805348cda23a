"""Many files, rules and axioms in one table."""
