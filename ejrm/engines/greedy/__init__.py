"""GreedyEJR-M and its tied runs. Start at `run.py`."""
