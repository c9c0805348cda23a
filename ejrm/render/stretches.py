"""A degree's curve cut into a few stretches of t, however many steps it has."""

from __future__ import annotations

from bisect import bisect_left, insort
from functools import cache
from itertools import count, islice, pairwise
from typing import NamedTuple

from sympy import Rational

from ejrm.questions.degree import Degree, DegreeCurve, group_changes, step_grid

MOST_STRETCHES = 10


class Stretch(NamedTuple):
    """For start < t <= last.t, the average rises from `lowest` to that of `last`. Both are attained."""

    start: Rational
    lowest: Rational
    last: Degree

    @property
    def flat(self) -> bool:
        return bool(self.lowest == self.last.average)


def stretches(curve: DegreeCurve) -> list[Stretch]:
    """The steps if they are few. Otherwise it is cut at round values of t and where the worst group changes."""
    grid = step_grid(curve)
    at = cache(curve.at)

    def between(start: Rational, end: Rational) -> Stretch:
        # Every step ends on a multiple of the grid, as does every cut.
        return Stretch(start, at(start + grid).average, at(end))

    @cache
    def range_area(start: Rational, end: Rational) -> Rational:
        return (end - start) * (at(end).average - between(start, end).lowest)

    def gain(cut: Rational) -> Rational:
        position = bisect_left(cuts, cut)
        start, end = cuts[position - 1 : position + 1]
        return range_area(start, end) - range_area(start, cut) - range_area(cut, end)

    def joined() -> list[Stretch]:
        rows: list[Stretch] = []
        for start, end in pairwise(cuts):
            same = rows and rows[-1].lowest == at(end).average
            rows.append(between(rows.pop().start if same else start, end))
        return rows

    cuts = [Rational(0), *(step.t for step in islice(curve.steps(), MOST_STRETCHES + 1))]
    if len(cuts) - 1 <= MOST_STRETCHES:
        return joined()
    # The first step keeps a row, as it shows how large a group can get the least.
    cuts = sorted({*_round_values(curve.largest_t), cuts[1], curve.largest_t})
    changes = group_changes(curve)
    while len(joined()) < MOST_STRETCHES and (changes := [t for t in changes if t not in cuts]):
        if not gain(best := max(changes, key=gain)):
            break
        insort(cuts, best)
    return joined()


def _round_values(largest: Rational) -> list[Rational]:
    """Each whole t from 0 or, if that leaves no room for other cuts, every 2nd, 5th, 10th and so on."""
    strides = (first * 10**zeros for zeros in count() for first in (1, 2, 5))
    end = -(-largest.p // largest.q)
    stride = next(stride for stride in strides if end <= stride * (MOST_STRETCHES - 2))
    return [Rational(t) for t in range(0, end, stride)]
