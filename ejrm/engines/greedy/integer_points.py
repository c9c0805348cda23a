"""Integer solutions of linear inequalities, found exactly by z3. The size of the bounds hardly matters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpz

from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.support.work_limit import WorkLimit


class Row(NamedTuple):
    """The sum of the variables `plus`, less the sum of `minus`, is at most `bound`."""

    plus: tuple[Hashable, ...]
    minus: tuple[Hashable, ...]
    bound: int


class AnyOf(NamedTuple):
    """At least one of the rows holds."""

    rows: tuple[Row, ...]


Block = tuple[Row | AnyOf, ...]


class IntegerPoints:
    """Answers for one list of blocks after another. Leading blocks that stay the same are not loaded again."""

    def __init__(self, work: WorkLimit) -> None:
        import z3

        self._z3, self._work = z3, work
        self._context = z3.Context()
        self._solver = new_solver(self._context)
        self._loaded: list[Block] = []
        self._variables: dict[Hashable, Any] = {}
        self._sums: dict[tuple[Hashable, ...], Any] = {}
        self._numbers: dict[int, Any] = {}
        self._rows: dict[Row, Any] = {}

    def solvable(self, blocks: Sequence[Block]) -> bool:
        self._load(blocks)
        return is_satisfiable(self._solver, self._work)

    def possible(self, blocks: Sequence[Block], rows: Iterable[Row]) -> set[Row]:
        """The rows each of which holds in some solution. One question rules out all the others."""
        found: set[Row] = set()
        left = list(dict.fromkeys(rows))
        while left and self.solvable([*blocks, (AnyOf(tuple(left)),)]):
            names = list(dict.fromkeys(name for row in left for name in row.plus + row.minus))
            value = dict(zip(names, self.values(names))).__getitem__
            found.update(r for r in left if sum(map(value, r.plus)) - sum(map(value, r.minus)) <= r.bound)
            left = [row for row in left if row not in found]
        return found

    def values(self, variables: Iterable[Hashable]) -> list[int]:
        """In the solution that `solvable` has just found."""
        model = self._solver.model()
        found = (model.eval(self._variable(name), model_completion=True) for name in variables)
        return [int(fmpz(value.as_string())) for value in found]

    def _load(self, blocks: Sequence[Block]) -> None:
        while self._loaded != list(blocks[: len(self._loaded)]):
            self._loaded.pop()
            self._solver.pop()
        for block in blocks[len(self._loaded) :]:
            self._loaded.append(block)
            self._solver.push()
            for row in block:
                term = self._row(row) if isinstance(row, Row) else self._any_of(row.rows)
                self._z3.Z3_solver_assert(self._context.ref(), self._solver.solver, term.ast)

    def _any_of(self, rows: tuple[Row, ...]) -> Any:
        return self._joined(self._z3.Z3_mk_or, [self._row(row) for row in rows])

    def _row(self, row: Row) -> Any:
        if row not in self._rows:
            left = self._sum(row.plus)
            right = self._joined(self._z3.Z3_mk_add, [self._sum(row.minus), self._number(row.bound)])
            term = self._z3.Z3_mk_le(self._context.ref(), left.ast, right.ast)
            self._rows[row] = self._z3.ExprRef(term, self._context)
        return self._rows[row]

    def _sum(self, names: tuple[Hashable, ...]) -> Any:
        if names not in self._sums:
            terms = [self._number(0), *map(self._variable, names)]
            self._sums[names] = self._joined(self._z3.Z3_mk_add, terms)
        return self._sums[names]

    def _joined(self, operation: Any, terms: list[Any]) -> Any:
        """Through z3's C interface, as its Python operators spend most of their time on checking types."""
        array = (self._z3.Ast * len(terms))(*(term.ast for term in terms))
        return self._z3.ExprRef(operation(self._context.ref(), len(terms), array), self._context)

    def _number(self, value: int) -> Any:
        if value not in self._numbers:
            # FLINT prints integers of any length, which Python refuses to.
            self._numbers[value] = self._z3.IntVal(str(fmpz(value)), self._context)
        return self._numbers[value]

    def _variable(self, name: Hashable) -> Any:
        if name not in self._variables:
            self._variables[name] = self._z3.Int(f"x{len(self._variables)}", self._context)
        return self._variables[name]
