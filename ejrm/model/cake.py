"""Pieces of cake: sorted, merged intervals, compared up to finitely many points."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from flint import fmpq

from ejrm.model.errors import InputError, at, quoted
from ejrm.model.numbers import ZERO, brief, exact

Interval = tuple[fmpq, fmpq]
Piece = tuple[Interval, ...]


def is_listed(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def read_piece(intervals: object) -> Piece:
    """Read a list of [start, end] pairs. A lone pair needs no outer list."""
    if not isinstance(intervals, Iterable) or not is_listed(intervals):
        raise InputError(f"expected a list of intervals such as [[0, 0.9]], found {quoted(intervals)}")
    pairs = list(intervals)
    if pairs and not any(map(is_listed, pairs)):
        return merged([read_interval(pairs)])
    read = []
    for position, pair in enumerate(pairs):
        with at(position):
            read.append(read_interval(pair))
    return merged(read)


def read_interval(pair: object) -> Interval:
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
