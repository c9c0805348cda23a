"""Pieces of cake: sorted, merged intervals, compared up to finitely many points."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from flint import fmpq

from ejrm.model.errors import InputError, at, quoted
from ejrm.model.numbers import ZERO, brief, exact

Interval = tuple[fmpq, fmpq]
Piece = tuple[Interval, ...]

_NUMBER = r"-?(?:\d++\s*+/\s*+\d++|\d++(?:[.,]\d++)?|\.\d++)(?:e[+-]?\d++)?"
_RANGE_SIGNS = r"\.\.|\u2026|--?|[\u2010-\u2015\u2212\u2192~]|->|to|bis|\u00e0"
_BRACKETED = re.compile(r"[\[(\]](.*)[\])\[]", re.DOTALL)
_PREFIX = re.compile(r"^(?:cake:?|from)\s*", re.IGNORECASE)
_OPEN_FORMS = [rf"\s*+(?:{_RANGE_SIGNS})\s*+", r"\s*+\.\.\.\s*+"]
_BRACKETED_FORMS = [*_OPEN_FORMS, r"\s*+[;,]\s*+", r"\s++"]


def interval_readings(text: str) -> list[tuple[str, str]]:
    """The ends that a text may stand for: none if it is no interval, and two if it is ambiguous.

    >>> interval_readings("[0, 0.5)"), interval_readings("0 to 1/2"), interval_readings("[0,5,1]")
    ([('0', '0.5')], [('0', '1/2')], [('0.5', '1'), ('0', '5.1')])
    """
    text = _PREFIX.sub("", " ".join(text.split()))
    inner = _BRACKETED.fullmatch(text)
    text = inner[1].strip() if inner else text
    if not text or text[0] not in "-.0123456789":
        return []
    found: dict[tuple[str, str], None] = {}
    for between in _BRACKETED_FORMS if inner else _OPEN_FORMS:
        # A comma after the first digits may be a decimal mark or the separator.
        for start in (_NUMBER, _NUMBER.replace("[.,]", r"\.")):
            if ends := re.fullmatch(f"({start}){between}({_NUMBER})", text, re.IGNORECASE | re.ASCII):
                found[ends[1].replace(",", "."), ends[2].replace(",", ".")] = None
    readings = list(found)
    if len(readings) > 1:
        readings = [ends for ends in readings if 0 <= exact(ends[0]) < exact(ends[1])] or readings[:1]
        readings = [ends for ends in readings if not any(end.endswith(".0") for end in ends)] or readings
    return readings


def is_listed(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def read_piece(intervals: object) -> Piece:
    """Read a list of [start, end] pairs. A lone pair needs no outer list, and a text such as 0..0.9 is a pair."""
    if _is_spelled(intervals):
        return merged([read_interval(intervals)])
    if not isinstance(intervals, Iterable) or not is_listed(intervals):
        raise InputError(f"expected a list of intervals such as [[0, 0.9]], found {quoted(intervals)}")
    pairs = list(intervals)
    if pairs and not any(is_listed(pair) or _is_spelled(pair) for pair in pairs):
        return merged([read_interval(pairs)])
    read = []
    for position, pair in enumerate(pairs):
        with at(position):
            read.append(read_interval(pair))
    return merged(read)


def _is_spelled(value: object) -> bool:
    return isinstance(value, str) and bool(interval_readings(value))


def read_interval(pair: object) -> Interval:
    if isinstance(pair, list) and len(pair) == 1 and _is_spelled(pair[0]):
        pair = pair[0]
    if isinstance(pair, str) and (readings := interval_readings(pair)):
        if len(readings) > 1:
            first, second = ("..".join(ends) for ends in readings[:2])
            raise InputError(
                f"{quoted(pair)} could be {quoted(first)} or {quoted(second)}; write the one that you mean"
            )
        pair = readings[0]
    if not isinstance(pair, Iterable) or not is_listed(pair):
        raise InputError(f"expected an interval [start, end], found {quoted(pair)}")
    ends = list(pair)
    if len(ends) != 2:
        split_decimal = len(ends) in (3, 4) and any(re.fullmatch(r"\d+", str(end)) for end in ends[1:])
        hint = "; a decimal comma splits a number in two, so write 0.9 for 0,9" if split_decimal else ""
        raise InputError(f"an interval is two numbers [start, end], but this has {len(ends)}{hint}")
    start, end = map(exact, ends)
    if start > end:
        raise InputError(f"the interval {describe((start, end))} is reversed: it starts after its end")
    if start < 0:
        raise InputError(f"the interval {describe((start, end))} is outside the cake, which starts at 0")
    return start, end


def describe(interval: Interval) -> str:
    return f"[{brief(interval[0])}, {brief(interval[1])}]"


def merged(intervals: Iterable[Interval]) -> Piece:
    piece: list[Interval] = []
    for start, end in sorted(intervals):
        if piece and start <= piece[-1][1]:
            piece[-1] = (piece[-1][0], max(end, piece[-1][1]))
        elif start < end:
            piece.append((start, end))
    return tuple(piece)


def length(piece: Piece) -> fmpq:
    return sum((end - start for start, end in piece), ZERO)


def intersection(first: Piece, second: Piece) -> Piece:
    shared = []
    i = j = 0
    while i < len(first) and j < len(second):
        start, end = max(first[i][0], second[j][0]), min(first[i][1], second[j][1])
        if start < end:
            shared.append((start, end))
        if first[i][1] < second[j][1]:
            i += 1
        else:
            j += 1
    return tuple(shared)


def difference(first: Piece, second: Piece) -> Piece:
    if not first or not second:
        return first
    ends = [ZERO, *(end for interval in second for end in interval), first[-1][1]]
    return intersection(first, merged(zip(ends[::2], ends[1::2])))


def leftmost(piece: Piece, wanted: fmpq) -> Piece:
    """The first `wanted` length of a piece, or all of it."""
    taken = []
    for start, end in piece:
        if wanted <= 0:
            break
        taken.append((start, min(end, start + wanted)))
        wanted -= end - start
    return tuple(taken)
