"""Forms that put all of a voter's choices in one cell."""

from __future__ import annotations

import re

from ejrm.formats.ballot_table.marks import are_marks, is_mark
from ejrm.formats.ballot_table.table import Table
from ejrm.formats.spreadsheet import check_area, check_saved, make_row
from ejrm.formats.text import trim
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, warn

_NOTHING = ("", "-", "none", "n/a", "none of the above", "none of these")


def spread_choices(table: Table) -> None:
    """Replace columns of lists by a column of marks for each choice."""
    if not table.chosen and len(table.marked) != 1:
        return
    lists = [column for column in table.marked if _holds_lists(table.filled(column))]
    if not lists:
        return
    cells = [cell for column in lists for cell in table.filled(column)]
    separator = next((mark for mark in ";\n|" if any(mark in _outside_brackets(cell) for cell in cells)), ",")
    # A form puts a space after its commas, unlike a number such as 1,000.
    spaced = separator == "," and any(", " in cell for cell in cells)
    separator = r",(?!(?<=\d,)\d)" if spaced else re.escape(separator)
    ballots = []
    for row in table.rows:
        with at(line=row.line):
            if len(row.cells) > len(table.headings):
                raise InputError("the row is longer than the header; put a list of choices in quotes")
            ballots.append([name for column in lists for name in _split(row.cell(column), separator)])
    choices = list(dict.fromkeys(name for ballot in ballots for name in ballot))
    check_area(len(ballots), len(choices))
    width = len(table.headings)
    table.rows = [
        make_row(
            row.line, [*map(row.cell, range(width)), *("x" if name in ballot else "" for name in choices)]
        )
        for row, ballot in zip(table.rows, map(set, ballots))
    ]
    added = range(width, width + len(choices))
    table.marked = [*(column for column in table.marked if column not in lists), *added]
    table.chosen.update(added)
    table.skipped.update(lists)
    table.headings = [*table.headings, *choices]
    warn(
        f"the column {quoted(table.headings[lists[0]])} is read as lists of choices, {len(choices):,} in all "
        f"({', '.join(map(quoted, choices[:8]))}{', ...' if len(choices) > 8 else ''}); "
        "an option that nobody chose is not among them, and options with commas need semicolons between them"
    )


def _holds_lists(cells: list[str]) -> bool:
    said = [cell for cell in cells if cell.lower() not in _NOTHING]
    if not said or are_marks(said):
        return False
    return not any(map(is_mark, said)) or any(re.search(r"[,;|\n]", cell) for cell in said)


def _outside_brackets(cell: str) -> str:
    return re.sub(r"[\[(][^\[\]()]*[\])]", lambda found: "_" * len(found[0]), cell)


def _split(cell: str, separator: str) -> list[str]:
    check_saved(cell)
    names, start = [], 0
    for part in re.split(separator, _outside_brackets(cell)):
        names.append(trim(cell[start : start + len(part)]))
        start += len(part) + 1
    return [read_name(name) for name in names if name.lower() not in _NOTHING]
