"""The search for a blocking group, for the core and FJR. Start at `blocking.py`."""
