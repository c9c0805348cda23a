"""Priceability as a linear program. Start at `decide.py`."""
