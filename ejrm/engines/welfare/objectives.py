"""The functions f in "maximise the sum of f(u)", and exact comparisons of such sums."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping
from typing import ClassVar

from flint import arb, fmpq

from ejrm.model.harmonic import harmonic_ball, reciprocal_sum
from ejrm.model.numbers import ZERO
from ejrm.support.global_state import precision

# A weighted sum over agents: how many have each utility. Weights are negative in a difference of sums.
Terms = Mapping[fmpq, int]

_LONGEST_TELESCOPE = 100_000


class Objective(ABC):
    """An increasing concave function, as balls at the working precision."""

    @abstractmethod
    def value(self, u: fmpq) -> arb: ...

    @abstractmethod
    def rational_sum(self, terms: Terms) -> fmpq | None:
        """The sum, if it can be shown to be rational."""

    def least_gain(self, terms: Terms, largest: int) -> fmpq:
        """With whole utilities up to `largest`, any sum above this one is above it by so much."""
        return fmpq(1, math.lcm(*range(1, largest + 1))) if largest <= 40 else ZERO

    def sign(self, terms: Terms, offset: fmpq = ZERO, *, of_slopes: bool = False) -> int | None:
        """The sign of the sum plus `offset`, or None if it is neither provably zero nor told apart from it."""
        terms = {u: weight for u, weight in terms.items() if weight}
        function, rational_sum = self.value, self.rational_sum
        if of_slopes and isinstance(self, Smooth):
            function, rational_sum = self.slope, self.rational_slope_sum
        size = max((abs(weight).bit_length() for weight in terms.values()), default=0)
        for bits in (64, 512, 4096):
            with precision(bits + size):
                ball = sum((weight * function(u) for u, weight in terms.items()), arb(offset))
                if ball > 0 or ball < 0:
                    return 1 if ball > 0 else -1
            if bits == 64 and (total := rational_sum(terms)) is not None:
                return (total + offset > 0) - (total + offset < 0)
        return None


class Smooth(Objective):
    """Strictly concave, with a curvature that falls as u grows and a pole at u = -shift."""

    shift: ClassVar[int]

    @abstractmethod
    def slope(self, u: fmpq) -> arb: ...

    @abstractmethod
    def curvature(self, u: fmpq) -> arb:
        """Minus the second derivative."""

    @abstractmethod
    def rational_slope_sum(self, terms: Terms) -> fmpq | None: ...


class Harmonic(Smooth):
    shift = 1

    def value(self, u: fmpq) -> arb:
        return harmonic_ball(u)

    def slope(self, u: fmpq) -> arb:
        return arb(2).zeta(arb(u + 1))

    def curvature(self, u: fmpq) -> arb:
        return 2 * arb(3).zeta(arb(u + 1))

    def rational_sum(self, terms: Terms) -> fmpq | None:
        # H(0) = 0, so any weight at 0 may be added to make the whole utilities cancel.
        balance = sum(terms[u] for u in terms if u != 0 and u.q == 1)
        return _telescoped({**terms, ZERO: -balance}, power=1)

    def rational_slope_sum(self, terms: Terms) -> fmpq | None:
        total = _telescoped(terms, power=2)
        return None if total is None else -total


class Nash(Smooth):
    """The logarithm, with a large finite penalty at zero."""

    shift = 0

    def __init__(self, penalty: int) -> None:
        self.penalty = penalty

    def value(self, u: fmpq) -> arb:
        return arb(u).log() if u else arb(-self.penalty)

    def slope(self, u: fmpq) -> arb:
        return arb(1 / u)

    def curvature(self, u: fmpq) -> arb:
        return arb(u**-2)

    def rational_sum(self, terms: Terms) -> fmpq | None:
        powers = [(int(u.p), weight) for u, weight in terms.items() if u]
        powers += [(int(u.q), -weight) for u, weight in terms.items() if u]
        return fmpq(-self.penalty * terms.get(ZERO, 0)) if _product_is_one(powers) else None

    def rational_slope_sum(self, terms: Terms) -> fmpq | None:
        return sum((weight / u for u, weight in terms.items()), ZERO)

    def least_gain(self, terms: Terms, largest: int) -> fmpq:
        powers = [(int(u.p), weight) for u, weight in terms.items() if u > 1]
        if sum(weight * base.bit_length() for base, weight in powers) > 80:
            return ZERO
        return fmpq(1, math.prod(base**weight for base, weight in powers) + 1)


class PiecewiseHarmonic(Objective):
    def value(self, u: fmpq) -> arb:
        return harmonic_ball(fmpq(u.floor())) + (u - u.floor()) / (u.floor() + 1)

    def rational_sum(self, terms: Terms) -> fmpq | None:
        values = (reciprocal_sum(ZERO, 0, int(u.floor())) + (u - u.floor()) / (u.floor() + 1) for u in terms)
        return sum((weight * value for weight, value in zip(terms.values(), values)), ZERO)


def _telescoped(terms: Terms, power: int) -> fmpq | None:
    """Sum F(u) where F(x + 1) = F(x) + 1 / (x + 1)**power, if the weights of each fractional part cancel."""
    classes = defaultdict(list)
    for u, weight in terms.items():
        if weight:
            classes[u - u.floor()].append((u, weight))
    total = ZERO
    for members in classes.values():
        least = min(u for u, _ in members)
        if sum(weight for _, weight in members) or max(u for u, _ in members) - least > _LONGEST_TELESCOPE:
            return None
        for u, weight in members:
            total += weight * reciprocal_sum(least, 0, int((u - least).p), power)
    return total


def _product_is_one(powers: list[tuple[int, int]]) -> bool:
    """Whether the product of base**exponent is 1. Splitting into coprime bases avoids forming the powers."""
    coprime: dict[int, int] = {}
    while powers:
        base, exponent = powers.pop()
        if base == 1 or not exponent:
            continue
        other = next((known for known in coprime if math.gcd(known, base) > 1), None)
        if other is None:
            coprime[base] = exponent
        else:
            shared, other_exponent = math.gcd(other, base), coprime.pop(other)
            powers += [
                (shared, exponent + other_exponent),
                (base // shared, exponent),
                (other // shared, other_exponent),
            ]
    return not coprime
