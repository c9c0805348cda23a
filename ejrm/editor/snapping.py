"""From pixels on a cake's track to exact points."""

from __future__ import annotations

from itertools import pairwise

from flint import fmpq

from ejrm.editor.draft import Draft
from ejrm.model.bundle import piece_of
from ejrm.model.cake import Interval
from ejrm.model.numbers import ONE, ZERO

# In pixels. An endpoint pulls from further away than a fraction does.
_ENDPOINT_REACH, _FRACTION_REACH = 9, 6
# Simpler fractions are tried first. Thirds are simple only where the cake is measured in ones.
_FRACTIONS = ((1, 2, 3, 4), (5, 6, 8, 10), (20,))
_DECIMALS = ((1, 2), (10,), (20,))
_FINEST = 100


def endpoints(draft: Draft) -> list[fmpq]:
    bundles = [draft.chosen, *(agent.approves for agent in draft.agents)]
    return sorted({ZERO, draft.cake, *(end for each in bundles for ends in piece_of(each) for end in ends)})


def snapped(draft: Draft, pixel: int, width: int) -> fmpq:
    """The existing endpoint, or else the simplest fraction, near a pixel of a track of this width."""
    scale = draft.cake / width
    point, unit = scale * min(max(pixel, 0), width), _unit(draft.cake)
    tiers = [(endpoints(draft), _ENDPOINT_REACH)]
    for denominators in _FRACTIONS if unit == 1 else _DECIMALS:
        tiers.append(([_rounded(point, unit / each) for each in denominators], _FRACTION_REACH))
    for candidates, reach in tiers:
        nearest = min(candidates, key=lambda candidate: abs(candidate - point))
        if abs(nearest - point) <= reach * scale and nearest <= draft.cake:
            return nearest
    return min(_rounded(point, unit / _FINEST), draft.cake)


def cell_at(draft: Draft, pixel: int, width: int) -> Interval:
    """The stretch between neighbouring endpoints that holds a pixel."""
    point, cuts = draft.cake * min(max(pixel, 0), width) / width, endpoints(draft)
    return next((start, end) for start, end in pairwise(cuts) if point <= end)


def _rounded(point: fmpq, step: fmpq) -> fmpq:
    return step * (point / step + fmpq(1, 2)).floor()


def _unit(length: fmpq) -> fmpq:
    """A power of ten near the cake's length."""
    if fmpq(1, 4) <= length <= 12:
        return ONE
    return fmpq(10) ** (len(str(length.p)) - len(str(length.q)))
