"""Exact verification in approval voting with mixed goods.

The public names are listed in `__init__.pyi`. They load on first use, so that `ejrm --help` need not wait for sympy.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
