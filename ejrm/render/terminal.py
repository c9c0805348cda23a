"""Laying out lines for the terminal, and verdicts as such lines."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sympy import Rational

from ejrm.definitions.rule import Rule, rule_named
from ejrm.definitions.verdict import Report, Verdict
from ejrm.model.bundle import Bundle
from ejrm.model.family import outline_of, point_text
from ejrm.model.instance import Instance
from ejrm.model.numbers import exact, rounded_up
from ejrm.render.remarks import remark, verdict_title
from ejrm.render.words import bundle_text, counted, number, printable

if TYPE_CHECKING:
    from ejrm.questions.family import FamilyReport

WIDTH = 100
MOST_ROWS = 30


def wrapped(text: str, first: str = "", rest: str | None = None) -> list[str]:
    indent = " " * len(first) if rest is None else rest
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in cells]


def within(shown: str, ends: tuple[Rational, Rational]) -> str:
    """A radius around a number as it is shown, which has been rounded itself."""
    value, (low, high) = exact(shown), map(exact, ends)
    return rounded_up(max(value - low, high - value), 2)


def rule_title(rule: str | Rule) -> str:
    return rule_named(rule).label


def report_lines(instance: Instance, report: Report, rule: str | Rule | None) -> Iterator[str]:
    source = "Allocation" if rule is None else f"{rule_title(rule)} gives"
    yield from wrapped(
        f"{source} {bundle_text(report.allocation)}, of size {number(report.allocation.size)}.", "", "  "
    )
    for note in report.notes:
        yield from wrapped(note)
    yield ""
    for verdict in report.verdicts.values():
        yield from verdict_lines(instance, report.allocation, verdict)


def family_lines(name: str, report: FamilyReport, rule: Rule | None) -> Iterator[str]:
    family, outline = report.family, outline_of(report.family)
    given = f" with {' and '.join(family.given)}" if family.given else ""
    counts = f"{counted(outline.n, 'agent')}, {counted(len(outline.goods), 'good')}"
    yield from wrapped(f"{name}: {counts}, for all real {', '.join(family.parameters)}{given}", "", "  ")
    if rule is None:
        parts = [*report.allocation["goods"], *(f"[{a}, {b}]" for a, b in report.allocation["cake"])]
        yield from wrapped(f"Allocation {{{', '.join(parts)}}}.", "", "  ")
    else:
        yield f"The outcome of {rule_title(rule)} is judged."
    yield from wrapped(" ".join(report.notes))
    yield ""
    for verdict in report.verdicts.values():
        point, ranges = verdict.parameters, verdict.ranges or ()
        yield f"{verdict_title(verdict)}: {verdict.status}" + ("" if point else f" ({verdict.reason})")
        for status in ("holds", "violated", "undecided") if verdict.status != "holds" else ():
            if own := [str(part) for part in ranges if part.status == status]:
                yield from wrapped("for " + " or ".join(own), f"  {status.capitalize():<10}")
        if point and len(point) == 1 and not ranges:
            yield "  Ranges    not found; it may fail at other values too"
        if point and verdict.allocation is not None:
            rows = [("At", f"{point_text(point)}, where the allocation is {bundle_text(verdict.allocation)}")]
            rows += remark(family.member(point), verdict.allocation, replace(verdict, allocation=None))
            for heading, sentence in rows:
                yield from wrapped(sentence, f"  {heading:<10}")


def verdict_lines(instance: Instance, allocation: Bundle, verdict: Verdict) -> Iterator[str]:
    reason = "" if verdict.witness else f" ({verdict.reason})"
    yield f"{verdict_title(verdict)}: {verdict.status}{reason}"
    for heading, sentence in remark(instance, allocation, verdict):
        yield from wrapped(sentence, f"  {heading:<10}")
