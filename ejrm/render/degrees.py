"""Degrees as lines of text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from sympy import Rational

from ejrm.axioms import bounds
from ejrm.axioms.degree import Degree, DegreeCurve
from ejrm.model.numbers import brief, rounded_down, rounded_up
from ejrm.render.terminal import MOST_ROWS, table, wrapped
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
    steps = list(islice(curve.steps(), MOST_ROWS + 1))
    starts = ["0", *(short(step.t) for step in steps)]
    labels = [f"({start}, {short(step.t)}]" for start, step in zip(starts, steps)]
    beside = "" if sized else ", and the paper's bounds at the row's largest t"
    yield f"The worst average satisfaction of a t-cohesive group{beside}:"
    if len(steps) > MOST_ROWS:
        quarters = Rational(1, 4) * -(-4 * curve.largest_t // MOST_ROWS)
        stride = quarters if curve.largest_t >= 1 else curve.largest_t / 10
        points = {*(stride * k for k in range(1, int(curve.largest_t / stride) + 1)), curve.largest_t}
        steps = [curve.at(t) for t in sorted(points)]
        labels = [short(step.t) for step in steps]
        yield f"There are more than {MOST_ROWS} steps, so these are some values of t; --json lists the steps."
    rows = [["t", "average", *shown, "group"]]
    for label, step in zip(labels, steps):
        guarantees = [short(bound(step.t)) if step.t >= 1 else "-" for bound in shown.values()]
        group = step.group or {}
        who = group_text(group) if len(group) <= 4 else counted(sum(group.values()), "agent")
        rows.append([label, short(step.average), *guarantees, who])
    yield from table(rows)
    yield f"No group is t-cohesive for t > {number(curve.largest_t)}."
