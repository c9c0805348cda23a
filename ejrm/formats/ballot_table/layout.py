"""Finding the header: below titles, over several rows, or down the side."""

from __future__ import annotations

from itertools import pairwise, takewhile

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.marks import are_marks, is_mark
from ejrm.formats.ballot_table.ranges import rejoined
from ejrm.formats.ballot_table.table import Table
from ejrm.formats.election import TableOptions
from ejrm.formats.spreadsheet import SheetRow, check_area, make_row
from ejrm.model.cake import interval_readings
from ejrm.model.errors import InputError, at, quoted, warn

_HEADER_ROWS = 4


def arrange(rows: list[SheetRow], delimiter: str, options: TableOptions) -> Table:
    rows = _without_margin(rows)
    rows = rows[_header_position(rows) :]
    with at(line=rows[0].line):
        rows[0] = make_row(rows[0].line, rejoined(rows[0].cells, delimiter))
        if depth := _side_header_depth(rows, options.voters):
            rows = _transposed(rows, depth)
        elif (depth := _header_depth(rows)) > 1:
            warn(f"lines {rows[0].line} to {rows[depth - 1].line} are read together as the header")
    headings = _stacked(rows[:depth]) if depth > 1 else rows[0].cells
    repeats = [row.cells for row in rows[:depth] if not all(map(is_mark, row.cells))]
    body = [row for row in rows[depth:] if row.cells not in repeats]
    return Table(rows[0].line, headings, body, delimiter, options)


def _without_margin(rows: list[SheetRow]) -> list[SheetRow]:
    margin = min((len(list(takewhile("".__eq__, row.cells))) for row in rows if row.cells), default=0)
    return [SheetRow(row.line, row.cells[margin:], row.width - margin) for row in rows] if margin else rows


def _header_position(rows: list[SheetRow]) -> int:
    """Skip titles: rows above the last one that is as wide, and has no marks, before the ballots begin."""
    filled = [
        position for position, row in enumerate(rows) if row.cells and not row.cells[0].startswith("# ")
    ]
    if not filled:
        raise InputError("the table has no header row")
    for position, following in pairwise(filled):
        cells, below = rows[position].cells, rows[following].cells
        special = any(map(words.is_reserved, cells)) and not cells[0].endswith(":")
        below_is_ballot = all(map(is_mark, below[1:] if len(below) > 1 else below))
        is_narrow = sum(map(bool, cells)) == 1 or len(cells) < len(below)
        spans_columns = not cells[0] and (not below[0] or sum(map(bool, cells)) > 1)
        if special or below_is_ballot or spans_columns or not is_narrow:
            return position
    return filled[0]


def _header_depth(rows: list[SheetRow]) -> int:
    """A further header row has no voter's name and few marks, and ballots follow it."""
    top = rows[0].cells
    is_grouping = len(set(top)) < len(top) and any(map(words.is_reserved, rows[1].cells if rows[1:] else ()))
    if top[0] and not words.is_reserved(top[0]) and not is_grouping:
        return 1
    if (
        len(rows) > 1
        and all(top)
        and len(set(top)) == len(top)
        and any(map(is_mark, filter(None, rows[1].cells)))
    ):
        return 1
    depth = 1
    for row in rows[1:_HEADER_ROWS]:
        filled = [cell for cell in row.cells[1:] if cell]
        if (row.cell(0) and not words.is_reserved(row.cell(0))) or 2 * sum(map(is_mark, filled)) >= len(
            filled
        ):
            break
        depth += 1
    return depth if any(cell and is_mark(cell) for row in rows[depth:] for cell in row.cells[1:]) else 1


def _stacked(rows: list[SheetRow]) -> list[str]:
    """Join each column's headings. One that is left out, as under merged cells, carries on from the left."""
    headings, previous = [], [""] * len(rows)
    for column in range(max(len(row.cells) for row in rows)):
        parts = [row.cell(column) for row in rows]
        first = next((level for level, part in enumerate(parts) if part), 0)
        own = [part for part in parts if words.is_reserved(part) or words.TOTAL.fullmatch(part)]
        if own:
            headings.append(own[-1])
            continue
        previous = previous[:first] + parts[first:]
        headings.append(" ".join(dict.fromkeys(filter(None, previous))))
    return headings


def _side_header_depth(rows: list[SheetRow], voters: str | None) -> int:
    """How many columns on the left name the options, if the voters are in columns. Otherwise 0."""
    if voters == "rows":
        return 0
    top, body = rows[0].cells, [row for row in rows[1:] if row.cells]

    def holds_labels(column: int) -> bool:
        cells = [cell for row in body if (cell := row.cell(column))]
        if words.OPTION.fullmatch(top[column]) or words.MOMENT.fullmatch(top[column]):
            return not are_marks(cells)
        if column > 0 and top[column]:
            return bool(cells) and not any(is_mark(cell) or cell.isdigit() for cell in cells)
        return 2 * sum(map(is_mark, cells)) < len(cells)

    depth = len(list(takewhile(holds_labels, range(min(len(top), _HEADER_ROWS)))))
    if voters == "columns":
        return max(depth, 1)
    if not 0 < depth < len(top) or any(words.NAME.fullmatch(h) or words.ID.fullmatch(h) for h in top):
        return 0
    side = top[:depth]
    if any(map(words.OPTION.fullmatch, side)) and not any(map(words.SLOT.match, top[depth:])):
        warn(
            f"{quoted(side[0])} lists the options, so each column is read as a voter; if not, pass --voters rows"
        )
        return depth
    labels = [label for row in body if (label := row.cell(0)) and not words.TOTAL.fullmatch(label)]
    lists_slots = not any(side) and labels and all(map(_is_slot, labels))
    if (lists_slots or all(map(words.MOMENT.fullmatch, side))) and not any(map(_is_slot, top[depth:])):
        ambiguity = f"{quoted(body[0].cell(0))} could label a ballot or be an option to vote on"
        if [heading.lower() for heading in side] == ["date"]:
            warn(f"{ambiguity}; each row is read as a voter, unless you pass --voters columns")
        elif are_marks([cell for row in body[:1] for cell in row.cells[depth:]]):
            raise InputError(f"{ambiguity}; say where the voters are with --voters rows or --voters columns")
    return 0


def _is_slot(label: str) -> bool:
    return bool(words.SLOT.match(label) or interval_readings(label))


def _transposed(rows: list[SheetRow], depth: int) -> list[SheetRow]:
    rows = [row for row in rows if row.cells]
    width = max(len(row.cells) for row in rows)
    check_area(len(rows), width)
    turned = [[row.cell(column) for row in rows] for column in range(width)]
    for cells in turned[:depth]:
        cells[0] = ""
    lines = [row.line for row in rows]
    return [make_row(rows[0].line, cells, lines) for cells in turned]
