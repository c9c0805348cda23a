"""An exact simplex method for concave piecewise-linear functions over a box.

It maximises `goals[0] . x` less a sum of weighted hinges; later goals break ties in order. A vertex is
fixed by as many tight hinges as there are cells. The sides of the box are hinges too steep to cross.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from ejrm.model.numbers import ZERO
from ejrm.support.deadline import Deadline

Vector = Sequence[fmpq | int]


class Hinge(NamedTuple):
    """weight * max(0, sign * (the sum of these cells - level))."""

    cells: tuple[int, ...]
    sign: int
    level: fmpq
    weight: fmpq


def maximise_with_lines(
    caps: list[fmpq],
    hinges: list[Hinge],
    goals: Sequence[Vector],
    lines: Mapping[int, fmpq],
    deadline: Deadline,
) -> list[fmpq]:
    """The same point as `maximise`, and sooner if `lines` has good slopes for many hinges, by their numbers.

    A line through the kink, with a slope from 0 to the weight, lies below its hinge. So the function with
    lines is at least the true one, and its best point is the true best if each line touches its hinge there.
    A hinge whose line does not is put back.
    """
    lines = {number: slope for number, slope in lines.items() if 0 <= slope <= hinges[number].weight}
    while True:
        tilted = list(goals[0])
        for number, slope in lines.items():
            for cell in hinges[number].cells:
                tilted[cell] -= hinges[number].sign * slope
        kept = [hinge for number, hinge in enumerate(hinges) if number not in lines]
        point = maximise(caps, kept, [tilted, *goals[1:]], deadline)
        touching = {
            number: slope for number, slope in lines.items() if _touches(hinges[number], slope, point)
        }
        if len(touching) == len(lines):
            return point
        lines = touching


def _touches(hinge: Hinge, slope: fmpq, point: list[fmpq]) -> bool:
    excess = hinge.sign * sum(map(point.__getitem__, hinge.cells), -hinge.level)
    return slope * excess == hinge.weight * max(ZERO, excess)


def maximise(
    caps: list[fmpq], hinges: list[Hinge], goals: Sequence[Vector], deadline: Deadline
) -> list[fmpq]:
    size = len(caps)
    steep = sum((hinge.weight for hinge in hinges), max(abs(fmpq(slope)) for slope in goals[0]) + 1)
    sides = [Hinge((cell,), -1, ZERO, steep) for cell in range(size)]
    sides += [Hinge((cell,), 1, cap, steep) for cell, cap in enumerate(caps)]
    simplex = _Simplex(size, sides + hinges, goals)
    while simplex.pivot():
        deadline.check()
    return [simplex.vertex[cell, 0] for cell in range(size)]


class _Simplex:
    def __init__(self, size: int, hinges: list[Hinge], goals: Sequence[Vector]) -> None:
        self.hinges = hinges
        self.goals = fmpq_mat([list(goal) for goal in goals]).transpose()
        sums = {cells: number for number, cells in enumerate(dict.fromkeys(h.cells for h in hinges))}
        self.sum_of = [sums[hinge.cells] for hinge in hinges]
        self.rows = [[int(cell in cells) for cell in range(size)] for cells in map(set, sums)]
        self.sums = fmpq_mat(self.rows)
        # Each level gets an infinitesimal generic shift, so that no pivot stalls. The optimum is unaffected.
        generator = random.Random(0)
        self.shifts = [generator.getrandbits(40) for _ in hinges]
        self.basis = list(range(size))
        self.vertex = fmpq_mat(size, 2)

    def pivot(self) -> bool:
        """Move along an improving edge as far as it improves. False at the optimum."""
        inverse = fmpq_mat([self.rows[self.sum_of[number]] for number in self.basis]).inv()
        self.vertex = inverse * fmpq_mat(
            [[self.hinges[number].level, self.shifts[number]] for number in self.basis]
        )
        values = (self.sums * self.vertex).tolist()
        offsets = {
            number: (values[row][0] - hinge.level, values[row][1] - shift)
            for number, (hinge, row, shift) in enumerate(zip(self.hinges, self.sum_of, self.shifts))
        }
        for number in self.basis:
            del offsets[number]
        active = {n for n, offset in offsets.items() if (offset > (ZERO, ZERO)) == (self.hinges[n].sign > 0)}
        slope, position, direction = self._best_edge(inverse, active)
        flat = [ZERO] * len(slope)
        if slope <= flat:
            return False
        edge = fmpq_mat([[direction * inverse[cell, position]] for cell in range(len(self.basis))])
        rates = (self.sums * edge).entries()
        crossings = [
            (-offset[0] / rate, -offset[1] / rate, number)
            for number, offset in offsets.items()
            if (rate := rates[self.sum_of[number]]) and (rate < 0) == (offset > (ZERO, ZERO))
        ]
        for _, _, number in sorted(crossings):
            slope[0] -= self.hinges[number].weight * abs(rates[self.sum_of[number]])
            if slope <= flat:
                self.basis[position] = number
                return True
        raise AssertionError("bug in ejrm: an edge left the box")

    def _best_edge(self, inverse: fmpq_mat, active: set[int]) -> tuple[list[fmpq], int, int]:
        pulls = fmpq_mat(len(self.rows), self.goals.ncols())
        for number in active:
            pulls[self.sum_of[number], 0] += self.hinges[number].weight * self.hinges[number].sign
        duals = (inverse.transpose() * (self.goals - self.sums.transpose() * pulls)).tolist()
        edges = []
        for position, (number, dual) in enumerate(zip(self.basis, duals)):
            for direction in (1, -1):
                slope = [direction * part for part in dual]
                if direction == self.hinges[number].sign:
                    slope[0] -= self.hinges[number].weight
                edges.append((slope, position, direction))
        return max(edges)
