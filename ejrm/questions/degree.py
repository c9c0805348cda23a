"""The proportionality degree of an allocation: how badly off a t-cohesive group can be (Definition 4.2)."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, overload

from flint import fmpq
from sympy import Rational

from ejrm.definitions.degree import candidate_groups, worst_group
from ejrm.definitions.group import Group, all_agents, named_group
from ejrm.engines.degree.curve import EnvelopeCurve
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.model.errors import at
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance, check_is_instance, feasible
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, common_denominator, exact, positive, rational, spell
from ejrm.questions.check import by_definition
from ejrm.questions.enumeration import MOST_STEPS, steps_for
from ejrm.support.work_limit import WorkLimit

_STEPS_IN_DICT = 100_000


@dataclass(frozen=True)
class Degree:
    """The t-cohesive group with the lowest average satisfaction (Definition 4.1), as `degree` finds it.

    Attributes:
        t: The level of cohesion.
        average: The group's mean utility, or None if no group is t-cohesive.
        group: The number of copies of each member, by name, or None likewise.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.degree(instance, ejrm.Bundle(["g1"]), t=1)
    Degree(t=1, average=0, group={'2': 1})
    >>> ejrm.degree(instance, ejrm.Bundle(["g1"]), t=2)
    Degree(t=2, average=None, group=None)
    """

    t: Rational
    average: Rational | None
    group: Mapping[str, int] | None

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        if self.group is None:
            return {"t": spell(self.t), "average": None, "group": None}
        return {"t": spell(self.t), "average": spell(self.average), "group": dict(self.group)}


@dataclass(frozen=True, eq=False)
class DegreeCurve:
    """An allocation's degree for every t > 0: a rising step function. `degree` returns it when given no t.

    Attributes:
        largest_t: The largest t for which some group is t-cohesive, or 0 if there is none.

    >>> from ejrm import Agent, Bundle, Instance, degree
    >>> instance = Instance(alpha=2, goods=3, agents=[Agent(["g1", "g2"]), Agent(["g1", "g2", "g3"])])
    >>> curve = degree(instance, Bundle(["g1", "g3"]))
    >>> [(step.t, step.average) for step in curve.steps()]
    [(1, 1), (2, 3/2)]
    >>> curve.largest_t, curve.at("1.1").average
    (2, 3/2)
    """

    largest_t: Rational
    _curve: EnvelopeCurve | _EnumeratedCurve = field(repr=False)
    _entries: int = field(repr=False)

    def at(self, t: Number) -> Degree:
        """The `Degree` at any `t` above 0, without a new search."""
        with at("t"):
            level = positive(t)
        return Degree(rational(level), *self._curve.at(level))

    def steps(self) -> Iterator[Degree]:
        """The right end of each step, lazily. Its average holds from the previous step's t, exclusive."""
        pending = None
        for t in self._curve.breakpoints():
            step = Degree(rational(t), *self._curve.at(t))
            if pending and pending.average != step.average:
                yield pending
            pending = step
        if pending:
            yield pending

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form: at most 100,000 steps, with their groups if there are at most 100 entries of agents."""
        steps = list(islice(self.steps(), _STEPS_IN_DICT + 1))
        # Groups for every step of a real election would be quadratic in size.
        named = self._entries <= 100
        rows = [s.to_dict() if named else {"t": spell(s.t), "average": spell(s.average)} for s in steps]
        return {
            "largest_t": spell(self.largest_t),
            "steps": rows[:_STEPS_IN_DICT],
            "truncated": len(steps) > _STEPS_IN_DICT,
        }


def step_grid(curve: DegreeCurve) -> Rational:
    """Every step of the curve ends on a multiple of this."""
    return curve._curve.grid


def group_changes(curve: DegreeCurve) -> list[Rational]:
    """The values of t after which the worst group may be drawn from other agents."""
    return curve._curve.group_changes


@overload
def degree(
    instance: Instance,
    allocation: Bundle,
    t: None = None,
    *,
    method: str = "fast",
    time_limit: float | None = None,
) -> DegreeCurve: ...
@overload
def degree(
    instance: Instance,
    allocation: Bundle,
    t: int | str | Rational,
    *,
    method: str = "fast",
    time_limit: float | None = None,
) -> Degree: ...
def degree(
    instance: Instance,
    allocation: Bundle,
    t: Number | None = None,
    *,
    method: str = "fast",
    time_limit: float | None = None,
) -> Degree | DegreeCurve:
    """The lowest average satisfaction (Definition 4.1) of any t-cohesive group under an allocation.

    A rule has proportionality degree f if this is at least f(t) for all its outcomes (Definition 4.2). The
    answer is exact, and can take exponential time.

    Args:
        instance: The instance.
        allocation: A bundle of size at most alpha.
        t: A number above 0, or None for every t at once.
        method: "fast", or "definition" to try every group.
        time_limit: Seconds.

    Returns:
        A `Degree`, or without `t` a `DegreeCurve`.

    Raises:
        UndecidedError: The time limit was reached, or there are too many groups for the definition.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> cake = ejrm.Bundle(cake=[(0, "0.9")])
    >>> ejrm.degree(instance, cake, t=1).average, ejrm.degree(instance, cake).largest_t
    (9/10, 1)
    """
    work = time_limited(time_limit)
    check_is_instance(instance)
    allocation = feasible(instance, allocation)
    with at("t"):
        level = None if t is None else positive(t)
    curve: EnvelopeCurve | _EnumeratedCurve
    if by_definition(method):
        curve = _EnumeratedCurve(all_agents(instance, allocation), level, work)
    else:
        index = index_of(instance)
        curve = EnvelopeCurve(index, ScaledAllocation.of(index, index.amounts(allocation)), level, work)
    if level is None:
        return DegreeCurve(max(curve.group_changes, default=Rational(0)), curve, len(instance.agents))
    worst = Degree(rational(level), *curve.at(level))
    if worst.group and not _attains(instance, allocation, worst.group, worst):
        raise AssertionError("bug in ejrm: the worst group failed its literal re-check")
    return worst


def scaled_degree(instance: Instance, allocation: ScaledAllocation, t: fmpq, work: WorkLimit) -> Degree:
    return Degree(rational(t), *EnvelopeCurve(index_of(instance), allocation, t, work).at(t))


def _attains(instance: Instance, allocation: Bundle, copies: Mapping[str, int], worst: Degree) -> bool:
    group = named_group(all_agents(instance, allocation), copies)
    return bool(group and group.is_cohesive(worst.t, group.common) and group.average == worst.average)


class _EnumeratedCurve:
    """As `EnvelopeCurve`, from the definition."""

    def __init__(self, everyone: Group, t: fmpq | None, work: WorkLimit) -> None:
        # Of the groups that are cohesive up to the same t, only the worst can matter,
        # and only if it is worse than all that are cohesive for more.
        self._worst: dict[Rational, Group] = {}
        work = work.limited(
            MOST_STEPS, "there are too many groups to try them all; the fast method may decide it"
        )
        for group in candidate_groups(everyone, None if t is None else rational(t)):
            work.check(steps_for(group))
            if largest := min(group.quota, group.common.size):
                self._worst[largest] = min(self._worst.get(largest, group), group, key=lambda g: g.average)
        lowest = None
        for largest in sorted(self._worst, reverse=True):
            if lowest is not None and self._worst[largest].average >= lowest:
                del self._worst[largest]
            else:
                lowest = self._worst[largest].average
        self.group_changes = sorted(self._worst)
        self.grid = Rational(1, common_denominator(self.breakpoints()))

    def at(self, t: fmpq) -> tuple[Rational | None, Mapping[str, int] | None]:
        # The averages rise with t, so the worst group is the first that is cohesive.
        first = bisect_left(self.group_changes, rational(t))
        group = worst_group(map(self._worst.__getitem__, self.group_changes[first : first + 1]), rational(t))
        return (group.average, FrozenMap({m.name: m.count for m in group.members})) if group else (None, None)

    def breakpoints(self) -> Iterator[fmpq]:
        return map(exact, self.group_changes)
