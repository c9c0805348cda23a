"""What the core, FJR and Pareto optimality demand: that some goods, with any cake that fits, are no better.

Ruling out one bundle at a time would never end, since there is a continuum of ways to add the cake.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property

import z3
from flint import fmpq

from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.engines.synthesis.groups import Group
from ejrm.engines.synthesis.projection import Inequality, project
from ejrm.engines.synthesis.space import Constraint, Point, Term, value_in
from ejrm.model.numbers import ONE, ZERO, brief


class Deviation:
    """The bundles that a group can afford with exactly these goods.

    The unknowns are the length taken of each cell, and the utility that each ballot has to beat.
    """

    def __init__(self, group: Group, goods: list[int]) -> None:
        self.group, self.space, self.goods = group, group.space, goods
        space, self.room = group.space, group.quota - group.size(goods)
        self.cells = {f"other{a}": a for a in group.wanted if a in space.cells and self.room > 0}
        self.ballots = {f"utility{ballot}": ballot for ballot in group.ballots}
        self.lengths = {name: space.real(name) for name in self.cells}
        self.affordable = [Inequality(dict.fromkeys(self.cells, -ONE), self.room)]
        for name, cell in self.cells.items():
            self.affordable += [Inequality({name: ONE}), Inequality({name: -ONE}, space.index.sizes[cell])]
        self.gains = [self._gain(name, space.approved[ballot]) for name, ballot in self.ballots.items()]

    def _gain(self, utility: str, approved: set[int]) -> Inequality:
        weights = {name: ONE for name, cell in self.cells.items() if cell in approved} | {utility: -ONE}
        from_goods = self.group.size(approved.intersection(self.goods))
        return Inequality(weights, from_goods, strict=self.group.axiom.name == "core")

    def constraint(self) -> Constraint:
        name = self.group.axiom.name
        # For copies of one ballot, the core asks what FJR asks.
        by_floor = name == "fjr" or (name == "core" and len(self.ballots) == 1)
        return self._by_floor() if by_floor else self._by_region()

    def _by_floor(self) -> Constraint:
        """Only the most that all members can get matters, which is a linear program."""
        space, group, values = self.space, self.group, dict.fromkeys(self.ballots, ZERO)
        if self.cells:
            program, floor = new_solver(space.context, optimizing=True), space.real("floor")
            rows = [*self.affordable, *(Inequality(gain.weights, gain.constant) for gain in self.gains)]
            program.add(self._formula(rows, self.lengths | dict.fromkeys(self.ballots, floor)))
            program.maximize(floor)
            if not is_satisfiable(program, space.work):
                raise AssertionError("bug in ejrm: a group cannot afford its witness")
            values |= self._lengths_in(program.model())
        least = min(gain.slack(values) for gain in self.gains)
        each = " to each" if len(self.ballots) > 1 else ""
        words = f"{group.somebody} must get at least {brief(least)}, which {self._bundle_words} gives{each}"
        return Constraint(group.requirement(group.quota, self.goods, words), group.gets(least))

    def _by_region(self) -> Constraint:
        gain = "some and worse for none" if self.group.axiom.name == "pareto" else "every member"
        words = f"{self._bundle_words} must not be better for {gain}"
        requirement = self.group.requirement(self.group.quota, self.goods, words)
        if self.cells:
            return Constraint(requirement, self.space.every([]), self._cut)
        return Constraint(requirement, self._outside(self._better))

    @property
    def _bundle_words(self) -> str:
        cake = f"up to {brief(self.room)} of cake"
        return "that bundle" if not self.cells else f"that bundle with {cake}" if self.goods else cake

    @cached_property
    def _better(self) -> list[Inequality]:
        if self.group.axiom.name == "core":
            return [*self.affordable, *self.gains]
        weights: dict[str, fmpq] = {}
        for gain in self.gains:
            weights |= {name: weights.get(name, ZERO) + weight for name, weight in gain.weights.items()}
        in_total = Inequality(weights, sum((gain.constant for gain in self.gains), ZERO), strict=True)
        return [*self.affordable, *self.gains, in_total]

    def _cut(self, point: Point) -> Term | None:
        """Against a polyhedron of beaten utilities around the point's. Finitely many cover all that are beaten."""
        space, solver = self.space, new_solver(self.space.context)
        utilities = {
            name: sum((point[a] for a in space.approved[b]), ZERO) for name, b in self.ballots.items()
        }
        solver.add(
            self._formula(self._better, self.lengths | {n: space.number(u) for n, u in utilities.items()})
        )
        if not is_satisfiable(solver, space.work):
            return None
        solution = utilities | self._lengths_in(solver.model())
        return self._outside(project(self._better, self.cells, solution, space.work))

    def _lengths_in(self, model: Term) -> dict[str, fmpq]:
        return {name: value_in(model, length) for name, length in self.lengths.items()}

    def _outside(self, region: list[Inequality]) -> Term:
        return z3.Not(
            self._formula(region, {name: self.space.utility(b) for name, b in self.ballots.items()})
        )

    def _formula(self, rows: Iterable[Inequality], terms: Mapping[str, Term]) -> Term:
        space, formulas = self.space, []
        for row in rows:
            space.work.check()
            left = space.total(
                terms[n] if w == 1 else space.number(w) * terms[n] for n, w in row.weights.items()
            )
            right = space.number(-row.constant)
            formulas.append(left > right if row.strict else left >= right)
        return space.every(formulas)
