"""z3 proposes allocations, and learns from each violation a constraint that the axiom implies."""

from __future__ import annotations

from collections.abc import Iterable

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.verdict import Witness
from ejrm.engines.index import Index
from ejrm.engines.smt import Term
from ejrm.engines.synthesis.constraints import encoding_of
from ejrm.engines.synthesis.result import Requirement
from ejrm.engines.synthesis.space import Constraint, Group, Point, Space
from ejrm.support.work_limit import UndecidedError, WorkLimit


class Proposer:
    def __init__(self, index: Index, work: WorkLimit) -> None:
        self.space = Space(index, work)
        self.solver = self.space.solver
        # Each constraint holds when its selector is assumed, so that z3 can name those that conflict.
        self._known: dict[Requirement, tuple[Constraint, Term]] = {}

    def learn(self, axiom: Axiom, witness: Witness | None, point: Point) -> None:
        """The witness is against the allocation with these amounts."""
        index, encoding = self.space.index, encoding_of(axiom)
        ballots: Iterable[int] = range(len(index.ballots))
        if witness is not None and not encoding.for_everyone:
            ballots = [index.ballot_numbers[name] for name in witness.group]
        group = Group(self.space, axiom, ballots)
        amounts = point if witness is None else index.amounts(witness.bundle)
        goods = [atom for atom in group.wanted if index.is_good(atom) and amounts[atom]]
        for constraint in encoding.build(group, goods, point):
            _, selector = self._known.setdefault(
                constraint.requirement, (constraint, self.solver.new_boolean())
            )
            self.solver.add(~selector | constraint.formula)
            self._refine(constraint.requirement, point)

    def _refine(self, requirement: Requirement, point: Point) -> bool:
        constraint, selector = self._known[requirement]
        if constraint.cut is None or (formula := constraint.cut(point)) is None:
            return False
        self.solver.add(~selector | formula)
        return True

    def propose(self, requirements: Iterable[Requirement] | None = None) -> Point | None:
        """An allocation that meets these requirements, by default all that are known."""
        chosen = list(self._known if requirements is None else requirements)
        while self.solver.is_satisfiable(*(self._known[each][1] for each in chosen)):
            point = list(self.space.values().values())
            if not any(self._refine(requirement, point) for requirement in reversed(chosen)):
                return point
        return None

    def conflict(self) -> tuple[tuple[Requirement, ...], bool]:
        """After `propose` found nothing: requirements that conflict, and whether each is known to be needed."""
        kept, is_minimal = self._unsat_core(), True
        try:
            # Large groups are the hardest to read, so they are the first to go.
            for spare in sorted(kept, key=lambda requirement: -len(requirement.group)):
                if spare in kept and self.propose(each for each in kept if each != spare) is None:
                    kept = self._unsat_core()
        except UndecidedError:
            is_minimal = False
        # Only the allocations that were proposed have been excluded, so such a requirement may suffice alone.
        if len(kept) > 1 and any(requirement.kind == "exclusion" for requirement in kept):
            is_minimal = False
        number = self.space.index.entry_numbers.__getitem__
        kept.sort(key=lambda requirement: (len(requirement.group), *map(number, requirement.group)))
        return tuple(kept), is_minimal

    def _unsat_core(self) -> list[Requirement]:
        core = {selector.get_id() for selector in self.solver.native.unsat_core()}
        return [
            requirement for requirement, (_, selector) in self._known.items() if selector.get_id() in core
        ]
