"""The search for the worst-off cohesive groups. Start at `search.py`."""
