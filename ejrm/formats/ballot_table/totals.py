"""Rows and columns of totals, known by their label or by adding up."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.marks import is_mark, meaning
from ejrm.formats.ballot_table.table import Table
from ejrm.formats.spreadsheet import UNSAVED, SheetRow
from ejrm.model.errors import InputError, quoted, warn

# Doodle writes yes:if need be:no.
_COUNT = re.compile(r"(\d{1,18})(?:[.,]0+|:\d+:\d+|\s*\(\+?\d+\))?")
_FIGURE = re.compile(r"\d[\d.,:/()+% ]*")
# With any other label, a last row in the form that ejrm writes is a voter.
_NEVER_WRITTEN = ("total", "totals", "sum", "grand total")


def drop_total_columns(table: Table) -> None:
    if table.options.totals == "no":
        return
    ballots = [row for row in table.rows if not _is_labelled(table, row)]
    labelled = [
        column
        for column in table.marked
        if column not in table.chosen and words.TOTAL.fullmatch(table.headings[column])
    ]
    for column in labelled:
        cells = [row.cell(column) for row in ballots]
        others = [other for other in table.marked if other not in labelled]
        if not others or not _are_figures(cells):
            continue
        if _is_plain(cells) and not _column_adds_up(ballots, column, others) and not table.options.totals:
            raise _doubt(f"the column {quoted(table.headings[column])}", "a good")
        _drop_column(table, column)
    if len(table.marked) > 1:
        beyond = len(table.headings)
        for column in dict.fromkeys((beyond, *table.marked[-1:], *table.marked[:1])):
            cells = [row.cell(column) for row in ballots]
            others = [other for other in table.marked if other != column]
            if column in table.chosen or not _are_figures(cells):
                continue
            rest = (row.cell(other) for row in ballots for other in others)
            if len(others) < 2 or not _column_adds_up(ballots, column, others):
                continue
            if column == beyond or _stands_out(cells, rest):
                _drop_column(table, column)
            elif len(ballots) > 1 and is_odd_one(table.headings[column], [table.headings[c] for c in others]):
                if table.options.totals:
                    _drop_column(table, column)
                else:
                    warn(
                        f"{quoted(table.headings[column])} is read as a good; if it holds totals, pass --totals yes"
                    )
    _check_count(table, ballots)


def _check_count(table: Table, ballots: list[SheetRow]) -> None:
    """A column headed count may count voters, or each voter's approvals."""
    column = table.count
    if column is None or table.headings[column].lower() != "count" or not table.marked:
        return
    if all(row.cell(column) in ("", "1") for row in ballots) or not _column_adds_up(
        ballots, column, table.marked
    ):
        return
    if table.options.totals == "yes":
        table.count = None
        _drop_column(table, column)
    elif column > table.marked[-1]:
        raise _doubt(f"the column {quoted(table.headings[column])}", "numbers of voters", fits=True)
    else:
        warn(
            f"{quoted(table.headings[column])} is read as numbers of voters; if it holds totals, pass --totals yes"
        )


def _drop_column(table: Table, column: int) -> None:
    heading = table.headings[column] if column < len(table.headings) else ""
    warn(
        f"the column {quoted(heading or column + 1)} holds totals and is not a good; if it is, pass --totals no"
    )
    table.marked = [other for other in table.marked if other != column]
    table.skipped.add(column)


def drop_total_rows(table: Table) -> None:
    if table.options.totals == "no" or len(table.rows) < 2 or not table.marked:
        return
    if table.written:
        _check_written(table)
        return
    labelled: list[SheetRow] = []
    ballots: list[SheetRow] = []
    for row in table.rows:
        is_suspect = _is_labelled(table, row) and _are_figures(_cells(table, row))
        (labelled if is_suspect else ballots).append(row)
    dropped = []
    for row in labelled:
        if _row_adds_up(table, row, ballots):
            _announce(row)
        elif table.options.totals or not _is_plain(_cells(table, row)):
            warn(f"line {row.line} is not read as a ballot: it holds totals, but not the sums of the ballots")
        else:
            raise _doubt(f"the row {quoted(table.label(row))}", "a voter", line=row.line)
        dropped.append(row)
    for row, others in ((ballots[-1], ballots[:-1]), (ballots[0], ballots[1:])) if len(ballots) > 1 else ():
        if not dropped and _is_unlabelled_total(table, row, others):
            _announce(row)
            dropped.append(row)
    identities = set(map(id, dropped))
    table.rows = [row for row in table.rows if id(row) not in identities]


def _check_written(table: Table) -> None:
    *ballots, last = table.rows
    if _is_labelled(table, last) and _row_adds_up(table, last, ballots, weighted=False):
        if last.cell(0).lower().rstrip(":") in _NEVER_WRITTEN:
            _announce(last)
            table.rows = ballots
        else:
            warn(
                f"{quoted(last.cell(0))} is read as a voter; if line {last.line} holds totals, pass --totals yes"
            )


def _is_unlabelled_total(table: Table, row: SheetRow, others: list[SheetRow]) -> bool:
    cells = _cells(table, row)
    if not _are_figures(cells) or not any(map(_value, cells)) or not _row_adds_up(table, row, others):
        return False
    if _stands_out(cells, (cell for other in others for cell in _cells(table, other))):
        return True
    label, labels = table.label(row), [table.label(other) for other in others]
    if len(others) > 1 and all(labels):
        if table.options.totals or not label:
            return True
        if is_odd_one(label, labels):
            warn(f"{quoted(label)} is read as a voter; if line {row.line} holds totals, pass --totals yes")
    return False


def is_odd_one(label: str, others: list[str]) -> bool:
    """Small tables add up by chance, so a label that is plainly one of a series is no total."""
    if len(label) < 2 or any(map(str.isdigit, label)):
        return False
    return not (label.islower() and all(other.isalpha() and other.islower() for other in others))


def _announce(row: SheetRow) -> None:
    warn(f"line {row.line} holds totals and is not read as a ballot; if it is one, pass --totals no")


def _doubt(what: str, otherwise: str, fits: bool = False, line: int | None = None) -> InputError:
    return InputError(
        f"{what} could be {otherwise}, or totals{'' if fits else ' that do not add up'}; "
        "pass --totals no to keep it, or --totals yes to leave it out",
        line=line,
    )


def _is_labelled(table: Table, row: SheetRow) -> bool:
    columns = {*table.names, *table.ids} or {0} - set(table.marked[:1])
    label = next(filter(None, map(row.cell, sorted(columns))), "" if 0 in table.marked[:1] else row.cell(0))
    return bool(words.TOTAL.fullmatch(label))


def _cells(table: Table, row: SheetRow) -> list[str]:
    return [row.cell(column) for column in table.marked]


def _are_figures(cells: list[str]) -> bool:
    return any(cells) and all(cell in ("", "-", UNSAVED) or _FIGURE.fullmatch(cell) for cell in cells)


def _is_plain(cells: list[str]) -> bool:
    return all(map(is_mark, cells))


def _stands_out(cells: list[str], others: Iterable[str]) -> bool:
    """These figures are no marks, or everyone else approves with a sign or a word."""
    if not _is_plain(cells):
        return True
    approvals = {cell for cell in others if meaning(cell) == "yes"}
    return bool(approvals) and not any(cell[0].isdigit() for cell in approvals)


@lru_cache(maxsize=4096)
def _value(cell: str, counted: tuple[str, ...] = ("yes",)) -> int:
    return int(count[1]) if (count := _COUNT.fullmatch(cell)) else int(meaning(cell) in counted)


_COUNTED = (("yes",), ("yes", "maybe"), ("yes", "cross"))


def _column_adds_up(rows: list[SheetRow], column: int, others: list[int]) -> bool:
    # The corner beside a row of totals is often left empty.
    rows = rows[:-1] if len(rows) > 2 and not rows[-1].cell(column) else rows
    return any(
        all(_equals(row.cell(column), sum(_value(row.cell(c), counted) for c in others)) for row in rows)
        for counted in _COUNTED
    )


def _row_adds_up(table: Table, row: SheetRow, others: list[SheetRow], weighted: bool = True) -> bool:
    weightings = [[1] * len(others)]
    if weighted and table.count is not None:
        weightings.append([_value(other.cell(table.count) or "1") for other in others])
    return any(
        all(
            _equals(row.cell(c), sum(w * _value(other.cell(c), counted) for w, other in zip(weights, others)))
            for c in table.marked
        )
        for weights in weightings
        for counted in _COUNTED
    )


def _equals(cell: str, total: int) -> bool:
    return (cell in ("", "-") or bool(_COUNT.fullmatch(cell))) and _value(cell) == total
