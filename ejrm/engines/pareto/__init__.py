"""The search for a Pareto improvement. Start at `improvement.py`."""
