"""Passing all continuations of a run at once, where what it has selected so far satisfies the axioms."""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq

from ejrm.axioms.definitions import Axiom
from ejrm.axioms.judge import Judge
from ejrm.model.bundle import EMPTY
from ejrm.model.holding import Enclosure, Holding
from ejrm.model.instance import Instance
from ejrm.support.deadline import Deadline


class EarlyPasses:
    """`wanted` gives the axioms that are still asked about. Axioms may leave that list, but never join it."""

    def __init__(self, instance: Instance, wanted: Callable[[], list[Axiom]], deadline: Deadline) -> None:
        self._instance, self._wanted, self._deadline = instance, wanted, deadline
        self._known: dict[object, bool] = {}
        # The amount of each atom, in each bundle that passed.
        self.bundles: set[tuple[fmpq, ...]] = set()

    def suffices(self, held: Holding) -> bool:
        """Whether every allocation with at least this much is proven to pass."""
        axioms = self._wanted()
        if not all(axiom.monotone for axiom in axioms):
            return False
        key = len(axioms), held.unit, tuple(held.amounts), tuple(held.utilities)
        if key not in self._known:
            judge = Judge(self._instance, EMPTY, [Enclosure(held, None)])
            self._known[key] = all(judge.decide(axiom, self._deadline).status == "holds" for axiom in axioms)
            if self._known[key]:
                self.bundles.add(tuple(map(held.amount, range(len(held.amounts)))))
        return self._known[key]

    def remark(self) -> str:
        """Words to follow the count of outcomes."""
        return ", and any other extends a partial run that passes already" if self.bundles else ""
