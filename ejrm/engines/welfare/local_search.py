"""A cheap proposal without cake: swap search for the goods, then subgradient steps for the multipliers.

On real elections this usually closes the bound at once, with no branching.
"""

from __future__ import annotations

import numpy as np

from ejrm.engines.welfare.floats import Array, FloatModel, Floats, Proposal
from ejrm.support.work_limit import WorkLimit

_SUBGRADIENT_STEPS = 120
_SWAP_PARTNERS = 4


def propose(model: FloatModel, work: WorkLimit) -> Proposal:
    counts = _swapped(model, _greedy(model, work), work)
    return Proposal(counts.astype(float), _multipliers(model, counts, work))


def _gains(model: FloatModel, counts: Array, levels: Array) -> Floats:
    gains = model.totals(model.weights * model.gains[levels]) - model.price
    return np.where(counts < model.problem.copies, gains, -np.inf)


def _losses(model: FloatModel, counts: Array, levels: Array) -> Floats:
    losses = model.totals(model.weights * model.gains[np.maximum(levels - 1, 0)]) - model.price
    return np.where(counts > 0, losses, np.inf)


def _greedy(model: FloatModel, work: WorkLimit) -> Array:
    counts = np.zeros(len(model.members), np.int64)
    levels = model.levels(counts)
    for _ in range(model.problem.most_goods):
        work.check()
        gains = _gains(model, counts, levels)
        if gains.max() < 0:
            break
        counts[gains.argmax()] += 1
        levels[model.members[gains.argmax()]] += 1
    return counts


def _swapped(model: FloatModel, counts: Array, work: WorkLimit) -> Array:
    for _ in range(10 * len(counts)):
        work.check()
        levels = model.levels(counts)
        gains = _gains(model, counts, levels)
        for good in np.argsort(-gains)[:_SWAP_PARTNERS]:
            if np.isfinite(gains[good]):
                raised = levels.copy()
                raised[model.members[good]] += 1
                losses = _losses(model, counts, raised)
                if gains[good] > losses.min() + 1e-12:
                    counts[good] += 1
                    counts[losses.argmin()] -= 1
                    break
        else:
            break
    return counts


def _multipliers(model: FloatModel, counts: Array, work: WorkLimit) -> Floats:
    """Look among the slopes at this choice for ones under which it is also the best choice of the Lagrangian."""
    levels = model.levels(counts)
    least, most = model.gains[levels], model.gains[np.maximum(levels - 1, 0)]
    good_of_copy = np.repeat(np.arange(len(counts)), model.problem.copies)
    multipliers: Floats = np.minimum((least + most) / 2, 2 * least)
    best = multipliers
    lowest = np.inf
    for _ in range(_SUBGRADIENT_STEPS):
        work.check()
        prices = model.totals(model.weights * multipliers) - model.price
        chosen = good_of_copy[np.argsort(-prices[good_of_copy])[: model.problem.most_goods]]
        change = np.bincount(chosen[prices[chosen] > 0], minlength=len(counts)) - counts
        excess = float(prices @ change)
        if excess < lowest:
            best, lowest = multipliers, excess
        direction = model.utilities(change)
        direction[np.where(direction > 0, multipliers <= least, multipliers >= most)] = 0
        norm = model.weights @ direction**2
        if excess <= 1e-15 or norm <= 0:
            break
        # Overshooting lands strictly inside, where the bound also rules out every other choice.
        multipliers = np.clip(multipliers - 1.9 * excess / norm * direction, least, most)
    return best
