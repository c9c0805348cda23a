"""Reading a time slot, such as Mon 9 Mar 10:00 AM - 1:00 PM, from a heading."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from ejrm.model.errors import InputError, quoted

HOUR = 3600
NOON = 12 * HOUR
DAY = 24 * HOUR

_WEEKDAYS = (
    "monday montag lundi lunes|tuesday dienstag mardi martes|wednesday mittwoch mercredi miércoles|"
    "thursday donnerstag jeudi jueves|friday freitag vendredi viernes|saturday samstag samedi sábado|"
    "sunday sonntag dimanche domingo"
)
_MONTHS = "january|february|march|april|may|june|july|august|september|october|november|december"
_TIME = r"(?:noon|midnight|\d\d?(?:[:.h]\d\d(?::\d\d)?)?(?:\s?(?:[ap]\.?m\b\.?|[ap]\b|h\b|uhr\b))?)"
_RANGE = re.compile(
    rf"(?<![^\W_])(?<!\d[:./-])(?=(({_TIME})\s?(?:--?|[\u2010-\u2015\u2212\u2192~]|->|\.\.|to|until|till|bis|à)"
    rf"\s?({_TIME}))(?!\w|[:./-]\d))",
    re.IGNORECASE,
)
CLOCK_TIME = re.compile(r"\d:\d\d|\d\s?(?:[ap]\.?m|uhr)\b|\dh(?:\d\d)?\b|\bnoon\b|\bmidnight\b", re.I)
_DIGITAL = re.compile(r"\d:\d\d(?::\d\d)?(?:\s?[ap]m)?|\d\s?[ap]m\b", re.IGNORECASE)


class Day(NamedTuple):
    """What a heading says besides its times, in a form that does not depend on the spelling."""

    weekdays: frozenset[int]
    months: frozenset[int]
    numbers: tuple[int, ...]
    words: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> Day:
        words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.casefold()))
        months = {word: place for word in words if (place := _place(word, _MONTHS, 3))}
        days = {word: place for word in words if word not in months and (place := _place(word, _WEEKDAYS, 2))}
        others = tuple(word for word in words if word not in months | days)
        numbers = tuple(map(int, re.findall(r"\d+", text)))
        return cls(frozenset(days.values()), frozenset(months.values()), numbers, others)

    def could_be(self, other: Day) -> bool:
        names = (self.weekdays, other.weekdays), (self.months, other.months)
        if any(one and another and not one & another for one, another in names):
            return False
        if [n > 31 for n in self.numbers] == [n > 31 for n in other.numbers]:
            return self.numbers == other.numbers
        mine, theirs = Counter(self.numbers), Counter(other.numbers)
        return mine <= theirs or theirs <= mine


class Slot(NamedTuple):
    """Times are seconds from the start of the day, so an end after midnight exceeds DAY."""

    heading: str
    label: str
    day: Day
    start: int
    end: int
    # 12 with am or pm, 24 if the digits show it, and None if they do not, as in 1:00-2:00.
    clock: int | None


def read_slot(heading: str) -> Slot | None:
    """None if the heading has no range of times. Bare numbers, as in 9-10, are times only beside a day."""
    if len(heading) > 500:
        return None
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    found = []
    for match in _RANGE.finditer(text):
        before, after = text[: match.start()], text[match.end(1) :]
        # A form puts its question before the option.
        label = re.sub(r"^.*\?|^[^\[]*\[(?=.*\w)", "", before) + " " + after
        label = " ".join(re.sub(r"[,()\[\]]|\b(?i:from)\b", " ", label).split()).strip(" :@|-\u2013\u2014")
        is_timed = CLOCK_TIME.search(match[1]) or (_is_day(label) and not re.search(r"-0\d$|\.\.", match[1]))
        if is_timed and not _DIGITAL.search(label):
            found.append((label, match[2], match[3]))
    if len(found) > 1 or (not found and len(_DIGITAL.findall(text)) > 1):
        raise InputError(f"{quoted(heading)} is not one time slot; write one as Mon 22:00-01:00")
    if not found:
        return None
    label, first, last = found[0]
    if label and not CLOCK_TIME.search(first) and Day.parse(label).months and not re.search(r"\d", label):
        raise InputError(f"in {quoted(heading)}, {first} could be a date or a time; write both ends as 9:00")
    return Slot(heading, label, Day.parse(label), *_span(heading, first, last))


def _is_day(label: str) -> bool:
    day = Day.parse(label)
    is_date = day.months and any(number <= 31 for number in day.numbers)
    return bool(day.weekdays or is_date or re.search(r"\d[./-]\d\d?[./-]\d|^\d\d?/\d\d?$", label))


def _place(word: str, names: str, shortest: int) -> int:
    """The position from 1 of the name that a word abbreviates, or 0."""
    places = (n for n, each in enumerate(names.split("|"), 1) if f" {word}" in f" {each}")
    return next(places, 0) if len(word) >= shortest else 0


def _time(heading: str, text: str) -> tuple[int, int | None]:
    text = {"noon": "12pm", "midnight": "12am"}.get(text.lower(), text.lower())
    hour, minute, second = [*map(int, re.findall(r"\d+", text)), 0, 0][:3]
    seconds, half = hour * HOUR + minute * 60 + second, re.search("[ap]", text)
    if max(minute, second) > 59 or seconds > DAY or (half and (hour > 12 if half[0] == "a" else not hour)):
        raise InputError(f"in {quoted(heading)}, {quoted(text)} is not a time of day")
    if half:
        return seconds % NOON + NOON * (half[0] == "p"), 12
    return seconds, 24 if hour > 12 or text[0] == "0" or "h" in text else None


def _span(heading: str, first: str, last: str) -> tuple[int, int, int | None]:
    (start, opening), (end, closing) = _time(heading, first), _time(heading, last)
    clock = 12 if 12 in (opening, closing) else opening or closing
    if clock == 12 and None in (opening, closing):
        # One am or pm serves both ends, and the slot is the shorter of the two that fit.
        length = (end - start) % NOON or NOON
        start = start if opening else (end - length) % DAY
        return start, start + length, clock
    if start < end:
        return start, end, clock
    could_be_afternoon = closing is None and start < end + NOON
    is_evening = start >= NOON + HOUR * (opening != 12)
    if start % DAY != end % DAY and (not end or (is_evening and end <= NOON and not could_be_afternoon)):
        return start % DAY, start % DAY + (end - start) % DAY, clock
    raise InputError(
        f"{quoted(heading)} does not end after it starts; write it as 11:00-13:00, 11am-1pm or 22:00-01:00"
    )
