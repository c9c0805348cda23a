"""Generalized MES. Start at `run.py`."""
