"""A primal-dual interior-point method for the relaxation in which goods may be split.

A piecewise-linear f is its first slope less a hinge max(0, u - k) at each whole k. A hinge's residual is
kept as `above - below`, and its dual `share` lies between 0 and its weight.
"""

from __future__ import annotations

import numpy as np

from ejrm.rules.welfare.box import Box
from ejrm.rules.welfare.floats import Array, FloatModel, Floats, Proposal, as_float
from ejrm.support.deadline import Deadline

_ITERATIONS = 70
_CENTRING = 0.1
_TOLERANCE = 1e-11


def propose(model: FloatModel, box: Box, deadline: Deadline) -> Proposal:
    with np.errstate(all="ignore"):
        method = _Method(model, box)
        for _ in range(_ITERATIONS):
            deadline.check()
            if not method.step():
                break
        return method.proposal()


class _Method:
    def __init__(self, model: FloatModel, box: Box) -> None:
        problem = model.problem
        self.model = model
        self.base = np.array([*box.lower, *(0 for _ in model.caps)], float)
        spans = np.array([*box.upper, *model.caps], float) - self.base
        room = None if problem.budget is None else as_float(problem.budget - sum(box.lower))
        self.items = np.flatnonzero(spans * (room != 0) > 0)
        self.approves = np.zeros((len(model.weights), len(self.items)))
        for column, item in enumerate(self.items):
            self.approves[model.members[item], column] = 1
        self.base_utilities = model.utilities(self.base)
        self._set_limits(spans[self.items], room, problem.most_goods - sum(box.lower))
        self._set_hinges(box)

    def _set_limits(self, spans: Floats, room: float | None, room_for_goods: int) -> None:
        """Write the constraints as `limits @ x <= ceilings`, and start strictly inside them."""
        rows: list[Array] = [np.eye(len(spans)), -np.eye(len(spans))]
        ceilings = [*spans, *(0 * spans)]
        goods = self.items < len(self.model.problem.copies)
        fraction = 0.5
        for selected, ceiling in ((np.ones(len(spans)), room), (goods * 1.0, room_for_goods)):
            if ceiling is not None and selected @ spans > ceiling:
                rows.append(selected[None])
                ceilings.append(ceiling)
                fraction = min(fraction, 0.8 * ceiling / float(selected @ spans))
        self.limits = np.vstack(rows)
        self.x = fraction * spans
        self.slacks = np.array(ceilings) - self.limits @ self.x
        self.duals = 0.05 / self.slacks

    def _set_hinges(self, box: Box) -> None:
        model = self.model
        low, high = model.ranges(box)
        kinks = np.where(model.smooth | (model.weights == 0), 0, np.maximum(high - low - 1, 0))
        self.first_slopes = model.gains[low]
        self.owners = np.repeat(np.arange(len(kinks)), kinks)
        offsets = np.arange(len(self.owners)) - np.repeat(np.cumsum(kinks) - kinks, kinks)
        levels = low[self.owners] + 1 + offsets
        self.heights = model.weights[self.owners] * (model.gains[levels - 1] - model.gains[levels])
        self.shares = self.heights / 2
        residuals = self._utilities()[self.owners] - levels
        self.above, self.below = np.maximum(residuals, 0) + 1, np.maximum(-residuals, 0) + 1

    def _utilities(self) -> Floats:
        return self.base_utilities + self.approves @ self.x

    def _by_ballot(self, values: Floats) -> Floats:
        return np.bincount(self.owners, values, len(self.first_slopes)).astype(float, copy=False)

    def _weighted_slopes(self) -> tuple[Floats, Floats]:
        model, smooth = self.model, self.model.smooth
        slopes, bends = self.first_slopes.copy(), np.zeros(len(smooth))
        slopes[smooth], bends[smooth] = model.derivatives(self._utilities()[smooth])
        return model.weights * slopes - self._by_ballot(self.shares), model.weights * bends

    def step(self) -> bool:
        """One Newton step towards the central path. False when there is no more to gain."""
        rests = self.heights - self.shares
        gap = self.slacks @ self.duals + self.above @ rests + self.below @ self.shares
        if not len(self.items) or not gap > _TOLERANCE:
            return False
        target = _CENTRING * gap / (len(self.slacks) + 2 * len(self.owners))
        stiffness = 1 / (self.above / rests + self.below / self.shares)
        error = self.above - self.below - target / rests + target / self.shares
        slopes, bends = self._weighted_slopes()
        curvature = self.approves.T @ ((bends + self._by_ballot(stiffness))[:, None] * self.approves)
        curvature += self.limits.T @ ((self.duals / self.slacks)[:, None] * self.limits)
        pull = self.approves.T @ (slopes - self._by_ballot(stiffness * error)) - self.model.price
        try:
            move = np.linalg.solve(curvature, pull - self.limits.T @ (target / self.slacks))
        except np.linalg.LinAlgError:
            return False
        rise = self.approves @ move
        d_slacks = -self.limits @ move
        d_duals = (target - self.duals * d_slacks) / self.slacks - self.duals
        d_shares = stiffness * (rise[self.owners] + error)
        d_above = (target + self.above * d_shares) / rests - self.above
        d_below = (target - self.below * d_shares) / self.shares - self.below
        smooth = self.model.smooth
        positives = [
            self.slacks,
            self.duals,
            self.shares,
            rests,
            self.above,
            self.below,
            self._utilities()[smooth],
        ]
        changes = [d_slacks, d_duals, d_shares, -d_shares, d_above, d_below, 1.5 * rise[smooth]]
        steepest = (-np.concatenate(changes) / np.concatenate(positives)).max()
        if not np.isfinite(steepest):
            return False
        length = 0.99 / max(steepest, 0.99)
        self.x += length * move
        self.slacks += length * d_slacks
        self.duals += length * d_duals
        self.shares += length * d_shares
        self.above += length * d_above
        self.below += length * d_below
        return True

    def proposal(self) -> Proposal:
        amounts = self.base.copy()
        amounts[self.items] += self.x
        return Proposal(np.nan_to_num(amounts), self._weighted_slopes()[0] / self.model.weights)
