"""CSV as spreadsheets save it: any delimiter, padded rows, and cells that must not become formulas."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from typing import NamedTuple

from ejrm.formats.text import trim
from ejrm.model import limits
from ejrm.model.errors import InputError

_DELIMITERS = "\t;,|"
# Stands for a workbook's formula that was never computed. No text file can hold a zero byte.
UNSAVED = "\0"
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class SheetRow(NamedTuple):
    line: int
    # Trimmed, and without empty cells at the end.
    cells: list[str]
    # With them.
    width: int
    # The line of each cell, if the row was a column.
    lines: list[int] | None = None

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def make_row(line: int, cells: list[str], lines: list[int] | None = None) -> SheetRow:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return SheetRow(line, cells[:end], len(cells), lines)


def check_area(height: int, width: int) -> None:
    """A small file can stand for a vast and nearly empty grid."""
    if height * width > limits.EXPANDED_VOTERS:
        raise InputError(
            f"the table spans {height:,} rows and {width:,} columns, "
            f"which is past the limit of {limits.EXPANDED_VOTERS:,} cells"
        )


def check_saved(cell: str) -> None:
    if UNSAVED in cell:
        raise InputError(
            "a formula has no saved value; open the workbook in a spreadsheet program and save it"
        )


def read_rows(text: str) -> tuple[list[SheetRow], str]:
    """The rows, without blank lines, and the delimiter."""
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t]*\n', text, re.I):
        text, delimiter = "\n" * declared[0].count("\n") + text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:65536], candidate))
    previous_limit = csv.field_size_limit(limits.DIGITS)
    rows, line = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            row = make_row(line, [_unguarded(trim(cell)) for cell in cells])
            if row.cells or len(cells) > 1 or cells == [""]:
                rows.append(row)
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"unreadable row: {error}", line=line) from None
    finally:
        csv.field_size_limit(previous_limit)
    return rows, delimiter


def write_rows(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    guarded = ([f"'{cell}" if _FORMULA.match(cell) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(guarded)
    return text.getvalue()


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows a delimiter splits. On a draw, the one that gives fewer different widths is right."""
    try:
        widths = [len(row) for row in csv.reader(io.StringIO(sample), delimiter=delimiter) if len(row) > 1]
    except csv.Error:
        return 0, 0
    return len(widths), -len(set(widths))
