"""Maximising a concave piecewise-linear function over a box, exactly.

The function is `objectives[0] . x` less a penalty beyond each breakpoint; later objectives break ties in order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from ejrm.model.linear import Simplex
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

Vector = Sequence[fmpq | int]


class Breakpoint(NamedTuple):
    """The penalty weight * max(0, sign * (the sum of these cells - level))."""

    cells: tuple[int, ...]
    sign: int
    level: fmpq
    weight: fmpq


def maximise_with_lines(
    caps: list[fmpq],
    breakpoints: list[Breakpoint],
    objectives: Sequence[Vector],
    lines: Mapping[int, fmpq],
    work: WorkLimit,
) -> list[fmpq]:
    """The same point as `maximise`, and sooner if `lines` has good slopes for many breakpoints, by their numbers.

    A line through a breakpoint, with a slope from 0 to the weight, lies below its penalty. So the function with
    lines is at least the true one, and its best point is the true best if each line touches its penalty there.
    A penalty whose line does not is put back.
    """
    lines = {number: slope for number, slope in lines.items() if 0 <= slope <= breakpoints[number].weight}
    while True:
        linear = list(objectives[0])
        slopes_by_sum: dict[tuple[int, ...], fmpq] = defaultdict(fmpq)
        for number, slope in lines.items():
            slopes_by_sum[breakpoints[number].cells] += breakpoints[number].sign * slope
        for cells, total_slope in slopes_by_sum.items():
            for cell in cells:
                linear[cell] -= total_slope
        kept = [kink for number, kink in enumerate(breakpoints) if number not in lines]
        point = maximise(caps, kept, [linear, *objectives[1:]], work)
        totals = {cells: sum(map(point.__getitem__, cells), ZERO) for cells in slopes_by_sum}
        touching = {
            number: slope
            for number, slope in lines.items()
            if _touches(breakpoints[number], slope, totals[breakpoints[number].cells])
        }
        if len(touching) == len(lines):
            return point
        lines = touching


def _touches(kink: Breakpoint, slope: fmpq, total: fmpq) -> bool:
    excess = kink.sign * (total - kink.level)
    return slope * excess == kink.weight * max(ZERO, excess)


def maximise(
    caps: list[fmpq], breakpoints: list[Breakpoint], objectives: Sequence[Vector], work: WorkLimit
) -> list[fmpq]:
    """The simplex method on the dual program, whose duals are the point.

    That program has a row for each cell, and a variable from 0 to the weight for each breakpoint. The sides of
    the box are breakpoints of unlimited weight. Later objectives, which must be whole, perturb the bounds of the rows.
    """
    size = len(caps)
    # The first point is the corner of the box that is best without the penalties.
    first_signs = [-1 if slopes < (0,) * len(objectives) else 1 for slopes in zip(*objectives)]
    perturbations = [[int(slope) for slope in objective] for objective in objectives[1:]]
    simplex = Simplex([fmpq(slope) for slope in objectives[0]], first_signs, perturbations)
    sides = [(cell, turn * sign) for turn in (1, -1) for cell, sign in enumerate(first_signs)]
    variables = [
        Breakpoint((cell,), sign, caps[cell] * (sign > 0), ZERO) for cell, sign in sides
    ] + breakpoints
    sums = {variable.cells for variable in variables}
    while True:
        numerators, denominator = simplex.duals(
            [variables[v].sign * variables[v].level for v in simplex.basis]
        )
        totals = {cells: fmpq(sum(map(numerators.__getitem__, cells)), denominator) for cells in sums}
        excesses = [
            (abs(totals[cells] - level), number)
            for number, (cells, sign, level, _) in enumerate(variables)
            if (totals[cells] > level if sign > 0 else totals[cells] < level)
        ]
        if not excesses:
            return [totals[cell,] for cell in range(size)]
        for _, entering in sorted(excesses, reverse=True):
            work.check()
            cells, sign, _, weight = variables[entering]
            column = [0] * size
            for cell in cells:
                column[cell] = sign
            at_upper = simplex.enter(entering, column, upper=None if entering < len(sides) else weight)
            if at_upper is not None:
                # A penalty on one side of a breakpoint is a linear function plus that penalty on the other side.
                variables[at_upper] = variables[at_upper]._replace(sign=-variables[at_upper].sign)
            # The duals only change with the basis.
            if at_upper != entering:
                break
