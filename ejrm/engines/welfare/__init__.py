"""Maximising a concave sum of utilities over whole goods and fractional cake, with proof.

Floats only propose. Bounds, comparisons and optima are established in exact or ball arithmetic.
"""

import lazy_loader

# The table of rules names PAV, and must not load numpy for that.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
