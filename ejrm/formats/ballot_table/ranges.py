"""Telling headings that are intervals of cake from those that are goods."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress

from ejrm.formats.ballot_table.marks import is_mark
from ejrm.formats.city import City
from ejrm.formats.clock import CLOCK_TIME, Slot, read_slot
from ejrm.formats.slots import laid_out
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
_DOTTED_TIMES = re.compile(r"0?[1-9]\d?\.(00|15|30|45) ?(-|\u2013|to) ?\d\d?\.(00|15|30|45)")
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


def read_ranges(
    headings: Mapping[int, str], ranges: str | None, written: bool = False
) -> tuple[dict[int, str], dict[int, Interval], City | None]:
    """The goods and the intervals, by column, and the clock times if the intervals are time slots."""
    slots = _time_slots(headings, ranges, written)
    others = {column: heading for column, heading in headings.items() if column not in slots}
    intervals, city = _intervals(others, ranges, written), None
    if slots and intervals:
        raise InputError(
            f"{quoted(headings[min(intervals)])} is an interval of numbers, but {quoted(headings[min(slots)])} "
            "is a time slot; write both with clock times"
        )
    if slots:
        times, cake = laid_out(list(slots.values()))
        intervals, city = dict(zip(slots, cake, strict=True)), City(slots=times)
    goods = {column: read_name(heading) for column, heading in headings.items() if column not in intervals}
    seen = set()
    for name in goods.values():
        if name in seen:
            hint = "; is the header row missing?" if is_mark(name) else ""
            raise InputError(f"the good {quoted(name)} has two columns{hint}")
        seen.add(name)
        if not written and not ranges and _NEARLY_INTERVAL.fullmatch(name):
            warn(f"{quoted(name)} is read as a good; write an interval of cake as 0..0.9")
    if not goods and not intervals:
        hint = "if a column was taken for names or notes but holds the choices, give it to --columns"
        raise InputError(f"the header row names no good and no interval of cake; {hint}")
    return goods, intervals, city


def _time_slots(headings: Mapping[int, str], ranges: str | None, written: bool) -> dict[int, Slot]:
    slots = {}
    for column, heading in headings.items():
        if ranges == "cake":
            with at(f"column {column + 1}"):
                if slot := read_slot(heading):
                    slots[column] = slot
                elif CLOCK_TIME.search(heading):
                    warn(f"{quoted(heading)} is read as a good; a time slot has a start and an end")
        elif ranges is None and not written and CLOCK_TIME.search(heading):
            with suppress(InputError):
                if read_slot(heading):
                    warn(
                        f"{quoted(heading)} is read as a good; to measure time slots in hours, pass --ranges cake"
                    )
                    break
    numeric = [heading for heading in headings.values() if interval_readings(heading)]
    if ranges == "cake" and all(map(_DOTTED_TIMES.fullmatch, numeric)):
        for heading in numeric:
            if heading.count(".00") < 2:
                raise InputError(f"{quoted(heading)} could be times or decimals; write 9:00-9:30 or 9..9.3")
    return slots


def _intervals(headings: Mapping[int, str], ranges: str | None, written: bool) -> dict[int, Interval]:
    intervals, ambiguous, labelled = {}, {}, []
    for column, heading in headings.items():
        with at(f"column {column + 1}"):
            if not interval_readings(heading) and not written and (inner := _embedded(heading)):
                if ranges == "cake":
                    ambiguous[column] = _interval(inner)
                elif ranges is None:
                    labelled.append(heading)
            elif not interval_readings(heading):
                if _UNCLOSED.fullmatch(heading) and not written:
                    raise InputError(f"{quoted(heading)} is half an interval; write one as 0..0.9")
            elif (_WRITTEN_CAKE.fullmatch if written else _PLAINLY_CAKE.search)(heading):
                intervals[column] = _interval(heading)
            elif ranges == "cake":
                ambiguous[column] = _interval(heading)
            elif ranges is None and (interval := _possible_interval(heading)):
                ambiguous[column] = interval
    if labelled:
        warn(f"{quoted(labelled[0])} is read as a good; if it is an interval of cake, pass --ranges cake")
    if ambiguous and (ranges == "cake" or _are_cake(headings, written, ambiguous, intervals)):
        intervals |= ambiguous
    return intervals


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


def _are_cake(
    headings: Mapping[int, str], written: bool, ambiguous: dict[int, Interval], certain: dict[int, Interval]
) -> bool:
    first = quoted(headings[next(iter(ambiguous))])
    if written:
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
