"""What an allocation gives each ballot, exactly or between bounds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from flint import fmpq

from ejrm.engines.index import Index
from ejrm.model.numbers import scaled


@dataclass(frozen=True)
class ScaledAllocation:
    """The selected amount of each atom and the utility of each ballot, in units of 1/unit."""

    unit: int
    amounts: list[int]
    utilities: list[int]

    @classmethod
    def of(
        cls, index: Index, amounts: Sequence[fmpq], utilities: Sequence[fmpq] | None = None
    ) -> ScaledAllocation:
        """`utilities` is for bounds that are tighter than the sums of the amounts."""
        unit = index.unit_for([*amounts, *(utilities or ())], index.unit)
        integers = [scaled(amount, unit) for amount in amounts]
        if utilities is None:
            return cls(unit, integers, _utilities(index, integers))
        return cls(unit, integers, [scaled(utility, unit) for utility in utilities])

    def measured_in(self, index: Index) -> ScaledAllocation:
        """The same numbers, in a unit that suits another index."""
        amounts, utilities = range(len(self.amounts)), range(len(self.utilities))
        return ScaledAllocation.of(index, list(map(self.amount, amounts)), list(map(self.utility, utilities)))

    def amount(self, atom: int) -> fmpq:
        return fmpq(self.amounts[atom], self.unit)

    def utility(self, ballot: int) -> fmpq:
        return fmpq(self.utilities[ballot], self.unit)


@dataclass(frozen=True)
class Enclosure:
    """Bounds on an allocation that cannot be written down. Without `upper`, only more is known to be possible."""

    lower: ScaledAllocation
    upper: ScaledAllocation | None


def _utilities(index: Index, amounts: list[int]) -> list[int]:
    goods = len(index.goods)
    held = amounts.__getitem__
    utilities = [sum(map(held, approved)) for approved in index.ballot_goods]
    selected_before = list(accumulate(amounts[goods:], initial=0)).__getitem__
    for ballot, cuts in enumerate(index.ballot_cuts):
        if cuts:
            utilities[ballot] += sum(map(selected_before, cuts[1::2])) - sum(map(selected_before, cuts[::2]))
    return utilities
