"""The unknown allocation as z3 terms, and what constraints on it are made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import droop_share
from ejrm.engines.index import Index
from ejrm.engines.smt import BundleTerms, Solver, Term
from ejrm.engines.synthesis.result import Kind, Requirement
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import ZERO, rational
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit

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


class Space(BundleTerms):
    """The bundles within alpha."""

    def __init__(self, index: Index, work: WorkLimit) -> None:
        super().__init__(Solver(work), dict(enumerate(index.sizes)), len(index.goods))
        self.index, self.atoms = index, range(len(index.sizes))
        self.cells = self.atoms[len(index.goods) :]
        self.approved: list[set[int]] = [set() for _ in index.ballots]
        for atom, approvers in enumerate(index.table.approvers):
            for ballot in positions(approvers):
                self.approved[ballot].add(atom)
        self._utilities: dict[int, Term] = {}
        self.solver.add(self.size(self.atoms) <= self.solver.number(index.alpha))

    def utility(self, ballot: int) -> Term:
        if ballot not in self._utilities:
            self._utilities[ballot] = self.size(sorted(self.approved[ballot]))
        return self._utilities[ballot]

    def other_than(self, point: Point) -> Term:
        return self.solver.some(
            self.amounts[a] != self.solver.number(x)
            if a in self.cells
            else ~self.full[a]
            if x
            else self.full[a]
            for a, x in enumerate(point)
        )


class Group:
    """The group of a witness, with all copies of its ballots."""

    def __init__(self, space: Space, axiom: Axiom, ballots: Iterable[int]) -> None:
        index = space.index
        self.space, self.axiom, self.ballots = space, axiom, sorted(set(ballots))
        agents = sum(index.counts[ballot] for ballot in self.ballots)
        self.quota = agents * index.share
        if axiom.droop:
            self.quota = fmpq((agents * droop_share(index.alpha, index.n)).floor())
        self.somebody = "this agent" if agents == 1 else "one of them"
        approved = [space.approved[ballot] for ballot in self.ballots]
        self.common, self.wanted = sorted(set.intersection(*approved)), sorted(set.union(*approved))

    def size(self, atoms: Iterable[int]) -> fmpq:
        return sum((self.space.index.sizes[atom] for atom in atoms), ZERO)

    def gets(self, least: fmpq, strict: bool = False) -> Term:
        """Some member has so much, or for PJR the members together."""
        space, solver = self.space, self.space.solver
        received = [space.size(self.wanted)] if self.axiom.pooled else map(space.utility, self.ballots)
        return solver.some(solver.at_most(solver.number(least), amount, strict) for amount in received)

    def requirement(self, kind: Kind, t: fmpq, atoms: Iterable[int], demand: str) -> Requirement:
        index = self.space.index
        names = index.group((ballot, index.counts[ballot]) for ballot in self.ballots)
        return Requirement(self.axiom.name, FrozenMap(names), rational(t), index.whole(atoms), demand, kind)
