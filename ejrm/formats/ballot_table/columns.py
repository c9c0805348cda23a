"""What each column is for."""

from __future__ import annotations

import re
import unicodedata

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.marks import are_marks
from ejrm.formats.ballot_table.table import Table
from ejrm.model.errors import InputError, at, quoted, unknown, warn


def assign_roles(table: Table) -> None:
    select(table)
    _check_split_decimals(table)
    counts = [
        column
        for column, heading in enumerate(table.headings)
        if words.COUNT.fullmatch(heading) and column not in table.skipped | table.chosen
    ]
    table.count = min(counts, key=lambda column: table.headings[column].lower() != "count", default=None)
    for column, heading in enumerate(table.headings):
        if column in table.chosen:
            table.marked.append(column)
        elif column not in table.skipped and column != table.count:
            _assign(table, column, heading)


def select(table: Table) -> None:
    with at("--ignore"):
        table.skipped = _named(table.headings, table.options.ignore)
    with at("--columns"):
        table.chosen = _named(table.headings, table.options.columns) - table.skipped


def _named(headings: list[str], wanted: tuple[str, ...]) -> set[int]:
    """Each entry is a heading, a column's number, or several of these with commas between."""
    columns: set[int] = set()
    for entry in wanted:
        for name in [entry] if _matches(headings, entry) else entry.split(","):
            if not (found := _matches(headings, name)):
                raise unknown("column", name.strip(), filter(None, headings))
            columns.update(found)
    return columns


def _matches(headings: list[str], name: str) -> list[int]:
    name = unicodedata.normalize("NFC", name.strip())
    spelled = [unicodedata.normalize("NFC", heading) for heading in headings]
    return (
        [column for column, heading in enumerate(spelled) if heading == name]
        or [column for column, heading in enumerate(spelled) if heading.casefold() == name.casefold()]
        or [column for column in range(len(headings)) if str(column + 1) == name]
    )


def _assign(table: Table, column: int, heading: str) -> None:
    if not heading:
        # Polls and data frames write their row labels under an empty heading.
        if column == 0 and table.filled(0):
            table.ids.append(0)
        elif table.chosen:
            table.skipped.add(column)
    elif words.NAME.fullmatch(heading) and (_is_first_label(table, heading) or not _has_marks(table, column)):
        table.names.append(column)
    elif _is_id(table, column, heading):
        table.ids.append(column)
    elif table.chosen:
        table.skipped.add(column)
    elif words.NOTE.fullmatch(heading) and not _has_marks(table, column):
        warn(f"the column {quoted(heading)} is read as notes, not as a good")
        table.skipped.add(column)
    else:
        table.marked.append(column)


def _is_first_label(table: Table, heading: str) -> bool:
    return not table.names and (not table.marked or heading.lower() in ("name", "agent", "voter"))


def _has_marks(table: Table, column: int) -> bool:
    return are_marks(table.filled(column))


def _is_id(table: Table, column: int, heading: str) -> bool:
    if words.ID.fullmatch(heading):
        cells = table.filled(column)
        return not table.names or not are_marks(cells) or len(set(cells)) == len(table.rows)
    if not words.LIKELY_ID.fullmatch(heading) or not (cells := table.filled(column)) or are_marks(cells):
        return False
    return 2 * len(set(cells)) > len(cells)


def _check_split_decimals(table: Table) -> None:
    """A decimal comma without quotes makes two headings of one, and the header longer than every row."""
    if table.delimiter != "," or any(row.width >= len(table.headings) for row in table.rows):
        return
    for left, right in zip(table.headings, table.headings[1:]):
        if right.isdigit() and re.fullmatch(r"[\d.]+\s*(\.\.|[-\u2013]|to)\s*\d+", left[:100]):
            raise InputError(
                f"a decimal comma splits {quoted(f'{left},{right}')} in two; write a decimal point"
            )
