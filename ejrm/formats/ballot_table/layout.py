"""The layout of a table: what each row and column is for, and what its cells hold."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from ejrm.formats.ballot_table import words
from ejrm.formats.election import Account, TableOptions
from ejrm.formats.spreadsheet import SheetRow
from ejrm.model.errors import unknown


class Sign(NamedTuple):
    """A reason to doubt a layout, with the options that keep it, and those of its rivals."""

    cause: str
    keep: dict[str, Any] | None
    rivals: list[dict[str, Any]]


@dataclass
class Layout:
    options: TableOptions
    delimiter: str
    # It has the very form that ejrm writes, in which any name may stand for a good or a voter.
    written: bool = False
    # The voters were in columns. A row's `line` is then the number of its column.
    turned: bool = False
    # Qualtrics, SurveyMonkey or REDCap, if the header shows it.
    tool: str = ""
    header: list[SheetRow] = field(default_factory=list)
    rows: list[SheetRow] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)
    # For each column: its name, and its cells in the header.
    headings: list[str] = field(default_factory=list)
    parts: list[list[str]] = field(default_factory=list)
    names: list[int] = field(default_factory=list)
    voter: int | None = None
    weight: int | None = None
    columns: list[int] = field(default_factory=list)
    unused: dict[int, str] = field(default_factory=dict)
    cells: str = "marks"
    separator: str | None = None
    # Whether a text approves, where its usual meaning does not say.
    marks: dict[str, bool] = field(default_factory=dict)
    signs: list[Sign] = field(default_factory=list)

    def filled(self, column: int) -> list[str]:
        return [cell for row in self.rows if (cell := row.cell(column))]

    @cached_property
    def ids(self) -> list[int]:
        """The columns of names that only tell namesakes apart, if there are others."""
        return [column for column in self.names if words.is_id(self.headings[column])]

    def label(self, row: SheetRow) -> str:
        return joined(row, (c for c in self.names if c not in self.ids)) or joined(row, self.ids)

    def place(self, line: int) -> str:
        return f"{'column' if self.turned else 'line'} {line}"

    def skip(self, rows: list[SheetRow], reason: str) -> None:
        self.skipped |= {row.line: reason for row in rows}
        self.rows = [row for row in self.rows if row.line not in self.skipped]

    @cached_property
    def _index(self) -> dict[tuple[int, str], list[int]]:
        index = defaultdict(list)
        for column, (heading, parts) in enumerate(zip(self.headings, self.parts)):
            keys = {(0, heading), (1, heading.casefold()), (2, str(column + 1)), (2, f"#{column + 1}")}
            keys |= {(3, text.casefold()) for part in parts for text in (part, words.question(part))}
            for rank, text in keys:
                index[rank, unicodedata.normalize("NFC", text)].append(column)
        return index

    def _matches(self, name: str) -> list[int]:
        name = unicodedata.normalize("NFC", name.strip())
        keys = [(0, name), *((rank, name.casefold()) for rank in (1, 2, 3))]
        return next(filter(None, map(self._index.get, keys)), []) if name else []

    def find(self, wanted: Iterable[str], option: str) -> list[int]:
        """Each entry is a heading, a question, a column's number, or several with commas between."""
        columns: set[int] = set()
        for entry in wanted:
            for name in [entry] if self._matches(entry) else entry.split(","):
                if not self._matches(name):
                    raise unknown("column", name.strip(), filter(None, self.headings), option)
                columns.update(self._matches(name))
        return sorted(columns)

    def refer(self, *columns: int | None) -> str:
        """What `find` takes for just these columns."""

        def name(column: int) -> str:
            texts = (self.headings[column], str(column + 1))
            plain = (t for t in texts if t.isprintable() and "," not in t and len(t) < 30 and t != "none")
            return next((t for t in plain if self._matches(t) == [column]), f"#{column + 1}")

        return ",".join(name(column) for column in columns if column is not None) or "none"

    def stated(self) -> TableOptions:
        """The options that state this layout in full."""
        return replace(
            self.options,
            voters="columns" if self.turned else self.options.voters,
            header=len(self.header),
            skip_rows=(",".join(map(str, sorted(self.skipped))) or "none",),
            name_column=(self.refer(*self.names),),
            weight_column=self.refer(self.weight),
            columns=(self.refer(*self.columns),),
            cells=self.cells,
            separator=self.separator,
            yes=tuple(text for text, approves in self.marks.items() if approves),
            no=tuple(text for text, approves in self.marks.items() if not approves),
        )

    def account(self, ballots: dict[int, str], goods: dict[int, str]) -> Account:
        fates = {row.line: "headings" for row in self.header} | ballots
        fates |= {line: f"left out: {reason}" for line, reason in self.skipped.items()}
        rows = []
        for fate, group in groupby(sorted(fates), fates.get):
            first, *rest = group
            where = self.place(first).replace(" ", "s ") + f"-{rest[-1]}" if rest else self.place(first)
            rows.append((where, str(fate)))
        roles = {column: f"left out: {reason}" for column, reason in self.unused.items()} | goods
        roles |= dict.fromkeys(self.names, "names")
        roles |= {c: role for c, role in ((self.weight, "weights"), (self.voter, "voters")) if c is not None}
        kind = "row" if self.turned else "column"
        columns = [
            (f"{kind} {column + 1}" + f" ({heading})" * bool(heading), roles.get(column, "left out: empty"))
            for column, heading in enumerate(self.headings)
        ]
        return Account(tuple(rows), tuple(columns), self.stated().words())


def is_full(options: TableOptions) -> bool:
    """Whether the options leave no row or column to detection."""
    needed = {"header", "skip_rows", "name_column", "weight_column", "columns", "cells"}
    return needed <= options.given().keys()


def joined(row: SheetRow, columns: Iterable[int]) -> str:
    return " ".join(filter(None, map(row.cell, columns)))
