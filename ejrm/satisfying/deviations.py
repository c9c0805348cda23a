"""What the core, FJR and Pareto optimality demand: that some goods, with any cake that fits, are no better.

Ruling out one bundle at a time would never end, since there is a continuum of ways to add the cake.
"""

from __future__ import annotations

from collections.abc import Sequence

import z3

from ejrm.model.numbers import ZERO, brief
from ejrm.satisfying.groups import Group
from ejrm.satisfying.space import Constraint, Point, Term, value_in


class Deviation:
    """The bundles that a group can afford with exactly these goods."""

    def __init__(self, group: Group, goods: list[int]) -> None:
        self.group, self.space, self.goods = group, group.space, goods
        space, self.room = group.space, group.quota - group.size(goods)
        cells = [atom for atom in group.wanted if atom in space.cells and self.room > 0]
        self.lengths = {cell: space.real(f"other{cell}") for cell in cells}
        fits = space.total(self.lengths.values()) <= space.number(self.room)
        self.affordable = space.every([fits, *(space.within_cell(c, x) for c, x in self.lengths.items())])
        self.offers = [self._offer(space.approved[ballot]) for ballot in group.ballots]

    def _offer(self, approved: set[int]) -> Term:
        from_goods = self.space.number(self.group.size(approved.intersection(self.goods)))
        return self.space.total([from_goods, *(x for cell, x in self.lengths.items() if cell in approved)])

    def constraint(self) -> Constraint:
        name = self.group.axiom.name
        # For copies of one ballot, the core asks what FJR asks.
        by_floor = name == "fjr" or (name == "core" and len(self.offers) == 1)
        return self._by_floor() if by_floor else self._by_region()

    def _by_floor(self) -> Constraint:
        """Only the most that all members can get matters, which is a linear program."""
        space, floor = self.space, self.space.real("floor")
        program = z3.Optimize(ctx=space.context) if self.lengths else space.solver()
        program.add(self.affordable, *(offer >= floor for offer in self.offers))
        if self.lengths:
            program.maximize(floor)
        if not space.is_satisfiable(program):
            raise AssertionError("bug in ejrm: a group cannot afford its witness")
        least = min(value_in(program.model(), offer) for offer in self.offers)
        each = " to each" if len(self.offers) > 1 else ""
        words = (
            f"{self.group.somebody} must get at least {brief(least)}, which {self._bundle_words} gives{each}"
        )
        return Constraint(self.group.requirement(self.group.quota, self.goods, words), self.group.gets(least))

    def _by_region(self) -> Constraint:
        space, group = self.space, self.group
        gain = "some and worse for none" if group.axiom.name == "pareto" else "every member"
        words = f"{self._bundle_words} must not be better for {gain}"
        requirement = group.requirement(group.quota, self.goods, words)
        if self.lengths:
            return Constraint(requirement, space.every([]), self._cut)
        return Constraint(requirement, z3.Not(self._beats([*map(space.utility, group.ballots)])))

    @property
    def _bundle_words(self) -> str:
        cake = f"up to {brief(self.room)} of cake"
        return "that bundle" if not self.lengths else f"that bundle with {cake}" if self.goods else cake

    def _beats(self, utilities: Sequence[Term]) -> Term:
        space, pairs = self.space, list(zip(self.offers, utilities))
        if self.group.axiom.name == "core":
            return space.every(offer > utility for offer, utility in pairs)
        gain = space.total(self.offers) > space.total(utilities)
        return space.every([gain, *(offer >= utility for offer, utility in pairs)])

    def _cut(self, point: Point) -> Term | None:
        """Eliminate the cake by model-based projection.

        That gives a polyhedron of beaten utilities around the point's, and finitely many cover all of them.
        """
        space, ballots = self.space, self.group.ballots
        utilities = [space.real(f"utility{ballot}") for ballot in ballots]
        beaten, solver = z3.And(self.affordable, self._beats(utilities)), space.solver()
        solver.add(beaten)
        for ballot, utility in zip(ballots, utilities):
            solver.add(utility == space.number(sum((point[a] for a in space.approved[ballot]), ZERO)))
        if not space.is_satisfiable(solver):
            return None
        region = solver.model().project(list(self.lengths.values()), beaten)
        return z3.Not(z3.substitute(region, *zip(utilities, map(space.utility, ballots))))
