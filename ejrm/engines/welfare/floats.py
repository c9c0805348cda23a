"""A problem in floating point, for proposals. Nothing computed from it is trusted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.objectives import Harmonic, Smooth
from ejrm.engines.welfare.problem import Problem
from ejrm.model.numbers import ZERO
from ejrm.support.bitsets import flags
from ejrm.support.global_state import precision

Floats = NDArray[np.float64]
Array = NDArray[Any]

LARGEST = 1e12


@dataclass(frozen=True)
class Proposal:
    """An amount for each item, and a multiplier for each ballot: the slope of f that it stands at."""

    amounts: Floats
    multipliers: Floats


def as_float(value: fmpq) -> float:
    return float(min(value, fmpq(10**300)))


class FloatModel:
    def __init__(self, problem: Problem) -> None:
        index = problem.index
        self.problem = problem
        self.members = [np.flatnonzero(np.frombuffer(flags(mask), np.uint8)) for mask in problem.approvers]
        lengths = [len(members) for members in self.members]
        self._ballots = np.concatenate(self.members)
        self._items = np.repeat(np.arange(len(lengths)), lengths)
        self._starts = np.cumsum([0, *lengths[:-1]])
        # Weights sum to one, so that tolerances do not depend on the number of agents.
        self.weights = np.array([copies / index.n for copies in index.counts])
        self.price = as_float(problem.price / index.n)
        self.caps = np.array([as_float(cap) for cap in problem.caps])
        self.smooth = np.zeros(len(index.counts), bool)
        self.cake_reach = np.zeros(len(index.counts), np.int64)
        if problem.caps and isinstance(problem.objective, Smooth):
            self.smooth[:] = [bool(cells) for cells in problem.ballot_cells]
        elif problem.caps:
            approved = (sum((problem.caps[cell] for cell in cells), ZERO) for cells in problem.ballot_cells)
            self.cake_reach[:] = [int(length.ceil()) for length in approved]
        # The other ballots follow the piecewise-linear function through f's values at whole utilities.
        top = int(self.ranges(Box.whole(problem))[1].max())
        with precision(128):
            self.whole_values = [problem.objective.value(fmpq(k)) for k in range(top + 2)]
            gains = [float(high - low) for low, high in zip(self.whole_values, self.whole_values[1:])]
        self.gains = np.minimum(gains, LARGEST)

    def utilities(self, amounts: Array) -> Floats:
        padded = np.zeros(len(self.members))
        padded[: len(amounts)] = amounts
        return np.bincount(self._ballots, padded[self._items], len(self.weights)).astype(float, copy=False)

    def totals(self, values: Array) -> Array:
        """Each item's sum over its approvers. It is exact for an array of Python integers."""
        return np.add.reduceat(values[self._ballots], self._starts)

    def levels(self, counts: Any) -> Array:
        """Utilities from goods. Sums of so few small integers are exact in floats."""
        return self.utilities(np.asarray(counts)).astype(np.int64)

    def ranges(self, box: Box) -> tuple[Array, Array]:
        """Whole numbers between which each piecewise-linear ballot's utility lies, throughout a box."""
        low = self.levels(box.lower)
        room = box.most - sum(box.lower)
        return low, np.minimum(self.levels(box.upper), low + room) + self.cake_reach

    def derivatives(self, utilities: Floats) -> tuple[Floats, Floats]:
        """The slope and minus the curvature of a smooth f."""
        if not isinstance(self.problem.objective, Harmonic):
            return 1 / utilities, utilities**-2.0
        near = 1 / (utilities[:, None] + np.arange(1, 9))
        far = 1 / (utilities + 9)
        slope = (near**2).sum(1) + far + far**2 / 2 + far**3 / 6 - far**5 / 30 + far**7 / 42 - far**9 / 30
        return slope, 2 * (near**3).sum(1) + far**2 + far**3 + far**4 / 2 - far**6 / 6
