"""The form that ejrm writes. No name has a special meaning in it, so that every saved table reads back."""

from __future__ import annotations

from itertools import pairwise

from ejrm.engines.index import index_of
from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.columns import select
from ejrm.formats.ballot_table.table import Table
from ejrm.formats.election import TableOptions
from ejrm.formats.spreadsheet import SheetRow, write_rows
from ejrm.model.errors import quoted, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import spell


def write(instance: Instance, with_alpha: bool) -> str:
    index = index_of(instance)
    cells = [f"{spell(start)}..{spell(end)}" for start, end in pairwise(index.cuts)]
    rows = [["name", "count", *instance.goods, *cells]]
    for agent in instance.agents:
        marks = ["1" if amount else "0" for amount in index.amounts(agent.approves)]
        rows.append([agent.name, spell(agent.count), *marks])
    return write_rows(rows)


def is_written(rows: list[SheetRow], delimiter: str, options: TableOptions) -> bool:
    if delimiter != "," or not rows or rows[0].cells[:2] != ["name", "count"] or not all(rows[0].cells):
        return False
    width = len(rows[0].cells)
    return (
        options.voters != "columns"
        and options.totals != "yes"
        and all(
            len(row.cells) == width and row.cells[1].isdigit() and {"0", "1"}.issuperset(row.cells[2:])
            for row in rows[1:]
        )
    )


def written_table(rows: list[SheetRow], options: TableOptions) -> Table:
    table = Table(rows[0].line, rows[0].cells, rows[1:], ",", options, written=True, names=[0], count=1)
    select(table)
    columns = set(range(2, len(table.headings)))
    table.marked = sorted((table.chosen or columns) - table.skipped - {0, 1})
    table.count = None if 1 in table.skipped else 1
    table.skipped = {1, *columns} - set(table.marked)
    for column in table.marked:
        heading = table.headings[column]
        if not options.totals and column not in table.chosen and words.TOTAL.fullmatch(heading):
            warn(f"{quoted(heading)} is read as a good; if it holds totals, pass --totals yes")
    return table
