"""Finding cohesive groups, for the axioms, GreedyEJR-M and the degree. Start at `search.py`."""
