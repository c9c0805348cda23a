"""Deciding one axiom for an allocation, or for an outcome that is only known within bounds."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from pkgutil import resolve_name
from typing import Any

from sympy import Rational

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.group import all_agents
from ejrm.definitions.quota import droop_share
from ejrm.definitions.verdict import Verdict, Witness
from ejrm.engines.cohesive.demands import Shared
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.cohesive.violations import Violation, demands_of, find_violation
from ejrm.engines.index import Index, index_of
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance, feasible
from ejrm.model.numbers import rational
from ejrm.questions.enumeration import first_violation
from ejrm.support.work_limit import WorkLimit

_BOUNDS_ALLOW_EITHER = "the proven bounds on the outcome allow either"
_NEEDS_AN_ALLOCATION = "the definition needs an exact allocation, and the outcome is known only within bounds"


class AxiomChecker:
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
        self.selected = ScaledAllocation.of(self.index, self.index.amounts(self.allocation))
        self.enclosures = enclosures

    @cached_property
    def _worst_cases(self) -> list[UtilityOrder]:
        lowest = [enclosure.lower for enclosure in self.enclosures] or [self.selected]
        return [UtilityOrder(self.index, selected) for selected in lowest]

    @cached_property
    def _under_droop(self) -> AxiomChecker:
        other = copy.copy(self)
        vars(other).pop("_worst_cases", None)
        other.index = self.index.with_share(droop_share(self.index.alpha, self.index.n))
        other.selected = ScaledAllocation.of(other.index, other.index.amounts(self.allocation))
        other.enclosures = [
            Enclosure(
                bounds.lower.measured_in(other.index), bounds.upper and bounds.upper.measured_in(other.index)
            )
            for bounds in self.enclosures
        ]
        return other

    def decide(self, axiom: Axiom, work: WorkLimit) -> Verdict:
        try:
            work.check()
            if self.enclosures and not (axiom.engine and axiom.monotone):
                raise UndecidedError(_BOUNDS_ALLOW_EITHER if axiom.engine else _NEEDS_AN_ALLOCATION)
            if axiom.certificate:
                return self._by_certificate(axiom, work)
            if axiom.engine:
                return (self._under_droop if axiom.droop else self)._by_engine(axiom, work)
            if witness := first_violation(self.instance, self.allocation, axiom, work):
                return axiom.verdict("violated", axiom.wording.violated, witness=witness)
            return axiom.verdict("holds", axiom.wording.holds)
        except UndecidedError as error:
            return axiom.verdict("undecided", str(error))

    def _by_certificate(self, axiom: Axiom, work: WorkLimit) -> Verdict:
        assert axiom.certificate
        assert axiom.proves
        if axiom.engine:
            found = resolve_name(axiom.engine)(self.instance, self.allocation, work)
        else:
            found = axiom.certificate(all_agents(self.instance, self.allocation))
        if (holds := axiom.proves(self.instance, self.allocation, found)) is None:
            raise AssertionError(
                f"bug in ejrm: a certificate about {axiom.title.lower()} failed its literal re-check"
            )
        if holds:
            return axiom.verdict("holds", axiom.wording.holds, certificate=found)
        return axiom.verdict("violated", axiom.wording.violated, certificate=found)

    def _by_engine(self, axiom: Axiom, work: WorkLimit) -> Verdict:
        # With enclosures the axiom is monotone, so the lower bounds are the hardest case.
        found = (find_violation(by_utility, axiom, work) for by_utility in self._worst_cases)
        if (violation := next(filter(None, found), None)) is None:
            return axiom.verdict(
                "holds", axiom.wording.holds + " anywhere within the proven bounds" * bool(self.enclosures)
            )
        if self.enclosures:
            certain = [self._certain_violation(bounds, axiom, work) for bounds in self.enclosures]
            if not all(certain):
                raise UndecidedError(_BOUNDS_ALLOW_EITHER)
            violation = certain[0] or violation
        return axiom.verdict("violated", axiom.wording.violated, witness=self._witness(axiom, violation))

    def _certain_violation(self, bounds: Enclosure, axiom: Axiom, work: WorkLimit) -> Violation | None:
        if bounds.upper is None:
            return None
        if violation := find_violation(UtilityOrder(self.index, bounds.upper), axiom, work):
            return violation
        if axiom.pooled or not demands_of(axiom):
            return None
        # Utilities can be known where the cells are not, so try again with every cell that may be unselected as a seed.
        cells = range(len(self.index.sizes))
        utilities = [bounds.upper.utility(ballot) for ballot in range(len(self.index.ballots))]
        mixed_bounds = ScaledAllocation.of(
            self.index, [bounds.lower.amount(atom) for atom in cells], utilities
        )
        violation = find_violation(UtilityOrder(self.index, mixed_bounds), axiom, work)
        if violation and violation.demand and violation.demand.shared is Shared.UNSELECTED_CAKE:
            return violation if _leaves_common_cake(self.index, violation, bounds.upper) else None
        return violation

    def _witness(self, axiom: Axiom, violation: Violation) -> Witness:
        index = self.index
        group = index.group((ballot, index.counts[ballot]) for ballot in violation.ballots)
        utilities: dict[str, Rational] = {}
        for ballot in violation.ballots:
            utility = rational(self.selected.utility(ballot))
            utilities.update((agent.name, utility) for agent in index.entries[ballot])
        utilities = {name: utilities[name] for name in group}
        witness = Witness(FrozenMap(group), rational(violation.t), violation.bundle, FrozenMap(utilities))
        if not axiom.is_refuted_by(self.instance, self.allocation, witness):
            raise AssertionError(f"bug in ejrm: a witness against {axiom.name} failed its literal re-check")
        return witness


def _leaves_common_cake(index: Index, violation: Violation, upper: ScaledAllocation) -> bool:
    """Whether some member's utility is too low to include all of the group's common cake."""
    with_all_cake = sum(
        upper.amount(atom) if index.is_good(atom) else index.sizes[atom] for atom in violation.atoms
    )
    return any(upper.utility(ballot) < with_all_cake for ballot in violation.ballots)
