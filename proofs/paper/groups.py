"""Cohesive groups found without the library's search, to hold its answers against."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ejrm import Bundle, Instance
from ejrm.model.bundle import size_of
from ejrm.model.numbers import ZERO, exact


@dataclass(frozen=True)
class Group:
    """Agents who all approve `common`. Utilities are in rising order, one for each copy."""

    common: Bundle
    utilities: list[fmpq]
    share: fmpq

    @property
    def t(self) -> fmpq:
        """The largest t for which the group is t-cohesive."""
        return min(len(self.utilities) * self.share, size_of(self.common))

    @property
    def best(self) -> fmpq:
        return self.utilities[-1]

    @property
    def average(self) -> fmpq:
        return sum(self.utilities, ZERO) / len(self.utilities)


def cohesive_groups(instance: Instance, allocation: Bundle | None = None) -> Iterator[Group]:
    """For every intersection of ballots and every size, its worst-off approvers. No group is a harder case."""
    chosen = (instance.allocation if allocation is None else allocation) or Bundle()
    share = exact(instance.alpha) / instance.n
    commons: dict[Bundle, None] = {}
    for agent in instance.agents:
        commons |= dict.fromkeys([agent.approves, *(agent.approves & common for common in commons)])
    utility = [size_of(agent.approves & chosen) for agent in instance.agents]
    for common in filter(None, commons):
        approvers = [(u, agent) for u, agent in zip(utility, instance.agents) if common <= agent.approves]
        utilities = sorted(u for u, agent in approvers for _ in range(agent.count))
        for size in range(1, len(utilities) + 1):
            yield Group(common, utilities[:size], share)
