"""Guessing from floats which straight lines can stand in for the hinges of a large leaf of Priced PAV."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from ejrm.engines.welfare import interior
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.floats import FloatModel
from ejrm.engines.welfare.hinges import Hinge
from ejrm.engines.welfare.problem import Leaf, Problem
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

_NEAR = 1e-5
_GRID = 2**30


def guess_lines(problem: Problem, leaf: Leaf, hinges: Sequence[Hinge], work: WorkLimit) -> dict[int, fmpq]:
    """A slope for each hinge, by its number, except for those that seem to hold a cell off its bounds."""
    model, size = FloatModel(problem), sum(leaf.counts)
    proposal = interior.propose(model, Box(leaf.counts, leaf.counts, size, size), work)
    lengths = proposal.amounts[len(leaf.counts) :].tolist()
    inside = {cell for cell, length in enumerate(lengths) if _NEAR < length < model.caps[cell] - _NEAR}
    ballots = zip(model.levels(leaf.counts).tolist(), problem.ballot_cells)
    multipliers = dict(zip(ballots, proposal.multipliers.tolist()))
    rows = defaultdict(list)
    for row in leaf.cake_rows:
        rows[row.cells].append(row)
    totals = {cells: sum(lengths[cell] for cell in cells) for cells in rows}
    lines = {}
    for number, hinge in enumerate(hinges):
        level = int(hinge.level.p)
        excess = totals[hinge.cells] - level
        if abs(excess) > _NEAR:
            lines[number] = hinge.weight if excess > 0 else ZERO
        elif inside.isdisjoint(hinge.cells):
            shares = (
                row.weight * _share(row.base + level, multipliers[row.base, row.cells])
                for row in rows[hinge.cells]
            )
            lines[number] = sum(shares, ZERO)
    return lines


def _share(utility: int, multiplier: float) -> fmpq:
    """How far below the slope 1 / utility the multiplier is, but no further than the next slope."""
    steps = utility * (utility + 1)
    part = min(1.0, max(0.0, (1 / utility - multiplier) * steps))
    return fmpq(round(part * _GRID), _GRID * steps)
