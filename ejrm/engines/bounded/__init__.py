"""Proofs for all instances of a bounded shape, one method a module."""
