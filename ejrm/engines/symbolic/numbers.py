"""Numbers that depend on unknowns. Arithmetic is exact, and a comparison asks `Paths` for its answer."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable
from numbers import Rational as AnyRational
from typing import Any

from flint import fmpq, fmpz
from sympy import Rational, SympifyError

from ejrm.engines.smt import Term
from ejrm.engines.symbolic.paths import NEGATIVE, NIL, POSITIVE, Model, Paths
from ejrm.engines.symbolic.polynomials import UNIT, Polynomial, cancelled, is_constant, plus, times
from ejrm.model.numbers import ONE, ZERO, rational

_LARGEST_FLOOR = 32
_LIBRARIES = {"ejrm", "sympy", "mpmath", "flint", "z3", *sys.stdlib_module_names} - {"__main__"}


class Symbolic:
    """A quotient of polynomials, whose denominator is positive on the path that made it.

    It combines with int, Fraction, fmpq and sympy's Rational. Any other use leaves the path undecided.
    """

    __slots__ = ("bottom", "paths", "top")

    def __init__(self, paths: Paths, top: Polynomial, bottom: Polynomial = UNIT) -> None:
        self.paths, self.top, self.bottom = paths, top, bottom

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` reads this before it says no. In a user's function, an ordinary number might get a yes."""
        caller = sys._getframe(1)
        if caller.f_globals.get("__name__") == "abc" and caller.f_back:
            caller = caller.f_back
        if str(caller.f_globals.get("__name__")).partition(".")[0] not in _LIBRARIES:
            self.paths.refuse("a test of an unknown number's type")
        return Symbolic

    def _over(self, top: Polynomial, bottom: Polynomial) -> Symbolic:
        if bottom is UNIT:
            return Symbolic(self.paths, top)
        if not is_constant(bottom):
            top, bottom = cancelled(top, bottom)
        if is_constant(bottom):
            return Symbolic(self.paths, times(top, {(): 1 / bottom[()]}))
        if self.paths.has_sign(bottom, NEGATIVE):
            top, bottom = plus({}, top, -1), plus({}, bottom, -1)
        return Symbolic(self.paths, top, bottom)

    def _plus(self, other: object, sign: int) -> Symbolic:
        that = symbolic(self.paths, other)
        top = plus(times(self.top, that.bottom), times(that.top, self.bottom), sign)
        return self._over(top, times(self.bottom, that.bottom))

    def __add__(self, other: object) -> Symbolic:
        return self._plus(other, 1)

    def __sub__(self, other: object) -> Symbolic:
        return self._plus(other, -1)

    def __rsub__(self, other: object) -> Symbolic:
        return symbolic(self.paths, other) - self

    def __mul__(self, other: object) -> Symbolic:
        that = symbolic(self.paths, other)
        return self._over(times(self.top, that.top), times(self.bottom, that.bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: object) -> Symbolic:
        if not (that := symbolic(self.paths, other)):
            self.paths.refuse("a division by zero")
        return self._over(times(self.top, that.bottom), times(self.bottom, that.top))

    def __rtruediv__(self, other: object) -> Symbolic:
        return symbolic(self.paths, other) / self

    def __pow__(self, exponent: Any) -> Symbolic:
        if not isinstance(exponent, AnyRational) or exponent.denominator != 1:
            self.paths.refuse("a power whose exponent is not a fixed whole number")
        power = math.prod([self] * abs(int(exponent.numerator)), start=symbolic(self.paths, 1))
        return 1 / power if exponent < 0 else power

    def __neg__(self) -> Symbolic:
        return self * -1

    def __pos__(self) -> Symbolic:
        return self

    def __abs__(self) -> Symbolic:
        return -self if self < 0 else self

    def __floor__(self) -> int:
        if (known := self._constant()) is not None:
            return int(known.floor())
        floor = 0
        while self >= floor + 1 or self < floor:
            floor += 1 if self >= 0 else -1
            if abs(floor) > _LARGEST_FLOOR:
                self.paths.refuse(f"rounding an unknown number that may exceed {_LARGEST_FLOOR}")
        return floor

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.floor(self) if self >= 0 else math.ceil(self)

    __trunc__ = __int__

    def __floordiv__(self, other: object) -> Rational:
        return rational(math.floor(self / other))

    def __rfloordiv__(self, other: object) -> Rational:
        return rational(math.floor(other / self))

    def __mod__(self, other: object) -> Symbolic:
        return self._plus(symbolic(self.paths, other) * (self // other), -1)

    def __rmod__(self, other: object) -> Symbolic:
        return symbolic(self.paths, other) % self

    @property
    def is_integer(self) -> bool:
        import z3

        if self.bottom is not UNIT or is_constant(self.top):
            return self == math.floor(self)
        return self.paths.decide(str(self.top), lambda: z3.IsInt(self.paths.term(self.top)))

    def _compare(self, other: object, signs: int) -> bool:
        if isinstance(other, float) and math.isinf(other):
            return bool(signs & (NEGATIVE if other > 0 else POSITIVE))
        return self.paths.has_sign((self - other).top, signs)

    def __lt__(self, other: object) -> bool:
        return self._compare(other, NEGATIVE)

    def __le__(self, other: object) -> bool:
        return self._compare(other, NEGATIVE + NIL)

    def __gt__(self, other: object) -> bool:
        return self._compare(other, POSITIVE)

    def __ge__(self, other: object) -> bool:
        return self._compare(other, POSITIVE + NIL)

    def __eq__(self, other: object) -> bool:
        return other is not None and self._compare(other, NIL)

    def __bool__(self) -> bool:
        return not self.paths.has_sign(self.top, NIL)

    def _constant(self) -> fmpq | None:
        return self.top.get((), ZERO) if self.bottom is UNIT and is_constant(self.top) else None

    def _known(self, use: str) -> Rational:
        if (known := self._constant()) is None:
            self.paths.refuse(f"{use} of an unknown number")
        return rational(known)

    def __hash__(self) -> int:
        return hash(self._known("the hash, as for a set or a dictionary,"))

    def __float__(self) -> float:
        return float(self._known("float()"))

    def __index__(self) -> int:
        return int(self._known("the use as an index").__index__())

    def __round__(self, digits: int | None = None) -> Any:
        return round(self._known("round()"), digits)

    def __repr__(self) -> str:
        return repr(self._known("the text, or a conversion,"))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(Rational, name):
            raise AttributeError(name)
        return getattr(self._known(f".{name}"), name)

    def _sympy_(self) -> Any:
        # sympy's operators then leave the operation to this class, and do not try float().
        raise SympifyError("an unknown number")


def unknown(paths: Paths, name: Hashable) -> Symbolic:
    """Any real number. Equal names give the same one, which in z3 is `paths.solver.variable(name)`."""
    if name not in paths.names:
        paths.names.append(name)
    return Symbolic(paths, {(paths.names.index(name),): ONE})


def symbolic(paths: Paths, value: object) -> Symbolic:
    if isinstance(value, Symbolic):
        if value.paths is not paths:
            paths.refuse("a number that was kept from another instance")
        return value
    if not isinstance(value, int | fmpq | fmpz | AnyRational):
        paths.refuse(f"combining an unknown number with a value of type {type(value).__name__}")
    number = value if isinstance(value, fmpq) else fmpq(int(value.numerator), int(value.denominator))
    return Symbolic(paths, {(): number} if number else {})


def value_in(model: Model, number: Any) -> Rational:
    """The value of a number, symbolic or not. Raises UndecidedError if it is irrational."""
    if not isinstance(number, Symbolic):
        return rational(number)
    return rational(number.paths.value(number.top, model) / number.paths.value(number.bottom, model))


def _formula(left: Any, right: Any, signs: int) -> Term:
    difference = left - right
    return difference.paths.formula(difference.top, signs)


def at_most(left: Any, right: Any) -> Term:
    """A formula for `Paths.assume`, which splits no path. One side at least is symbolic."""
    return _formula(left, right, NEGATIVE + NIL)


def below(left: Any, right: Any) -> Term:
    return _formula(left, right, NEGATIVE)


def equal(left: Any, right: Any) -> Term:
    return _formula(left, right, NIL)
