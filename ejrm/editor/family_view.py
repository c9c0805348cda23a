"""A family on the page: the stops of each parameter's slider, and a verdict on all members."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import pairwise

from flint import fmpq

from ejrm.editor.draft import Draft
from ejrm.editor.view import Document
from ejrm.model.errors import InputError
from ejrm.model.family import Family, point_text, unmet
from ejrm.model.numbers import ONE, ZERO, exact, spell
from ejrm.questions.family import FamilyVerdict
from ejrm.render.words import printable

_MOST_STOPS = 60
# Where the conditions are tried, between two neighbouring numbers that they mention.
_SHARES = [ZERO, fmpq(1, 1000), *(fmpq(k, 8) for k in range(1, 8)), fmpq(999, 1000)]


def sliders(draft: Draft) -> list[Document]:
    """`place` is the stop nearest to the value, which may have been typed."""
    result = []
    for name, value in draft.point.items():
        assert draft.family
        stops = _stops(draft.family, draft.point, name) or [value]
        distances = [abs(stop - value) for stop in stops]
        place = distances.index(min(distances))
        result.append({"name": name, "value": str(value), "stops": list(map(str, stops)), "place": place})
    return result


def ranges_view(verdict: FamilyVerdict) -> list[Document]:
    """Each has the values of a member to show, if it has a rational one."""
    if verdict.ranges:
        return [
            {
                "status": part.status,
                "text": f"for {part}",
                "point": {part.parameter: spell(part.samples[0])} if part.samples else {},
            }
            for part in verdict.ranges
        ]
    point = verdict.parameters or {}
    text = "for all values" if verdict.status == "holds" else f"({printable(verdict.reason)})"
    return [
        {
            "status": verdict.status,
            "text": f"at {point_text(point)}, and perhaps elsewhere" if point else text,
            "point": {name: spell(value) for name, value in point.items()},
        }
    ]


def _stops(family: Family, point: dict[str, fmpq], name: str) -> list[fmpq]:
    """Round values that meet the conditions. They do not depend on the parameter's own value, so a drag keeps them."""

    def allowed(value: fmpq) -> bool:
        with suppress(InputError):
            return unmet(family, point | {name: value}) is None
        return False

    marks = {ZERO, ONE, *(abs(value) for other, value in point.items() if other != name)}
    for number in re.findall(r"\d+(?:[./]\d+)?", " ".join(family.given)):
        with suppress(InputError):
            marks.add(exact(number))
    marks.add(2 * max(marks) + 2)
    ends = sorted(marks | {-mark for mark in marks})
    probes = [a + (b - a) * share for a, b in pairwise(ends) for share in _SHARES]
    probes.append(ends[-1])
    if not (inside := [place for place, value in enumerate(probes) if allowed(value)]):
        return []
    low, high = probes[max(inside[0] - 1, 0)], probes[min(inside[-1] + 1, len(probes) - 1)]
    least, unit = (high - low) / _MOST_STOPS, ONE
    while unit > least:
        unit /= 10
    while unit * 10 <= least:
        unit *= 10
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= least)
    grid = (step * k for k in range(int((low / step).ceil()), int((high / step).floor()) + 1))
    return list(filter(allowed, grid)) or [probes[place] for place in inside]
