"""A primal-dual interior-point method for the relaxation in which goods may be split.

A piecewise-linear f is its first slope less a hinge max(0, u - k) at each whole k. A hinge's residual is
kept as `above - below`, and its dual `share` lies between 0 and its weight. The method ends in the middle of
the optimal face, so its multipliers rule out as much as any can.
"""

from __future__ import annotations

import numpy as np

from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.floats import FloatModel, Floats, Proposal
from ejrm.engines.welfare.relaxation import Relaxation
from ejrm.support.work_limit import WorkLimit

_ITERATIONS = 100
_TOLERANCE = 1e-11
_ROUGH_TOLERANCE = 1e-7


def propose(model: FloatModel, box: Box, work: WorkLimit, *, rough: bool = False) -> Proposal:
    """A `rough` proposal for Nash welfare only asks who gets anything."""
    with np.errstate(all="ignore"):
        method = _Method(Relaxation(model, box, rough=rough), _ROUGH_TOLERANCE if rough else 0)
        for _ in range(_ITERATIONS):
            work.check()
            if not method.step():
                break
        return method.relaxation.proposal(method.x, method.shares)


class _Method:
    def __init__(self, relaxation: Relaxation, tolerance: float) -> None:
        self.relaxation = relaxation
        heights = relaxation.heights
        # Nash welfare's penalty makes some slopes huge.
        scale = max(1.0, float(heights.sum()))
        self.tolerance = max(_TOLERANCE, scale * max(tolerance, _TOLERANCE / 100))
        self.x = relaxation.start.copy()
        self.slacks = relaxation.ceilings - relaxation.limits @ self.x
        # Every product of a slack and its dual starts out the same.
        product = scale / max(1, len(self.slacks))
        self.duals = product / self.slacks
        half = (relaxation.utilities(self.x)[relaxation.owners] - relaxation.levels) / 2
        middle = product / heights + np.hypot(product / heights, half)
        self.above, self.below = middle + half, middle - half
        self.shares, self.rests = product / self.below, product / self.above

    def step(self) -> bool:
        """One predictor-corrector step towards the central path. False when there is no more to gain."""
        primals, duals = [self.slacks, self.above, self.below], [self.duals, self.rests, self.shares]
        gap = sum(primal @ dual for primal, dual in zip(primals, duals))
        if not len(self.x) or not gap > self.tolerance:
            return False
        relaxation = self.relaxation
        utilities = relaxation.utilities(self.x)
        slopes, bends = relaxation.derivatives(utilities, self.shares)
        stiffness = 1 / (self.above / self.rests + self.below / self.shares)
        curvature = relaxation.approves.by_pair(bends + relaxation.by_row(stiffness))
        curvature += relaxation.limits.T @ ((self.duals / self.slacks)[:, None] * relaxation.limits)
        try:
            _, changes, length = self._direction(curvature, stiffness, slopes, utilities, [0.0] * 3)
            pairs = list(zip(primals, duals, changes[:3], changes[3:]))
            left = sum((p + length * dp) @ (d + length * dd) for p, d, dp, dd in pairs) / gap
            target = max(left**2, 0.01) * gap / sum(map(len, primals))
            targets = [target - length * dp * dd for _, _, dp, dd in pairs]
            move, changes, length = self._direction(curvature, stiffness, slopes, utilities, targets)
        except np.linalg.LinAlgError:
            return False
        if not length > 0:
            return False
        for values, change in zip([self.x, *primals, *duals], [move, *changes]):
            values += length * change
        return True

    def _direction(
        self,
        curvature: Floats,
        stiffness: Floats,
        slopes: Floats,
        utilities: Floats,
        targets: list[float] | list[Floats],
    ) -> tuple[Floats, list[Floats], float]:
        """Newton's move towards these products, the change in each slack and dual, and a safe length."""
        relaxation, (for_limits, for_above, for_below) = self.relaxation, targets
        error = self.above - self.below - for_above / self.rests + for_below / self.shares
        pull = relaxation.approves.by_item(slopes - relaxation.by_row(stiffness * error)) - relaxation.price
        move = np.asarray(
            np.linalg.solve(curvature, pull - relaxation.limits.T @ (for_limits / self.slacks)), float
        )
        rise = relaxation.approves.by_ballot(move)
        d_slacks = -(relaxation.limits @ move)
        d_duals = (for_limits - self.duals * d_slacks) / self.slacks - self.duals
        d_shares = stiffness * (rise[relaxation.owners] + error)
        d_above = (for_above + self.above * d_shares) / self.rests - self.above
        d_below = (for_below - self.below * d_shares) / self.shares - self.below
        changes = [d_slacks, d_above, d_below, d_duals, -d_shares, d_shares]
        positives = [self.slacks, self.above, self.below, self.duals, self.rests, self.shares]
        rates = [change / values for change, values in zip(changes, positives)]
        steepest = -np.concatenate([*rates, 1.5 * (rise / utilities)[relaxation.smooth]]).min()
        return move, changes, 0.99 / max(steepest, 0.99) if np.isfinite(steepest) else 0.0
