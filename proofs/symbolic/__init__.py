"""Steps for all parameter values, proved by z3. Start at `evidence.py`."""
