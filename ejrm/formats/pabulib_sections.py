"""Cutting a .pb file into sections, rows and cells."""

from __future__ import annotations

import csv
import re
from itertools import islice

from ejrm.model.errors import InputError

# Rows with the numbers of their first lines. A row holds line breaks where a quoted field does.
Section = list[tuple[int, str]]

TITLES = ("META", "PROJECTS", "VOTES")
PADDING = ' \t;"\xa0'

_QUOTED_TEXT = r'(?:[^"]++|"")*+'
_ENDS_IN_QUOTES = re.compile(rf'(?:(?: *"{_QUOTED_TEXT}"|(?! *"))[^;]*+;)*+ *"{_QUOTED_TEXT}')
_STAYS_IN_QUOTES = re.compile(_QUOTED_TEXT)
_CLOSES_QUOTES = re.compile(rf'{_QUOTED_TEXT}"[ \t]*(?:;|$)')
_HEADER = re.compile(r"\b(?:project_id|voter_id)\b.*;|;\W*(?:project_id|voter_id)\b", re.I)


def cells_of(row: str) -> list[str]:
    if '"' not in row:
        return row.split(";")
    try:
        # Not strictly: real files have stray quotes in project names.
        return next(csv.reader([row], delimiter=";", skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"unreadable row: {error}") from None


def read_sections(text: str) -> dict[str, Section]:
    """By title. The titles themselves are under "titles", and what precedes the first is under "preface"."""
    current: Section = []
    sections: dict[str, Section] = {"preface": current, "titles": []}
    lines = text.split("\n")
    numbered = enumerate(lines, 1)
    searched = 0
    for number, line in numbered:
        row = line
        if '"' in line and number > searched and _ENDS_IN_QUOTES.fullmatch(line):
            searched, closed = _end_of_row(lines, number)
            if closed:
                row = "\n".join([line, *(more for _, more in islice(numbered, searched - number))])
        bare = row.strip(PADDING)
        # Only the last section has rows that may look like a title: a voter with an empty ballot.
        if len(bare) <= 8 and bare.upper() in TITLES and not ("VOTES" in sections and ";" in row):
            if bare.upper() in sections:
                raise InputError(f"a second {bare.upper()} section", line=number)
            current = sections[bare.upper()] = []
            sections["titles"].append((number, row))
        elif bare:
            current.append((number, row))
    for name in TITLES[1:]:
        if not sections.get(name):
            raise InputError(
                f"the {name} section is missing or empty; a .pb file has META, PROJECTS and VOTES"
            )
    return sections


def split_merged_rows(section: Section, key: str, stated: str | None) -> Section:
    """Two stray quotes with whole rows between them look like one field. The header's total decides."""
    separators = section[0][1].rstrip(PADDING).count(";")
    ambiguous = {
        number: lines_of(number, row)
        for number, row in section
        if "\n" in row and all(line.count(";") >= separators for _, line in lines_of(number, row)[1:])
    }
    total = (stated or "").lstrip("0")
    if not ambiguous or total == str(len(section) - 1):
        return section
    apart = [line for number, row in section for line in ambiguous.get(number, [(number, row)])]
    if total == str(len(apart) - 1):
        return apart
    first = min(ambiguous)
    raise InputError(
        f"the quote that opens here closes on line {ambiguous[first][-1][0]}, so these lines may be one row "
        f"or several; remove a stray quote, or give the right {key} in META",
        line=first,
    )


def lines_of(number: int, row: str) -> Section:
    return [(n, line) for n, line in enumerate(row.split("\n"), number) if line.strip(PADDING)]


def _end_of_row(lines: list[str], start: int) -> tuple[int, bool]:
    """The last line that an open quote reaches, and whether it closes there. If not, the quote is stray."""
    for index in range(start, len(lines)):
        line = lines[index]
        if lines[index - 1].strip(PADDING).upper() in TITLES and _HEADER.search(line):
            return index, False
        if _STAYS_IN_QUOTES.fullmatch(line):
            continue
        if not (closing := _CLOSES_QUOTES.match(line)):
            return index, False
        if not _ENDS_IN_QUOTES.fullmatch(line, closing.end()):
            return index + 1, True
    return len(lines), False
