"""The cells of an .xlsx workbook, as the text that a CSV file would hold."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import IO, Any, cast
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from ejrm.formats.spreadsheet import UNSAVED, SheetRow, check_area, make_row
from ejrm.formats.text import trim
from ejrm.model import limits
from ejrm.model.errors import InputError, quoted, unknown, warn


@dataclass
class _Survey:
    """What openpyxl's streaming reader does not tell. Its other reader has no bound on memory."""

    height: int = 0
    width: int = 0
    merged: list[str] = field(default_factory=list)
    unsaved: list[tuple[int, int]] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)


@contextmanager
def _without_style_warnings() -> Iterator[None]:
    """Add one filter and take it out again. `catch_warnings` would undo what other threads do meanwhile."""
    filters = cast("list[object]", warnings.filters)
    entry = ("ignore", None, UserWarning, re.compile(r"openpyxl\.(styles|worksheet|reader)"), 0)
    filters.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(entry)


@_without_style_warnings()
def read_sheet(data: bytes, name: str | None) -> list[SheetRow]:
    try:
        _check_size(data)
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheet, survey = _chosen(book.worksheets, name)
        values = sheet.iter_rows(1, survey.height, 1, survey.width, values_only=True)
        grid = [[_text(value) for value in row] for row in values]
        for row, column in survey.unsaved:
            grid[row - 1][column - 1] = UNSAVED
        _fill_merged(grid, survey)
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # A damaged workbook fails in openpyxl in any number of ways.
        raise InputError(
            f"this is not a readable .xlsx workbook ({quoted(str(error))}); save it again, without a password"
        ) from None
    if survey.hidden:
        warn(f"hidden rows and columns are read like any other; the first is {survey.hidden[0]}")
    return [make_row(line, cells) for line, cells in enumerate(grid, 1)]


def _check_size(data: bytes) -> None:
    # zipfile never yields more of a member than its stated size.
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
            raise InputError(
                f"unpacked, the file is larger than the limit of {limits.FILE_BYTES // 2**20} MiB"
            )


def _chosen(sheets: list[Any], name: str | None) -> tuple[Any, _Survey]:
    if name is None:
        candidates = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    elif not (candidates := [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]):
        raise unknown("sheet", name, [sheet.title for sheet in sheets], "--sheet")
    filled = []
    for sheet in candidates:
        with sheet._get_source() as source:
            if (survey := _survey(source)).height:
                filled.append((sheet, survey))
        if len(filled) > 1:
            titles = ", ".join(quoted(sheet.title) for sheet in candidates[:10])
            raise InputError(f"the workbook has several sheets ({titles}); choose one with --sheet")
    if not filled:
        raise InputError("the sheet is empty")
    check_area(filled[0][1].height, filled[0][1].width)
    return filled[0]


def _survey(source: IO[bytes]) -> _Survey:
    survey, line = _Survey(), 0
    for _, element in iterparse(source):
        tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
        if tag == "mergeCell":
            survey.merged.append(element.attrib["ref"])
        elif tag == "col" and is_hidden:
            survey.hidden.append(f"column {int(element.attrib['min'])}")
        elif tag == "row":
            line, column = int(element.get("r", line + 1)), 0
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
                parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
                is_unsaved = (
                    "f" in parts and not parts.get("v") and not (cell.get("t") == "str" and "v" in parts)
                )
                if is_unsaved:
                    survey.unsaved.append((line, column))
                if is_unsaved or parts.get("v") or "is" in parts:
                    survey.height, survey.width = max(survey.height, line), max(survey.width, column)
            if is_hidden and survey.height == line:
                survey.hidden.append(f"row {line}")
            element.clear()
    return survey


def _fill_merged(grid: list[list[str]], survey: _Survey) -> None:
    area = 0
    margin = min((column for row in grid for column, cell in enumerate(row) if cell), default=0)
    for reference in survey.merged:
        left, top, right, bottom = (int(bound or 1) for bound in range_boundaries(reference))
        right, bottom = min(right, survey.width), min(bottom, len(grid))
        if left > right or top > bottom:
            continue
        area += (bottom - top + 1) * (right - left + 1)
        if area > survey.height * survey.width:
            raise InputError("merged cells overlap")
        value = grid[top - 1][left - 1]
        # A title starts at the table's left edge, and has its row to itself.
        is_title = left <= margin + 1 and not any(grid[top - 1][right:])
        if not is_title:
            for row in grid[top - 1 : bottom]:
                row[left - 1 : right] = [value] * (right - left + 1)


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return f"{value.date()} {_text(value.time())}".removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else trim(str(value))
