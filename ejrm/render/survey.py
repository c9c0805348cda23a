"""A survey as a table for the terminal, as CSV and as JSON."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ejrm.formats.spreadsheet import write_rows
from ejrm.model.numbers import spell
from ejrm.render.words import count_text, counted, printable, short

# Rows and the lines of a summary come as in the JSON document.
Record = Mapping[str, Any]

# How the two kinds of file begin, by which an earlier survey is known.
BEGINNINGS = (b"file,rule,completion,status,", b'{"rows": [')
_MOST_WARNINGS = 5
_WIDEST_PADDING = 60


def csv_text(rows: Sequence[Record], axioms: Sequence[str]) -> str:
    figures = ("voters", "goods", "budget", "spent", "voters_with_nothing")
    head = ["file", "rule", "completion", "status", *axioms, *figures, "share_with_nothing"]
    table = [[*head, "error", "reason", "warnings", "notes"]]
    for row in rows:
        cells = [row["file"], _rule(row), row["completion"], row["status"]]
        cells += [row["verdicts"].get(axiom) for axiom in axioms]
        cells += [spell(row[key]) if isinstance(row[key], int) else row[key] for key in figures]
        cells.append(row["share_with_nothing"] and f"{float(Fraction(row['share_with_nothing'])):.6f}")
        cells += [row["error"], row["reason"], " | ".join(row["warnings"]), " | ".join(row["notes"])]
        table.append([printable(cell or "") for cell in cells])
    return write_rows(table)


def row_lines(rows: Sequence[Record], axioms: Sequence[str]) -> list[str]:
    table = [["file", "rule", *axioms, "voters", "goods", "budget", "spent", "with nothing"]]
    for row in rows:
        cells = [row["file"], _rule(row)]
        cells += [row["verdicts"].get(axiom, "error" if row["error"] else "-") for axiom in axioms]
        cells += ["-" if row[key] is None else count_text(row[key]) for key in ("voters", "goods")]
        cells += ["-" if row[key] is None else short(row[key], 12) for key in ("budget", "spent")]
        share = row["share_with_nothing"]
        table.append([*cells, "-" if share is None else f"{float(Fraction(share)):.1%}"])
    return _aligned(table, 2 + len(axioms))


def summary_lines(summary: Sequence[Record]) -> list[str]:
    counts = ("holds", "violated", "undecided", "errors")
    table = [[_rule(line), line["axiom"], *(count_text(line[key]) for key in counts)] for line in summary]
    return _aligned([["rule", "axiom", *counts], *table], 2) if table else []


def trouble_lines(rows: Sequence[Record]) -> Iterator[str]:
    """Each error and each reason for an open verdict, once for each file."""
    for key, label in (("error", "error"), ("reason", "undecided")):
        rules: dict[tuple[str, str], list[str]] = {}
        for row in rows:
            if row[key]:
                rules.setdefault((row["file"], row[key]), []).append(_rule(row))
        for (file, message), names in rules.items():
            yield f"{label}: {file} ({', '.join(names)}): {message}"


def warning_lines(rows: Sequence[Record]) -> Iterator[str]:
    files: dict[str, dict[str, None]] = {}
    for row in rows:
        for warning in row["warnings"]:
            files.setdefault(warning, {})[row["file"]] = None
    for warning, (first, *others) in list(files.items())[:_MOST_WARNINGS]:
        yield f"warning: {first}{' and ' + counted(len(others), 'other file') if others else ''}: {warning}"
    if len(files) > _MOST_WARNINGS:
        yield f"warning: {len(files) - _MOST_WARNINGS:,} more; -o and --json keep each with its row"


def _rule(record: Record) -> str:
    return str(record["rule"] or "own")


def _aligned(table: list[list[str]], text_columns: int) -> list[str]:
    table = [[printable(cell) for cell in row] for row in table]
    widths = [min(_WIDEST_PADDING, max(map(len, column))) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in table
    ]
