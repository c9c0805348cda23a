"""A primal-dual interior-point method for the relaxation in which goods may be split.

A piecewise-linear f is its first slope less a multiple of max(0, u - k) at each breakpoint k. There u - k is
kept as `above - below`, and its dual lies between 0 and the drop in slope. The method ends in the middle of
the optimal face, so its multipliers rule out as much as any can.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from flint import fmpq

from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.floats import FloatModel, Floats, Proposal
from ejrm.engines.welfare.piecewise import Breakpoint
from ejrm.engines.welfare.problem import Leaf, Problem
from ejrm.engines.welfare.relaxation import Relaxation
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

_ITERATIONS = 100
_TOLERANCE = 1e-11
_COVERAGE_TOLERANCE = 1e-7
_NEAR = 1e-5
_GRID = 2**30


def propose(model: FloatModel, box: Box, work: WorkLimit, *, coverage_only: bool = False) -> Proposal:
    """With `coverage_only`, a proposal for Nash welfare only asks who gets anything."""
    with np.errstate(all="ignore"):
        method = _InteriorPoint(
            Relaxation(model, box, coverage_only=coverage_only), _COVERAGE_TOLERANCE if coverage_only else 0
        )
        for _ in range(_ITERATIONS):
            work.check()
            if not method.step():
                break
        return method.relaxation.proposal(method.x, method.breakpoint_duals)


class _InteriorPoint:
    def __init__(self, relaxation: Relaxation, tolerance: float) -> None:
        self.relaxation = relaxation
        slope_drops = relaxation.slope_drops
        # Nash welfare's penalty makes some slopes huge.
        scale = max(1.0, float(slope_drops.sum()))
        self.tolerance = max(_TOLERANCE, scale * max(tolerance, _TOLERANCE / 100))
        self.x = relaxation.start.copy()
        self.slacks = relaxation.right_sides - relaxation.constraints @ self.x
        # Every product of a slack and its dual starts out the same.
        product = scale / max(1, len(self.slacks))
        self.duals = product / self.slacks
        half = (relaxation.utilities(self.x)[relaxation.owners] - relaxation.levels) / 2
        middle = product / slope_drops + np.hypot(product / slope_drops, half)
        self.above, self.below = middle + half, middle - half
        self.breakpoint_duals, self.dual_slacks = product / self.below, product / self.above

    def step(self) -> bool:
        """One predictor-corrector step towards the central path. False when there is no more to gain."""
        primals, duals = (
            [self.slacks, self.above, self.below],
            [self.duals, self.dual_slacks, self.breakpoint_duals],
        )
        gap = sum(primal @ dual for primal, dual in zip(primals, duals))
        if not len(self.x) or not gap > self.tolerance:
            return False
        relaxation = self.relaxation
        utilities = relaxation.utilities(self.x)
        slopes, curvatures = relaxation.derivatives(utilities, self.breakpoint_duals)
        scaling = 1 / (self.above / self.dual_slacks + self.below / self.breakpoint_duals)
        hessian = relaxation.approves.by_pair(curvatures + relaxation.by_row(scaling))
        hessian += relaxation.constraints.T @ ((self.duals / self.slacks)[:, None] * relaxation.constraints)
        try:
            _, changes, length = self._direction(hessian, scaling, slopes, utilities, [0.0] * 3)
            pairs = list(zip(primals, duals, changes[:3], changes[3:]))
            left = sum((p + length * dp) @ (d + length * dd) for p, d, dp, dd in pairs) / gap
            target = max(left**2, 0.01) * gap / sum(map(len, primals))
            targets = [target - length * dp * dd for _, _, dp, dd in pairs]
            move, changes, length = self._direction(hessian, scaling, slopes, utilities, targets)
        except np.linalg.LinAlgError:
            return False
        if not length > 0:
            return False
        for values, change in zip([self.x, *primals, *duals], [move, *changes]):
            values += length * change
        return True

    def _direction(
        self,
        hessian: Floats,
        scaling: Floats,
        slopes: Floats,
        utilities: Floats,
        targets: list[float] | list[Floats],
    ) -> tuple[Floats, list[Floats], float]:
        """Newton's move towards these products, the change in each slack and dual, and a safe length."""
        relaxation, (for_slacks, for_above, for_below) = self.relaxation, targets
        error = self.above - self.below - for_above / self.dual_slacks + for_below / self.breakpoint_duals
        gradient = relaxation.approves.by_item(slopes - relaxation.by_row(scaling * error)) - relaxation.price
        move = np.asarray(
            np.linalg.solve(hessian, gradient - relaxation.constraints.T @ (for_slacks / self.slacks)), float
        )
        rise = relaxation.approves.by_ballot(move)
        d_slacks = -(relaxation.constraints @ move)
        d_duals = (for_slacks - self.duals * d_slacks) / self.slacks - self.duals
        d_breakpoint_duals = scaling * (rise[relaxation.owners] + error)
        d_above = (for_above + self.above * d_breakpoint_duals) / self.dual_slacks - self.above
        d_below = (for_below - self.below * d_breakpoint_duals) / self.breakpoint_duals - self.below
        changes = [d_slacks, d_above, d_below, d_duals, -d_breakpoint_duals, d_breakpoint_duals]
        positives = [self.slacks, self.above, self.below, self.duals, self.dual_slacks, self.breakpoint_duals]
        rates = [change / values for change, values in zip(changes, positives)]
        steepest = -np.concatenate([*rates, 1.5 * (rise / utilities)[relaxation.smooth]]).min()
        return move, changes, 0.99 / max(steepest, 0.99) if np.isfinite(steepest) else 0.0


def propose_lines(
    problem: Problem, leaf: Leaf, breakpoints: Sequence[Breakpoint], work: WorkLimit
) -> dict[int, fmpq]:
    """Slopes to linearise a leaf of Priced PAV: none for a breakpoint that seems to hold a cell off its bounds."""
    model, size = FloatModel(problem), sum(leaf.counts)
    proposal = propose(model, Box(leaf.counts, leaf.counts, size, size), work)
    lengths = proposal.amounts[len(leaf.counts) :].tolist()
    inside = {cell for cell, length in enumerate(lengths) if _NEAR < length < model.caps[cell] - _NEAR}
    ballots = zip(model.levels(leaf.counts).tolist(), problem.ballot_cells)
    multipliers = dict(zip(ballots, proposal.multipliers.tolist()))
    groups = defaultdict(list)
    for group in leaf.cake_groups:
        groups[group.cells].append(group)
    totals = {cells: sum(lengths[cell] for cell in cells) for cells in groups}
    lines = {}
    for number, kink in enumerate(breakpoints):
        level = int(kink.level.p)
        excess = totals[kink.cells] - level
        if abs(excess) > _NEAR:
            lines[number] = kink.weight if excess > 0 else ZERO
        elif inside.isdisjoint(kink.cells):
            duals = (
                group.weight * _rounded_dual(group.base + level, multipliers[group.base, group.cells])
                for group in groups[kink.cells]
            )
            lines[number] = sum(duals, ZERO)
    return lines


def _rounded_dual(utility: int, multiplier: float) -> fmpq:
    """How far below the slope 1 / utility the multiplier is, but no further than the next slope."""
    steps = utility * (utility + 1)
    part = min(1.0, max(0.0, (1 / utility - multiplier) * steps))
    return fmpq(round(part * _GRID), _GRID * steps)
