"""What the rounds of a run of GreedyEJR-M add up to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial, reduce
from operator import and_
from typing import NamedTuple

from flint import fmpq

from ejrm.definitions.steps import GreedyStep
from ejrm.engines.cohesive.exact_size import Amounts
from ejrm.engines.greedy.run import make_step
from ejrm.engines.index import Index, Table
from ejrm.engines.outcome import Extent, Outcome, Task
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.frozen import FrozenMap

# Ballots, each with a number of copies.
Copies = list[tuple[int, int]]
# A colour for each atom, and one for each ballot.
RunColours = tuple[list[Hashable], list[Hashable]]


class Group(NamedTuple):
    """Ballots, as a set of bits, and the atoms that they share."""

    members: int
    atoms: tuple[int, ...]

    def cake(self, table: Table) -> int:
        return sum(table.sizes[atom] for atom in self.atoms if atom >= table.goods)

    def is_needed_for(self, table: Table, amounts: Amounts) -> bool:
        """False for goods that a larger group shares too, as any part of this group is a part of that."""
        approvers = reduce(and_, (table.approvers[atom] for atom, _ in amounts))
        return approvers == self.members or self.cake(table) > 0


@dataclass(frozen=True)
class Taken:
    selected: tuple[int, ...]
    # Whatever cake the rounds take, each atom has its `certain` amount and each ballot its `promised` utility.
    certain: tuple[int, ...]
    promised: tuple[int, ...]
    continuum: bool = False

    @classmethod
    def nothing(cls, index: Index) -> Taken:
        return cls((0,) * len(index.sizes), (0,) * len(index.sizes), (0,) * len(index.counts))

    def key(self) -> Hashable:
        return self.selected, self.continuum and (self.certain, self.promised)

    def colouring(self, of_ballots: Iterable[Hashable]) -> RunColours:
        """What `key` holds, atom by atom and ballot by ballot, joined with other colours of the ballots."""
        if not self.continuum:
            return list(self.selected), list(of_ballots)
        return list(zip(self.selected, self.certain)), list(zip(of_ballots, self.promised))

    def after(self, table: Table, group: Group, amounts: Amounts, slack: int = 0) -> Taken:
        """After a round that takes these amounts, or as much as `slack` less of the cake."""
        t = sum(amount for _, amount in amounts) - slack
        cake = sum(amount for atom, amount in amounts if atom >= table.goods)
        spare = group.cake(table) - cake + slack
        certain = [(atom, table.sizes[atom] - (spare if atom >= table.goods else 0)) for atom, _ in amounts]
        return Taken(
            _union(self.selected, amounts),
            _union(self.certain, certain),
            tuple(max(old, t) if group.members >> b & 1 else old for b, old in enumerate(self.promised)),
            self.continuum or (spare > 0 and cake > 0),
        )

    def outcome(self, task: Task, rounds: Iterable[tuple[Copies, Amounts]]) -> Outcome:
        index = task.index
        allocation = index.bundle(enumerate(fmpq(amount, index.unit) for amount in self.selected))
        extent = Extent(floor=partial(self.floor, index) if self.continuum else None)
        steps = _steps(index, rounds)
        return Outcome(task.rule, allocation, index, steps, continuum=self.continuum, extent=extent)

    def floor(self, index: Index) -> ScaledAllocation:
        """What is held, whatever cake the rounds take."""
        amounts = [fmpq(amount, index.unit) for amount in self.certain]
        certain = ScaledAllocation.of(index, amounts)
        utilities = [max(certain.utility(b), fmpq(t, index.unit)) for b, t in enumerate(self.promised)]
        return ScaledAllocation.of(index, amounts, utilities)


def _union(held: tuple[int, ...], amounts: Amounts) -> tuple[int, ...]:
    union = list(held)
    for atom, amount in amounts:
        union[atom] = max(union[atom], amount)
    return tuple(union)


def _steps(index: Index, rounds: Iterable[tuple[Copies, Amounts]]) -> tuple[GreedyStep, ...]:
    """Name the groups so that no copy of an agent leaves twice."""
    gone: Counter[int] = Counter()
    named: Counter[str] = Counter()
    steps = []
    for leaving, amounts in rounds:
        gone.update(dict(leaving))
        before, named = named, Counter(index.group(gone.items()))
        steps.append(replace(make_step(index, leaving, amounts), group=FrozenMap(named - before)))
    return tuple(steps)
