"""The form that ejrm writes. No name has a special meaning in it, so that every saved table reads back."""

from __future__ import annotations

from itertools import pairwise

from ejrm.engines.index import index_of
from ejrm.formats.election import TableOptions
from ejrm.formats.spreadsheet import SheetRow, write_rows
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
