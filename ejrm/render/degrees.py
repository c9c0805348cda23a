"""Degrees as lines of text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from sympy import Rational

from ejrm.definitions import bounds
from ejrm.model.numbers import brief, rounded_down, rounded_up
from ejrm.questions.degree import Degree, DegreeCurve
from ejrm.render.stretches import Stretch, stretches
from ejrm.render.terminal import WIDTH, table, wrapped
from ejrm.render.words import counted, group_text, number, short

BOUNDS = {
    "EJR-1": bounds.ejr_1_bound,
    "EJR-M": bounds.ejr_m_bound,
    "PAV": bounds.pav_bound,
    "optimal": bounds.optimal_bound,
}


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


def curve_lines(curve: DegreeCurve, sized: bool = False) -> Iterator[str]:
    """The paper's bounds are for goods of size 1, so a sized instance has none."""
    shown = {} if sized else BOUNDS
    if not curve.largest_t:
        yield "No group is t-cohesive for any t."
        return
    parts = stretches(curve)
    beside = "" if sized else ", and the paper's bounds at the row's largest t"
    yield f"The worst average satisfaction of a t-cohesive group{beside}:"
    rows = [["t", "average", *shown], *(stretch_cells(part, shown.values()) for part in parts)]
    room = WIDTH - max(map(len, table(rows))) - 2
    groups = ["group", *(_who(part, room) for part in parts)]
    yield from table([[*row, group] for row, group in zip(rows, groups)])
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
