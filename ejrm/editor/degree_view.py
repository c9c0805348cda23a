"""The degree against its bounds: exact rows, and a plot whose places run from 0 to 1."""

from __future__ import annotations

from itertools import islice

from sympy import Rational

from ejrm.editor.view import Document
from ejrm.questions.degree import DegreeCurve
from ejrm.render.degrees import BOUNDS, OUR_BOUND, stretch_cells, stretches
from ejrm.render.words import group_text, number, printable, short

_MOST_STEPS = 40
_POINTS_OF_A_BOUND = 60


def degree_view(curve: DegreeCurve, sized: bool, rounded: bool) -> Document:
    if not (largest := curve.largest_t):
        return {"notes": ["No group is t-cohesive for any t."], "rows": []}
    notes = [f"No group is t-cohesive for t > {number(largest)}."]
    steps = list(islice(curve.steps(), _MOST_STEPS + 1))
    if sampled := len(steps) > _MOST_STEPS:
        steps = [curve.at(largest * k / _MOST_STEPS) for k in range(1, _MOST_STEPS + 1)]
        notes.append(f"There are more than {_MOST_STEPS} steps, so the plot shows some values of t.")
    parts = stretches(curve)
    if not all(part.flat for part in parts):
        notes.append("A range of averages rises with t, and the group goes with its upper end.")
    if sized or largest < 1:
        notes.append("The paper's bounds are for t >= 1 and goods of size 1.")
    if rounded:
        notes.append(
            "The rule's optimum is not exact, so these averages are those of its rounded allocation."
        )
    shown = {} if sized or largest < 1 else BOUNDS
    if shown:
        notes.append(OUR_BOUND)
    top = max(1, *(step.average for step in steps), *(bound(largest) for bound in shown.values()))

    def place(t: Rational, average: Rational) -> list[float]:
        return [float(t / largest), float(average / top)]

    starts = [step.t for step in steps] if sampled else [Rational(0), *(step.t for step in steps)]
    along = [1 + (largest - 1) * k / _POINTS_OF_A_BOUND for k in range(_POINTS_OF_A_BOUND + 1)]
    return {
        "notes": notes,
        "headings": ["t", "average", *shown, "worst group"],
        "rows": [
            [*stretch_cells(part, shown.values()), printable(group_text(part.last.group or {}))]
            for part in parts
        ],
        "steps": [
            [place(start, step.average), place(step.t, step.average)] for start, step in zip(starts, steps)
        ],
        "bounds": [
            {"name": name, "points": [place(t, bound(t)) for t in along]} for name, bound in shown.items()
        ],
        "ticks": {"t": ticks(largest), "average": ticks(Rational(top))},
    }


def ticks(end: Rational) -> list[Document]:
    """The multiples of a round step from 0 to `end`. Long labels leave room for fewer."""
    least = end / (6 if Rational(1, 2) <= end < 10_000 else 3)
    power = Rational(1)
    while power > least:
        power /= 10
    while 10 * power < least:
        power *= 10
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [{"place": float(k * step / end), "text": short(k * step)} for k in range(end // step + 1)]
