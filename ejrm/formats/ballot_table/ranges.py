"""Telling headings that are intervals of cake from those that are goods."""

from __future__ import annotations

import re
import unicodedata

from ejrm.formats.ballot_table.marks import is_mark
from ejrm.formats.ballot_table.table import Table
from ejrm.model.cake import Interval, describe, interval_readings, merged, read_interval
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, warn

_OPENING = re.compile(r"(cake:?\s*)?[\[(\]]\s*[\d.][\d.,;/ -]*", re.IGNORECASE)
_PLAINLY_CAKE = re.compile(r"\.\.|\u2026|^[\[\]]|^cake|^\(.*[,;].*[\])]$", re.IGNORECASE)
_WRITTEN_CAKE = re.compile(r"[\d/]+\.\.[\d/]+|[\d.]+\.\.[\d./]+|\[[\d./]+, ?[\d./]+\]")
_UNCLOSED = re.compile(r"[\[(]\s*\d[^\[\]()]*+")
_NEARLY_INTERVAL = re.compile(r"(?=.*?\b0[.,]\d)\W?\d[\d.,]*+[^\d]{1,8}\d[\d.,]*+\W?")
_EMBEDDED = re.compile(
    r"\[[\d.,;/ ]+[\])]|(?<![\w:.,/-])\d[\d.,/]*?\s*(\.\.|[-\u2013]|to)\s*\d([\d.,/]*\d)?(?![\d:-])"
)
_GROUPED_DIGITS = re.compile(r"(?<![\d,])[1-9]\d{0,2},\d{3}(?!\d)")
_PADDED = re.compile(r"(?<![\d.,])0\d")


def rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Mend intervals such as [0, 0.9] that the delimiter has split, as they had no quotes."""
    mended, position = [], 0
    while position < len(cells):
        sizes = (2, 3, 4) if _OPENING.fullmatch(cells[position]) else ()
        size = next(
            (n for n in sizes if interval_readings(delimiter.join(cells[position : position + n]))), 1
        )
        mended.append(delimiter.join(cells[position : position + size]))
        position += size
    return mended


def read_headings(table: Table) -> tuple[dict[int, str], dict[int, Interval]]:
    """The goods and the intervals, by column."""
    intervals, ambiguous, labelled = {}, {}, []
    for column in table.marked:
        heading = table.headings[column]
        with at(f"column {column + 1}"):
            if not interval_readings(heading) and not table.written and (inner := _embedded(heading)):
                if table.options.ranges == "cake":
                    ambiguous[column] = _interval(inner)
                elif table.options.ranges is None:
                    labelled.append(heading)
            elif not interval_readings(heading):
                if _UNCLOSED.fullmatch(heading) and not table.written:
                    raise InputError(f"{quoted(heading)} is half an interval; write one as 0..0.9")
            elif (_WRITTEN_CAKE.fullmatch if table.written else _PLAINLY_CAKE.search)(heading):
                intervals[column] = _interval(heading)
            elif table.options.ranges == "cake":
                ambiguous[column] = _interval(heading)
            elif table.options.ranges is None and (interval := _possible_interval(heading)):
                ambiguous[column] = interval
    if labelled:
        warn(f"{quoted(labelled[0])} is read as a good; if it is an interval of cake, pass --ranges cake")
    if ambiguous and _are_cake(table, ambiguous, intervals):
        intervals |= ambiguous
    goods = {column: read_name(table.headings[column]) for column in table.marked if column not in intervals}
    seen = set()
    for name in goods.values():
        if name in seen:
            hint = "; is the header row missing?" if is_mark(name) else ""
            raise InputError(f"the good {quoted(name)} has two columns{hint}")
        seen.add(name)
        if not table.written and not table.options.ranges and _NEARLY_INTERVAL.fullmatch(name):
            warn(f"{quoted(name)} is read as a good; write an interval of cake as 0..0.9")
    if not goods and not intervals:
        raise InputError("the header row names no good and no interval of cake")
    return goods, intervals


def _embedded(heading: str) -> str | None:
    """The interval in a heading that also has a label or a unit, such as Road 0..0.5 km."""
    text = unicodedata.normalize("NFKC", heading[:200]).replace("\u2044", "/").replace("%", "")
    found = [match[0] for match in _EMBEDDED.finditer(text) if interval_readings(match[0])]
    return found[0] if len(found) == 1 and _possible_interval(found[0]) else None


def _interval(heading: str) -> Interval:
    if heading[0] not in "[(]" and (grouped := _GROUPED_DIGITS.search(heading)):
        raise InputError(
            f"{quoted(grouped[0])} could be a decimal or have a thousands separator; write it without one"
        )
    readings = [read_interval(ends) for ends in interval_readings(heading)]
    if len(readings) > 1 and len(small := [reading for reading in readings if reading[1] <= 1]) == 1:
        other = next(reading for reading in readings if reading != small[0])
        warn(
            f"{quoted(heading)} is read as {describe(small[0])}, not {describe(other)}; "
            "to be sure, write an interval as 0,5..1"
        )
        return small[0]
    return read_interval(heading)


def _possible_interval(heading: str) -> Interval | None:
    """Dates and scores, such as 03-04 and 2-1, are not intervals."""
    try:
        start, end = read_interval(interval_readings(heading)[0])
    except InputError:
        return None
    return (start, end) if start < end and not _PADDED.search(heading) else None


def _are_cake(table: Table, ambiguous: dict[int, Interval], certain: dict[int, Interval]) -> bool:
    if table.options.ranges == "cake":
        return True
    first = quoted(table.headings[next(iter(ambiguous))])
    if table.written:
        warn(f"{first} is read as a good, as in the tables that ejrm writes; for cake, pass --ranges cake")
        return False
    piece = merged([*ambiguous.values(), *certain.values()])
    has_fraction = any(end.q != 1 for interval in ambiguous.values() for end in interval)
    if piece[0][0] < 1 and (has_fraction or len(piece) == 1):
        warn(f"{first} is read as an interval of cake; if such headings are goods, pass --ranges goods")
        return True
    raise InputError(
        f"{first} could be an interval of cake, or a good such as a time slot; pass --ranges cake or --ranges goods"
    )
