"""The search over common bundles that serves the axioms, GreedyEJR-M and the degree.

Groups are never enumerated. The search walks the closed bundles, those that are exactly what their
approvers share, and the caller says which approvers of a bundle can still matter.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from ejrm.model.deadline import Deadline
from ejrm.model.index import Table

# Given a group and upper bounds on the goods and cake that any part of it shares, return a subset that
# contains every part still of interest. It may grow stricter while the search runs.
Narrow = Callable[[int, int, int], int]


@dataclass(slots=True)
class Node:
    """A group, the atoms that it shares, and the atoms that parts of it may share as well."""

    members: int
    atoms: list[int]
    goods: int
    cake: int
    candidates: list[int]
    # Groups that share one of these belong to another branch.
    excluded: list[int]
    reach: int = 0
    # The caller clears this to skip everything below the node.
    descend: bool = True


def closed_bundles(
    table: Table, members: int, narrow: Narrow, deadline: Deadline, seeds: Collection[int] | None = None
) -> Iterator[Node]:
    """Yield, for every group of interest that shares a seed atom, a node with that group and its bundle.

    A node's members may be more than the group. The walk keeps its own stack, so depth is no concern.
    """
    walk = _Walk(table, narrow, deadline)
    stack = [walk.roots(members, seeds)]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        yield node
        if node.descend and node.candidates:
            stack.append(walk.children(node, len(node.candidates)))


class _Walk:
    def __init__(self, table: Table, narrow: Narrow, deadline: Deadline) -> None:
        self.table = table
        self.narrow = narrow
        self.deadline = deadline

    def roots(self, members: int, seeds: Collection[int] | None) -> Iterator[Node]:
        self.deadline.check()
        atoms = range(len(self.table.sizes))
        reach = self._measure(atoms)
        members = members and self.narrow(members, *reach)
        first = self._viable(members, atoms if seeds is None else seeds, *reach)
        if first:  # Otherwise the polynomial test has settled it.
            others = [] if seeds is None else self._viable(members, set(atoms).difference(seeds), *reach)
            yield from self.children(Node(members, [], 0, 0, first + others, []), len(first))

    def children(self, node: Node, branches: int) -> Iterator[Node]:
        """Give each group to the first candidate that it shares.

        Candidates run from rare to popular and are visited backwards: large groups come early, and a rare
        atom, which has the most candidates left, has the fewest members to carry them.
        """
        table = self.table
        goods, cake = self._measure(node.candidates[branches:], node.goods, node.cake)
        for position in reversed(range(branches)):
            self.deadline.check()
            atom = node.candidates[position]
            if atom < table.goods:
                goods += table.unit
            else:
                cake += table.sizes[atom]
            members = self.narrow(node.members & table.approvers[atom], goods, cake)
            if members and (child := self._close(node, position, members, goods, cake)):
                yield child

    def _close(self, parent: Node, position: int, members: int, goods: int, cake: int) -> Node | None:
        approvers = self.table.approvers
        excluded = parent.excluded + parent.candidates[:position]
        if any(members & approvers[atom] == members for atom in reversed(excluded)):
            return None
        shared, others = [], []
        for atom in parent.candidates[position:]:
            if members & approvers[atom] == members:
                shared.append(atom)
            else:
                others.append(atom)
        candidates = self._viable(members, others, goods, cake)
        own = self._measure(shared, parent.goods, parent.cake)
        reach = self._measure(candidates, *own)
        if reach != (goods, cake):
            members = self.narrow(members, *reach)
        return (
            Node(members, parent.atoms + shared, *own, candidates, excluded, sum(reach)) if members else None
        )

    def _viable(self, members: int, atoms: Collection[int], goods: int, cake: int) -> list[int]:
        """The atoms that an interesting part of the group approves, rarest first."""
        approvers, narrow, check = self.table.approvers, self.narrow, self.deadline.check
        ranked = []
        for atom in atoms:
            if part := members & approvers[atom]:
                check()
                if part := narrow(part, goods, cake):
                    ranked.append((part.bit_count(), -atom))
        return [-negated for _, negated in sorted(ranked)]

    def _measure(self, atoms: Sequence[int], goods: int = 0, cake: int = 0) -> tuple[int, int]:
        sizes, first_cell = self.table.sizes, self.table.goods
        for atom in atoms:
            if atom < first_cell:
                goods += sizes[atom]
            else:
                cake += sizes[atom]
        return goods, cake
