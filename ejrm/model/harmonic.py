"""Harmonic numbers of rationals, and the balls that enclose irrational values."""

from __future__ import annotations

from flint import arb, fmpq
from sympy import Rational

from ejrm.model.errors import InputError, at
from ejrm.model.numbers import ZERO, Number, brief, exact, rational, whole
from ejrm.support.global_state import precision

# H(10**7) already has millions of digits.
_LARGEST_EXACT = 10**6


def harmonic(x: Number, digits: int = 30) -> tuple[Rational, Rational]:
    """Enclose the harmonic number H(x) = digamma(x + 1) + gamma, by which PAV scores (Section 3.3).

    Args:
        x: A number, at least 0.
        digits: The bounds are at most 10**-digits apart.

    Returns:
        Rational bounds (low, high). For an integer up to a million, both are the exact value.

    >>> from ejrm import harmonic
    >>> harmonic(3)
    (11/6, 11/6)
    >>> low, high = harmonic("1/2", digits=5)
    >>> bool(6137 < 10_000 * low < 10_000 * high < 6138)
    True
    """
    value = exact(x)
    if value < 0:
        raise InputError(f"harmonic numbers need x >= 0, not {brief(value)}")
    with at("digits"):
        digits = whole(digits)
    if value.q == 1 and value <= _LARGEST_EXACT:
        total = rational(reciprocal_sum(ZERO, 0, int(value.p)))
        return total, total
    bits = 4 * digits + 32
    while True:
        with precision(bits):
            ball = harmonic_ball(value)
            low, high = lower(ball), upper(ball)
        if high - low <= fmpq(10) ** -digits:
            return rational(low), rational(high)
        bits *= 2


def harmonic_ball(x: fmpq) -> arb:
    return arb(x + 1).digamma() + arb.const_euler()


def reciprocal_sum(offset: fmpq, start: int, end: int, power: int = 1) -> fmpq:
    """The sum of 1 / (offset + k)**power over start < k <= end, halved to keep the fractions balanced."""
    if end - start <= 8:
        return sum(((offset + k) ** -power for k in range(start + 1, end + 1)), ZERO)
    middle = (start + end) // 2
    return reciprocal_sum(offset, start, middle, power) + reciprocal_sum(offset, middle, end, power)


def centre(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def lower(ball: arb) -> fmpq:
    return centre(ball) - centre(ball.rad())


def upper(ball: arb) -> fmpq:
    return centre(ball) + centre(ball.rad())
