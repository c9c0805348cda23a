"""Exact numbers: sympy Rationals in the API, FLINT rationals inside, never a float."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq, fmpz
from sympy import Float, Rational

from ejrm.model import limits
from ejrm.model.errors import InputError, quoted

Number: TypeAlias = int | str | Fraction | Decimal | Rational | fmpq

ZERO = fmpq(0)
ONE = fmpq(1)

_RATIO = re.compile(r"([+-]?)(\d+)\s*/\s*(\d+)", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)


def exact(value: object) -> fmpq:
    """Read a number without rounding.

    >>> exact("0.9") == exact("9/10") == exact("9e-1")
    True
    """
    if isinstance(value, fmpq):
        return value
    if isinstance(value, Rational):
        return fmpq(value.p, value.q)
    if isinstance(value, str | Decimal):
        return _parse(str(value).strip())
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real | Float) and not isinstance(value, bool):
        spelling = f'write it as the text "{float(value)}"' if math.isfinite(value) else "use a rational"
        raise InputError(f"{value} is a float, which is not exact; {spelling}")
    raise InputError(f"expected a number, found {quoted(value)}")


def _parse(text: str) -> fmpq:
    if len(text) > limits.DIGITS:
        raise InputError(f"a number has more than {limits.DIGITS:,} digits, which is the limit")
    if ratio := _RATIO.fullmatch(text):
        if not fmpz(ratio[3]):
            raise InputError(f"{quoted(text)} divides by zero")
        value = fmpq(fmpz(ratio[2]), fmpz(ratio[3]))
    elif decimal := _DECIMAL.fullmatch(text):
        tail = decimal[3] or ""
        exponent = fmpz((decimal[4] or "0").lstrip("+"))
        if abs(exponent) > limits.EXPONENT:
            raise InputError(f"the exponent of {quoted(text)} is past the limit of {limits.EXPONENT:,}")
        value = fmpz(decimal[2] + tail) * fmpq(10) ** (int(exponent) - len(tail))
    elif re.fullmatch(r"[+-]?\d+,\d+", text):
        raise InputError(
            f"{quoted(text)} has a comma; write a decimal point ({quoted(text.replace(',', '.'))}), "
            "and no thousands separator"
        )
    else:
        raise InputError(f"{quoted(text)} is not a number; write one such as 2, 0.9 or 9/10")
    return -value if text[0] == "-" else value


def positive(value: object) -> fmpq:
    number = exact(value)
    if number <= 0:
        raise InputError(f"must be positive, not {brief(number)}")
    return number


def whole(value: object, least: int = 1) -> int:
    """Read an integer that is at least `least`."""
    number = exact(value)
    if number.q != 1 or number < least:
        raise InputError(f"must be a whole number of at least {least}, not {brief(number)}")
    return int(number.p)


def rational(value: fmpq | int) -> Rational:
    """The API's form of a number."""
    return Rational.from_coprime_ints(int(value.numerator), int(value.denominator))


def spell(value: Number) -> str:
    """A number in lowest terms. FLINT prints it, because Python stops at 4,300 digits."""
    return str(exact(value))


def approximate(value: Number, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    """A number rounded for display to so many significant digits."""
    number = exact(value)
    context = Context(digits, rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    quotient = context.divide(Decimal(str(number.p)), Decimal(str(number.q)))
    return f"{quotient.normalize(context) if quotient.adjusted() >= digits else quotient:g}"


def rounded_up(value: Number, digits: int) -> str:
    """An upper bound for display, which must stay one.

    >>> rounded_up("1.03e-30", 2), rounded_down("1.09", 2)
    ('1.1e-30', '1.0')
    """
    return approximate(value, digits, ROUND_CEILING)


def rounded_down(value: Number, digits: int) -> str:
    return approximate(value, digits, ROUND_FLOOR)


def brief(value: Number) -> str:
    """A number for a sentence: exact when short, otherwise rounded and marked so."""
    text = spell(value)
    return text if len(text) <= 24 else f"~{approximate(value, 10)}"


def common_denominator(values: Iterable[fmpq]) -> int:
    return math.lcm(*{int(value.q) for value in values})


def scaled(value: fmpq, unit: int) -> int:
    """`value` as a multiple of 1/unit, which must measure it."""
    return int(value.p) * (unit // int(value.q))
