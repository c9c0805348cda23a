"""Degrees as lines of text. A curve is cut into a few stretches of t, however many steps it has."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import count, islice, pairwise
from typing import NamedTuple

from sympy import Rational

from ejrm.definitions import bounds
from ejrm.model.numbers import brief, rounded_down, rounded_up
from ejrm.questions.degree import Degree, DegreeCurve, group_changes, step_grid
from ejrm.render.terminal import WIDTH, table, wrapped
from ejrm.render.words import counted, group_text, number, short

BOUNDS = {
    "EJR-1": bounds.ejr_1_bound,
    "EJR-M": bounds.ejr_m_bound,
    "PAV": bounds.pav_bound,
    "optimal": bounds.optimal_bound,
    "MES*": bounds.mes_bound,
}
OUR_BOUND = "* Our bound, not the paper's: model-derived and not peer-reviewed."
MOST_STRETCHES = 10


class Stretch(NamedTuple):
    """For start < t <= last.t, the average rises from `lowest` to that of `last`. Both are attained."""

    start: Rational
    lowest: Rational
    last: Degree

    @property
    def flat(self) -> bool:
        return bool(self.lowest == self.last.average)


def degree_lines(
    worst: Degree, true_range: tuple[Rational, Rational] | None, sized: bool = False
) -> Iterator[str]:
    if worst.group is None:
        yield f"No group is t-cohesive for t = {number(worst.t)}."
        return
    yield f"The worst average satisfaction for t = {number(worst.t)} is {number(worst.average)}."
    yield from wrapped(
        f"{group_text(worst.group)}: {counted(sum(worst.group.values()), 'agent')}", "  Group  "
    )
    if true_range:
        low, high = rounded_down(true_range[0], 18), rounded_up(true_range[1], 18)
        yield f"  At the rule's true optimum it is between {low} and {high}."
    if worst.t >= 1 and not sized:
        yield "  Bounds " + ", ".join(f"{name} {brief(bound(worst.t))}" for name, bound in BOUNDS.items())
        yield f"  {OUR_BOUND}"


def curve_lines(curve: DegreeCurve, sized: bool = False) -> Iterator[str]:
    """The paper's bounds are for goods of size 1, so a sized instance has none."""
    shown = {} if sized else BOUNDS
    if not curve.largest_t:
        yield "No group is t-cohesive for any t."
        return
    parts = stretches(curve)
    beside = "" if sized else ", and the bounds at the row's largest t"
    yield f"The worst average satisfaction of a t-cohesive group{beside}:"
    rows = [["t", "average", *shown], *(stretch_cells(part, shown.values()) for part in parts)]
    room = WIDTH - max(map(len, table(rows))) - 2
    groups = ["group", *(_who(part, room) for part in parts)]
    yield from table([[*row, group] for row, group in zip(rows, groups)])
    if shown:
        yield f"  {OUR_BOUND}"
    yield f"No group is t-cohesive for t > {number(curve.largest_t)}."
    if not all(part.flat for part in parts):
        rest = "the group goes" if sized else "the bounds and the group go"
        yield f"A range of averages rises with t, in steps; {rest} with its upper end."
        yield "--t gives the average and the group for any one t, and --json lists the steps."
    elif any("~" in cell for row in rows for cell in row[:2]):
        yield "~ marks a rounded number; --json has the exact steps."


def stretch_cells(part: Stretch, guarantees: Iterable[Callable[[Rational], Rational]]) -> list[str]:
    t, highest = part.last.t, short(part.last.average)
    average = highest if part.flat else f"{short(part.lowest)} to {highest}"
    beside = [short(bound(t)) if t >= 1 else "-" for bound in guarantees]
    return [f"({short(part.start)}, {short(t)}]", average, *beside]


def _who(part: Stretch, room: int) -> str:
    group = part.last.group or {}
    size = counted(sum(group.values()), "agent")
    return names if len(group) <= 4 and len(names := group_text(group)) <= max(room, len(size)) else size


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
