"""A CSV ballot table: a row for each agent, and a column for each good or interval of cake."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise

from flint import fmpq

from ejrm.formats.election import Ballots, Election, Options
from ejrm.formats.spreadsheet import Row, read_rows, write_rows
from ejrm.model.cake import Interval, merged, read_interval
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import positive, spell, whole

_YES = {"1", "1.0", "1,0", "1.00", "1,00", "x", "\u2713", "\u2714"}
_YES |= {"y", "yes", "true", "ja", "wahr", "oui", "vrai"}
_NO = {"", "0", "0.0", "0,0", "0.00", "0,00", "-", "n", "no", "false", "nein", "falsch", "non", "faux"}
_NAME_HEADINGS = ("name", "agent", "voter", "voter_id", "voter id", "id")
_COUNT_HEADINGS = ("count", "weight")
_TOTAL_LABELS = ("total", "totals", "sum", "grand total")
_NOTE_HEADINGS = re.compile(r"(note|remark|comment)s?|timestamp|date|e-?mail( address)?", re.IGNORECASE)
_NUMBER = r"-?[\d.,][\d.,/eE+-]*"
_INTERVAL = re.compile(
    rf"({_NUMBER}?)\s*(?:\.\.|\u2026)\s*({_NUMBER})|\[\s*({_NUMBER}?)\s*(?:;|,)\s*({_NUMBER})\s*\]"
)


@dataclass
class _Header:
    cells: list[str]
    name: int | None = None
    count: int | None = None
    goods: dict[int, str] = field(default_factory=dict)
    intervals: dict[int, Interval] = field(default_factory=dict)
    notes: set[int] = field(default_factory=set)


def read(text: str, options: Options) -> Election:
    rows, delimiter = read_rows(text)
    start = _header_position(rows)
    with at(line=rows[start].line):
        header = _read_header(rows[start].cells, rows[start + 1 :])
    ballots = Ballots(list(header.goods.values()))
    for row in _ballot_rows(header, rows[start + 1 :]):
        with at(line=row.line):
            _add(ballots, header, row, delimiter)
    return ballots.election(cake=max((end for _, end in header.intervals.values()), default=0))


def write(instance: Instance, with_alpha: bool) -> str:
    index = index_of(instance)
    cells = [f"{spell(start)}..{spell(end)}" for start, end in pairwise(index.cuts)]
    rows = [["name", "count", *instance.goods, *cells]]
    for agent in instance.agents:
        marks = ["1" if amount else "0" for amount in index.amounts(agent.approves)]
        rows.append([agent.name, spell(agent.count), *marks])
    return write_rows(rows)


def _is_mark(cell: str) -> bool:
    return cell.lower() in _YES or cell.lower() in _NO


def _holds_marks(rows: list[Row], column: int) -> bool:
    filled = [cell for row in rows if (cell := row.cell(column))]
    return bool(filled) and all(map(_is_mark, filled))


def _header_position(rows: list[Row]) -> int:
    """Skip titles: rows above the last one that is as wide, and has no marks, before the ballots begin."""
    filled = [
        position for position, row in enumerate(rows) if row.cells and not row.cells[0].startswith("# ")
    ]
    if not filled:
        raise InputError("the table has no header row")
    for position, following in pairwise(filled):
        cells, below = rows[position].cells, rows[following].cells
        special = any(cell.lower() in (*_NAME_HEADINGS, *_COUNT_HEADINGS) for cell in cells)
        below_is_ballot = all(map(_is_mark, below[1:] if len(below) > 1 else below))
        is_narrow = sum(map(bool, cells)) == 1 or len(cells) < len(below)
        if special or below_is_ballot or not is_narrow:
            return position
    return filled[0]


def _read_header(cells: list[str], rows: list[Row]) -> _Header:
    header = _Header(cells)
    folded = [cell.lower() for cell in cells]
    header.name = next((folded.index(heading) for heading in _NAME_HEADINGS if heading in folded), None)
    header.count = next((folded.index(heading) for heading in _COUNT_HEADINGS if heading in folded), None)
    seen = set()
    for column, cell in enumerate(cells):
        if column in (header.name, header.count):
            continue
        with at(f"column {column + 1}"):
            if interval := _INTERVAL.fullmatch(cell):
                ends = [end.replace(",", ".") for end in interval.groups() if end]
                header.intervals[column] = read_interval(ends)
            elif _NOTE_HEADINGS.fullmatch(cell) and not _holds_marks(rows, column):
                warn(f"the column {quoted(cell)} is read as notes, not as a good")
                header.notes.add(column)
            elif cell:
                header.goods[column] = name = read_name(cell)
                if name in seen:
                    hint = "; is the header row missing?" if _is_mark(cell) else ""
                    raise InputError(f"the good {quoted(cell)} has two columns{hint}")
                seen.add(name)
            elif column == 0 and header.name is None and any(row.cell(0) for row in rows):
                header.name = 0  # Data frames write their row labels under an empty heading.
    if not header.goods and not header.intervals:
        raise InputError("the header row names no good and no interval of cake")
    return header


def _ballot_rows(header: _Header, rows: list[Row]) -> list[Row]:
    """Drop what a spreadsheet adds: empty rows, a repeated header and a row of totals."""
    rows = [row for row in rows if row.cells != header.cells or all(map(_is_mark, header.cells))]
    spells_no = any(cell.lower() in _NO and cell for row in rows for cell in row.cells)
    if header.name is not None or header.count is not None or spells_no:
        rows = [row for row in rows if row.cells]
    elif empty := [row.line for row in rows if not row.cells]:
        warn(
            f"{len(empty)} rows without marks (the first on line {empty[0]}) count as empty ballots; "
            "delete any that are not"
        )
    if len(rows) > 1 and _holds_totals(header, rows):
        warn(f"line {rows[-1].line} holds totals and is not read as a ballot")
        rows = rows[:-1]
    for row in rows:
        # An empty ballot counts towards n, so a footnote that passed for one could change a verdict.
        if header.name == 0 and len(row.cells) == 1 and (spells_no or row.width == 1):
            warn(f"line {row.line} has only the name {quoted(row.cells[0])}; it counts as an empty ballot")
    return rows


def _holds_totals(header: _Header, rows: list[Row]) -> bool:
    *ballots, last = rows
    return last.cell(header.name).lower().rstrip(":") in _TOTAL_LABELS and all(
        last.cell(column) in (str(approvals), "" if not approvals else None)
        for column in (*header.goods, *header.intervals)
        for approvals in [sum(row.cell(column).lower() in _YES for row in ballots)]
    )


def _add(ballots: Ballots, header: _Header, row: Row, delimiter: str) -> None:
    approved = []
    for column, cell in enumerate(row.cells):
        if not cell or column in (header.name, header.count) or column in header.notes:
            continue
        if column not in header.goods and column not in header.intervals:
            raise InputError(f"column {column + 1} holds {quoted(cell)} but has no heading")
        if cell.lower() in _YES:
            approved.append(column)
        elif cell.lower() not in _NO:
            raise InputError(
                f"{quoted(cell)} under {quoted(header.cells[column])} is not a mark (1 or 0, x, yes or no, true or "
                "false); a column of names is headed name, and one of counts is headed count"
            )
    goods = [header.goods[column] for column in approved if column in header.goods]
    piece = merged(header.intervals[column] for column in approved if column in header.intervals)
    name, count = row.cell(header.name), row.cell(header.count)
    weight: int | fmpq = 1
    if count and header.count is not None:
        with at(header.cells[header.count]):
            weight = _weight(count, header.cells[header.count].lower() == "count", delimiter)
    ballots.add(ballots.bundle(goods, f"line {row.line}", piece), weight, name and read_name(name))


def _weight(cell: str, is_count: bool, delimiter: str) -> int | fmpq:
    if separator := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell):
        decimal_mark = {",": ".", ";": ","}.get(delimiter)
        if is_count or separator[1] != decimal_mark:
            raise InputError(
                f"{quoted(cell)} could be a decimal or have a thousands separator; write it without one"
            )
    number = cell.replace(",", ".")
    return whole(number) if is_count else positive(number)
