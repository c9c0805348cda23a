"""Meeting each state of a search once, up to the renamings that leave the instance as it is."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from ejrm.engines.index import Index
from ejrm.engines.outcome import Task
from ejrm.engines.symmetry import Colours, Symmetry
from ejrm.engines.thresholds import THRESHOLDS

State = TypeVar("State")
# All that a state's future depends on, as a colour for each atom and one for each ballot.
Colouring = tuple[Colours, Colours]


class Orbits(Generic[State]):
    def __init__(self, index: Index, colouring: Callable[[State], Colouring], few: int | None = None) -> None:
        self._index, self._colouring = index, colouring
        self._unchecked = THRESHOLDS.states_before_isomorphism if few is None else few
        self._waiting: list[State] = []
        self._keys: set[object] = set()

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry(self._index)

    def is_new(self, state: State) -> bool:
        """False only if a renaming of this state came before. The first few skip the isomorphism test."""
        if self._unchecked:
            self._unchecked -= 1
            self._waiting.append(state)
            return True
        while self._waiting:
            self._keys.add(self._key(self._waiting.pop()))
        known = len(self._keys)
        self._keys.add(self._key(state))
        return len(self._keys) > known

    def unlike(self, state: State, atoms: list[int]) -> list[int]:
        """Of these atoms, the first of each orbit under the renamings that keep the state."""
        if len(atoms) <= THRESHOLDS.atoms_before_orbits:
            return atoms
        orbits = self.symmetry.orbits(*self._colouring(state))
        orbit_of = {atom: orbit[0] for orbit in orbits for atom in orbit}
        firsts: dict[int, int] = {}
        for atom in atoms:
            firsts.setdefault(orbit_of[atom], atom)
        return list(firsts.values())

    def _key(self, state: State) -> object:
        return self.symmetry.canonical(*self._colouring(state))


def one_of_each_orbit(task: Task, colouring: Callable[[State], Colouring]) -> Callable[[State], bool] | None:
    """A filter for `final_states`, if the task allows one."""
    return Orbits(task.index, colouring).is_new if task.up_to_symmetry else None
