"""Groups of agents, with the quantities that Sections 3 and 4 of the paper define for them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import accumulate, chain, combinations, zip_longest
from operator import and_, or_
from typing import TypeVar

from sympy import Rational

from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance

Item = TypeVar("Item")

_MOST_LISTED_UTILITIES = 1_000_000


@dataclass(frozen=True, eq=False)
class Group:
    """A group N* of agents under an allocation: what the function of an `axiom` is given.

    Attributes:
        instance: The instance.
        allocation: The allocation that is being checked.
        members: Its entries, each an `Agent` whose `count` is the number of copies that take part.
        droop: Whether the quota is Droop's.
    """

    instance: Instance = field(repr=False)
    allocation: Bundle = field(repr=False)
    members: tuple[Agent, ...]
    droop: bool = False
    # Shared by all groups under one allocation.
    _utility_by_ballot: dict[Bundle, Rational] = field(default_factory=dict, repr=False)

    @cached_property
    def size(self) -> int:
        """The number of its members, copies included."""
        return sum(member.count for member in self.members)

    @cached_property
    def quota(self) -> Rational:
        """The largest t for which it is large enough: size * alpha / n, or a whole number under Droop's quota."""
        alpha, n = self.instance.alpha, self.instance.n
        return (self.size * (alpha + 1) - 1) // n if self.droop else self.size * alpha / n

    @cached_property
    def ballots(self) -> tuple[Bundle, ...]:
        """The distinct bundles R_i that its members approve."""
        return tuple(dict.fromkeys(member.approves for member in self.members))

    @cached_property
    def common(self) -> Bundle:
        """What all its members approve."""
        return reduce(and_, self.ballots)

    @cached_property
    def approved(self) -> Bundle:
        """What some member approves."""
        return reduce(or_, self.ballots)

    @cached_property
    def utilities(self) -> tuple[Rational, ...]:
        """Each member's utility, with one for each copy."""
        if self.size > _MOST_LISTED_UTILITIES:
            raise UndecidedError(
                f"group.utilities lists at most {_MOST_LISTED_UTILITIES:,} members; "
                "group.best, group.average and group.members have no such limit"
            )
        return tuple(chain.from_iterable([self.utility(m.approves)] * m.count for m in self.members))

    @cached_property
    def best(self) -> Rational:
        """The utility of its best-off member."""
        return max(map(self.utility, self.ballots))

    @property
    def average(self) -> Rational:
        """Its average satisfaction (Definition 4.1)."""
        return sum(self.utility(member.approves) * member.count for member in self.members) / self.size

    def utility(self, ballot: Bundle) -> Rational:
        """The utility u_i(A) of an agent who approves `ballot` (Section 2)."""
        if ballot not in self._utility_by_ballot:
            self._utility_by_ballot[ballot] = (ballot & self.allocation).size
        return self._utility_by_ballot[ballot]

    def is_large_enough(self, t: Rational) -> bool:
        """Whether t > 0 and it has at least t n / alpha members; under Droop's quota, more than t n / (alpha + 1)."""
        alpha, n = self.instance.alpha, self.instance.n
        return bool(t > 0 and (self.size > t * n / (alpha + 1) if self.droop else self.size >= t * n / alpha))

    def is_cohesive(self, t: Rational, bundle: Bundle) -> bool:
        """Whether it is t-cohesive (Section 3), with `bundle` as a common bundle of size at least t."""
        return bool(self.is_large_enough(t) and bundle <= self.common and bundle.size >= t)


def all_agents(instance: Instance, allocation: Bundle, droop: bool = False) -> Group:
    """The group N, of which the others are subgroups."""
    return Group(instance, allocation, instance.agents, droop)


def subgroup(group: Group, members: Iterable[Agent]) -> Group:
    return replace(group, members=tuple(members))


def named_group(everyone: Group, copies: Mapping[str, int]) -> Group | None:
    """The group with so many copies of each entry, or None if there is no such group."""
    named = [agent for agent in everyone.members if 0 < copies.get(agent.name, 0) <= agent.count]
    if not 0 < len(named) == len(copies):
        return None
    return subgroup(everyone, (copies_of(agent, copies[agent.name]) for agent in named))


def copies_of(agent: Agent, count: int) -> Agent:
    return agent if count == agent.count else make_agent(agent.name, agent.approves, count)


def subsets(items: Sequence[Item], least: int = 0) -> Iterator[tuple[Item, ...]]:
    """The smaller ones come first."""
    return chain.from_iterable(combinations(items, size) for size in range(least, len(items) + 1))


def whole_entry_groups(everyone: Group) -> Iterator[Group]:
    """Every group that has all copies of each of its entries."""
    return (subgroup(everyone, members) for members in subsets(everyone.members, least=1))


def all_groups(everyone: Group) -> Iterator[Group]:
    """Every group. Those of whole entries alternate with the others, as either kind can be too many to finish."""
    pairs = zip_longest(whole_entry_groups(everyone), _split_entry_groups(everyone))
    return filter(None, chain.from_iterable(pairs))


def _split_entry_groups(everyone: Group) -> Iterator[Group]:
    """Every group that has only some copies of an entry, the smaller ones first."""
    agents = everyone.members
    later = [everyone.size - total for total in accumulate(agent.count for agent in agents)]

    def choices(size: int, start: int) -> Iterator[tuple[tuple[Agent, int], ...]]:
        if not size:
            yield ()
            return
        for i in range(start, len(agents)):
            for count in range(max(1, size - later[i]), min(size, agents[i].count) + 1):
                yield from (((agents[i], count), *rest) for rest in choices(size - count, i + 1))

    for size in range(1, everyone.size if everyone.size > len(agents) else 0):
        for choice in choices(size, 0):
            if any(count < agent.count for agent, count in choice):
                yield subgroup(everyone, (copies_of(*pair) for pair in choice))
