"""What to do when the walk over closed bundles goes on and on: try a sweep, and use symmetry."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ejrm.engines.cohesive.search import Node
from ejrm.engines.cohesive.sweep import TooWideError
from ejrm.engines.index import Index, Table
from ejrm.engines.symmetry import Symmetry
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.bitsets import positions

# Real elections are larger, and have neither symmetry nor narrow sweeps.
_MOST_BALLOTS_TIMES_ATOMS = 500_000


@dataclass
class Shortcuts:
    """Without an index, symmetry is not used.

    A renaming must keep the `amounts` of the atoms and the `utilities` of the group's ballots. Of bundles that
    are one up to renaming, the first by `ranks` is kept.
    """

    table: Table
    index: Index | None = None
    amounts: Sequence[int] | None = None
    utilities: Sequence[int] | None = None
    ranks: Sequence[int] | None = None
    # Whether groups may have been left out because others are as good.
    taken: bool = False

    def nodes(
        self, walk: Callable[..., Iterator[Node]], sweep: Callable[[int], Iterable[Node]]
    ) -> Iterator[Node]:
        """The nodes of the walk, or nodes that are as good. Some may come twice."""
        table, nodes = self.table, walk()
        small = len(table.order) * len(table.sizes) <= _MOST_BALLOTS_TIMES_ATOMS
        for attempt, most_nodes in enumerate(THRESHOLDS.nodes_before_sweeps if small else ()):
            walked = 0
            for node in islice(nodes, most_nodes):
                walked += 1
                yield node
            if walked < most_nodes:
                return
            with suppress(TooWideError):
                yield from sweep(
                    (most_nodes + 1) * len(table.sizes) * THRESHOLDS.sweep_steps_per_node_and_atom
                )
                self.taken = True
                return
            if attempt == THRESHOLDS.sweeps_before_symmetry and self._has_symmetry():
                nodes, self.taken = walk(orbits=self._orbits), True
        yield from nodes

    @cached_property
    def _symmetry(self) -> Symmetry | None:
        return Symmetry(self.index) if self.index else None

    def _has_symmetry(self) -> bool:
        atoms = list(range(len(self.table.sizes)))
        orbits = self._orbits(Node(self.table.everyone, [], 0, 0, atoms, []), 0)
        # Atoms with the same approvers are taken together anyway.
        return any(len({self.table.approvers[atom] for atom in orbit}) > 1 for orbit in orbits)

    def _orbits(self, node: Node, branches: int) -> list[list[int]]:
        table = self.table
        if self._symmetry is None:
            return [[atom] for atom in node.candidates]
        place = {atom: position for position, atom in enumerate(node.candidates)}
        roles = dict.fromkeys(node.atoms, "shared")
        roles |= {atom: "branch" if position < branches else "later" for atom, position in place.items()}
        atoms = [(roles.get(atom), self.amounts and self.amounts[atom]) for atom in range(len(table.sizes))]
        ballots: list[int | None] = [None] * len(table.order)
        for position in positions(node.members):
            ballots[table.order[position]] = self.utilities[position] if self.utilities else 0
        order = (self.ranks or place).__getitem__
        orbits = [
            sorted(orbit, key=order) for orbit in self._symmetry.orbits(atoms, ballots) if orbit[0] in place
        ]
        return sorted(orbits, key=lambda orbit: (place[orbit[0]] >= branches, order(orbit[0])))
