"""Finding a group whose demand is not met."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ejrm.axioms.definitions import Axiom, Demand, Shared
from ejrm.axioms.ranking import Ranking
from ejrm.axioms.search import Node, closed_bundles
from ejrm.support.bitsets import positions
from ejrm.support.deadline import Deadline


@dataclass(frozen=True)
class Violation:
    demand: Demand
    ballots: list[int]
    atoms: list[int]
    t: fmpq


def find_violation(ranking: Ranking, axiom: Axiom, deadline: Deadline) -> Violation | None:
    for demand in axiom.demands:
        if violation := _Hunt(ranking, demand, deadline).run(axiom.pooled):
            return violation
    return None


class _Hunt:
    def __init__(self, ranking: Ranking, demand: Demand, deadline: Deadline) -> None:
        self.ranking = ranking
        self.table = ranking.table
        self.demand = demand
        self.shortfall = demand.shortfall(self.table.unit)
        self.deadline = deadline

    def run(self, pooled: bool) -> Violation | None:
        table = self.table
        for node in closed_bundles(table, table.everyone, self.underserved, self.deadline, self._seeds()):
            members = self.underserved(node.members, node.goods, node.cake)
            if members and pooled:
                members = self._underserved_together(members, node)
            if members:
                return self._violation(members)
        return None

    def claim(self, members: int, goods: int, cake: int) -> int:
        table = self.table
        return self.demand.claim(table.weigh(members) * table.share, goods, cake, table.unit)

    def underserved(self, members: int, goods: int, cake: int, _held: int = 0) -> int:
        """The largest part of a group that would be a violation if it shared so much.

        Members who meet the whole group's claim are in no violating part. Dropping them lowers the claim,
        so repeat. This settles every utility threshold in one pass.
        """
        while members:
            t = self.claim(members, goods, cake)
            if t <= 0:
                return 0
            if self.ranking.best(members) <= t - self.shortfall:
                break
            members = self.ranking.at_most(members, t - self.shortfall)
        return members

    def _seeds(self) -> list[int] | None:
        if self.demand.shared is Shared.ANYTHING:
            return None
        first = self.table.goods if self.demand.shared is Shared.UNSELECTED_CAKE else 0
        return [atom for atom in self.ranking.unselected() if atom >= first]

    def _underserved_together(self, members: int, node: Node) -> int:
        """PJR: for each selected atom, either count it as the group's or drop its approvers."""
        approvers, amounts = self.table.approvers, self.ranking.amounts
        stack = [(members, 0, [atom for atom, amount in enumerate(amounts) if amount])]
        while stack:
            self.deadline.check()
            members, counted, atoms = stack.pop()
            members = self.underserved(members, node.goods, node.cake)
            room = self.claim(members, node.goods, node.cake) - self.shortfall - counted
            if not members or room < 0:
                continue
            atoms = [atom for atom in atoms if members & approvers[atom]]
            if sum(amounts[atom] for atom in atoms) <= room:
                return members
            atom = max(atoms, key=lambda a: (amounts[a] > room, (members & approvers[a]).bit_count()))
            atoms.remove(atom)
            stack.append((members & ~approvers[atom], counted, atoms))
            stack.append((members, counted + amounts[atom], atoms))
        return 0

    def _violation(self, members: int) -> Violation:
        table = self.table
        atoms = [atom for atom, approvers in enumerate(table.approvers) if members & approvers == members]
        goods = sum(table.unit for atom in atoms if atom < table.goods)
        cake = sum(table.sizes[atom] for atom in atoms) - goods
        ballots = [table.order[position] for position in positions(members)]
        return Violation(self.demand, ballots, atoms, fmpq(self.claim(members, goods, cake), table.unit))
