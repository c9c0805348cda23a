"""Symbolic execution of the definitions: they run on unknown numbers, and each comparison splits the run."""
