"""z3 proposes allocations, and learns from each violation a constraint that the axiom implies."""

from __future__ import annotations

from collections.abc import Iterable

import z3

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.verdict import Witness
from ejrm.engines.cohesive.violations import demands_of
from ejrm.engines.index import Index
from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.engines.synthesis import cohesive
from ejrm.engines.synthesis.deviations import Deviation
from ejrm.engines.synthesis.groups import Group
from ejrm.engines.synthesis.payments import for_prices
from ejrm.engines.synthesis.result import Requirement
from ejrm.engines.synthesis.space import Constraint, Point, Space, Term, value_in
from ejrm.model.errors import UndecidedError
from ejrm.support.work_limit import WorkLimit


class Proposer:
    def __init__(self, index: Index, work: WorkLimit) -> None:
        self.space = Space(index, work)
        self._solver = new_solver(self.space.context)
        self._solver.add(self.space.feasible())
        # Each constraint holds when its switch is assumed, so that z3 can name those that conflict.
        self._known: dict[Requirement, tuple[Constraint, Term]] = {}

    def exclude(self, point: Point) -> None:
        self._solver.add(self.space.other_than(point))

    def learn(self, axiom: Axiom, witness: Witness | None, point: Point) -> None:
        """The witness is against the allocation with these amounts."""
        for constraint in self._constraints(axiom, witness, point):
            if constraint.requirement not in self._known:
                switch = z3.Bool(f"requirement{len(self._known)}", self.space.context)
                self._known[constraint.requirement] = constraint, switch
                self._solver.add(z3.Implies(switch, constraint.formula))
            self._refine(constraint.requirement, point)

    def _constraints(self, axiom: Axiom, witness: Witness | None, point: Point) -> list[Constraint]:
        index = self.space.index
        everyone = range(len(index.ballots))
        if axiom.name == "priceable" or witness is None:
            return [for_prices(Group(self.space, axiom, everyone))]
        ballots = everyone if axiom.name == "pareto" else [index.ballot_numbers[n] for n in witness.group]
        group, amounts = Group(self.space, axiom, ballots), index.amounts(witness.bundle)
        goods = [atom for atom in group.wanted if index.is_good(atom) and amounts[atom]]
        if axiom.blocking:
            return [Deviation(group, goods).constraint()]
        if axiom.name.startswith("ejr-up-to"):
            return [cohesive.up_to_a_good(group, goods)]
        if axiom.name == "ejr+":
            return [cohesive.for_one_item(group, point)]
        return [cohesive.for_largest_claim(group, demand) for demand in demands_of(axiom)]

    def _refine(self, requirement: Requirement, point: Point) -> bool:
        constraint, switch = self._known[requirement]
        if constraint.cut is None or (formula := constraint.cut(point)) is None:
            return False
        self._solver.add(z3.Implies(switch, formula))
        return True

    def propose(self, requirements: Iterable[Requirement] | None = None) -> Point | None:
        """An allocation that meets these requirements, by default all that are known."""
        chosen = list(self._known if requirements is None else requirements)
        while is_satisfiable(self._solver, self.space.work, *(self._known[each][1] for each in chosen)):
            model = self._solver.model()
            point = [value_in(model, amount) for amount in self.space.amounts]
            if not any(self._refine(requirement, point) for requirement in reversed(chosen)):
                return point
        return None

    def conflict(self) -> tuple[tuple[Requirement, ...], bool]:
        """After `propose` found nothing: requirements that conflict, and whether each is known to be needed."""
        kept, is_minimal = self._blamed(), True
        try:
            # Large groups are the hardest to read, so they are the first to go.
            for spare in sorted(kept, key=lambda requirement: -len(requirement.group)):
                if spare in kept and self.propose(each for each in kept if each != spare) is None:
                    kept = self._blamed()
        except UndecidedError:
            is_minimal = False
        number = self.space.index.entry_numbers.__getitem__
        kept.sort(key=lambda requirement: (len(requirement.group), *map(number, requirement.group)))
        return tuple(kept), is_minimal

    def _blamed(self) -> list[Requirement]:
        core = {switch.get_id() for switch in self._solver.unsat_core()}
        return [requirement for requirement, (_, switch) in self._known.items() if switch.get_id() in core]
