"""Applying a layout. Each cell is read as the layout says, or refused."""

from __future__ import annotations

import re
from collections import Counter

from flint import fmpq

from ejrm.formats.ballot_table.layout import Layout, joined
from ejrm.formats.ballot_table.marks import are_marks, meaning, split
from ejrm.formats.ballot_table.ranges import read_ranges
from ejrm.formats.election import Ballots, Election
from ejrm.formats.spreadsheet import SheetRow, check_area, check_saved
from ejrm.model.cake import merged
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.numbers import exact, positive, whole


def apply(layout: Layout) -> Election:
    marked = [c for c in layout.columns if layout.cells == "marks" or _is_mixed_in(layout, c)]
    # Each choice in a list takes a position after the columns, as if it had a column of marks.
    choices: dict[str, int] = {}
    voters: dict[object, tuple[str, int | fmpq, set[int], int]] = {}
    fates, known = {}, {layout.voter, layout.weight, *layout.names, *layout.unused}
    holds_marks = dict.fromkeys(layout.columns, False) | dict.fromkeys(marked, True)
    for row, name in zip(layout.rows, _names(layout)):
        approved = set()
        with at(line=None if layout.turned else row.line):
            for column, cell in enumerate(row.cells):
                if not cell or column in known:
                    continue
                if holds_marks.get(column, True):
                    if _approves(layout, row, column, column in holds_marks):
                        approved.add(column)
                    continue
                check_saved(cell)
                for choice in split(cell, layout.separator, layout.marks):
                    good = f"{layout.headings[column]} {choice}" if layout.cells == "grid" else choice
                    approved.add(choices.setdefault(good, len(layout.headings) + len(choices)))
            weight, key = _weight(layout, row), row.line if layout.voter is None else row.cell(layout.voter)
            if not key:
                raise InputError("the row names no voter in the column of --voter-column")
            voter = voters.setdefault(key, (name, weight, set(), row.line))
            if voter[1] != weight:
                raise InputError(f"the voter {quoted(key)} has another weight on {layout.place(voter[3])}")
            voter[2].update(approved)
        fates[row.line] = "ballots" if layout.voter is None else "ballots, joined by voter"
        fates[row.line] = fates[row.line] if weight else "left out: weight 0"
    check_area(len(voters), len(choices))
    headings = [*layout.headings, *choices]
    with at(line=layout.header[0].line if layout.header and not layout.turned else None):
        check_saved("".join(headings))
        named = {column: headings[column] for column in (*marked, *choices.values())}
        goods, intervals, city = read_ranges(named, layout.options.ranges, layout.written)
    ballots = Ballots(list(goods.values()))
    for name, weight, approved, line in voters.values():
        piece = merged(intervals[column] for column in approved if column in intervals)
        listed = [goods[column] for column in sorted(approved) if column in goods]
        bundle = ballots.bundle(listed, layout.place(line), piece)
        ballots.add_weighted(bundle, weight, name and read_name(name), layout.place(line))
    if choices:
        shown = ", ".join(map(quoted, list(choices)[:8])) + ", ..." * (len(choices) > 8)
        warn(
            f"the cells are read as lists of choices, {len(choices):,} in all ({shown}); "
            "an option that nobody chose is not among them"
        )
    roles = dict.fromkeys(layout.columns, "choices") | {c: "a good" if c in goods else "cake" for c in marked}
    cake = max((end for _, end in intervals.values()), default=0)
    return ballots.election(cake=cake, city=city, account=layout.account(fates, roles))


def _is_mixed_in(layout: Layout, column: int) -> bool:
    return layout.cells == "mixed" and are_marks(set(layout.filled(column)) - layout.marks.keys() or {""})


def _approves(layout: Layout, row: SheetRow, column: int, is_read: bool) -> bool:
    cell = row.cells[column]
    if is_read:
        if (stated := layout.marks.get(cell.casefold())) is not None:
            return stated
        if (said := layout.options.maybe if meaning(cell) == "maybe" else meaning(cell)) in ("yes", "no"):
            return said == "yes"
        if cell == layout.headings[column] or cell in layout.parts[column]:
            return True
    with at(line=row.lines[column] if row.lines else row.line):
        check_saved(cell)
        if not is_read:
            raise InputError(f"column {column + 1} holds {quoted(cell)} but has no heading")
        cause = (
            "is not a mark (1 or 0, x, yes or no); if it is one, name it with --yes or --no. If the column "
        )
        cause += "is no good, give it to --name-column, --weight-column or --ignore"
        if meaning(cell) == "maybe":
            cause = "is neither yes nor no; say how it counts with --maybe yes or --maybe no"
        raise InputError(f"{quoted(cell)} under {quoted(layout.headings[column])} {cause}")


def _names(layout: Layout) -> list[str]:
    names = [layout.label(row) or row.cell(layout.voter) for row in layout.rows]
    check_saved("".join(names))
    ids = [row.cell(layout.voter) or joined(row, layout.ids) for row in layout.rows]
    holders = Counter(name for name, _ in set(zip(names, ids)))
    return [f"{name} ({key})" if key and holders[name] > 1 else name for name, key in zip(names, ids)]


def _weight(layout: Layout, row: SheetRow) -> int | fmpq:
    if layout.weight is None or not (cell := row.cell(layout.weight)):
        return 1
    heading = layout.headings[layout.weight]
    is_count = heading.lower().rstrip(":?. ") == "count"
    with at(heading):
        check_saved(cell)
        separator = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell)
        if separator and (is_count or separator[1] != {",": ".", ";": ","}.get(layout.delimiter)):
            raise InputError(
                f"{quoted(cell)} could be a decimal or have a thousands separator; write it without one"
            )
        if not (number := exact(cell.replace(",", ".").removesuffix("" if is_count else "%"))):
            return 0
        return whole(number) if is_count else positive(number)
