"""Cohesive groups found without the library's search, to hold its answers against."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from flint import fmpq

from ejrm import Bundle, Instance
from ejrm.model.bundle import size_of
from ejrm.model.numbers import ZERO, exact


@dataclass(frozen=True)
class Group:
    """Agents who all approve `common`, as (utility, copies) in rising order of utility."""

    common: Bundle
    members: tuple[tuple[fmpq, int], ...]
    share: fmpq

    @cached_property
    def size(self) -> int:
        return sum(copies for _, copies in self.members)

    @cached_property
    def t(self) -> fmpq:
        """The largest t for which the group is t-cohesive."""
        return min(self.size * self.share, size_of(self.common))

    @property
    def best(self) -> fmpq:
        return self.members[-1][0]

    @property
    def average(self) -> fmpq:
        return sum((utility * copies for utility, copies in self.members), ZERO) / self.size

    def worst_off(self, size: int) -> Group:
        members = []
        for utility, copies in self.members:
            if size > 0:
                members.append((utility, min(size, copies)))
            size -= copies
        return replace(self, members=tuple(members))

    def smallest_for(self, t: fmpq | int) -> Group:
        """Its worst-off members, just enough of them for t."""
        return self.worst_off(int((t / self.share).ceil()))


def approvers(instance: Instance, allocation: Bundle | None = None) -> Iterator[Group]:
    """For every intersection of ballots, all who approve it."""
    chosen = (instance.allocation if allocation is None else allocation) or Bundle()
    share = exact(instance.alpha) / instance.n
    commons: dict[Bundle, None] = {}
    for agent in instance.agents:
        commons |= dict.fromkeys([agent.approves, *(agent.approves & common for common in commons)])
    ranked = sorted(((size_of(a.approves & chosen), a) for a in instance.agents), key=lambda pair: pair[0])
    for common in filter(None, commons):
        yield Group(common, tuple((u, agent.count) for u, agent in ranked if common <= agent.approves), share)


def cohesive_groups(instance: Instance, allocation: Bundle | None = None) -> Iterator[Group]:
    """The worst-off approvers of each intersection, cut wherever the utility rises or t is whole or largest.

    For an axiom, no group is a harder case than all of these.
    """
    for group in approvers(instance, allocation):
        sizes = set(accumulate(copies for _, copies in group.members))
        sizes |= {int((t / group.share).ceil()) for t in (group.t, *range(1, int(group.t.floor()) + 1))}
        yield from map(group.worst_off, sorted(sizes))
