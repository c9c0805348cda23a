"""An exact simplex method for concave piecewise-linear functions over a box.

It maximises `goals[0] . x` less a sum of weighted hinges; later goals break ties in order. A vertex is
fixed by as many tight hinges as there are cells. The sides of the box are hinges too steep to cross.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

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
    work: WorkLimit,
) -> list[fmpq]:
    """The same point as `maximise`, and sooner if `lines` has good slopes for many hinges, by their numbers.

    A line through the kink, with a slope from 0 to the weight, lies below its hinge. So the function with
    lines is at least the true one, and its best point is the true best if each line touches its hinge there.
    A hinge whose line does not is put back.
    """
    lines = {number: slope for number, slope in lines.items() if 0 <= slope <= hinges[number].weight}
    while True:
        tilted = list(goals[0])
        pulls: dict[tuple[int, ...], fmpq] = defaultdict(fmpq)
        for number, slope in lines.items():
            pulls[hinges[number].cells] += hinges[number].sign * slope
        for cells, pull in pulls.items():
            for cell in cells:
                tilted[cell] -= pull
        kept = [hinge for number, hinge in enumerate(hinges) if number not in lines]
        point = maximise(caps, kept, [tilted, *goals[1:]], work)
        totals = {cells: sum(map(point.__getitem__, cells), ZERO) for cells in pulls}
        touching = {
            number: slope
            for number, slope in lines.items()
            if _touches(hinges[number], slope, totals[hinges[number].cells])
        }
        if len(touching) == len(lines):
            return point
        lines = touching


def _touches(hinge: Hinge, slope: fmpq, total: fmpq) -> bool:
    excess = hinge.sign * (total - hinge.level)
    return slope * excess == hinge.weight * max(ZERO, excess)


def maximise(caps: list[fmpq], hinges: list[Hinge], goals: Sequence[Vector], work: WorkLimit) -> list[fmpq]:
    size = len(caps)
    steep = sum((hinge.weight for hinge in hinges), max(abs(fmpq(slope)) for slope in goals[0]) + 1)
    sides = [Hinge((cell,), -1, ZERO, steep) for cell in range(size)]
    sides += [Hinge((cell,), 1, cap, steep) for cell, cap in enumerate(caps)]
    simplex = _Simplex(size, sides + hinges, goals)
    while simplex.pivot():
        work.check()
    return [simplex.vertex[cell, 0] for cell in range(size)]


class _Simplex:
    def __init__(self, size: int, hinges: list[Hinge], goals: Sequence[Vector]) -> None:
        self.hinges = hinges
        self.goals = fmpq_mat([list(goal) for goal in goals])
        sums = {cells: number for number, cells in enumerate(dict.fromkeys(h.cells for h in hinges))}
        self.sum_of = [sums[hinge.cells] for hinge in hinges]
        self.rows = [[int(cell in cells) for cell in range(size)] for cells in map(set, sums)]
        self.sums = fmpq_mat(self.rows)
        # Each level gets an infinitesimal generic shift, so that no pivot stalls. The optimum is unaffected.
        generator = random.Random(0)
        self.shifts = [generator.getrandbits(40) for _ in hinges]
        self.basis = list(range(size))
        # The inverse of the basis's rows, which start as the identity.
        self.inverse = fmpq_mat(self.rows[:size])
        # The goals times that inverse: how each changes along each edge.
        self.gains = self.goals
        self.vertex = fmpq_mat(size, 2)

    def pivot(self) -> bool:
        """Move along an improving edge as far as it improves. False at the optimum."""
        inverse = self.inverse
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
                self._exchange(position, number, edge)
                return True
        raise AssertionError("bug in ejrm: an edge left the box")

    def _exchange(self, position: int, number: int, edge: fmpq_mat) -> None:
        """Replace a hinge of the basis. `edge` is a multiple of the inverse's column at that position."""
        change = fmpq_mat([self.rows[self.sum_of[number]]]) * self.inverse
        change[0, position] -= 1
        rate = sum((edge[cell, 0] for cell in self.hinges[number].cells), ZERO)
        change = change / rate
        self.inverse = self.inverse - edge * change
        self.gains = self.gains - self.goals * edge * change
        self.basis[position] = number

    def _best_edge(self, inverse: fmpq_mat, active: set[int]) -> tuple[list[fmpq], int, int]:
        pulls = fmpq_mat(1, len(self.rows))
        for number in active:
            pulls[0, self.sum_of[number]] += self.hinges[number].weight * self.hinges[number].sign
        losses = pulls * self.sums * inverse

        def slope(position: int, direction: int, goal: int) -> fmpq:
            gain: fmpq = direction * self.gains[goal, position]
            if goal:
                return gain
            hinge = self.hinges[self.basis[position]]
            gain -= direction * losses[0, position]
            return gain - hinge.weight if direction == hinge.sign else gain

        # Later goals are only read for the edges that tie in the earlier ones.
        edges = list(product(range(len(self.basis)), (-1, 1)))
        goals = range(self.goals.nrows())
        for goal in goals:
            slopes = [slope(*edge, goal) for edge in edges]
            steepest = max(slopes)
            edges = [edge for edge, own in zip(edges, slopes) if own == steepest]
            if steepest:
                break
        return [slope(*edges[-1], goal) for goal in goals], *edges[-1]
