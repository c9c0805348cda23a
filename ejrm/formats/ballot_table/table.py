"""A table on its way from cells to ballots."""

from __future__ import annotations

from dataclasses import dataclass, field

from ejrm.formats.election import TableOptions
from ejrm.formats.spreadsheet import SheetRow


@dataclass
class Table:
    line: int
    headings: list[str]
    rows: list[SheetRow]
    delimiter: str
    options: TableOptions
    # It has the very form that ejrm writes, in which any name may stand for a good or a voter.
    written: bool = False
    # Columns by role. Those in `marked` stand for goods or cake, and those in `chosen` were asked for.
    names: list[int] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)
    count: int | None = None
    marked: list[int] = field(default_factory=list)
    chosen: set[int] = field(default_factory=set)
    skipped: set[int] = field(default_factory=set)

    def filled(self, column: int) -> list[str]:
        return [cell for row in self.rows if (cell := row.cell(column))]

    def label(self, row: SheetRow) -> str:
        return joined(row, self.names) or joined(row, self.ids)


def joined(row: SheetRow, columns: list[int]) -> str:
    return " ".join(filter(None, map(row.cell, columns)))
