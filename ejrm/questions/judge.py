"""Deciding one axiom for an allocation, or for an outcome that is only known within bounds."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Shared
from ejrm.definitions.quota import droop_share
from ejrm.definitions.recheck import refutes
from ejrm.definitions.verdict import Verdict, Witness
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.cohesive.violations import Violation, find_violation
from ejrm.engines.core.stronger import find_better_bundle
from ejrm.engines.index import Index, index_of
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance, feasible
from ejrm.model.numbers import rational
from ejrm.support.frozen import FrozenMap
from ejrm.support.work_limit import WorkLimit

# Why it holds, and why it is violated.
_REASONS = {
    "core": ("no group can afford a bundle that each member prefers", "a group can afford a better bundle"),
    "fjr": (
        "no group can afford to lift all members above its best-off",
        "a group can afford to lift all members above its best-off",
    ),
    "pareto": ("no allocation is better for some and worse for none", "another allocation is better"),
}


class Judge:
    """Decides axioms for an allocation.

    With enclosures, the allocation only stands in for a true outcome that lies in one of them, the first
    of which contains the allocation. A verdict must then be true throughout all of them.
    """

    def __init__(
        self, instance: Instance, allocation: Bundle | Mapping[str, Any], enclosures: Sequence[Enclosure] = ()
    ) -> None:
        self.index = index_of(instance)
        self.instance = instance
        self.allocation = feasible(instance, allocation)
        self.holding = ScaledAllocation.of(self.index, self.index.amounts(self.allocation))
        self.enclosures = enclosures

    @cached_property
    def _worst_cases(self) -> list[UtilityOrder]:
        holdings = [enclosure.lower for enclosure in self.enclosures] or [self.holding]
        return [UtilityOrder(self.index, holding) for holding in holdings]

    @cached_property
    def _under_droop(self) -> Judge:
        twin = copy.copy(self)
        vars(twin).pop("_worst_cases", None)
        twin.index = self.index.with_share(droop_share(self.index))
        twin.holding = ScaledAllocation.of(twin.index, twin.index.amounts(self.allocation))
        twin.enclosures = [
            Enclosure(
                bounds.lower.measured_in(twin.index), bounds.upper and bounds.upper.measured_in(twin.index)
            )
            for bounds in self.enclosures
        ]
        return twin

    def decide(self, axiom: Axiom, work: WorkLimit) -> Verdict:
        try:
            verdict = (self._under_droop if axiom.droop else self)._decide(axiom, work)
        except UndecidedError as error:
            verdict = Verdict(axiom.name, "undecided", str(error))
        return replace(verdict, quota="droop") if axiom.droop else verdict

    def _decide(self, axiom: Axiom, work: WorkLimit) -> Verdict:
        either = Verdict(axiom.name, "undecided", "the proven bounds on the outcome allow either")
        if axiom.name == "priceable":
            from ejrm.engines.priceability.decide import decide_priceable

            work.check()
            return either if self.enclosures else decide_priceable(self.instance, self.allocation, work)
        holds, fails = _REASONS.get(
            axiom.name, ("no cohesive group falls short", "a cohesive group falls short")
        )
        # More resource never breaks the other axioms, so the lower bounds are the hardest case.
        if axiom.blocking:
            lowest = [enclosure.lower for enclosure in self.enclosures] or [self.holding]
            found = (find_better_bundle(self.index, holding, axiom.name, work) for holding in lowest)
        else:
            found = (find_violation(ranking, axiom, work) for ranking in self._worst_cases)
        if (violation := next(filter(None, found), None)) is None:
            return Verdict(
                axiom.name, "holds", holds + " anywhere within the proven bounds" * bool(self.enclosures)
            )
        if self.enclosures:
            certain = [self._certain_violation(bounds, axiom, work) for bounds in self.enclosures]
            if not all(certain):
                return either
            violation = certain[0] or violation
        return Verdict(axiom.name, "violated", fails, self._witness(axiom, violation))

    def _certain_violation(self, bounds: Enclosure, axiom: Axiom, work: WorkLimit) -> Violation | None:
        if bounds.upper is None:
            return None
        if axiom.blocking:
            return find_better_bundle(self.index, bounds.upper, axiom.name, work)
        if violation := find_violation(UtilityOrder(self.index, bounds.upper), axiom, work):
            return violation
        if axiom.pooled or not axiom.demands:
            return None
        # Utilities can be known where the cells are not, so try again with every doubtful cell as a seed.
        cells = range(len(self.index.sizes))
        utilities = [bounds.upper.utility(ballot) for ballot in range(len(self.index.ballots))]
        vague = ScaledAllocation.of(self.index, [bounds.lower.amount(atom) for atom in cells], utilities)
        violation = find_violation(UtilityOrder(self.index, vague), axiom, work)
        if violation and violation.demand and violation.demand.shared is Shared.UNSELECTED_CAKE:
            return violation if _leaves_common_cake(self.index, violation, bounds.upper) else None
        return violation

    def _witness(self, axiom: Axiom, violation: Violation) -> Witness:
        index = self.index
        group = index.group((ballot, index.counts[ballot]) for ballot in violation.ballots)
        utilities: dict[str, Rational] = {}
        for ballot in violation.ballots:
            utility = rational(self.holding.utility(ballot))
            utilities.update((agent.name, utility) for agent in index.entries[ballot])
        utilities = {name: utilities[name] for name in group}
        witness = Witness(FrozenMap(group), rational(violation.t), violation.bundle, FrozenMap(utilities))
        if not refutes(self.instance, self.allocation, axiom.name, witness, droop=axiom.droop):
            raise AssertionError(f"bug in ejrm: a witness against {axiom.name} failed its literal re-check")
        return witness


def _leaves_common_cake(index: Index, violation: Violation, upper: ScaledAllocation) -> bool:
    """Whether some member's utility is too low to include all of the group's common cake."""
    with_all_cake = sum(
        upper.amount(atom) if index.is_good(atom) else index.sizes[atom] for atom in violation.atoms
    )
    return any(upper.utility(ballot) < with_all_cake for ballot in violation.ballots)
