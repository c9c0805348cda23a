"""With few ballots, every group is tried at once.

Give a group's members any weights. If it blocks, some bundle within its quota gives them more weighted utility
than their thresholds add up to, and a fractional knapsack bounds that. Floats choose the weights; integers decide.
"""

from __future__ import annotations

import numpy as np

from ejrm.engines.core.problem import BlockingProblem, Box, Integers, divided_up, ratios
from ejrm.support.work_limit import WorkLimit

_ROUNDS = 30
_RATE = 8
_WEIGHT_BITS = 10


def blocking_among_few(problem: BlockingProblem, box: Box, work: WorkLimit) -> tuple[bool, Integers | None]:
    """Whether this decides a box in which nothing is taken yet, and the amounts that block, if some do."""
    ballots = len(box.rows)
    dtype = np.int64 if problem.total * ballots << _WEIGHT_BITS < 2**62 else object
    approves = problem.approves[box.rows].astype(np.int64)
    width, thresholds = box.width.astype(dtype), box.deficits.astype(dtype) - 1
    # From here on, each array has a row for each group that is not ruled out.
    members = np.arange(1, 1 << ballots)[:, None] >> np.arange(ballots) & 1
    quotas = divided_up(members @ problem.money[box.rows], problem.parts)
    room = np.minimum(quotas, problem.total).astype(dtype)[:, None]
    widths = width * (problem.is_cake | (width <= room))
    scores, sums = np.where(members, 0, -np.inf), widths * 0
    for done in range(1, _ROUNDS + 1):
        work.check()
        weights = np.ceil(np.exp(scores) * 2**_WEIGHT_BITS).astype(np.int64)
        amounts = _knapsack(weights @ approves, widths, room)
        gains = amounts @ approves.T - thresholds
        keep = (weights * gains).sum(axis=1) > 0
        if not keep.any():
            return True, None
        sums = sums + amounts
        if not keep.all():
            scores, sums, gains, room, widths = (a[keep] for a in (scores, sums, gains, room, widths))
        # Weight moves to the members who are left out, so the mean of the knapsacks tends to serve them all.
        means = sums // done
        serves_all = ((means @ approves.T > thresholds) | np.isinf(scores)).all(axis=1)
        if serves_all.any():
            mean = means[serves_all.argmax()]
            extra = np.where(problem.is_cake, mean, width * (2 * mean > width)).astype(problem.dtype)
            if problem.blocks(box, extra):
                return True, extra
        scores = scores - ratios(np.maximum(gains, -room), room) * (_RATE / done**0.5)
        scores -= scores.max(axis=1, keepdims=True)
    return False, None


def _knapsack(values: Integers, widths: Integers, room: Integers) -> Integers:
    """In each row, the amounts of most value that fit the room."""
    rows, order = np.arange(len(values))[:, None], np.argsort(-values, axis=1, kind="stable")
    ordered, amounts = widths[rows, order], np.empty_like(widths)
    amounts[rows, order] = np.minimum(ordered, np.maximum(room - ordered.cumsum(axis=1) + ordered, 0))
    return amounts
