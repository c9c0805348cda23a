"""Ballots in order of utility, so that "everyone below a threshold" is a run of low bits."""

from __future__ import annotations

from bisect import bisect_right

from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation


class UtilityOrder:
    def __init__(self, index: Index, selected: ScaledAllocation, denominator: int = 1) -> None:
        """`denominator` refines the unit, for callers with a number of their own to measure."""
        unit = selected.unit if denominator == 1 else index.unit_for((), selected.unit, denominator)
        factor = unit // selected.unit
        order = sorted(range(len(index.ballots)), key=selected.utilities.__getitem__)
        self.index, self.allocation = index, selected
        self.table = index.table_for(order, unit)
        self.utilities = [selected.utilities[ballot] * factor for ballot in order]
        self.amounts = [amount * factor for amount in selected.amounts]

    def best(self, members: int) -> int:
        return self.utilities[members.bit_length() - 1]

    def at_most(self, members: int, utility: int) -> int:
        return members & ((1 << bisect_right(self.utilities, utility)) - 1)

    def unselected(self) -> list[int]:
        """The atoms that are not selected in full."""
        return [atom for atom, size in enumerate(self.table.sizes) if self.amounts[atom] < size]
