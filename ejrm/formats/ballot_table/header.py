"""Finding the header: below titles, over several rows, or down the side."""

from __future__ import annotations

import re
from itertools import pairwise, takewhile

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.layout import Layout, Sign, is_full
from ejrm.formats.ballot_table.marks import are_marks, is_mark
from ejrm.formats.ballot_table.ranges import rejoined
from ejrm.formats.ballot_table.written import is_written
from ejrm.formats.election import TableOptions
from ejrm.formats.spreadsheet import SheetRow, check_area, make_row
from ejrm.model.cake import interval_readings
from ejrm.model.errors import InputError, at, quoted, warn

_HEADER_ROWS = 4


def propose_header(rows: list[SheetRow], delimiter: str, options: TableOptions) -> Layout:
    layout = Layout(options, delimiter, is_written(rows, delimiter, options), rows=_without_margin(rows))
    depth, is_free = options.header, not is_full(options) and not layout.written
    if options.voters != "columns":
        _skip_stated(layout)
    if not any(row.cells for row in layout.rows):
        raise InputError("the table has no header row")
    if options.voters == "columns" or (is_free and depth != 0):
        titles = layout.rows[: _header_position(layout.rows)]
        layout.skip(titles, "above the header")
        if any(row.cells for row in titles):
            warn(f"what stands above line {layout.rows[0].line} is read as a title, and left out")
    top = layout.rows[0]
    with at(line=top.line):
        if not layout.written and depth != 0:
            layout.rows[0] = make_row(top.line, rejoined(top.cells, delimiter))
        layout.tool, signed = ("", 1) if layout.written else _tool(layout.rows)
        if options.voters == "columns" or (is_free and not layout.tool and not options.cells):
            side = _side_header_depth(layout)
            if side:
                signed, layout.turned, layout.skipped = side, True, {}
                layout.rows = _transposed(layout.rows, side if depth is None else depth)
                _skip_stated(layout)
    if depth is None:
        depth = signed if layout.tool or layout.turned or layout.written else _header_depth(layout.rows)
        if depth > 1 and not layout.turned:
            warn(f"lines {top.line} to {layout.rows[depth - 1].line} are read together as the header")
    elif layout.tool and depth != signed and is_free:
        raise InputError(f"this export from {layout.tool} has {signed} rows of headings", keys=("--header",))
    layout.header, layout.rows = layout.rows[:depth], layout.rows[depth:]
    _name_columns(layout)
    repeats = [row.cells for row in layout.header if not all(map(is_mark, row.cells))]
    again = [row for row in layout.rows if row.cells in repeats]
    if (
        again
        and is_free
        and (layout.tool or any(map(words.is_reserved, top.cells)) or _has_marks(layout.rows))
    ):
        warn(f"{layout.place(again[0].line)} repeats the header; such rows are left out")
        layout.skip(again, "the header again")
    return layout


def _has_marks(rows: list[SheetRow]) -> bool:
    cells = [cell for row in rows for cell in row.cells if cell]
    return any(is_mark(cell) and cell != "1" for cell in cells)


def _skip_stated(layout: Layout) -> None:
    for entry in (entry.strip() for text in layout.options.skip_rows for entry in text.split(",")):
        if entry != "none":
            span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", entry)
            rows = [r for r in layout.rows if span and int(span[1]) <= r.line <= int(span[2] or span[1])]
            if not rows:
                raise InputError(f"{quoted(entry)} names no row; write them as 1,7-9", keys=("--skip-rows",))
            layout.skip(rows, "--skip-rows")


def _tool(rows: list[SheetRow]) -> tuple[str, int]:
    """The survey tool whose header this is, and its number of rows."""
    top, second = rows[0].cells, rows[1].cells if rows[1:] else []
    for depth, row in enumerate(rows[:3], 1):
        if any(cell.startswith('{"ImportId"') for cell in row.cells):
            return "Qualtrics", depth
    if any(
        a != b and a.lower() == b.lower().replace(" ", "") and words.METADATA.fullmatch(a)
        for a, b in zip(top, second)
    ):
        return "Qualtrics", 2
    if second and not second[0]:
        echoes = (a == b and not is_mark(a) for row in rows[2:] for a, b in zip(row.cells, second))
        is_export = words.METADATA.fullmatch(top[0]) and any(h.lower().startswith("collector") for h in top)
        if is_export or (any(echoes) and (top[0] or rows[2].cells != second)):
            return "SurveyMonkey", 2
    return "REDCap" if any(map(words.CHECKBOX.search, top)) else "", 1


def _name_columns(layout: Layout) -> None:
    """Join each column's headings. One that is left out, as under merged cells, carries on from the left."""
    previous, short = [""] * len(layout.header), []
    for column in range(max((len(row.cells) for row in layout.header + layout.rows), default=0)):
        parts = [row.cell(column) for row in layout.header[: 2 if layout.tool else None]]
        parts = [part for part in parts if not (layout.tool and part.startswith('{"ImportId"'))]
        first = next((level for level, part in enumerate(parts) if part), 0)
        own = [p for p in parts if not layout.tool and (words.is_reserved(p) or words.TOTAL.fullmatch(p))]
        previous = previous if own else previous[:first] + parts[first:]
        layout.parts.append((parts if own else previous) or [""])
        heading = own[-1] if own else " ".join(dict.fromkeys(filter(None, previous)))
        heading = parts[0] if layout.tool == "Qualtrics" and parts else heading
        layout.headings.append(heading if layout.header else str(column + 1))
        short.append(words.option(layout.tool, layout.parts[-1]))
    for column, option in enumerate(short):
        if option and not words.FREE_TEXT.search(layout.headings[column]):
            layout.parts[column] = [*layout.parts[column], option]
            if short.count(option) == 1:
                layout.headings[column] = option
    if layout.delimiter == "," and all(row.width < len(layout.headings) for row in layout.rows):
        # A decimal comma without quotes makes two headings of one, and the header longer than every row.
        for left, right in pairwise(layout.headings):
            if right.isdigit() and re.fullmatch(r"[\d.]+\s*(\.\.|[-\u2013]|to)\s*\d+", left[:100]):
                raise InputError(f"a decimal comma splits {quoted(f'{left},{right}')}; write a decimal point")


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
        # In rows of choices without a header, a short first row is no title.
        recurs = any(cells[0] in row.cells for row in rows[following:] if cells[0] and is_narrow)
        if recurs or words.are_numbers(cells) or special or below_is_ballot or spans_columns or not is_narrow:
            return position
    return filled[0]


def _header_depth(rows: list[SheetRow]) -> int:
    """A further header row has no voter's name and few marks, and ballots follow it."""
    top = rows[0].cells
    is_grouping = len(set(top)) < len(top) and any(map(words.is_reserved, rows[1].cells if rows[1:] else ()))
    if top[0] and not words.is_reserved(top[0]) and not is_grouping:
        return 1
    if rows[1:] and all(top) and len(set(top)) == len(top) and any(map(is_mark, filter(None, rows[1].cells))):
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


def _side_header_depth(layout: Layout) -> int:
    """How many columns on the left name the options, if the voters are in columns. Otherwise 0."""
    rows, voters = layout.rows, layout.options.voters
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
            layout.signs.append(Sign(ambiguity, {"voters": "rows"}, [{"voters": "columns"}]))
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
    return [make_row(column, cells, lines) for column, cells in enumerate(turned, 1)]
