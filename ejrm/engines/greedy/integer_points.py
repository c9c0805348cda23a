"""Integer solutions of linear inequalities, found exactly by z3. The size of the bounds hardly matters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from ejrm.engines.smt import Solver, Term
from ejrm.support.work_limit import WorkLimit


class Inequality(NamedTuple):
    """The sum of the variables `plus`, less the sum of `minus`, is at most `bound`."""

    plus: tuple[Hashable, ...]
    minus: tuple[Hashable, ...]
    bound: int


class AnyOf(NamedTuple):
    """At least one of the rows holds."""

    rows: tuple[Inequality, ...]


Block = tuple[Inequality | AnyOf, ...]


class IntegerPoints:
    """Answers for one list of blocks after another. Leading blocks that stay the same are not loaded again."""

    def __init__(self, work: WorkLimit) -> None:
        self._solver = Solver(work, integers=True)
        self._loaded: list[Block] = []
        self._sums: dict[tuple[Hashable, ...], Term] = {}
        self._formulas: dict[Inequality, Term] = {}

    def solvable(self, blocks: Sequence[Block]) -> bool:
        self._load(blocks)
        return self._solver.is_satisfiable()

    def possible(self, blocks: Sequence[Block], rows: Iterable[Inequality]) -> set[Inequality]:
        """The rows each of which holds in some solution. One question rules out all the others."""
        found: set[Inequality] = set()
        left = list(dict.fromkeys(rows))
        while left and self.solvable([*blocks, (AnyOf(tuple(left)),)]):
            names = list(dict.fromkeys(name for row in left for name in row.plus + row.minus))
            value = dict(zip(names, self.values(names))).__getitem__
            found.update(r for r in left if sum(map(value, r.plus)) - sum(map(value, r.minus)) <= r.bound)
            left = [row for row in left if row not in found]
        return found

    def values(self, variables: Iterable[Hashable]) -> list[int]:
        """In the solution that `solvable` has just found."""
        return [int(self._solver.value(self._solver.variable(name)).p) for name in variables]

    def _load(self, blocks: Sequence[Block]) -> None:
        while self._loaded != list(blocks[: len(self._loaded)]):
            self._loaded.pop()
            self._solver.native.pop()
        for block in blocks[len(self._loaded) :]:
            self._loaded.append(block)
            self._solver.native.push()
            self._solver.add(*map(self._formula, block))

    def _formula(self, row: Inequality | AnyOf) -> Term:
        solver = self._solver
        if isinstance(row, AnyOf):
            return solver.some(map(self._formula, row.rows))
        if row not in self._formulas:
            right = solver.total([self._sum(row.minus), solver.number(row.bound)])
            self._formulas[row] = solver.at_most(self._sum(row.plus), right)
        return self._formulas[row]

    def _sum(self, names: tuple[Hashable, ...]) -> Term:
        if names not in self._sums:
            self._sums[names] = self._solver.total(map(self._solver.variable, names))
        return self._sums[names]
