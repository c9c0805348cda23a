"""Bounds on the average satisfaction of a t-cohesive group, for t >= 1. All but `mes_bound` are the paper's.

Each takes a number, or a sympy expression with symbols. One formula serves both, and the proofs read it too.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq
from sympy import Expr, ceiling, floor

from ejrm.model.errors import InputError
from ejrm.model.numbers import Number, brief, exact, rational


def ejr_m_bound(t: Number | Expr) -> Expr:
    """The proportionality degree of EJR-M, and of GreedyEJR-M: k (1 - (k + 1) / (2 t)), with k = floor(t).

    Under EJR-M, a t-cohesive group averages at least this (Theorem 4.3). It is tight (Theorems 4.4 and 4.7).

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import ejr_m_bound
    >>> ejr_m_bound("5/2")
    4/5
    """
    value = _at_least_one(t)
    return _result(_floor(value) * (1 - (_floor(value) + 1) / (2 * value)))


def ejr_1_bound(t: Number | Expr) -> Expr:
    """The proportionality degree of EJR-1: (t - 2 + 1/t) / 2.

    Under EJR-1, and so under Generalized MES, a t-cohesive group averages more than this (Theorem 4.5). For
    EJR-1 it is tight (Theorem 4.6).

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import ejr_1_bound
    >>> ejr_1_bound("5/2")
    9/20
    """
    value = _at_least_one(t)
    return _result((value - 2 + 1 / value) / 2)


def mes_upper_bound(t: Number | Expr) -> Expr:
    """An upper bound on the proportionality degree of Generalized MES: (ceil(t) + 1) / 2 (Section 4.2).

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import mes_upper_bound
    >>> mes_upper_bound("5/2")
    2
    """
    return _result((_ceiling(_at_least_one(t)) + 1) / 2)


def mes_bound(t: Number | Expr) -> Expr:
    """The proportionality degree of Generalized MES: (t - 1/t) / 2.

    Under MES a t-cohesive group averages more than this, and no larger number is guaranteed. This result is
    model-derived and not peer-reviewed (docs/results/own.md).

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import mes_bound
    >>> mes_bound("5/2")
    21/20
    """
    value = _at_least_one(t)
    return _result((value - 1 / value) / 2)


def pav_bound(t: Number | Expr) -> Expr:
    """What a t-cohesive group's average exceeds under Generalized PAV: t - 1 (Theorem 4.8).

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import pav_bound
    >>> from sympy import Symbol
    >>> pav_bound("5/2"), pav_bound(Symbol("t"))
    (3/2, t - 1)
    """
    return _result(_at_least_one(t) - 1)


def optimal_bound(t: Number | Expr) -> Expr:
    """The best proportionality degree of any rule: t - 1 + z (1 - z) / t, with z = t - floor(t).

    No rule guarantees more (Theorem B.1), and for each t some allocation gives this much (Theorem B.2; see
    docs/results/errata.md on its proof). Priced PAV does so for all t at once, a result that is model-derived and not
    peer-reviewed.

    Args:
        t: A number, at least 1, or a sympy expression to get the formula.

    >>> from ejrm import optimal_bound
    >>> optimal_bound("5/2")
    8/5
    """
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
