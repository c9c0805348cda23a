"""The degree against the paper's bounds: exact rows, and a plot whose places run from 0 to 1."""

from __future__ import annotations

from itertools import islice

from sympy import Rational

from ejrm.axioms import bounds
from ejrm.axioms.degree import DegreeCurve
from ejrm.editor.view import Document
from ejrm.render.words import group_text, number, printable, short

_BOUNDS = {
    "EJR-1": bounds.ejr_1_bound,
    "EJR-M": bounds.ejr_m_bound,
    "PAV": bounds.pav_bound,
    "optimal": bounds.optimal_bound,
}
_MOST_STEPS = 40
_POINTS_OF_A_BOUND = 60


def degree_view(curve: DegreeCurve, sized: bool, rounded: bool) -> Document:
    if not (largest := curve.largest_t):
        return {"notes": ["No group is t-cohesive for any t."], "rows": []}
    notes = [f"No group is t-cohesive for t > {number(largest)}."]
    steps = list(islice(curve.steps(), _MOST_STEPS + 1))
    if sampled := len(steps) > _MOST_STEPS:
        steps = [curve.at(largest * k / _MOST_STEPS) for k in range(1, _MOST_STEPS + 1)]
        notes.append(f"There are more than {_MOST_STEPS} steps, so these are some values of t.")
    if sized or largest < 1:
        notes.append("The paper's bounds are for t >= 1 and goods of size 1.")
    if rounded:
        notes.append(
            "The rule's optimum is not exact, so these averages are those of its rounded allocation."
        )
    shown = {} if sized or largest < 1 else _BOUNDS
    top = max(1, *(step.average for step in steps), *(bound(largest) for bound in shown.values()))

    def place(t: Rational, average: Rational) -> list[float]:
        return [float(t / largest), float(average / top)]

    starts = [step.t for step in steps] if sampled else [Rational(0), *(step.t for step in steps)]
    along = [1 + (largest - 1) * k / _POINTS_OF_A_BOUND for k in range(_POINTS_OF_A_BOUND + 1)]
    return {
        "notes": notes,
        "headings": ["t", "average", *shown, "worst group"],
        "rows": [
            [
                short(step.t) if sampled else f"({short(start)}, {short(step.t)}]",
                short(step.average),
                *(short(bound(step.t)) if step.t >= 1 else "-" for bound in shown.values()),
                printable(group_text(step.group)) if step.group else "",
            ]
            for start, step in zip(starts, steps)
        ],
        "steps": [
            [place(start, step.average), place(step.t, step.average)] for start, step in zip(starts, steps)
        ],
        "bounds": [
            {"name": name, "points": [place(t, bound(t)) for t in along]} for name, bound in shown.items()
        ],
        "right": short(largest),
        "top": short(top),
    }
