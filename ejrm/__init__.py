"""Exact verification in approval voting with mixed goods.

Build an `Instance` or `load` one. Then `solve` runs a rule, `check` decides an axiom, `degree` measures
proportionality, and `satisfy` finds an allocation that meets axioms. This is Figure 1 of the paper:

>>> from ejrm import Agent, Instance, check, solve
>>> cake = [(0, "0.9")]
>>> instance = Instance(alpha=2, goods=2, cake="0.9", agents=[Agent(["g1"], cake), Agent(["g2"], cake)])
>>> check(instance, solve(instance, "mes").allocation, "ejr-m").status
'violated'

Numbers go in as int, str, Fraction, Decimal or sympy.Rational, never as float, and come out as sympy.Rational.
Bad input raises `InputError`. Definitions and theorems are cited by their numbers in the paper, "Approval-Based
Voting with Mixed Goods". Other examples take the instance above from `counterexamples.figure_1`.

The public names are listed in `__init__.pyi`. They load on first use, so that `ejrm --help` need not wait for sympy.
"""

from ejrm.support.shadowing import guard_imports as _guard_imports

_guard_imports()

import lazy_loader  # noqa: E402

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
