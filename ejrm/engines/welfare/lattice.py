"""Proving that a box without cake holds nothing better than a known choice, though it may hold ties.

A bound from floats is never quite tight. But a choice that comes close to it has each utility close to where
the ballot's line touches f. That leaves few possible scores, and each is compared exactly.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from itertools import product

from flint import fmpq

from ejrm.engines.welfare.bound import UNIT, Bound, Verifier
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import Candidate

_MOST_SCORES = 500


def cannot_beat(verifier: Verifier, box: Box, bound: Bound, best: Candidate) -> bool:
    problem, values = verifier.problem, verifier.values.tolist()
    floor, ceiling = int((best.low * UNIT).floor()), int((bound.value * UNIT).ceil())
    if box.least < box.most or ceiling - floor >= UNIT * problem.index.counts[-1]:
        return False
    lowest, rises = _possible_utilities(verifier, box, bound, ceiling - floor)
    largest = max([*lowest, *(level + 1 for level in rises), *(int(u.p) for u in best.terms)])
    if bound.value < best.low + problem.objective.granule(best.terms, largest) / problem.price.q:
        return True
    levels = sorted(rises, key=lambda level: rises[level].stop // rises[level].step)
    if math.prod(rises[level].stop // rises[level].step + 1 for level in levels[:-1]) > _MOST_SCORES:
        return False
    base = sum(values[level] * weight for level, weight in lowest.items()) - verifier.price * box.most
    gains = [values[level + 1] - values[level] for level in levels]
    for numbers in product(*(rises[level] for level in levels[:-1])):
        score = base + sum(gain * number for gain, number in zip(gains, numbers))
        last = _between(rises[levels[-1]], gains[-1], floor - score, ceiling - score) if levels else range(1)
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
    verifier: Verifier, box: Box, bound: Bound, slack: int
) -> tuple[Counter[int], dict[int, range]]:
    """How many agents have each lowest possible utility, and how many may rise from each level to the next."""
    values = verifier.values.tolist()
    lows, highs = (ends.tolist() for ends in verifier.model.ranges(box))
    lowest: Counter[int] = Counter()
    risers = defaultdict(list)
    for count, slope, intercept, low, high in zip(verifier.counts, *bound.lines, lows, highs):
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
