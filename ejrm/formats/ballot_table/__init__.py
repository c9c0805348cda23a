"""A ballot table: a row for each agent, and a column for each good or interval of cake."""

from __future__ import annotations

from ejrm.formats.ballot_table.choices import spread_choices
from ejrm.formats.ballot_table.columns import assign_roles
from ejrm.formats.ballot_table.doubts import drop_annotations, voice_doubts
from ejrm.formats.ballot_table.layout import arrange
from ejrm.formats.ballot_table.ranges import read_headings
from ejrm.formats.ballot_table.totals import drop_total_columns, drop_total_rows
from ejrm.formats.ballot_table.voters import collect, drop_padding
from ejrm.formats.ballot_table.written import is_written, write, written_table
from ejrm.formats.election import Election, Options, TableOptions
from ejrm.formats.spreadsheet import Row, read_rows
from ejrm.model.errors import at

__all__ = ["read", "read_table", "write"]


def read(text: str, options: Options) -> Election:
    return read_table(*read_rows(text), options.table)


def read_table(rows: list[Row], delimiter: str, options: TableOptions) -> Election:
    if is_written(rows, delimiter, options):
        table = written_table(rows, options)
    else:
        table = arrange(rows, delimiter, options)
        with at(line=table.line):
            assign_roles(table)
            drop_padding(table)
            drop_annotations(table)
            spread_choices(table)
            drop_total_columns(table)
            voice_doubts(table)
    drop_total_rows(table)
    with at(line=table.line):
        goods, intervals = read_headings(table)
    return collect(table, goods, intervals)
