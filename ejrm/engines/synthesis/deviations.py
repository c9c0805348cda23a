"""What the core, FJR and Pareto optimality demand: that some goods, with any cake that fits, are no better.

Ruling out one bundle at a time would never end, since there is a continuum of ways to add the cake.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

from flint import fmpq

from ejrm.engines.smt import Solver, Term
from ejrm.engines.synthesis.projection import Inequality, project
from ejrm.engines.synthesis.space import Constraint, Group, Point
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
        self.lengths = {name: space.solver.variable(name) for name in self.cells}
        self.affordable = [Inequality(dict.fromkeys(self.cells, -ONE), self.room)]
        for name, cell in self.cells.items():
            self.affordable += [Inequality({name: ONE}), Inequality({name: -ONE}, space.index.sizes[cell])]
        self.gains = [self._gain(name, space.approved[ballot]) for name, ballot in self.ballots.items()]

    def _gain(self, utility: str, approved: set[int]) -> Inequality:
        weights = {name: ONE for name, cell in self.cells.items() if cell in approved} | {utility: -ONE}
        from_goods = self.group.size(approved.intersection(self.goods))
        return Inequality(weights, from_goods)

    def by_maximin(self) -> Constraint:
        """Some member gets the most that all members can get, which is a linear program."""
        solver, group, values = self.space.solver, self.group, dict.fromkeys(self.ballots, ZERO)
        if self.cells:
            program, floor = Solver(solver.work, solver.context, method="optimize"), solver.variable("floor")
            rows = [*self.affordable, *self.gains]
            program.add(self._formula(rows, self.lengths | dict.fromkeys(self.ballots, floor)))
            program.native.maximize(floor)
            if not program.is_satisfiable():
                raise AssertionError("bug in ejrm: a group cannot afford its witness")
            values |= self._lengths_in(program)
        least = min(gain.slack(values) for gain in self.gains)
        each = " to each" if len(self.ballots) > 1 else ""
        words = f"{group.somebody} must get at least {brief(least)}, which {self._bundle_words} gives{each}"
        return Constraint(group.requirement("budget", group.quota, self.goods, words), group.gets(least))

    def by_region(self, all_gain: bool) -> Constraint:
        """No such bundle is better for all members, or else better for some and worse for none."""
        gain = "every member" if all_gain else "some and worse for none"
        words = f"{self._bundle_words} must not be better for {gain}"
        requirement = self.group.requirement("budget", self.group.quota, self.goods, words)
        better = [*self.affordable, *(replace(gain, strict=all_gain) for gain in self.gains)]
        if not all_gain:
            weights: dict[str, fmpq] = {}
            for row in self.gains:
                weights |= {name: weights.get(name, ZERO) + weight for name, weight in row.weights.items()}
            better.append(Inequality(weights, sum((row.constant for row in self.gains), ZERO), strict=True))
        if self.cells:
            return Constraint(requirement, self.space.solver.every([]), partial(self._cut, better))
        return Constraint(requirement, self._outside(better))

    @property
    def _bundle_words(self) -> str:
        cake = f"up to {brief(self.room)} of cake"
        return "that bundle" if not self.cells else f"that bundle with {cake}" if self.goods else cake

    def _cut(self, better: list[Inequality], point: Point) -> Term | None:
        """Against a polyhedron of beaten utilities around the point's. Finitely many cover all that are beaten."""
        approved, solver = self.space.approved, Solver(self.space.solver.work, self.space.solver.context)
        utilities = {name: sum((point[a] for a in approved[b]), ZERO) for name, b in self.ballots.items()}
        solver.add(self._formula(better, self.lengths | {n: solver.number(u) for n, u in utilities.items()}))
        if not solver.is_satisfiable():
            return None
        return self._outside(project(better, self.cells, utilities | self._lengths_in(solver), solver.work))

    def _lengths_in(self, solver: Solver) -> dict[str, fmpq]:
        return {name: solver.value(length) for name, length in self.lengths.items()}

    def _outside(self, region: list[Inequality]) -> Term:
        return ~self._formula(region, {name: self.space.utility(b) for name, b in self.ballots.items()})

    def _formula(self, rows: Iterable[Inequality], terms: Mapping[str, Term]) -> Term:
        solver, formulas = self.space.solver, []
        for row in rows:
            solver.work.check()
            products = (terms[n] if w == 1 else solver.number(w) * terms[n] for n, w in row.weights.items())
            formulas.append(solver.at_most(solver.number(-row.constant), solver.total(products), row.strict))
        return solver.every(formulas)
