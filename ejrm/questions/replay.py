"""Verifying that a given run is legal for a rule, under some way of breaking ties."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Rule, Sequential, State, rule_named
from ejrm.definitions.rules import greedy_cohesive, greedy_ejr_m
from ejrm.definitions.steps import CohesiveStep, GreedyStep, Purchase, Selection, Step
from ejrm.definitions.verdict import Answer
from ejrm.engines.greedy.run import strongest_groups, with_counts
from ejrm.engines.index import index_of
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import Bundle, size_of, sizes_of, with_sizes
from ejrm.model.cake import is_listed
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.instance import Instance, check_is_instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import ZERO, brief, exact
from ejrm.questions.literal_runs import definition_limit
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Replay(Answer):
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
    rule: str | Rule,
    steps: Iterable[Step | Mapping[str, Any]],
    *,
    time_limit: float | None = None,
) -> Replay:
    """Verify by its definition that a sequential rule can make a run, under some way of breaking ties.

    Args:
        instance: The instance.
        rule: "greedy-ejr-m", "greedy-cohesive", "mes", "phragmen" or "utilitarian".
        steps: The whole run: each step as in `Outcome.steps`, or its dictionary.
        time_limit: Seconds.

    Returns:
        A `Replay`, which is true if the run is legal.

    Raises:
        InputError: The rule is another one, or a step is malformed.
        UndecidedError: The time limit was reached, or the instance is too large for "greedy-cohesive".

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.replay(instance, "mes", [{"item": {"cake": [(0, "0.9")]}}]).legal
    True
    >>> ejrm.replay(instance, "mes", [{"item": {"goods": ["g1"]}}]).reason
    '{g1} is not among the cheapest: {[0, 9/10]} is affordable at price 1/2'
    """
    check_is_instance(instance)
    work, record = time_limited(time_limit), rule_named(rule)
    if not isinstance(definition := record.definition, Sequential):
        cause = "maximises a score and has no steps" if record.maximises else "has no steps"
        raise InputError(f"{record.name} {cause}; only a sequential rule can be replayed")
    if cause_to_refuse := record.objection(instance):
        raise InputError(cause_to_refuse)
    if not is_listed(steps):
        raise InputError(f"expected a list of steps, found {quoted(steps)}")
    if record.engine is None:
        work = definition_limit(work, record.name)
    election = Election(instance, work.check)
    state, number = definition.start(election), 0
    old_prices = dict.fromkeys(election.items, ZERO)
    for number, given in enumerate(steps, 1):
        with at("steps", number - 1):
            step = definition.step.from_dict(given.to_dict() if isinstance(given, Step) else given)
            if isinstance(step, GreedyStep):
                after = _after_group(election, state, step, work)
            else:
                after = _after_item(election, state, step, definition, old_prices)
        if isinstance(after, str):
            return Replay(False, election.resource & state.allocation, number, after)
        state = after
    if issubclass(definition.step, GreedyStep):
        cohesive = definition.step is CohesiveStep
        t = (
            greedy_cohesive.best_choices(election, state)[0]
            if cohesive
            else _largest_t(election, state, work)
        )
        pending = f"a remaining group can still claim t = {brief(t)}" if t else None
    else:
        move = next(definition.moves(election, state), None)
        pending = _offer(election, state, move[0], definition) if move else None
    allocation = election.resource & state.allocation
    return (
        Replay(False, allocation, number + 1, f"the run stops, but {pending}")
        if pending
        else Replay(True, allocation)
    )


def _after_group(election: Election, state: State, step: GreedyStep, work: WorkLimit) -> State | str:
    """The next state, or why the step is illegal. The legal steps are too many to list, so each condition is tested."""
    t, bundle = exact(step.t), with_sizes(step.bundle, sizes_of(election.resource))
    numbers, group = {name: i for i, name in enumerate(election.names)}, {}
    if not step.group:
        return "the group is empty"
    for name, copies in step.group.items():
        if (i := numbers.get(name)) is None:
            raise unknown("agent", name, numbers, "group")
        if copies > state.remaining[i]:
            return f"it takes {brief(copies)} of agent {quoted(name)}, but {brief(state.remaining[i])} remain"
        group[i] = copies
    if isinstance(step, CohesiveStep):
        fault = _cohesive_fault(election, state, group, t, bundle)
    else:
        fault = _exact_fault(election, state, group, t, bundle, work)
    remaining = tuple(copies - group.get(i, 0) for i, copies in enumerate(state.remaining))
    return fault or State(state.allocation | bundle, remaining=remaining)


def _cohesive_fault(
    election: Election, state: State, group: dict[int, int], t: fmpq, bundle: Bundle
) -> str | None:
    if not bundle <= election.resource:
        return f"{bundle} is not part of the resource"
    if greedy_ejr_m.quota(election, group) < size_of(bundle):
        return f"the group cannot afford {bundle}"
    if (least := min(size_of(election.ballots[i] & bundle) for i in group)) != t:
        return f"the least that a member gets is {brief(least)}, not t = {brief(t)}"
    largest, size, _ = greedy_cohesive.best_choices(election, state)
    if largest == 0:
        return "no remaining group can afford anything for all its members"
    if largest > t:
        return f"t = {brief(t)} is not the largest: a remaining group can claim {brief(largest)}"
    return f"a bundle of size {brief(size)} gives as much" if size < size_of(bundle) else None


def _exact_fault(
    election: Election, state: State, group: dict[int, int], t: fmpq, bundle: Bundle, work: WorkLimit
) -> str | None:
    for i in group:
        if not bundle <= election.ballots[i]:
            return f"agent {quoted(election.names[i])} does not approve all of {bundle}"
    if size_of(bundle) != t:
        return f"the bundle has size {brief(bundle.size)}, not exactly t = {brief(t)}"
    if greedy_ejr_m.quota(election, group) < t:
        return f"the group is smaller than t n / alpha = {brief(t * election.n / election.alpha)}"
    if (largest := _largest_t(election, state, work)) > t:
        return f"t = {brief(t)} is not the largest: a remaining group can claim {brief(largest)}"
    return None


def _largest_t(election: Election, state: State, work: WorkLimit) -> fmpq:
    """By the definition if that is quick, and otherwise by the engine."""
    if 2 ** sum(map(bool, state.remaining)) <= THRESHOLDS.replay_definition_steps:
        with work.attempt(THRESHOLDS.replay_definition_steps) as limit:
            election.count = limit.check
            return greedy_ejr_m.largest_t(election, state)
    index = index_of(election.instance)
    counts = [0] * len(index.counts)
    for name, copies in zip(election.names, state.remaining):
        counts[index.ballot_numbers[name]] += copies
    return fmpq(strongest_groups(*with_counts(index, counts), work)[0], index.unit)


def _after_item(
    election: Election,
    state: State,
    step: Purchase | Selection,
    rule: Sequential,
    old_prices: dict[Bundle, fmpq],
) -> State | str:
    """The next state, or why the step is illegal. Any part of a cell may stand for its leftmost part."""
    item = with_sizes(step.item, sizes_of(election.resource))
    if not item <= election.resource - state.allocation:
        return f"{item} is already bought, or is not part of the resource"
    touched = [whole for whole in election.items if whole & item]
    if len(touched) != 1:
        return "a step buys one good, or cake between two neighbouring endpoints of the ballots"
    first = None
    for legal, after in rule.moves(_without_dearer(election, state, touched[0], rule, old_prices), state):
        assert not isinstance(legal, GreedyStep)
        if legal.item <= touched[0]:
            return _difference(replace(step, item=item), legal) or after._replace(
                allocation=state.allocation | item
            )
        first = first or legal
    return (
        f"{item} is not among the {rule.best}: {_offer(election, state, first, rule)}"
        if first
        else rule.exhausted
    )


def _without_dearer(
    election: Election, state: State, item: Bundle, rule: Sequential, old_prices: dict[Bundle, fmpq]
) -> Election:
    """Prices never fall, so what once cost more than this item need not be priced again."""
    if rule.price is None or (own := rule.price(election, state, item)) is None:
        return election
    for other in [other for other, old in old_prices.items() if old < own and other != item]:
        if (price := rule.price(election, state, other)) is None:
            del old_prices[other]
        else:
            old_prices[other] = price
    fewer = copy.copy(election)
    fewer.items = [other for other in election.items if other == item or old_prices.get(other, own) < own]
    return fewer


def _difference(step: Purchase | Selection, legal: Purchase | Selection) -> str | None:
    """The first thing that a step states, and that is not so."""
    if step.item.size != legal.item.size:
        return f"it buys length {brief(step.item.size)}, where the rule buys {brief(legal.item.size)}"
    for key, words in (("price", "price"), ("approvers", "number of approvers"), ("time", "time")):
        stated, due = getattr(step, key, None), getattr(legal, key, None)
        if stated is not None and due is None:
            return f"a step of this rule has no {words}"
        if stated is not None and exact(stated) != due:
            return f"the {words} is {brief(exact(due))}, not {brief(stated)}"
    if isinstance(step, Purchase) and isinstance(legal, Purchase) and step.payments is not None:
        payments = legal.payments or {}
        for name in [*payments, *step.payments]:
            due, stated = payments.get(name, 0), exact(step.payments.get(name, 0))
            if due != stated:
                return f"agent {quoted(name)} pays {brief(due)}, not {brief(stated)}"
    return None


def _offer(election: Election, state: State, legal: Step, rule: Sequential) -> str:
    assert not isinstance(legal, GreedyStep)
    rest = next(item for item in election.items if item & legal.item) - state.allocation
    numbers = {key: brief(value) for key, value in vars(legal).items() if isinstance(value, int | fmpq)}
    return rule.offer.format(item=rest, **numbers)
