"""Reading a ballot table, stage by stage."""

from __future__ import annotations

from ejrm.formats.ballot_table.ambiguities import drop_annotations, report_ambiguities
from ejrm.formats.ballot_table.choices import spread_choices
from ejrm.formats.ballot_table.columns import assign_roles
from ejrm.formats.ballot_table.layout import arrange
from ejrm.formats.ballot_table.ranges import read_headings
from ejrm.formats.ballot_table.totals import drop_total_columns, drop_total_rows
from ejrm.formats.ballot_table.voters import collect, drop_padding
from ejrm.formats.ballot_table.written import is_written, written_table
from ejrm.formats.election import Election, Options, TableOptions
from ejrm.formats.spreadsheet import SheetRow, read_rows
from ejrm.model.errors import at


def read(text: str, options: Options) -> Election:
    return read_table(*read_rows(text), options.table)


def read_table(rows: list[SheetRow], delimiter: str, options: TableOptions) -> Election:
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
            report_ambiguities(table)
    drop_total_rows(table)
    with at(line=table.line):
        goods, intervals = read_headings(table)
    return collect(table, goods, intervals)
