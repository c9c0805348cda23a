"""An instance as an optimisation problem.

Atoms with equal approvers are interchangeable and become one item: a good with several copies, or a cell
with a summed length. Atoms that nobody approves are left out. Items are in tie-breaking order.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from ejrm.model.numbers import ZERO
from ejrm.rules.outcome import Task
from ejrm.rules.welfare.objectives import Objective
from ejrm.support.bitsets import positions


class Row(NamedTuple):
    """`weight` agents who have `base` from the goods and approve these cells."""

    base: int
    cells: tuple[int, ...]
    weight: int


@dataclass(frozen=True)
class Leaf:
    """What is left once the goods are chosen: how much of each cell to take."""

    counts: tuple[int, ...]
    rows: list[Row]
    caps: list[fmpq]
    # The length that an optimum takes. Priced PAV has none.
    budget: fmpq | None

    @cached_property
    def cake_rows(self) -> list[Row]:
        return [row for row in self.rows if row.cells]

    def utilities(self, lengths: Sequence[fmpq]) -> list[fmpq]:
        return [sum(map(lengths.__getitem__, row.cells), fmpq(row.base)) for row in self.cake_rows]

    def fixed_terms(self) -> Counter[fmpq]:
        return Counter({fmpq(row.base): row.weight for row in self.rows if not row.cells})

    def terms(self, lengths: Sequence[fmpq]) -> Counter[fmpq]:
        terms = self.fixed_terms()
        for row, utility in zip(self.cake_rows, self.utilities(lengths)):
            terms[utility] += row.weight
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
        rows = [Row(base, cells, weight) for (base, cells), weight in weights.items()]
        budget = None if self.budget is None else min(self.cake, self.budget - sum(counts))
        return Leaf(counts, rows, self.caps, budget)

    def amounts(self, counts: Sequence[int], lengths: Sequence[fmpq]) -> list[fmpq]:
        """Spread the items' amounts over their atoms, in tie-breaking order."""
        amounts = [ZERO] * len(self.index.sizes)
        for atoms, wanted in zip(self.atoms, [*map(fmpq, counts), *lengths]):
            for atom in atoms:
                amounts[atom] = min(wanted, self.index.sizes[atom])
                wanted -= amounts[atom]
        return amounts

    def twins(self, good: int) -> list[int]:
        """The goods that can swap with this one, agents being renamed, and leave the instance as it is."""
        if good not in self._twins:
            family = [
                other
                for other, kind in enumerate(self._kinds)
                if kind == self._kinds[good] and set(self._rest(good, other)) == set(self._rest(other, good))
            ]
            self._twins.update(dict.fromkeys(family, family))
        return self._twins[good]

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
