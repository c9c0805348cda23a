"""Verifying that a given run is legal for a rule, under some way of breaking ties."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from ejrm.definitions.steps import GreedyStep, Purchase, Step
from ejrm.engines.greedy.run import strongest_groups, with_counts
from ejrm.engines.index import Index, index_of
from ejrm.engines.mes.market import Market
from ejrm.engines.tie_breaking import tie_ranks
from ejrm.model.bundle import EMPTY, Bundle, size_of, with_sizes
from ejrm.model.cake import is_listed
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import brief, exact
from ejrm.questions.solve import rule_named
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Replay:
    """What `replay` found. It is true if the run is legal.

    Attributes:
        legal: Whether the rule can make just this run, under some way of breaking ties.
        allocation: What the steps before the first illegal one select.
        step: The first illegal step, from 1, or None. A run that stops early fails at the missing step.
        reason: Why that step is illegal, or None.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> result = ejrm.replay(instance, "mes", [])
    >>> result.legal, result.step, result.reason
    (False, 1, 'the run stops, but {[0, 9/10]} is affordable at price 1/2')
    """

    legal: bool
    allocation: Bundle
    step: int | None = None
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.legal

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        allocation = self.allocation.to_dict()
        return {"legal": self.legal, "allocation": allocation, "step": self.step, "reason": self.reason}


def replay(
    instance: Instance,
    rule: str,
    steps: Iterable[Step | Mapping[str, Any]],
    *,
    time_limit: float | None = None,
) -> Replay:
    """Verify that GreedyEJR-M (Section 3.1) or MES (Section 3.2) can make a run, under some way of breaking ties.

    Args:
        instance: The instance.
        rule: "greedy-ejr-m" or "mes".
        steps: The whole run: each a `GreedyStep` or a `Purchase`, or its dictionary.
        time_limit: Seconds.

    Returns:
        A `Replay`, which is true if the run is legal.

    Raises:
        InputError: The rule is another one, or a step is malformed.
        UndecidedError: The time limit was reached.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.replay(instance, "mes", [{"item": {"cake": [(0, "0.9")]}}]).legal
    True
    >>> ejrm.replay(instance, "mes", [{"item": {"goods": ["g1"]}}]).reason
    '{g1} is not among the cheapest: {[0, 9/10]} is affordable at price 1/2'
    """
    index, work = index_of(instance), time_limited(time_limit)
    name = rule_named(rule).name
    if name not in ("greedy-ejr-m", "mes"):
        cause = "" if rule_named(name).sequential else f"{name} maximises a score and has no steps; "
        raise InputError(f"{cause}only greedy-ejr-m and mes can be replayed")
    if not is_listed(steps):
        raise InputError(f"expected a list of steps, found {quoted(steps)}")
    referee = _MesReferee(index, work) if name == "mes" else _GreedyReferee(index, work)
    allocation, number = EMPTY, 0
    for number, step in enumerate(steps, 1):
        with at("steps", number - 1):
            document = step.to_dict() if isinstance(step, Step) else step
            bundle, objection = referee.follow(document)
        if objection:
            return Replay(False, instance.resource & allocation, number, objection)
        allocation |= bundle
    objection = referee.unfinished()
    return Replay(not objection, instance.resource & allocation, number + 1 if objection else None, objection)


class _GreedyReferee:
    def __init__(self, index: Index, work: WorkLimit) -> None:
        self.index = index
        self.work = work
        self.copies = {agent.name: agent.count for agent in index.agents}
        self.counts = list(index.counts)

    def follow(self, document: Mapping[str, Any]) -> tuple[Bundle, str | None]:
        step = GreedyStep.from_dict(document)
        step = replace(step, bundle=with_sizes(step.bundle, self.index.good_sizes))
        if objection := self._object(step):
            return EMPTY, objection
        for name, copies in step.group.items():
            self.copies[name] -= copies
            self.counts[self.index.ballot_numbers[name]] -= copies
        return step.bundle, None

    def unfinished(self) -> str | None:
        t = self._largest_t()
        return f"the run stops, but a remaining group can still claim t = {brief(t)}" if t else None

    def _object(self, step: GreedyStep) -> str | None:
        index, t = self.index, exact(step.t)
        if not step.group:
            return "the group is empty"
        for name, copies in step.group.items():
            if name not in self.copies:
                raise unknown("agent", name, self.copies, "group")
            if copies > self.copies[name]:
                return (
                    f"it takes {brief(copies)} of agent {quoted(name)}, but {brief(self.copies[name])} remain"
                )
            if not step.bundle <= index.ballots[index.ballot_numbers[name]]:
                return f"agent {quoted(name)} does not approve all of {step.bundle}"
        if size_of(step.bundle) != t:
            return f"the bundle has size {brief(step.bundle.size)}, not exactly t = {brief(t)}"
        if sum(step.group.values()) * index.share < t:
            return f"the group is smaller than t n / alpha = {brief(t / index.share)}"
        if (largest := self._largest_t()) > t:
            return f"t = {brief(t)} is not the largest: a remaining group can claim {brief(largest)}"
        return None

    def _largest_t(self) -> fmpq:
        return fmpq(strongest_groups(*with_counts(self.index, self.counts), self.work)[0], self.index.unit)


class _MesReferee:
    def __init__(self, index: Index, work: WorkLimit) -> None:
        self.index = index
        self.market = Market(index, tie_ranks(index, "listed"), work)
        self.unbought = index.whole(range(len(index.sizes)))

    def follow(self, document: Mapping[str, Any]) -> tuple[Bundle, str | None]:
        step = Purchase.from_dict(document)
        step = replace(step, item=with_sizes(step.item, self.index.good_sizes))
        objection = self._object(step)
        self.unbought -= step.item
        return step.item, objection

    def unfinished(self) -> str | None:
        offer = self.market.cheapest()
        return offer and f"the run stops, but {self._describe(*offer)}"

    def _describe(self, price: fmpq, atom: int) -> str:
        return f"{self.index.whole([atom]) & self.unbought} is affordable at price {brief(price)}"

    def _object(self, step: Purchase) -> str | None:
        if not step.item <= self.unbought:
            return f"{step.item} is already bought, or is not part of the resource"
        atoms = [atom for atom, amount in enumerate(self.index.amounts(step.item)) if amount]
        if len(atoms) != 1:
            return "a step buys one good, or cake between two neighbouring endpoints of the ballots"
        offers = self.market.tied()
        if not offers:
            return "nothing is affordable any more"
        price = offers[0][0]
        if (price, atoms[0]) not in offers:
            return f"{step.item} is not among the cheapest: {self._describe(*offers[0])}"
        legal = self.market.buy(price, atoms[0])
        if step.item.size != legal.item.size:
            return f"it buys length {brief(step.item.size)}, where the rule buys {brief(legal.item.size)}"
        if step.price is not None and step.price != legal.price:
            return f"the price is {brief(price)}, not {brief(step.price)}"
        if step.payments is not None and legal.payments is not None:
            for name in [*legal.payments, *step.payments]:
                due, stated = legal.payments.get(name, 0), step.payments.get(name, 0)
                if due != stated:
                    return f"agent {quoted(name)} pays {brief(due)}, not {brief(stated)}"
        return None
