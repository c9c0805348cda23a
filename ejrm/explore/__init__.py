"""Generators of instances, the search for counterexamples, and shrinking."""
