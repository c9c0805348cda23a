"""Deciding axioms for an allocation, or for an outcome that is only known within bounds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from sympy import Rational

from ejrm.axioms.definitions import (
    DEFAULT_AXIOMS,
    SIZED_DEFAULT_AXIOMS,
    Axiom,
    Shared,
    axiom_named,
    every_axiom,
    objection,
)
from ejrm.axioms.implications import consequences
from ejrm.axioms.ranking import Ranking
from ejrm.axioms.recheck import refutes
from ejrm.axioms.verdict import Report, Verdict, Witness, worst_status
from ejrm.axioms.violations import Violation, find_violation
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError
from ejrm.model.holding import Enclosure, Holding
from ejrm.model.index import Index
from ejrm.model.instance import Instance, feasible, index_of
from ejrm.model.numbers import rational
from ejrm.support.deadline import Deadline, OutOfTimeError
from ejrm.support.frozen import FrozenMap

_NO_GROUP = "no cohesive group falls short"


def check(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axiom: str = "ejr-m",
    *,
    time_limit: float | None = None,
) -> Verdict:
    """Decide one axiom. The problem is coNP-hard, so a time limit may leave it undecided."""
    (verdict,) = check_all(
        instance, allocation, [axiom_named(axiom).name], time_limit=time_limit
    ).verdicts.values()
    return verdict


def check_all(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axioms: str | Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
) -> Report:
    """Decide several axioms with shared work. The name "all" stands for every axiom that applies."""
    deadline = Deadline(time_limit)
    judge = Judge(instance, allocation)
    verdicts = decide_each(instance, axioms, lambda axiom: judge.decide(axiom, deadline))
    return Report(judge.allocation, FrozenMap(verdicts), worst_status(verdicts.values()))


def resolve(instance: Instance, names: str | Iterable[str] | None) -> list[Axiom]:
    axioms = []
    if names is None:
        names = SIZED_DEFAULT_AXIOMS if instance.sized else DEFAULT_AXIOMS
    for name in [names] if isinstance(names, str) else names:
        if str(name).lower() == "all":
            axioms += every_axiom(instance)
        elif cause := objection(axiom := axiom_named(name), instance):
            raise InputError(cause)
        else:
            axioms.append(axiom)
    if not axioms:
        raise InputError("name at least one axiom")
    return list({axiom.name: axiom for axiom in axioms}.values())


def decide_each(
    instance: Instance, names: str | Iterable[str] | None, decide: Callable[[Axiom], Verdict]
) -> dict[str, Verdict]:
    """Decide axioms in turn, skipping those that follow from one that holds."""
    axioms = resolve(instance, names)
    # For a few axioms, loading the graph would cost more than the searches that it saves.
    use_graph = len(axioms) > len(DEFAULT_AXIOMS)
    implied: dict[str, Verdict] = {}
    verdicts = {}
    for axiom in axioms:
        verdict = verdicts[axiom.name] = implied[axiom.name] if axiom.name in implied else decide(axiom)
        if use_graph and verdict.status == "holds":
            for name in consequences(axiom.name, bool(instance.cake), instance.sized):
                implied.setdefault(name, Verdict(name, "holds", f"it follows from {axiom.title}"))
    return verdicts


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
        self.holding = Holding.of(self.index, self.index.amounts(self.allocation))
        self.enclosures = enclosures

    @cached_property
    def _worst_cases(self) -> list[Ranking]:
        holdings = [enclosure.lower for enclosure in self.enclosures] or [self.holding]
        return [Ranking(self.index, holding) for holding in holdings]

    def decide(self, axiom: Axiom, deadline: Deadline) -> Verdict:
        try:
            # More resource never breaks an axiom, so the lower bounds are the hardest case.
            found = (find_violation(ranking, axiom, deadline) for ranking in self._worst_cases)
            violation = next(filter(None, found), None)
            if violation is None:
                scope = " anywhere within the proven bounds" if self.enclosures else ""
                return Verdict(axiom.name, "holds", _NO_GROUP + scope)
            if self.enclosures:
                certain = [self._certain_violation(bounds, axiom, deadline) for bounds in self.enclosures]
                if not all(certain):
                    return Verdict(axiom.name, "undecided", "the proven bounds on the outcome allow either")
                violation = certain[0] or violation
        except OutOfTimeError as error:
            return Verdict(axiom.name, "undecided", str(error))
        return Verdict(
            axiom.name, "violated", "a cohesive group falls short", self._witness(axiom, violation)
        )

    def _certain_violation(self, bounds: Enclosure, axiom: Axiom, deadline: Deadline) -> Violation | None:
        if bounds.upper is None:
            return None
        if violation := find_violation(Ranking(self.index, bounds.upper), axiom, deadline):
            return violation
        if axiom.pooled or not axiom.demands:
            return None
        # Utilities can be known where the cells are not, so try again with every doubtful cell as a seed.
        cells = range(len(self.index.sizes))
        utilities = [bounds.upper.utility(ballot) for ballot in range(len(self.index.ballots))]
        vague = Holding.of(self.index, [bounds.lower.amount(atom) for atom in cells], utilities)
        violation = find_violation(Ranking(self.index, vague), axiom, deadline)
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
        if not refutes(self.instance, self.allocation, axiom.name, witness):
            raise AssertionError(f"bug in ejrm: a witness against {axiom.name} failed its literal re-check")
        return witness


def _leaves_common_cake(index: Index, violation: Violation, upper: Holding) -> bool:
    """Whether some member's utility is too low to include all of the group's common cake."""
    with_all_cake = sum(
        upper.amount(atom) if index.is_good(atom) else index.sizes[atom] for atom in violation.atoms
    )
    return any(upper.utility(ballot) < with_all_cake for ballot in violation.ballots)
