"""Exact numbers, pieces of cake, bundles, instances and the atom index."""
