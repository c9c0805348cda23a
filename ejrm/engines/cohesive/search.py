"""The search over common bundles that serves the axioms, GreedyEJR-M and the degree.

Groups are never enumerated. The search walks the closed bundles, those that are exactly what their
approvers share, and the caller says which approvers of a bundle can still matter.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from ejrm.engines.index import Table
from ejrm.support.work_limit import WorkLimit

_SAMPLE_BITS = 500

# Arguments: a group; upper bounds on the goods and on the cake that any part of it shares; and the size that a
# larger group is already known to share. It returns a subset that contains every part still of interest, and
# may grow stricter while the search runs.
Narrow = Callable[[int, int, int, int], int]
# A quicker test of many atoms at once. Arguments: a group, atoms, and the size already shared. It returns the
# atoms that may be of interest, rarest first, each with a size that its approvers' bundle would have to exceed.
Needs = Callable[[int, Sequence[int], int], dict[int, int]]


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
    # The caller sets this when no part of the group can be of any further interest.
    spent: bool = False
    # Whether to look for symmetry among the candidates. Once there is none, the walk stops asking.
    symmetric: bool = False
    # What `Needs` said of each candidate.
    needs: dict[int, int] | None = None


# A node's candidates, in classes that a renaming which keeps the node takes to each other. Only the first of a
# class needs a branch. The second argument says how many of the candidates are seeds, and those stay in front.
Orbits = Callable[[Node, int], list[list[int]]]


def closed_bundles(
    table: Table,
    members: int,
    narrow: Narrow,
    work: WorkLimit,
    seeds: Collection[int] | None = None,
    *,
    paid_for: bool = False,
    orbits: Orbits | None = None,
    needs: Needs | None = None,
) -> Iterator[Node]:
    """Yield, for every group of interest that shares a seed atom, a node with that group and its bundle.

    A node's members may be more than the group. The walk keeps its own stack, so depth is no concern.
    With `paid_for`, a good is of interest only to a group whose quota covers it. With `orbits`, groups
    are only found up to renaming.
    """
    walk = _Walk(table, narrow, work, paid_for, orbits, needs)
    stack = [walk.roots(members, seeds)]
    while stack:
        node = next(stack[-1], None)
        if node is None:
            stack.pop()
            continue
        yield node
        if node.candidates and not node.spent:
            stack.append(walk.children(node, len(node.candidates)))


@dataclass
class _Walk:
    table: Table
    narrow: Narrow
    work: WorkLimit
    paid_for: bool
    orbits: Orbits | None
    needs: Needs | None

    def roots(self, members: int, seeds: Collection[int] | None) -> Iterator[Node]:
        self.work.check()
        atoms = range(len(self.table.sizes))
        reach = self._measure(atoms)
        members = members and self.narrow(members, *reach, 0)
        first = self._viable(members, atoms if seeds is None else seeds, *reach, 0)
        if first:  # Otherwise the polynomial test has settled it.
            others = [] if seeds is None else self._viable(members, set(atoms).difference(seeds), *reach, 0)
            root = Node(members, [], 0, 0, first + others, [], symmetric=self.orbits is not None)
            yield from self.children(root, len(first))

    def children(self, node: Node, branches: int) -> Iterator[Node]:
        """Give each group to the first candidate that it shares.

        Candidates run from rare to popular and are visited backwards: large groups come early, and a rare
        atom, which has the most candidates left, has the fewest members to carry them.
        """
        mirrored = self._line_up(node, branches) if node.symmetric else ()
        later = node.candidates[branches:]
        spent: list[int] = []
        table, held, needs = self.table, node.goods + node.cake, node.needs
        goods, cake = self._measure(later, node.goods, node.cake)
        for position in reversed(range(branches)):
            atom = node.candidates[position]
            size = table.sizes[atom]
            wider = (goods + size, cake) if atom < table.goods else (goods, cake + size)
            if not (atom in mirrored or (needs and goods + cake + size <= needs[atom])):
                self.work.check()
                members = self.narrow(node.members & table.approvers[atom], *wider, held)
                excluded = (node.excluded, node.candidates[:position], spent)
                if members and (child := self._close(node, members, [atom, *later], excluded, wider)):
                    yield child
                    if child.spent:
                        spent.append(atom)
                        continue
            later.insert(0, atom)
            goods, cake = wider

    def _line_up(self, node: Node, branches: int) -> set[int]:
        """Order the candidates by orbit, and return those whose branch is an earlier one renamed."""
        orbits = self.orbits(node, branches) if self.orbits else []
        node.candidates = list(chain(*orbits))
        node.symmetric = len(orbits) < len(node.candidates)
        return {atom for orbit in orbits for atom in orbit[1:]}

    def _close(
        self,
        parent: Node,
        members: int,
        atoms: list[int],
        excluded: Iterable[list[int]],
        reach: tuple[int, int],
    ) -> Node | None:
        approvers = self.table.approvers
        barred = list(chain(*excluded))
        # A few members rule out most atoms, and short integers are quick.
        few = members & ((members & -members) << _SAMPLE_BITS) - 1
        for atom in reversed(barred):
            if few & approvers[atom] == few and members & approvers[atom] == members:
                return None
        shared, others = [], []
        for atom in atoms:
            if few & approvers[atom] == few and members & approvers[atom] == members:
                shared.append(atom)
            else:
                others.append(atom)
        own = self._measure(shared, parent.goods, parent.cake)
        needs = None
        if self.needs and others:
            needs = self._within_reach(self.needs(members, others, sum(own)), sum(own))
            candidates = list(needs)
        else:
            candidates = self._viable(members, others, *reach, sum(own))
        if len(candidates) < len(others):
            members = self.narrow(members, *self._measure(candidates, *own), parent.goods + parent.cake)
        if not members:
            return None
        return Node(members, parent.atoms + shared, *own, candidates, barred, False, parent.symmetric, needs)

    def _viable(self, members: int, atoms: Collection[int], goods: int, cake: int, held: int) -> list[int]:
        """The atoms that an interesting part of the group approves, rarest first."""
        approvers, narrow, check = self.table.approvers, self.narrow, self.work.check
        ranked = []
        for atom in atoms:
            if part := members & approvers[atom]:
                check()
                if (part := narrow(part, goods, cake, held)) and not (
                    self.paid_for and self._too_dear(atom, part)
                ):
                    ranked.append((part.bit_count(), -atom))
        return [-negated for _, negated in sorted(ranked)]

    def _within_reach(self, needs: dict[int, int], held: int) -> dict[int, int]:
        """Drop the atoms that need more than all of them give, which leaves less for the others."""
        sizes = self.table.sizes
        reach = held + sum(sizes[atom] for atom in needs)
        for atom in sorted(needs, key=needs.__getitem__, reverse=True):
            if needs[atom] < reach:
                break
            reach -= sizes[atom]
            del needs[atom]
        return needs

    def _too_dear(self, atom: int, members: int) -> bool:
        table = self.table
        return atom < table.goods and table.sizes[atom] > table.weigh(members) * table.share

    def _measure(self, atoms: Sequence[int], goods: int = 0, cake: int = 0) -> tuple[int, int]:
        sizes, first_cell = self.table.sizes, self.table.goods
        for atom in atoms:
            if atom < first_cell:
                goods += sizes[atom]
            else:
                cake += sizes[atom]
        return goods, cake
