"""The relaxation of a box in which goods may be split, in floats. Ballots that look alike in it share a row."""

from __future__ import annotations

import numpy as np

from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.floats import Array, FloatModel, Floats, Proposal, as_float
from ejrm.engines.welfare.incidence import incidence


class Relaxation:
    def __init__(self, model: FloatModel, box: Box, *, rough: bool) -> None:
        problem = model.problem
        self.model = model
        self.base = np.array([*box.lower, *(0 for _ in model.caps)], float)
        spans = np.array([*box.upper, *model.caps], float) - self.base
        room = None if problem.budget is None else as_float(problem.budget - sum(box.lower))
        self.items = np.flatnonzero(spans * (room != 0) > 0)
        # At a fixed size the price is a constant, and without it an upper limit on the size is enough.
        self.price = 0.0 if box.least == box.most and not problem.caps else model.price
        owed = box.least - sum(box.lower) if self.price and not problem.caps else 0
        self._set_limits(spans[self.items], room, box.most - sum(box.lower), owed)
        low, high = model.ranges(box)
        self._gains = model.gains * (np.arange(len(model.gains)) == 0) if rough else model.gains
        ballots = self._set_rows(low, (low == 0) if rough else np.ones(len(low), bool))
        self._set_hinges(low[ballots], np.minimum(high[ballots], 2) if rough else high[ballots])

    def _set_limits(self, spans: Floats, room: float | None, room_for_goods: int, owed: int) -> None:
        """Write the constraints as `limits @ x <= ceilings`, and find a start strictly inside them."""
        rows: list[Array] = [np.eye(len(spans)), -np.eye(len(spans))]
        ceilings = [*spans, *(0 * spans)]
        goods = self.items < len(self.model.problem.copies)
        fraction = 0.5
        for selected, ceiling in ((np.ones(len(spans)), room), (goods * 1.0, room_for_goods)):
            if ceiling is not None and selected @ spans > ceiling:
                rows.append(selected[None])
                ceilings.append(ceiling)
                fraction = min(fraction, 0.8 * ceiling / float(selected @ spans))
        if owed > 0:
            rows.append(-np.ones((1, len(spans))))
            ceilings.append(-owed)
            fraction = (owed + room_for_goods) / 2 / spans.sum()
        self.limits, self.ceilings, self.start = np.vstack(rows), np.array(ceilings), fraction * spans

    def _set_rows(self, low: Array, matters: Array) -> Array:
        """Returns a ballot for each row. Alike ballots are found by their utility for arbitrary amounts."""
        model = self.model
        amounts = np.zeros(len(self.base))
        amounts[self.items] = np.random.default_rng(0).random(len(self.items))
        self._ballots = np.flatnonzero(matters & (model.weights > 0))
        keys = (model.utilities(amounts) + low)[self._ballots]
        _, firsts, self._rows = np.unique(keys, return_index=True, return_inverse=True)
        ballots: Array = self._ballots[firsts]
        row_of = np.full(len(low), -1)
        row_of[ballots] = np.arange(len(ballots))
        members = [row_of[model.members[item]] for item in self.items]
        self.approves = incidence([own[own >= 0] for own in members], len(ballots))
        self.weights = np.bincount(self._rows, model.weights[self._ballots], len(ballots))
        self.smooth = model.smooth[ballots]
        return ballots

    def _set_hinges(self, low: Array, high: Array) -> None:
        kinks = np.where(self.smooth, 0, np.maximum(high - low - 1, 0))
        self._low = low
        self.owners = np.repeat(np.arange(len(kinks)), kinks)
        offsets = np.arange(len(self.owners)) - np.repeat(np.cumsum(kinks) - kinks, kinks)
        self.levels = low[self.owners] + 1 + offsets
        self.heights = self.weights[self.owners] * (self._gains[self.levels - 1] - self._gains[self.levels])

    def utilities(self, x: Floats) -> Floats:
        utilities: Floats = self._low + self.approves.by_ballot(x)
        return utilities

    def by_row(self, values: Floats) -> Floats:
        """Each row's sum over its hinges."""
        return np.bincount(self.owners, values, len(self.weights)).astype(float, copy=False)

    def derivatives(self, utilities: Floats, shares: Floats) -> tuple[Floats, Floats]:
        """Each row's weighted slope, and minus its curvature."""
        slopes, bends = self._gains[self._low], np.zeros(len(utilities))
        if self.smooth.any():
            slopes[self.smooth], bends[self.smooth] = self.model.derivatives(utilities[self.smooth])
        return self.weights * slopes - self.by_row(shares), self.weights * bends

    def proposal(self, x: Floats, shares: Floats) -> Proposal:
        amounts, multipliers = self.base.copy(), np.zeros(len(self.model.weights))
        amounts[self.items] += x
        multipliers[self._ballots] = (self.derivatives(self.utilities(x), shares)[0] / self.weights)[
            self._rows
        ]
        return Proposal(np.nan_to_num(amounts), multipliers)
