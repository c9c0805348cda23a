"""Time slots as cake measured in hours, and the clock times of any part of that cake."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from flint import fmpq

from ejrm.formats.clock import DAY, HOUR, Day, Slot, read_slot
from ejrm.model.cake import Interval, merged
from ejrm.model.errors import InputError, quoted

_NEXT_DAY = " (next day)"


class Period(NamedTuple):
    """Time of one day that slots cover without a gap, in hours, and where in the cake it starts."""

    label: str
    day: Day
    start: fmpq
    end: fmpq
    offset: fmpq

    def place(self, start: fmpq, end: fmpq) -> Interval | None:
        shift = self.offset - self.start
        return (start + shift, end + shift) if self.start <= start and end <= self.end else None


@dataclass(frozen=True)
class Slots:
    periods: tuple[Period, ...]

    def names(self, interval: Interval) -> list[str]:
        """One for each period that the interval meets. Cake after the last one keeps its numbers."""
        names, covered = [], fmpq(0)
        for period in self.periods:
            shift = period.start - period.offset
            start, end = max(interval[0] + shift, period.start), min(interval[1] + shift, period.end)
            if start < end:
                names.append(
                    f"{period.label} {_clock(start)}-{_clock(end)}".lstrip() + _NEXT_DAY * (start >= 24)
                )
            covered = period.end - shift
        return names + [f"[{max(interval[0], covered)}, {interval[1]}]"] * (interval[1] > covered)

    def name(self, interval: Interval) -> str:
        return ", ".join(self.names(interval))

    def find(self, text: str) -> Interval | None:
        """The cake of a slot, or of any covered time. None if the text names no time."""
        if (slot := read_slot(text.removesuffix(_NEXT_DAY))) is None:
            return None
        days = {period.day for period in self.periods}
        fitting = {slot.day} & days or {
            day for day in days if day.could_be(slot.day) and all(map(_says_no_more, slot.day, day))
        }
        if len(fitting) > 1:
            raise InputError(f"{quoted(text)} could be on several days; name the day as the table does")
        for later, period in product((24,) if text.endswith(_NEXT_DAY) else (0, 24), self.periods):
            start, end = _hours(slot)
            if period.day in fitting and (interval := period.place(start + later, end + later)):
                return interval
        first = self.name((fmpq(0), self.periods[0].end - self.periods[0].start))
        raise InputError(f"{quoted(text)} is not within the table's time slots, which begin with {first}")


def laid_out(slots: Sequence[Slot]) -> tuple[Slots, list[Interval]]:
    """Days follow each other in the order of their first slots. Also returns the cake of each slot."""
    days: dict[Day, list[Slot]] = {}
    for slot in slots:
        days.setdefault(slot.day, []).append(slot)
    _refuse_ambiguities(slots, list(days.values()))
    periods: dict[Day, list[Period]] = {day: [] for day in days}
    offset = fmpq(0)
    for day, own in days.items():
        for start, end in merged(map(_hours, own)):
            periods[day].append(Period(own[0].label, day, start, end, offset))
            offset += end - start
    cake = [place for slot in slots for period in periods[slot.day] if (place := period.place(*_hours(slot)))]
    return Slots(tuple(period for own in periods.values() for period in own)), cake


def _refuse_ambiguities(slots: Sequence[Slot], days: list[list[Slot]]) -> None:
    def refusal(one: Slot, other: Slot, doubt: str) -> InputError:
        return InputError(f"{quoted(one.heading)} and {quoted(other.heading)} {doubt}")

    with_half = next((slot for slot in slots if slot.clock == 12), None)
    seen: dict[tuple[Day, int, int], Slot] = {}
    for slot in slots:
        if with_half and slot.clock is None:
            raise refusal(slot, with_half, "use different clocks; add am or pm to the first")
        if (twin := seen.setdefault((slot.day, slot.start, slot.end), slot)) is not slot:
            raise refusal(twin, slot, "are the same time slot; give each its day")
    for first, second in combinations(days, 2):
        if first[0].day.could_be(second[0].day):
            for one, other in product(first, second):
                if one.start < other.end and other.start < one.end:
                    raise refusal(one, other, "may or may not be on one day; write all days in one form")
    for own, following in zip(days, [*days[1:], []]):
        late = max(own, key=lambda slot: slot.end)
        for slot in own + following:
            if slot.start < late.end - DAY:
                raise refusal(late, slot, "may or may not overlap; split the first at midnight")


def _says_no_more(given: Collection[object], known: Collection[object]) -> bool:
    """A day may be named by a part of its label, but a weekday alone does not name a date."""
    return set(given) <= set(known)


def _hours(slot: Slot) -> Interval:
    return fmpq(slot.start, HOUR), fmpq(slot.end, HOUR)


def _clock(hours: fmpq) -> str:
    """A time that is not a whole second is rounded down, and marked so."""
    minutes, second = divmod(int((hours * HOUR).floor()), 60)
    hour, minute = divmod(minutes, 60)
    text = f"{hour % 24:02}" if hours >= 24 else str(hour)
    return "~" * ((hours * HOUR).q != 1) + f"{text}:{minute:02}" + f":{second:02}" * bool(second)
