"""Leaving out choices of goods that are renamings of a preferred choice.

Of each orbit, the choice that comes first in the tie-breaking order is always kept. Its *prefix* in a box is
what it takes of the goods before the first free one. A renaming that raised the prefix in that order would
raise the whole choice. So no renaming does, and every rule here follows from that.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache

from ejrm.model.symmetry import Symmetry
from ejrm.rules.welfare.box import Box
from ejrm.rules.welfare.problem import Problem

Counts = tuple[int, ...]


class Mirrors:
    def __init__(self, problem: Problem) -> None:
        self._atoms = problem.atoms[: len(problem.copies)]
        self._size = len(problem.index.sizes)
        self._symmetry = Symmetry(problem.index)
        self._first: dict[Hashable, Counts] = {}
        self._orbits = lru_cache(1024)(self._find_orbits)
        self._form = lru_cache(1024)(lambda counts: self._symmetry.canonical(self._colours(counts)))
        self._moved = [len(orbit) > 1 for orbit in self._orbits((0,) * len(self._atoms))]

    def moves(self, good: int) -> bool:
        """Whether some renaming of the instance moves this good."""
        return self._moved[good]

    def of_first_free(self, box: Box) -> list[int]:
        """Later goods that need no more copies than the first free one."""
        return [good for good in self._orbits(_prefix(box))[box.free[0]] if good > box.free[0]]

    def narrowed(self, box: Box) -> Box | None:
        if not any(self._moved):
            return box
        prefix = _prefix(box)
        form = self._form(prefix)
        if self._first.setdefault(form, prefix) > prefix:
            return None
        self._first[form] = prefix
        if not box.free:
            return box
        # A later good that could stand in for one that was passed over is passed over too.
        first, orbits = box.free[0], self._orbits(prefix)
        upper = [0 if orbits[good][0] < first <= good else high for good, high in enumerate(box.upper)]
        return box.within(box.lower, upper)

    def _colours(self, counts: Counts) -> list[int]:
        colours = [0] * self._size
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


def _prefix(box: Box) -> Counts:
    end = box.free[0] if box.free else len(box.lower)
    return box.lower[:end] + (0,) * (len(box.lower) - end)
