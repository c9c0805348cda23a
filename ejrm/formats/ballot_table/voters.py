"""From rows to ballots: who votes, with what weight, and for what."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from flint import fmpq

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.marks import meaning
from ejrm.formats.ballot_table.table import Table, joined
from ejrm.formats.election import Ballots, Election
from ejrm.formats.spreadsheet import SheetRow, check_saved
from ejrm.model.cake import Interval, merged
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, warn
from ejrm.model.numbers import exact, positive, whole


def drop_padding(table: Table) -> None:
    """Drop empty rows, unless they could be ballots, and the comments below a poll."""
    for position, row in enumerate(table.rows):
        if len(row.cells) == 1 and words.COMMENTS.fullmatch(row.cells[0]) and table.marked[:1] != [0]:
            if not any(meaning(cell) == "yes" for below in table.rows[position:] for cell in below.cells[1:]):
                warn(f"the comments from line {row.line} on are not read as ballots")
                del table.rows[position:]
            break
    spells_no = any(cell and meaning(cell) == "no" for row in table.rows for cell in row.cells)
    if table.names or table.ids or table.skipped or table.count is not None or spells_no:
        table.rows = [row for row in table.rows if row.cells]
    elif empty := [row.line for row in table.rows if not row.cells]:
        warn(
            f"{len(empty)} rows without marks (the first on line {empty[0]}) count as empty ballots; "
            "delete any that are not"
        )
    if sum(not table.label(row) for row in table.rows) * 2 < len(table.rows):
        for row in table.rows:
            if not table.label(row) and all(meaning(cell) == "no" for cell in row.cells):
                warn(f"line {row.line} has no name and approves nothing; it counts as an empty ballot")
    for row in table.rows:
        # An empty ballot counts towards n, so a footnote that passed for one could change a verdict.
        is_bare = len(row.cells) == 1 and table.marked[:1] != [0] and table.count != 0
        if is_bare and (spells_no or row.width == 1 or words.TOTAL.fullmatch(row.cells[0])):
            warn(f"line {row.line} has only the name {quoted(row.cells[0])}; it counts as an empty ballot")


def collect(table: Table, goods: dict[int, str], intervals: dict[int, Interval]) -> Election:
    ballots = Ballots(list(goods.values()))
    for heading in table.headings if not table.written else ():
        check_saved(heading)
    unmarked = {*table.names, *table.ids, table.count, *table.skipped}
    marked, approves, weightless = set(table.marked), _approving(table), []
    for row, name in zip(table.rows, _names(table)):
        with at(line=row.line):
            approved = []
            for column, cell in enumerate(row.cells):
                if cell and column not in unmarked:
                    if column not in marked or cell not in approves:
                        raise _refusal(table, row, column)
                    if approves[cell]:
                        approved.append(column)
            if not (weight := _weight(table, row)):
                weightless.append(row.line)
                continue
            piece = merged(intervals[column] for column in approved if column in intervals)
            listed = [goods[column] for column in approved if column in goods]
            ballots.add(ballots.bundle(listed, f"line {row.line}", piece), weight, name and read_name(name))
    if weightless:
        warn(f"ballots of weight 0 are left out: {len(weightless):,}, the first on line {weightless[0]}")
    return ballots.election(cake=max((end for _, end in intervals.values()), default=0))


def _approving(table: Table) -> dict[str, bool]:
    """Whether each mark in the table approves. What is not settled is left out."""
    marked = set(table.marked)
    cells = {cell for row in table.rows for column, cell in enumerate(row.cells) if column in marked}
    found = {meaning(cell) for cell in cells if cell}
    settled: dict[str | None, bool] = {"yes": True, "no": False}
    if table.options.maybe:
        settled["maybe"] = table.options.maybe == "yes"
    if "cross" in found:
        settled["cross"] = "yes" not in found
        if settled["cross"]:
            warn("crosses are the only marks that could approve, so they are read as approval")
    approves = {cell: settled[meaning(cell)] for cell in cells if meaning(cell) in settled}
    letters = cells & {"x", "X"}
    others = [cell for cell, approval in approves.items() if approval and cell not in letters]
    ballots = [row for row in table.rows if any(map(row.cell, marked))] if letters and others else []
    is_full = all(row.cell(column) for row in ballots for column in marked)
    has_ticks = any(not cell.isascii() or (is_full and cell.isalpha()) for cell in others)
    if letters and has_ticks and "no" not in found:
        warn(
            f"beside {quoted(min(others))}, x is read as {'no ' if is_full else ''}approval; "
            "if that is wrong, write 1 and 0"
        )
        approves |= dict.fromkeys(letters, not is_full)
    return approves


def _refusal(table: Table, row: SheetRow, column: int) -> InputError:
    cell, heading = row.cells[column], "".join(table.headings[column : column + 1])
    line = row.lines[column] if row.lines else row.line
    with at(line=line):
        check_saved(cell)
    if not heading:
        return InputError(f"column {column + 1} holds {quoted(cell)} but has no heading", line=line)
    if meaning(cell) == "maybe":
        cause = "is neither yes nor no; say how it counts with --maybe yes or --maybe no"
    else:
        cause = (
            "is not a mark (1 or 0, x, yes or no, true or false); a column of names is headed name, and one of "
            "counts is headed count; --ignore and --columns pick columns, and --voters columns turns the table"
        )
    return InputError(f"{quoted(cell)} under {quoted(heading)} {cause}", line=line)


def _names(table: Table) -> list[str]:
    """An id tells namesakes apart, and gives away a voter who comes back under another name."""
    names = [table.label(row) for row in table.rows]
    if table.written:
        return names
    for name in names:
        check_saved(name)
    emails = [
        column for column in table.skipped if words.EMAIL.fullmatch("".join(table.headings[column:][:1]))
    ]
    for column in (*(table.ids if table.names else ()), *emails):
        if repeats := [cell for cell, times in Counter(table.filled(column)).items() if times > 1]:
            warn(f"the voter {quoted(repeats[0])} is listed more than once; each ballot counts")
    spellings = Counter(" ".join(name.casefold().split()) for name in set(names))
    if alike := [name for name, times in spellings.items() if times > 1]:
        warn(f"the name {quoted(alike[0])} is spelled in several ways; each ballot counts")
    if not table.names or not table.ids:
        return names
    ids, holders = [joined(row, table.ids) for row in table.rows], defaultdict(set)
    for name, number in zip(names, ids):
        holders[name].add(number)
    return [
        f"{name} ({number})" if number and len(holders[name]) > 1 else name
        for name, number in zip(names, ids)
    ]


def _weight(table: Table, row: SheetRow) -> int | fmpq:
    if table.count is None or not (cell := row.cell(table.count)):
        return 1
    heading = table.headings[table.count]
    is_count = heading.lower().startswith("count")
    with at(heading):
        check_saved(cell)
        if separator := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", cell):
            decimal_mark = {",": ".", ";": ","}.get(table.delimiter)
            if is_count or separator[1] != decimal_mark:
                raise InputError(
                    f"{quoted(cell)} could be a decimal or have a thousands separator; write it without one"
                )
        if not (number := exact(cell.replace(",", ".").removesuffix("" if is_count else "%"))):
            return 0
        return whole(number) if is_count else positive(number)
