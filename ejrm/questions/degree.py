"""The proportionality degree of an allocation: how badly off a t-cohesive group can be (Definition 4.2)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import islice
from operator import and_
from typing import Any, overload

from flint import fmpq
from sympy import Rational

from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.envelope import Envelope, Segment
from ejrm.engines.degree.search import worst_groups
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.model.errors import at
from ejrm.model.instance import Instance, feasible
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, positive, rational, scaled, spell
from ejrm.support.bitsets import positions
from ejrm.support.frozen import FrozenMap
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
    _by_utility: UtilityOrder = field(repr=False)
    _envelope: Envelope = field(repr=False)

    def at(self, t: Number) -> Degree:
        """The `Degree` at any `t` above 0, without a new search."""
        with at("t"):
            return _read_off(self._by_utility, self._envelope, positive(t))

    def steps(self) -> Iterator[Degree]:
        """The right end of each step, lazily. Its average holds from the previous step's t, exclusive."""
        pending = None
        for t in self._breakpoints():
            step = _read_off(self._by_utility, self._envelope, fmpq(t, self._by_utility.table.unit))
            if pending and pending.average != step.average:
                yield pending
            pending = step
        if pending:
            yield pending

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form: at most 100,000 steps, with their groups if there are at most 100 entries of agents."""
        steps = list(islice(self.steps(), _STEPS_IN_DICT + 1))
        # Groups for every step of a real election would be quadratic in size.
        named = len(self._by_utility.index.agents) <= 100
        rows = [s.to_dict() if named else {"t": spell(s.t), "average": spell(s.average)} for s in steps]
        return {
            "largest_t": spell(self.largest_t),
            "steps": rows[:_STEPS_IN_DICT],
            "truncated": len(steps) > _STEPS_IN_DICT,
        }

    def _breakpoints(self) -> Iterator[int]:
        share = self._envelope.share
        for segment in self._envelope.segments:
            if segment.members:
                if segment.base:  # Otherwise all members have one utility, and the average is flat.
                    yield from range(segment.start - segment.start % share + share, segment.end, share)
                yield segment.end


def step_grid(curve: DegreeCurve) -> Rational:
    """Every step of the curve ends on a multiple of this."""
    return Rational(1, curve._by_utility.table.unit)


def group_changes(curve: DegreeCurve) -> list[Rational]:
    """The values of t after which the worst group is drawn from other agents."""
    return [segment.end * step_grid(curve) for segment in curve._envelope.segments if segment.members]


@overload
def degree(
    instance: Instance, allocation: Bundle, t: None = None, *, time_limit: float | None = None
) -> DegreeCurve: ...
@overload
def degree(
    instance: Instance, allocation: Bundle, t: int | str | Rational, *, time_limit: float | None = None
) -> Degree: ...
def degree(
    instance: Instance, allocation: Bundle, t: Number | None = None, *, time_limit: float | None = None
) -> Degree | DegreeCurve:
    """The lowest average satisfaction (Definition 4.1) of any t-cohesive group under an allocation.

    A rule has proportionality degree f if this is at least f(t) for all its outcomes (Definition 4.2). The
    answer is exact, and can take exponential time.

    Args:
        instance: The instance.
        allocation: A bundle of size at most alpha.
        t: A number above 0, or None for every t at once.
        time_limit: Seconds.

    Returns:
        A `Degree`, or without `t` a `DegreeCurve`.

    Raises:
        UndecidedError: The time limit was reached.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> cake = ejrm.Bundle(cake=[(0, "0.9")])
    >>> ejrm.degree(instance, cake, t=1).average, ejrm.degree(instance, cake).largest_t
    (9/10, 1)
    """
    work = time_limited(time_limit)
    index = index_of(instance)
    allocation = feasible(instance, allocation)
    selected = ScaledAllocation.of(index, index.amounts(allocation))
    if t is None:
        by_utility = UtilityOrder(index, selected)
        envelope = worst_groups(by_utility, 0, scaled(index.alpha, selected.unit), work)
        largest = max((segment.end for segment in envelope.segments if segment.members), default=0)
        return DegreeCurve(rational(fmpq(largest, selected.unit)), by_utility, envelope)
    with at("t"):
        worst = scaled_degree(instance, selected, positive(t), work)
    if worst.group and not _attains(instance, allocation, worst.group, worst):
        raise AssertionError("bug in ejrm: the worst group failed its literal re-check")
    return worst


def scaled_degree(instance: Instance, selected: ScaledAllocation, t: fmpq, work: WorkLimit) -> Degree:
    by_utility = UtilityOrder(index_of(instance), selected, int(t.q))
    point = scaled(t, by_utility.table.unit)
    return _read_off(by_utility, worst_groups(by_utility, point - 1, point, work), t)


def _read_off(by_utility: UtilityOrder, envelope: Envelope, t: fmpq) -> Degree:
    unit = by_utility.table.unit
    # Every step ends on a multiple of 1/unit, so rounding t up stays on its step.
    point = int((t * unit).ceil())
    if point > envelope.segments[-1].end or not (segment := envelope.at(point)).members:
        return Degree(rational(t), None, None)
    size = envelope.group_size(point)
    group = FrozenMap(lambda: by_utility.index.group(_worst_off(by_utility, segment, size)))
    return Degree(rational(t), rational(fmpq(segment.total(size), size * unit)), group)


def _worst_off(by_utility: UtilityOrder, segment: Segment, size: int) -> Iterator[tuple[int, int]]:
    for position in positions(segment.members):
        ballot = by_utility.table.order[position]
        yield ballot, size
        size -= by_utility.index.counts[ballot]
        if size <= 0:
            return


def _attains(instance: Instance, allocation: Bundle, group: Mapping[str, int], worst: Degree) -> bool:
    members = [agent for agent in instance.agents if agent.name in group]
    size = sum(group.values())
    common = reduce(and_, {agent.approves for agent in members})
    total = sum(agent.utility(allocation) * group[agent.name] for agent in members)
    cohesive = size >= worst.t * instance.n / instance.alpha and common.size >= worst.t
    return bool(cohesive and total / size == worst.average)
