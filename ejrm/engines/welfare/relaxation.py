"""The relaxation of a box in which goods may be split, in floats. Ballots that are equal in it share a row."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.floats import Array, FloatModel, Floats, Proposal, as_float

# About how many dense multiplications cost as much as one sparse one.
_SPARSE_COST = 100


class Relaxation:
    def __init__(self, model: FloatModel, box: Box, *, coverage_only: bool) -> None:
        problem = model.problem
        self.model = model
        self.base = np.array([*box.lower, *(0 for _ in model.caps)], float)
        spans = np.array([*box.upper, *model.caps], float) - self.base
        room = None if problem.budget is None else as_float(problem.budget - sum(box.lower))
        self.items = np.flatnonzero(spans * (room != 0) > 0)
        # At a fixed size the price is a constant, and without it an upper limit on the size is enough.
        self.price = 0.0 if box.least == box.most and not problem.caps else model.price
        required = box.least - sum(box.lower) if self.price and not problem.caps else 0
        self._set_constraints(spans[self.items], room, box.most - sum(box.lower), required)
        low, high = model.ranges(box)
        self._gains = model.gains * (np.arange(len(model.gains)) == 0) if coverage_only else model.gains
        ballots = self._set_rows(low, (low == 0) if coverage_only else np.ones(len(low), bool))
        self._set_breakpoints(low[ballots], np.minimum(high[ballots], 2) if coverage_only else high[ballots])

    def _set_constraints(self, spans: Floats, room: float | None, room_for_goods: int, required: int) -> None:
        """Write the constraints as `constraints @ x <= right_sides`, and find a start strictly inside them."""
        rows: list[Array] = [np.eye(len(spans)), -np.eye(len(spans))]
        right_sides = [*spans, *(0 * spans)]
        goods = self.items < len(self.model.problem.copies)
        fraction = 0.5
        for selected, right_side in ((np.ones(len(spans)), room), (goods * 1.0, room_for_goods)):
            if right_side is not None and selected @ spans > right_side:
                rows.append(selected[None])
                right_sides.append(right_side)
                fraction = min(fraction, 0.8 * right_side / float(selected @ spans))
        if required > 0:
            rows.append(-np.ones((1, len(spans))))
            right_sides.append(-required)
            fraction = (required + room_for_goods) / 2 / spans.sum()
        self.constraints, self.right_sides, self.start = (
            np.vstack(rows),
            np.array(right_sides),
            fraction * spans,
        )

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

    def _set_breakpoints(self, low: Array, high: Array) -> None:
        breakpoints = np.where(self.smooth, 0, np.maximum(high - low - 1, 0))
        self._low = low
        self.owners = np.repeat(np.arange(len(breakpoints)), breakpoints)
        offsets = np.arange(len(self.owners)) - np.repeat(np.cumsum(breakpoints) - breakpoints, breakpoints)
        self.levels = low[self.owners] + 1 + offsets
        self.slope_drops = self.weights[self.owners] * (
            self._gains[self.levels - 1] - self._gains[self.levels]
        )

    def utilities(self, x: Floats) -> Floats:
        utilities: Floats = self._low + self.approves.by_ballot(x)
        return utilities

    def by_row(self, values: Floats) -> Floats:
        """Each row's sum over its breakpoints."""
        return np.bincount(self.owners, values, len(self.weights)).astype(float, copy=False)

    def derivatives(self, utilities: Floats, breakpoint_duals: Floats) -> tuple[Floats, Floats]:
        """Each row's weighted slope, and minus its curvature."""
        slopes, curvatures = self._gains[self._low], np.zeros(len(utilities))
        if self.smooth.any():
            slopes[self.smooth], curvatures[self.smooth] = self.model.derivatives(utilities[self.smooth])
        return self.weights * slopes - self.by_row(breakpoint_duals), self.weights * curvatures

    def proposal(self, x: Floats, breakpoint_duals: Floats) -> Proposal:
        amounts, multipliers = self.base.copy(), np.zeros(len(self.model.weights))
        amounts[self.items] += x
        multipliers[self._ballots] = (
            self.derivatives(self.utilities(x), breakpoint_duals)[0] / self.weights
        )[self._rows]
        return Proposal(np.nan_to_num(amounts), multipliers)


class Dense:
    """The matrix of which ballot approves which item."""

    def __init__(self, members: Sequence[Array], ballots: int) -> None:
        self._matrix = np.zeros((ballots, len(members)))
        for item, own in enumerate(members):
            self._matrix[own, item] = 1

    def by_ballot(self, amounts: Floats) -> Floats:
        return self._matrix @ amounts

    def by_item(self, values: Floats) -> Floats:
        return values @ self._matrix

    def by_pair(self, values: Floats) -> Floats:
        """For each two items, the sum over the ballots that approve both."""
        return self._matrix.T @ (values[:, None] * self._matrix)


class Sparse:
    """As `Dense`, for an election, whose matrix is nearly all zeros."""

    def __init__(self, members: Sequence[Array], ballots: int) -> None:
        self._shape = ballots, len(members)
        owners = np.concatenate(members)
        order = np.argsort(owners, kind="stable")
        self._ballots = owners[order]
        self._items = np.repeat(np.arange(len(members)), [len(own) for own in members])[order]
        # Each approval is paired with itself and with the later ones of its ballot.
        entries = np.arange(len(owners))
        partners = np.searchsorted(self._ballots, self._ballots, side="right") - entries
        first = np.repeat(entries, partners)
        second = first + np.arange(len(first)) - np.repeat(np.cumsum(partners) - partners, partners)
        self._pair_ballots = self._ballots[first]
        self._pairs = self._items[first] * len(members) + self._items[second]

    def by_ballot(self, amounts: Floats) -> Floats:
        return _sums(self._ballots, amounts[self._items], self._shape[0])

    def by_item(self, values: Floats) -> Floats:
        return _sums(self._items, values[self._ballots], self._shape[1])

    def by_pair(self, values: Floats) -> Floats:
        items = self._shape[1]
        half = _sums(self._pairs, values[self._pair_ballots], items**2).reshape(items, items)
        return half + np.triu(half, 1).T


def incidence(members: Sequence[Array], ballots: int) -> Dense | Sparse:
    """`members` lists each item's approvers."""
    if members:
        lengths = np.bincount(np.concatenate(members))
        if _SPARSE_COST * int(lengths @ (lengths + 1)) // 2 < ballots * len(members) ** 2:
            return Sparse(members, ballots)
    return Dense(members, ballots)


def _sums(keys: Array, values: Floats, size: int) -> Floats:
    return np.bincount(keys, values, size).astype(float, copy=False)
