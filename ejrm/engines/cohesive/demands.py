"""An axiom in scaled integers: the largest t that a group can claim, and the shortfall that violates it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from flint import fmpq

from ejrm.model.numbers import ZERO

# Arguments: the group's quota |X| alpha / n, its common goods, its common cake, and the size of one good.
# Every claim is monotone in the first three, which is what lets the search cut branches.
Claim = Callable[[int, int, int, int], int]


def any_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, goods + cake)


def exact_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, min(goods, quota - quota % unit) + cake)


def whole_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, goods + cake) // unit * unit


def one_good(quota: int, goods: int, cake: int, unit: int) -> int:
    return unit if min(quota, goods) >= unit else 0


class Shared(Enum):
    """What a violating group must have in common."""

    ANYTHING = auto()
    UNSELECTED = auto()
    UNSELECTED_CAKE = auto()


@dataclass(frozen=True)
class Demand:
    """A group that claims t > 0 is owed u > t - beta, or u >= t - beta when not `strict`."""

    claim: Claim
    beta: fmpq = ZERO
    strict: bool = False
    shared: Shared = Shared.UNSELECTED

    def shortfall(self, unit: int) -> int:
        """The least t - u that is a violation, in units of 1/unit."""
        beta = self.beta * unit
        return int(beta.ceil()) if self.strict else int(beta.floor()) + 1
