"""Passing all continuations of a run at once, where what it has selected so far satisfies the axioms."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.cohesive.violations import find_violation
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.model.bundle import EMPTY
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.support.work_limit import WorkLimit

_REMEMBERED = 100


class PartialRunChecker:
    """`wanted` gives the axioms that are still asked about. Axioms may leave that list, but never join it."""

    def __init__(self, instance: Instance, wanted: Callable[[], list[Axiom]], work: WorkLimit) -> None:
        self._instance, self._wanted, self._work = instance, wanted, work
        self._known: dict[object, bool] = {}
        # For each axiom, what the latest blocking bundles give to each ballot of their groups.
        self._blocking = defaultdict[str, deque[dict[int, fmpq]]](lambda: deque(maxlen=_REMEMBERED))
        # The amount of each atom, in each bundle that passed.
        self.bundles: set[tuple[fmpq, ...]] = set()

    def suffices(self, held: ScaledAllocation) -> bool:
        """Whether every allocation with at least this much is proven to pass."""
        axioms = self._wanted()
        if not all(axiom.monotone for axiom in axioms):
            return False
        key = len(axioms), held.unit, tuple(held.amounts), tuple(held.utilities)
        if key not in self._known:
            checker = AxiomChecker(self._instance, EMPTY, [Enclosure(held, None)])
            self._known[key] = all(self._passes(checker, held, axiom) for axiom in axioms)
            if self._known[key]:
                self.bundles.add(tuple(map(held.amount, range(len(held.amounts)))))
        return self._known[key]

    def _passes(self, checker: AxiomChecker, held: ScaledAllocation, axiom: Axiom) -> bool:
        if axiom.wording.witness != "deviation" or not axiom.engine or axiom.droop:
            return checker.decide(axiom, self._work).status == "holds"
        # These searches are slow, and what blocked one partial run tends to block the next.
        index, own = checker.index, list(map(held.utility, range(len(held.utilities))))
        for gains in self._blocking[axiom.name]:
            best_off = max(map(own.__getitem__, gains)) if axiom.above_best else None
            if all(gain > (own[ballot] if best_off is None else best_off) for ballot, gain in gains.items()):
                return False
        try:
            found = find_violation(UtilityOrder(index, held), axiom, self._work)
        except UndecidedError:
            return False
        if found and found.bundle:
            better = ScaledAllocation.of(index, index.amounts(found.bundle))
            self._blocking[axiom.name].appendleft(
                {ballot: better.utility(ballot) for ballot in found.ballots}
            )
        return found is None

    def remark(self) -> str:
        """Words to follow the count of outcomes."""
        return ", and any other extends a partial run that passes already" if self.bundles else ""
