"""The Lagrangian upper bound on the score in a box.

For any multipliers l >= 0, each f(u) is at most (the largest f(v) - l v) + l u. What remains is linear: a
fractional knapsack problem. All of it is computed in integers, in units of 2**-64, rounding upwards, so
a poor proposal weakens the bound but cannot make it wrong.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise, product

import numpy as np
from flint import arb, fmpq

from ejrm.engines.thresholds import THRESHOLDS
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import Candidate
from ejrm.engines.welfare.floats import LARGEST, Array, FloatModel, Proposal
from ejrm.engines.welfare.objectives import Smooth
from ejrm.model.harmonic import upper
from ejrm.model.numbers import ZERO
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit

UNIT = 2**64
_MOST_SCORES = 500


@dataclass(frozen=True)
class Bound:
    """No allocation in the box beats `value`. Each copy fewer or more than in `counts` lowers it by a loss."""

    value: fmpq
    counts: list[int]
    losses_below: list[int]
    losses_above: list[int]
    # Each ballot's slope and intercept.
    lines: tuple[Array, Array]

    def narrowed(self, box: Box, threshold: fmpq) -> Box | None:
        """The part of the box that could still reach `threshold`."""
        slack = int(((self.value - threshold) * UNIT).ceil())
        lower, higher = list(box.lower), list(box.upper)
        for good in box.free:
            if self.losses_below[good] > 0:
                lower[good] = max(lower[good], self.counts[good] - slack // self.losses_below[good])
            if self.losses_above[good] > 0:
                higher[good] = min(higher[good], self.counts[good] + slack // self.losses_above[good])
        return box.within(lower, higher)


class Lagrangian:
    def __init__(self, model: FloatModel, work: WorkLimit) -> None:
        self.model = model
        self.problem = model.problem
        self.work = work
        self.counts = np.array(self.problem.index.counts, object)
        self.price = int((self.problem.price * UNIT).floor())
        self._tangent = lru_cache(2**16)(self._find_tangent)
        with precision(128, self.work):
            gains = [_round_up(high - low) for low, high in pairwise(model.whole_values)]
        # Rounding must not cost the concavity that `_intercepts` relies on.
        gains = list(accumulate(reversed(gains), max))[::-1]
        self.negated_gains = -np.array(gains, object)
        self.values = np.array(list(accumulate(gains, initial=_round_up(model.whole_values[0]))), object)

    def bound(self, box: Box, proposal: Proposal) -> Bound:
        slopes, intercepts = self._lines(box, proposal)
        prices = (self.model.totals(self.counts * slopes) - self.price).tolist()
        return self._fractional_knapsack(box, prices, (slopes, intercepts))

    def _lines(self, box: Box, proposal: Proposal) -> tuple[Array, Array]:
        """For each ballot, a line that lies above f throughout the box."""
        proposed = np.clip(np.nan_to_num(proposal.multipliers), 0, LARGEST) * float(UNIT)
        slopes = np.array(list(map(int, proposed.tolist())), object)
        intercepts = self._intercepts(box, slopes)
        objective, smooth = self.problem.objective, self.model.smooth
        if isinstance(objective, Smooth) and smooth.any():
            touching = np.clip(np.nan_to_num(self.model.utilities(proposal.amounts)[smooth]), 1e-30, 1e30)
            points, which = np.unique(touching, return_inverse=True)
            if len(points) > THRESHOLDS.most_tangents and box.free:
                # Tangents at nearby points of a grid are nearly as good, and serve many boxes.
                mantissas, exponents = np.frexp(touching)
                points, which = np.unique(np.ldexp(mantissas.round(3), exponents), return_inverse=True)
            tangents = np.array([self._tangent(objective, point) for point in points.tolist()], object)
            slopes[smooth], intercepts[smooth] = tangents[which].T
        return slopes, intercepts

    def _intercepts(self, box: Box, slopes: Array) -> Array:
        best = np.clip(np.searchsorted(self.negated_gains, -slopes), *self.model.ranges(box))
        intercepts: Array = self.values[best] - slopes * best.astype(object)
        return intercepts

    def _find_tangent(self, objective: Smooth, point: float) -> tuple[int, int]:
        """Utilities are not negative, so a tangent with its slope rounded up stays above f."""
        self.work.check()
        at = fmpq(*point.as_integer_ratio())
        with precision(64, self.work):
            slope = objective.slope(at)
            return _round_up(slope), _round_up(objective.value(at) - slope * at)

    def _fractional_knapsack(self, box: Box, prices: list[int], lines: tuple[Array, Array]) -> Bound:
        problem, goods = self.problem, len(box.lower)
        spans = [*(fmpq(high - low) for low, high in zip(box.lower, box.upper)), *problem.caps]
        room = sum(spans, ZERO) + 1 if problem.budget is None else problem.budget - sum(box.lower)
        room_for_goods = fmpq(box.most - sum(box.lower))
        # Goods that must be taken even at a loss. With cake the bound does without this.
        required = ZERO if problem.caps else fmpq(box.least - sum(box.lower))
        value = fmpq(int(self.counts @ lines[1]) + sum(price * low for price, low in zip(prices, box.lower)))
        taken = [ZERO] * len(prices)
        for item in sorted(range(len(prices)), key=prices.__getitem__, reverse=True):
            wanted = room if prices[item] > 0 else min(room, required)
            if wanted > 0 and spans[item]:
                taken[item] = min(spans[item], wanted, room_for_goods if item < goods else room)
                required -= taken[item]
                room -= taken[item]
                room_for_goods -= taken[item] if item < goods else 0
                value += prices[item] * taken[item]
        best_left = max((price for price, span, got in zip(prices, spans, taken) if got < span), default=0)
        worst_taken = min((price for price, got in zip(prices, taken) if got), default=0)
        replacement = max(0, best_left) if required or problem.caps else best_left
        displaced = min(0, worst_taken) if room and room_for_goods else worst_taken
        # A good taken in part is the marginal item, so both of its losses come out as at most zero.
        return Bound(
            value / UNIT,
            [low + int(got.floor()) for low, got in zip(box.lower, taken)],
            [price - replacement for price in prices[:goods]],
            [displaced - price for price in prices[:goods]],
            lines,
        )


def _round_up(ball: arb) -> int:
    return int((upper(ball) * UNIT).ceil())


def cannot_beat(lagrangian: Lagrangian, box: Box, bound: Bound, best: Candidate) -> bool:
    """Whether it is proven that a box without cake holds nothing better than `best`, though it may hold ties.

    A bound from floats is never quite tight. But a choice that comes close to it has each utility close to where
    the ballot's line touches f. That leaves few possible scores, and each is compared exactly.
    """
    problem, values = lagrangian.problem, lagrangian.values.tolist()
    threshold, upper_bound = int((best.low * UNIT).floor()), int((bound.value * UNIT).ceil())
    if box.least < box.most or upper_bound - threshold >= UNIT * problem.index.counts[-1]:
        return False
    lowest, rises = _possible_utilities(lagrangian, box, bound, upper_bound - threshold)
    largest = max([*lowest, *(level + 1 for level in rises), *(int(u.p) for u in best.terms)])
    if bound.value < best.low + problem.objective.least_gain(best.terms, largest) / problem.price.q:
        return True
    levels = sorted(rises, key=lambda level: rises[level].stop // rises[level].step)
    if math.prod(rises[level].stop // rises[level].step + 1 for level in levels[:-1]) > _MOST_SCORES:
        return False
    base = sum(values[level] * weight for level, weight in lowest.items()) - lagrangian.price * box.most
    gains = [values[level + 1] - values[level] for level in levels]
    for numbers in product(*(rises[level] for level in levels[:-1])):
        score = base + sum(gain * number for gain, number in zip(gains, numbers))
        last = (
            _between(rises[levels[-1]], gains[-1], threshold - score, upper_bound - score)
            if levels
            else range(1)
        )
        # The score rises with the last number, so its largest value decides.
        for number in last[-1:]:
            difference = Counter({fmpq(level): weight for level, weight in lowest.items()})
            for level, risen in zip(levels, (*numbers, number)):
                difference.update({fmpq(level): -risen, fmpq(level + 1): risen})
            difference.subtract(best.terms)
            if problem.objective.sign(difference, problem.price * (best.size - box.most)) not in (-1, 0):
                return False
    return True


def _possible_utilities(
    lagrangian: Lagrangian, box: Box, bound: Bound, slack: int
) -> tuple[Counter[int], dict[int, range]]:
    """How many agents have each lowest possible utility, and how many may rise from each level to the next."""
    values = lagrangian.values.tolist()
    lows, highs = (ends.tolist() for ends in lagrangian.model.ranges(box))
    lowest: Counter[int] = Counter()
    risers = defaultdict(list)
    for count, slope, intercept, low, high in zip(lagrangian.counts, *bound.lines, lows, highs):
        near = [
            u for u in range(low, high + 1) if count * (intercept + slope * u - values[u]) <= max(slack, 0)
        ]
        lowest[near[0]] += count
        for level in range(near[0], near[-1]):
            risers[level].append(count)
    return lowest, {level: range(0, sum(counts) + 1, math.gcd(*counts)) for level, counts in risers.items()}


def _between(numbers: range, gain: int, low: int, high: int) -> range:
    """The numbers whose product with `gain` is from `low` to `high`."""
    step = gain * numbers.step
    return numbers[max(0, -(-low // step)) : max(0, high // step + 1)]
