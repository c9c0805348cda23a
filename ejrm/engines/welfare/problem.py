"""An instance as an optimisation problem.

Atoms with equal approvers are interchangeable and become one item: a good with several copies, or a cell
with a summed length. Atoms that nobody approves are left out. Items are in the tie-breaking order of their
first atoms. The atoms of different items may alternate in that order, so ties are broken run by run.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq

from ejrm.engines.outcome import Task
from ejrm.engines.welfare.objectives import Objective
from ejrm.model.numbers import ZERO
from ejrm.support.bitsets import positions

Amount = TypeVar("Amount", int, fmpq)


class Run(NamedTuple, Generic[Amount]):
    """Atoms of one item that are adjacent in the tie-breaking order. They hold its amount from `start` to `stop`."""

    item: int
    start: Amount
    stop: Amount


def by_run(runs: Sequence[Run[Amount]], amounts: Sequence[Amount]) -> tuple[Amount, ...]:
    """How much of each run these amounts of the items take. The lexicographically larger is preferred."""
    return tuple(min(max(amounts[item], start), stop) - start for item, start, stop in runs)


def _runs(items: Sequence[list[int]], ranks: list[int], sizes: Sequence[Amount]) -> list[Run[Amount]]:
    item_of = {atom: item for item, atoms in enumerate(items) for atom in atoms}
    runs: list[Run[Amount]] = []
    totals: dict[int, Amount] = {}
    for item, atoms in groupby(sorted(item_of, key=ranks.__getitem__), item_of.__getitem__):
        size = reduce(lambda total, more: total + more, (sizes[atom] for atom in atoms))
        totals[item] = totals[item] + size if item in totals else size
        runs.append(Run(item, totals[item] - size, totals[item]))
    return runs


class AgentGroup(NamedTuple):
    """`weight` agents who have `base` from the goods and approve these cells."""

    base: int
    cells: tuple[int, ...]
    weight: int


@dataclass(frozen=True)
class Leaf:
    """What is left once the goods are chosen: how much of each cell to take."""

    counts: tuple[int, ...]
    groups: list[AgentGroup]
    caps: list[fmpq]
    # The length that an optimum takes. Priced PAV has none.
    budget: fmpq | None
    runs: Sequence[Run[fmpq]] = ()

    @cached_property
    def cake_groups(self) -> list[AgentGroup]:
        return [group for group in self.groups if group.cells]

    def utilities(self, lengths: Sequence[fmpq]) -> list[fmpq]:
        return [sum(map(lengths.__getitem__, group.cells), fmpq(group.base)) for group in self.cake_groups]

    def fixed_terms(self) -> Counter[fmpq]:
        return Counter({fmpq(group.base): group.weight for group in self.groups if not group.cells})

    def terms(self, lengths: Sequence[fmpq]) -> Counter[fmpq]:
        terms = self.fixed_terms()
        for group, utility in zip(self.cake_groups, self.utilities(lengths)):
            terms[utility] += group.weight
        return terms


class Problem:
    def __init__(
        self,
        task: Task,
        objective: Objective,
        *,
        price: fmpq = ZERO,
        most_goods: int | None = None,
        with_cake: bool = True,
    ) -> None:
        self.index = index = task.index
        self.objective = objective
        self.price = price
        goods: dict[int, list[int]] = defaultdict(list)
        cells: dict[int, list[int]] = defaultdict(list)
        for atom in sorted(range(len(index.sizes)), key=task.ranks.__getitem__):
            if (approvers := index.table.approvers[atom]) and (with_cake or index.is_good(atom)):
                (goods if index.is_good(atom) else cells)[approvers].append(atom)
        self.approvers = [*goods, *cells]
        self.atoms = [*goods.values(), *cells.values()]
        self.copies = [len(atoms) for atoms in goods.values()]
        self.caps = [sum((index.sizes[atom] for atom in atoms), ZERO) for atoms in cells.values()]
        self.cake = sum(self.caps, ZERO)
        self.good_runs = _runs(list(goods.values()), task.ranks, [1] * len(index.goods))
        self.cell_runs = _runs(list(cells.values()), task.ranks, index.sizes)
        # Every order has all of the cake before the goods, or all of it after them.
        self.cake_first = 0 in task.ranks[len(index.goods) :]
        self._ranks = task.ranks
        self._twins: dict[int, list[int]] = {}
        self.budget: fmpq | None = None
        self.least_goods, self.most_goods = 0, sum(self.copies)
        if not price:
            self.budget = index.alpha if self.caps else fmpq(index.alpha.floor())
            self.most_goods = min(
                self.most_goods, int(index.alpha.floor()) if most_goods is None else most_goods
            )
            # With fewer goods than this, another would fit beside all of the cake.
            self.least_goods = max(0, min(self.most_goods, int((index.alpha - self.cake).floor())))

    @cached_property
    def most_utility(self) -> int:
        """The most that any agent can get from goods."""
        return min(self.most_goods, max(map(len, self.index.ballot_goods)))

    @cached_property
    def ballot_cells(self) -> list[tuple[int, ...]]:
        cells: list[list[int]] = [[] for _ in self.index.ballots]
        for cell, approvers in enumerate(self.approvers[len(self.copies) :]):
            for ballot in positions(approvers):
                cells[ballot].append(cell)
        return [tuple(own) for own in cells]

    def levels(self, counts: Sequence[int]) -> dict[int, int]:
        """The ballots with each utility from these goods."""
        levels = {0: self.index.table.everyone}
        for count, approvers in zip(counts, self.approvers):
            if count:
                for level in sorted(levels, reverse=True):
                    if raised := levels[level] & approvers:
                        levels[level] ^= raised
                        levels[level + count] = levels.get(level + count, 0) | raised
        return {level: ballots for level, ballots in levels.items() if ballots}

    def leaf(self, counts: tuple[int, ...]) -> Leaf:
        weights: Counter[tuple[int, tuple[int, ...]]] = Counter()
        for level, ballots in self.levels(counts).items():
            if self.caps:
                for ballot in positions(ballots):
                    weights[level, self.ballot_cells[ballot]] += self.index.counts[ballot]
            else:
                weights[level, ()] = self.index.table.weigh(ballots)
        groups = [AgentGroup(base, cells, weight) for (base, cells), weight in weights.items()]
        budget = None if self.budget is None else min(self.cake, self.budget - sum(counts))
        return Leaf(counts, groups, self.caps, budget, self.cell_runs)

    def amounts(self, counts: Sequence[int], lengths: Sequence[fmpq]) -> list[fmpq]:
        """Spread the items' amounts over their atoms, in tie-breaking order."""
        amounts = [ZERO] * len(self.index.sizes)
        for atoms, wanted in zip(self.atoms, [*map(fmpq, counts), *lengths]):
            for atom in atoms:
                amounts[atom] = min(wanted, self.index.sizes[atom])
                wanted -= amounts[atom]
        return amounts

    def twins(self, good: int) -> list[int]:
        """The goods that can swap with this one, agents being renamed, and leave the instance as it is.

        Of two twins, each copy of one comes before that copy of the other, so a tie favours more of the former.
        """
        if good not in self._twins:
            family = [
                other
                for other, kind in enumerate(self._kinds)
                if kind == self._kinds[good] and set(self._rest(good, other)) == set(self._rest(other, good))
            ]
            self._twins.update(dict.fromkeys(family, family))
        return [other for other in self._twins[good] if self._is_ahead(*sorted((good, other)))]

    def _is_ahead(self, good: int, other: int) -> bool:
        return all(self._ranks[a] <= self._ranks[b] for a, b in zip(self.atoms[good], self.atoms[other]))

    @cached_property
    def _kinds(self) -> list[tuple[int, int]]:
        return list(zip(self.copies, map(self.index.table.weigh, self.approvers)))

    def _rest(self, good: int, other: int) -> Iterator[object]:
        """What the ballots with `good` but not `other` look like apart from that good."""
        index = self.index
        for ballot in positions(self.approvers[good] & ~self.approvers[other]):
            cake = tuple(index.ballot_cuts[ballot]) if index.ballot_cuts else ()
            yield (
                frozenset(index.ballot_goods[ballot]).difference(self.atoms[good]),
                cake,
                index.counts[ballot],
            )
