"""The set of a leaf's optimal lengths, which is a polytope, and its extreme points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

from flint import fmpq, fmpz_mat

from ejrm.engines.thresholds import THRESHOLDS
from ejrm.engines.welfare.piecewise import Breakpoint, Vector, maximise_with_lines
from ejrm.engines.welfare.problem import Leaf, Problem, Run
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Face:
    """The maximisers of a piecewise-linear function. `only` is set when that is known to be one point."""

    caps: list[fmpq]
    runs: Sequence[Run[fmpq]]
    breakpoints: list[Breakpoint]
    objectives: list[Vector]
    only: list[fmpq] | None = None
    lines: dict[int, fmpq] = field(default_factory=dict)

    @classmethod
    def with_utilities_of(cls, leaf: Leaf, lengths: list[fmpq]) -> Face:
        """A strictly concave objective has one optimal utility for each agent, but lengths may vary."""
        cells = range(len(leaf.caps))
        sums = list(dict.fromkeys([tuple(cells), *(group.cells for group in leaf.cake_groups)]))
        echelon, _, rank = fmpz_mat([[int(cell in own) for own in sums] for cell in cells]).rref()
        if rank == len(cells):
            return cls(leaf.caps, leaf.runs, [], [], lengths)
        independent = [next(compress(sums, row)) for row in echelon.tolist()[:rank]]
        breakpoints = [
            Breakpoint(own, sign, sum((lengths[c] for c in own), ZERO), ONE)
            for own in independent
            for sign in (1, -1)
        ]
        return cls(leaf.caps, leaf.runs, breakpoints, [[0] * len(cells)])

    @classmethod
    def of_priced(cls, problem: Problem, leaf: Leaf, work: WorkLimit) -> Face:
        """The largest maximisers of Priced PAV's objective."""
        slopes = [-problem.price] * len(leaf.caps)
        weights: dict[tuple[tuple[int, ...], int], fmpq] = {}
        for group, most in zip(leaf.cake_groups, leaf.utilities(leaf.caps)):
            for cell in group.cells:
                slopes[cell] += fmpq(group.weight, group.base + 1)
            for k in range(group.base + 1, int(most.ceil())):
                place = group.cells, k - group.base
                weights[place] = weights.get(place, ZERO) + fmpq(group.weight, k * (k + 1))
        breakpoints = [
            Breakpoint(cells, 1, fmpq(level), weight) for (cells, level), weight in weights.items()
        ]
        lines = {}
        if len(breakpoints) * len(slopes) > THRESHOLDS.exact_leaf_size:
            from ejrm.engines.welfare.interior import propose_lines

            lines = propose_lines(problem, leaf, breakpoints, work)
        return cls(leaf.caps, leaf.runs, breakpoints, [slopes, [1] * len(slopes)], lines=lines)

    def first(self, work: WorkLimit) -> list[fmpq]:
        """The point with most of the first run, then of the second, and so on."""
        cells = range(len(self.caps))
        point = self._lexicographic(cells, 1, work)
        floors: dict[int, fmpq] = {}
        # Whether the point has more of a cell than the runs so far ask for, perhaps at the cost of the next.
        has_excess = has_others = False
        for number, (cell, start, stop) in enumerate(self.runs):
            if has_excess and floors.get(cell, ZERO) == start and point[cell] < stop:
                has_others = has_others or point != self._lexicographic(cells, -1, work)
                if not has_others:
                    break
                # Some maximiser keeps these floors, so a penalty of any weight enforces them.
                kept = [Breakpoint((own,), -1, floor, ONE) for own, floor in floors.items() if floor]
                order = dict.fromkeys(run.item for run in self.runs[number:])
                point = replace(self, breakpoints=self.breakpoints + kept)._lexicographic(order, 1, work)
                has_excess = False
            floors[cell] = min(point[cell], stop)
            has_excess |= point[cell] > stop
        return point

    def other(self, first: list[fmpq], work: WorkLimit) -> list[fmpq] | None:
        """An extreme point other than the first, if there is one."""
        cells = range(len(self.caps))
        # Where runs alternate, the first point can be the one with least of the first cell.
        directions = (-1, 1) if len(self.runs) > len(cells) else (-1,)
        points = (self._lexicographic(cells, direction, work) for direction in directions)
        return next((point for point in points if point != first), None)

    def least(self, cells: Sequence[int], work: WorkLimit) -> fmpq:
        """The lowest total length of some cells."""
        point = self._extreme([[-(cell in cells) for cell in range(len(self.caps))]], work)
        return sum((point[cell] for cell in cells), ZERO)

    def _lexicographic(self, order: Iterable[int], direction: int, work: WorkLimit) -> list[fmpq]:
        """A point with most of one cell, then of the next, and so on; or with least."""
        cells = range(len(self.caps))
        return self._extreme([[direction * (cell == other) for other in cells] for cell in order], work)

    def _extreme(self, objectives: list[Vector], work: WorkLimit) -> list[fmpq]:
        return self.only or maximise_with_lines(
            self.caps, self.breakpoints, self.objectives + objectives, self.lines, work
        )
