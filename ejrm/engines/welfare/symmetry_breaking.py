"""Leaving out choices of goods that are renamings of a preferred choice.

Of each orbit, the choice that comes first in the tie-breaking order is always kept. Its *prefix* in a box is
what it takes of the runs before the first free one. A renaming that raised the prefix in that order would
raise the whole choice. So no renaming does, and every rule here follows from that.

Where the cake comes first in the order, only renamings that leave the cake in place are used.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache

from ejrm.engines.symmetry import Symmetry
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.problem import Problem, by_run

Counts = tuple[int, ...]


class SymmetryBreaker:
    def __init__(self, problem: Problem) -> None:
        self._atoms = problem.atoms[: len(problem.copies)]
        self._runs = problem.good_runs
        self._cell_colours = [0] * len(problem.index.sizes)
        if problem.cake_first:
            for cell, atoms in enumerate(problem.atoms[len(problem.copies) :], 1):
                for atom in atoms:
                    self._cell_colours[atom] = cell
        self._symmetry = Symmetry(problem.index)
        self._first: dict[Hashable, Counts] = {}
        self._orbits = lru_cache(1024)(self._find_orbits)
        self._form = lru_cache(1024)(lambda counts: self._symmetry.canonical(self._colours(counts)))
        self._moved = [len(orbit) > 1 for orbit in self._orbits((0,) * len(self._atoms))]

    def moves(self, good: int) -> bool:
        """Whether some renaming of the instance moves this good."""
        return self._moved[good]

    def of_first_free(self, box: Box) -> list[int]:
        """Later goods that need no more copies than the first free one, unless its free run is taken in full."""
        first = box.first_free(self._runs).item
        return [good for good in self._orbits(self._prefix(box)[0])[first] if good > first]

    def narrowed(self, box: Box) -> Box | None:
        if not any(self._moved):
            return box
        prefix, passed_over = self._prefix(box)
        form = self._form(prefix)
        taken = by_run(self._runs, prefix)
        if self._first.setdefault(form, taken) > taken:
            return None
        self._first[form] = taken
        if not box.free:
            return box
        # A later good that could stand in for one that was passed over is passed over too.
        orbits = self._orbits(prefix)
        closed = {orbits[good][0] for good in passed_over}
        upper = [prefix[good] if orbits[good][0] in closed else high for good, high in enumerate(box.upper)]
        return box.within(box.lower, upper)

    def _prefix(self, box: Box) -> tuple[Counts, set[int]]:
        """The prefix, and the goods of which it passes over a copy."""
        counts, passed_over = [0] * len(box.lower), set()
        for good, start, stop in self._runs:
            if max(start, box.lower[good]) < min(stop, box.upper[good]):
                break
            counts[good] = min(stop, box.lower[good])
            if counts[good] < stop:
                passed_over.add(good)
        return tuple(counts), passed_over

    def _colours(self, counts: Counts) -> list[int]:
        colours = list(self._cell_colours)
        for atoms, count in zip(self._atoms, counts):
            for atom in atoms:
                colours[atom] = count
        return colours

    def _find_orbits(self, counts: Counts) -> list[list[int]]:
        """Each good's orbit, ascending, under the renamings that keep these counts."""
        good_of = {atoms[0]: good for good, atoms in enumerate(self._atoms)}
        orbits: dict[int, list[int]] = {}
        for atoms in self._symmetry.orbits(self._colours(counts)):
            orbit = sorted(good_of[atom] for atom in atoms if atom in good_of)
            orbits.update(dict.fromkeys(orbit, orbit))
        return [orbits[good] for good in range(len(counts))]
