"""Integer solutions of linear inequalities, found exactly by z3. The size of the bounds hardly matters."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpz

from ejrm.model.errors import UndecidedError
from ejrm.support.deadline import Deadline


class Row(NamedTuple):
    """The sum of the variables `plus`, less the sum of `minus`, is at most `bound`."""

    plus: tuple[Hashable, ...]
    minus: tuple[Hashable, ...]
    bound: int


Block = tuple[Row, ...]


class IntegerPoints:
    """Answers for one list of blocks after another. Leading blocks that stay the same are not loaded again."""

    def __init__(self, deadline: Deadline) -> None:
        import z3

        self._z3, self._deadline = z3, deadline
        self._context = z3.Context()
        self._solver = z3.SimpleSolver(ctx=self._context)
        if deadline.solver_work:
            self._solver.set(rlimit=deadline.solver_work)
        self._loaded: list[Block] = []
        self._variables: dict[Hashable, Any] = {}
        self._sums: dict[tuple[Hashable, ...], Any] = {}
        self._rows: dict[Row, Any] = {}

    def solvable(self, blocks: Sequence[Block]) -> bool:
        self._load(blocks)
        self._deadline.bind(self._solver)
        answer = self._solver.check()
        self._deadline.check()
        if answer == self._z3.unknown:
            raise UndecidedError(f"z3 gave up on the ties: {self._solver.reason_unknown()}")
        return bool(answer == self._z3.sat)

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
                # Solver.add spends most of its time on checking types.
                self._z3.Z3_solver_assert(self._context.ref(), self._solver.solver, self._row(row).as_ast())

    def _row(self, row: Row) -> Any:
        if row not in self._rows:
            # FLINT prints integers of any length, which Python refuses to.
            bound = self._z3.IntVal(str(fmpz(row.bound)), self._context)
            self._rows[row] = self._sum(row.plus) - self._sum(row.minus) <= bound
        return self._rows[row]

    def _sum(self, names: tuple[Hashable, ...]) -> Any:
        if names not in self._sums:
            terms = map(self._variable, names)
            self._sums[names] = self._z3.Sum(self._z3.IntVal(0, self._context), *terms)
        return self._sums[names]

    def _variable(self, name: Hashable) -> Any:
        if name not in self._variables:
            self._variables[name] = self._z3.Int(f"x{len(self._variables)}", self._context)
        return self._variables[name]
