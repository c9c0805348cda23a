"""Rows and columns that are well formed, but probably not voters or goods."""

from __future__ import annotations

import re

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.table import Table
from ejrm.formats.ballot_table.totals import is_odd_one
from ejrm.formats.spreadsheet import SheetRow
from ejrm.model.errors import InputError, quoted, warn


def drop_annotations(table: Table) -> None:
    """Rows that say something about the options: who won, what they cost, their share of the votes."""
    if table.options.totals == "no" or table.marked[:1] == [0]:
        return

    def is_annotation(row: SheetRow) -> bool:
        cells = [cell for column in table.marked if (cell := row.cell(column))]
        label = table.label(row) or row.cell(0)
        return bool(cells and (words.ANNOTATION.fullmatch(label) or all(c.endswith("%") for c in cells)))

    kept = []
    for row in table.rows:
        if is_annotation(row):
            warn(
                f"line {row.line}, {quoted(row.cell(0))}, describes the options and is ignored; "
                "if it is a ballot, pass --totals no"
            )
        else:
            kept.append(row)
    table.rows = kept


def report_ambiguities(table: Table) -> None:
    headings = [table.headings[column] for column in table.marked if column not in table.chosen]
    if not table.options.voters and len(headings) > 1 and all(map(words.NUMBERED_VOTER.fullmatch, headings)):
        raise InputError(
            f"{quoted(headings[0])} could be a voter or a good; "
            "say where the voters are with --voters rows or --voters columns"
        )
    for heading in filter(words.STATUS.fullmatch, headings):
        warn(f"the column {quoted(heading)} is read as a good; if it is none, leave it out with --ignore")
    labels = [table.label(row) for row in table.rows]
    if table.count is None and labels and _look_like_counts(labels):
        warn(
            f"{quoted(labels[0])} is read as the name of one voter; a column of numbers of voters is headed count"
        )
    bare = [row for row in table.rows if len(row.cells) == 1 and row.width > 1 and table.label(row)]
    if heading_like := next((row for row in bare if is_odd_one(row.cells[0], labels)), None):
        warn(
            f"line {heading_like.line} has only the name {quoted(heading_like.cells[0])}; it counts as an empty ballot"
        )


def _look_like_counts(labels: list[str]) -> bool:
    if all(
        re.fullmatch(r"\d+ ?(x|\u00d7|voters?|votes?|agents?|people|ballots?)", label, re.I)
        for label in labels
    ):
        return True
    # Ids are distinct, and nearly always rise.
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 5]
    return len(numbers) == len(labels) and numbers != sorted(numbers)
