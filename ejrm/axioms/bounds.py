"""The paper's bounds on the average satisfaction of a t-cohesive group, for t >= 1."""

from __future__ import annotations

from flint import fmpq
from sympy import Rational

from ejrm.model.errors import InputError
from ejrm.model.numbers import Number, brief, exact, rational


def ejr_m_bound(t: Number) -> Rational:
    """What EJR-M, and so GreedyEJR-M, guarantees (Theorems 4.3, 4.4 and 4.7).

    >>> ejr_m_bound("5/2")
    4/5
    """
    value = _at_least_one(t)
    return rational(value.floor() * (1 - (value.floor() + 1) / (2 * value)))


def ejr_1_bound(t: Number) -> Rational:
    """What every EJR-1 allocation, and so Generalized MES, exceeds (Theorems 4.5 and 4.6)."""
    value = _at_least_one(t)
    return rational((value - 2 + 1 / value) / 2)


def mes_upper_bound(t: Number) -> Rational:
    """The most that Generalized MES can guarantee (Section 4.2)."""
    return rational(fmpq(_at_least_one(t).ceil() + 1, 2))


def pav_bound(t: Number) -> Rational:
    """What Generalized PAV exceeds (Theorem 4.8)."""
    return rational(_at_least_one(t) - 1)


def optimal_bound(t: Number) -> Rational:
    """The most that any rule can guarantee, and Priced PAV does (Theorems B.1 and B.2)."""
    value = _at_least_one(t)
    z = value - value.floor()
    return rational(value - 1 + z * (1 - z) / value)


def _at_least_one(t: Number) -> fmpq:
    value = exact(t)
    if value < 1:
        raise InputError(f"the paper's bounds are for t >= 1, not t = {brief(value)}")
    return value
