"""All allocations of an instance, as z3 terms: a Boolean for each good and a length for each cell."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import z3
from flint import fmpq, fmpz

from ejrm.engines.index import Index
from ejrm.engines.synthesis.result import Requirement
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit

Term: TypeAlias = Any
# The selected amount of each atom.
Point: TypeAlias = Sequence[fmpq]


@dataclass(frozen=True)
class Constraint:
    """A requirement, and a formula that follows from it.

    If the formula says less, `cut` gives a further one against any point that breaks the requirement, and None
    for the other points. It has only finitely many to give.
    """

    requirement: Requirement
    formula: Term
    cut: Callable[[Point], Term | None] | None = None


class Space:
    def __init__(self, index: Index, work: WorkLimit) -> None:
        self.index, self.work, self.context = index, work, z3.Context()
        self.atoms = range(len(index.sizes))
        self.cells = self.atoms[len(index.goods) :]
        self.approved: list[set[int]] = [set() for _ in index.ballots]
        for atom, approvers in enumerate(index.table.approvers):
            for ballot in positions(approvers):
                self.approved[ballot].add(atom)
        self.full = [z3.Bool(f"good{good}", self.context) for good in range(len(index.goods))]
        self.amounts = [
            z3.If(taken, self.number(size), self.number(0)) for taken, size in zip(self.full, index.sizes)
        ]
        self.amounts += [self.real(f"cell{cell}") for cell in self.cells]
        self.full += [self.amounts[cell] >= self.number(index.sizes[cell]) for cell in self.cells]
        self._utilities: dict[int, Term] = {}

    def number(self, value: fmpq | int) -> Term:
        return z3.RealVal(str(fmpq(value)), self.context)

    def real(self, name: str) -> Term:
        return z3.Real(name, self.context)

    def total(self, terms: Iterable[Term]) -> Term:
        return z3.Sum([*terms] or [self.number(0)])

    def some(self, formulas: Iterable[Term]) -> Term:
        return z3.Or([*formulas] or [z3.BoolVal(False, self.context)])

    def every(self, formulas: Iterable[Term]) -> Term:
        return z3.And([*formulas] or [z3.BoolVal(True, self.context)])

    def held(self, atoms: Iterable[int]) -> Term:
        return self.total(self.amounts[atom] for atom in sorted(atoms))

    def utility(self, ballot: int) -> Term:
        if ballot not in self._utilities:
            self.work.check()
            self._utilities[ballot] = self.held(self.approved[ballot])
        return self._utilities[ballot]

    def within_cell(self, cell: int, length: Term) -> Term:
        return z3.And(length >= 0, length <= self.number(self.index.sizes[cell]))

    def feasible(self) -> Term:
        fits = self.held(self.atoms) <= self.number(self.index.alpha)
        return self.every([fits, *(self.within_cell(cell, self.amounts[cell]) for cell in self.cells)])

    def other_than(self, point: Point) -> Term:
        return self.some(amount != self.number(value) for amount, value in zip(self.amounts, point))


def value_in(model: Any, term: Term) -> fmpq:
    value = model.eval(term, model_completion=True)
    return fmpq(fmpz(value.numerator().as_string()), fmpz(value.denominator().as_string()))
