"""Maximising a concave sum of utilities over whole goods and fractional cake, with proof.

Floats only propose. Bounds, comparisons and optima are established in exact or ball arithmetic.
"""
