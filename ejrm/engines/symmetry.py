"""Renamings of atoms and ballots that leave an instance as it is.

They are the automorphisms of the approval graph that keep kind (good or cell), size and count, and any
colours given. BLISS finds them, through igraph. Atoms with the same approvers share one vertex.
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from ejrm.engines.index import Index
from ejrm.support.bitsets import positions
from ejrm.support.graphs import canonical_places, graph_type

# One hashable for each atom, or for each ballot. None colours all alike.
Colours = Sequence[Hashable] | None


class Symmetry:
    def __init__(self, index: Index) -> None:
        self._numbers: dict[Hashable, int] = {}
        table = index.table
        # Renamings keep the support anyway. It tells most atoms of a real election apart without a search.
        self._kinds = [
            self._number((atom < table.goods, table.sizes[atom], table.weigh(approvers)))
            for atom, approvers in enumerate(table.approvers)
        ]
        self._counts = index.counts
        twins: dict[int, list[int]] = {}
        for atom, approvers in enumerate(table.approvers):
            twins.setdefault(approvers, []).append(atom)
        self._approvers = list(twins)
        self._twins = list(twins.values())
        # A ballot is fixed once its atoms are.
        self._rigid = self._tells_atoms_apart(self._colour(None, None)[1])

    def orbits(self, atom_colours: Colours = None, ballot_colours: Colours = None) -> list[list[int]]:
        """The classes of atoms that some renaming takes to each other, each ascending, by least atom."""
        atoms, vertices = self._colour(atom_colours, ballot_colours)
        joined = {
            pair for images in self._automorphisms(vertices) for pair in enumerate(images[: len(self._twins)])
        }
        component: Sequence[int] = range(len(self._twins))
        if joined:
            component = graph_type()(len(self._twins), list(joined)).connected_components()
        orbits: dict[tuple[int, int], list[int]] = {}
        for vertex, twins in enumerate(self._twins):
            for atom in twins:
                orbits.setdefault((component[vertex], atoms[atom]), []).append(atom)
        return sorted(map(sorted, orbits.values()))

    def is_trivial(self) -> bool:
        """Whether the identity is the only renaming."""
        return all(len(orbit) == 1 for orbit in self.orbits())

    def canonical(self, atom_colours: Colours = None, ballot_colours: Colours = None) -> Hashable:
        """A key that two colourings share exactly if one is the other renamed. Compare keys of one object only."""
        _, vertices = self._colour(atom_colours, ballot_colours)
        if self._rigid:
            return tuple(vertices)
        places = canonical_places(self._graph, vertices)
        edges = sorted(places[atoms] * len(places) + places[ballot] for atoms, ballot in self._edges)
        return tuple(colour for _, colour in sorted(zip(places, vertices))), array("Q", edges).tobytes()

    def moves(self, atom_colours: Sequence[Hashable]) -> bool:
        """Whether some renaming makes another colouring of this one."""
        if len(set(zip(self._kinds, atom_colours))) == len(set(self._kinds)):
            return False
        return any(len({atom_colours[atom] for atom in orbit}) > 1 for orbit in self.orbits())

    def _number(self, colour: Hashable) -> int:
        return self._numbers.setdefault(colour, len(self._numbers))

    def _colour(self, atom_colours: Colours, ballot_colours: Colours) -> tuple[list[int], list[int]]:
        """Colour numbers for the atoms, and for the vertices: the classes of twins, then the ballots."""
        of_atoms = [None] * len(self._kinds) if atom_colours is None else atom_colours
        of_ballots = [None] * len(self._counts) if ballot_colours is None else ballot_colours
        atoms = [self._number(("atom", *pair)) for pair in zip(self._kinds, of_atoms, strict=True)]
        vertices = [self._number(("twins", *sorted(map(atoms.__getitem__, twins)))) for twins in self._twins]
        vertices += [self._number(("ballot", *pair)) for pair in zip(self._counts, of_ballots, strict=True)]
        return atoms, vertices

    def _tells_atoms_apart(self, vertices: list[int]) -> bool:
        return len(set(vertices[: len(self._twins)])) == len(self._twins)

    def _automorphisms(self, vertices: list[int]) -> list[list[int]]:
        return [] if self._tells_atoms_apart(vertices) else self._graph.automorphism_group(color=vertices)

    @cached_property
    def _edges(self) -> list[tuple[int, int]]:
        """Approvals, or their absence if that is rarer: both have the same automorphisms."""
        first, ballots = len(self._twins), len(self._counts)
        dense = 2 * sum(approvers.bit_count() for approvers in self._approvers) > first * ballots
        flipped = (1 << ballots) - 1 if dense else 0
        return [
            (vertex, first + ballot)
            for vertex, approvers in enumerate(self._approvers)
            for ballot in positions(approvers ^ flipped)
        ]

    @cached_property
    def _graph(self) -> Any:
        return graph_type()(len(self._twins) + len(self._counts), self._edges)
