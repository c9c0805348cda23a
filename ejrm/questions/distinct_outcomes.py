"""Counting the tied outcomes that a check has met, up to renaming.

A symmetric axiom depends only on how much of each atom is selected, and no renaming of the instance changes it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from flint import fmpq

from ejrm.engines.index import Index
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.sequential.orbits import Orbits
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import EMPTY, Bundle

# An instance within both has few ties, which are checked one by one.
_FEW_AGENTS = 12


def worth_renaming(index: Index) -> bool:
    return len(index.sizes) > THRESHOLDS.ties_few_atoms or index.n > _FEW_AGENTS


class DistinctOutcomes:
    def __init__(self, task: Task) -> None:
        self.count = 0
        self.first = EMPTY
        self._index, self._renames = task.index, task.up_to_symmetry
        self._seen: set[Bundle] = set()
        self._continua: set[object] = set()
        self._orbits = Orbits[Bundle](task.index, lambda bundle: (task.index.amounts(bundle), None), few=1)

    def add(self, outcome: Outcome) -> bool:
        """Whether the outcome needs checking: it is new, or stands for outcomes that none before stood for."""
        allocation = outcome.allocation
        if not self._seen:
            self.first = allocation
        new = allocation not in self._seen and (not self._renames or self._orbits.is_new(allocation))
        self._seen.add(allocation)
        self.count += new
        known = len(self._continua)
        if outcome.extent.floor:
            floor = outcome.extent.floor()
            self._continua.add((allocation, floor.unit, *floor.amounts, *floor.utilities))
        elif outcome.continuum and not self._renames:
            self._continua.add(allocation)
        new = new or len(self._continua) > known
        return new or not outcome.exact or bool(outcome.extent.enclosures)

    def caveat(self, others: Iterable[Sequence[fmpq]] = ()) -> str:
        """Words to follow the count, if it leaves out renamed copies: of outcomes, or of these other bundles."""
        amounts = chain(map(self._index.amounts, self._seen), others)
        return ", up to renaming" if self._renames and any(map(self._orbits.symmetry.moves, amounts)) else ""
