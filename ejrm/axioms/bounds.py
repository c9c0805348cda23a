"""The paper's bounds on the average satisfaction of a t-cohesive group, for t >= 1.

Each takes a number, or a sympy expression with symbols. One formula serves both, and the proofs read it too.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq
from sympy import Expr, ceiling, floor

from ejrm.model.errors import InputError
from ejrm.model.numbers import Number, brief, exact, rational


def ejr_m_bound(t: Number | Expr) -> Expr:
    """What EJR-M, and so GreedyEJR-M, guarantees (Theorems 4.3, 4.4 and 4.7).

    >>> ejr_m_bound("5/2")
    4/5
    """
    value = _at_least_one(t)
    return _result(_floor(value) * (1 - (_floor(value) + 1) / (2 * value)))


def ejr_1_bound(t: Number | Expr) -> Expr:
    """What every EJR-1 allocation, and so Generalized MES, exceeds (Theorems 4.5 and 4.6)."""
    value = _at_least_one(t)
    return _result((value - 2 + 1 / value) / 2)


def mes_upper_bound(t: Number | Expr) -> Expr:
    """The most that Generalized MES can guarantee (Section 4.2)."""
    return _result((_ceiling(_at_least_one(t)) + 1) / 2)


def pav_bound(t: Number | Expr) -> Expr:
    """What Generalized PAV exceeds (Theorem 4.8).

    >>> from sympy import Symbol
    >>> pav_bound(Symbol("t"))
    t - 1
    """
    return _result(_at_least_one(t) - 1)


def optimal_bound(t: Number | Expr) -> Expr:
    """The most that any rule can guarantee, and Priced PAV does (Theorems B.1 and B.2)."""
    value = _at_least_one(t)
    z = value - _floor(value)
    return _result(value - 1 + z * (1 - z) / value)


def _at_least_one(t: Number | Expr) -> Any:
    if isinstance(t, Expr) and t.free_symbols:
        if (t - 1).is_negative:
            raise InputError(f"the paper's bounds are for t >= 1, not t = {t}")
        return t
    value = exact(t)
    if value < 1:
        raise InputError(f"the paper's bounds are for t >= 1, not t = {brief(value)}")
    return value


def _floor(value: Any) -> Any:
    return fmpq(value.floor()) if isinstance(value, fmpq) else floor(value)


def _ceiling(value: Any) -> Any:
    return fmpq(value.ceil()) if isinstance(value, fmpq) else ceiling(value)


def _result(value: Any) -> Expr:
    return rational(value) if isinstance(value, fmpq) else value
