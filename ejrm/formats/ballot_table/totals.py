"""Proposing the rows that are no ballots, and the columns that hold totals."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.layout import Layout, Sign, is_full
from ejrm.formats.ballot_table.marks import are_marks, meaning
from ejrm.formats.spreadsheet import UNSAVED, SheetRow
from ejrm.model.errors import quoted, warn

# Doodle writes yes:if need be:no.
_COUNT = re.compile(r"(\d{1,18})(?:[.,]0+|:\d+:\d+|\s*\(\+?\d+\))?")
_FIGURE = re.compile(r"\d[\d.,:/()+% ]*")
_COUNTED = (("yes",), ("yes", "maybe"), ("yes", "cross"))


def propose_rows(layout: Layout) -> None:
    if is_full(layout.options):
        return
    if not layout.written:
        _padding(layout)
    holds_marks = any(
        meaning(cell) in ("yes", "cross") for row in layout.rows for cell in _cells(layout, row)
    )
    if layout.options.totals != "no" and holds_marks and layout.header and not layout.tool:
        _total_columns(layout)
        _total_rows(layout)
    labels = [layout.label(row) for row in layout.rows]
    spells_no = any(cell and meaning(cell) == "no" for row in layout.rows for cell in row.cells)
    is_named = 2 * sum(map(bool, labels)) > len(labels)
    # An empty ballot counts towards n, so a footnote that passed for one could change a verdict.
    for row, label in zip(layout.rows, labels) if not layout.written else ():
        if is_named and not label and all(meaning(cell) == "no" for cell in row.cells):
            warn(f"{layout.place(row.line)} has no name and approves nothing; it counts as an empty ballot")
        elif row.cells == [label] and (spells_no or row.width == 1 or _is_odd_one(label, labels)):
            warn(f"{layout.place(row.line)} has only the name {quoted(label)}; it counts as an empty ballot")


def _padding(layout: Layout) -> None:
    for position, row in enumerate(layout.rows):
        if len(row.cells) == 1 and words.COMMENTS.fullmatch(row.cells[0]) and 0 not in layout.columns:
            if not any(
                meaning(cell) == "yes" for below in layout.rows[position:] for cell in below.cells[1:]
            ):
                warn(f"the comments from {layout.place(row.line)} on are not read as ballots")
                layout.skip(layout.rows[position:], "comments")
            break
    empty = [row for row in layout.rows if not row.cells]
    spells_no = any(cell and meaning(cell) == "no" for row in layout.rows for cell in row.cells)
    if layout.names or layout.unused or (layout.weight, layout.voter) != (None, None) or spells_no:
        layout.skip(empty, "empty")
    elif empty:
        first = layout.place(empty[0].line)
        warn(
            f"{len(empty)} rows without marks (the first on {first}) count as empty ballots; see --skip-rows"
        )


def _total_columns(layout: Layout) -> None:
    options = layout.options
    rows = [row for row in layout.rows if not _is_labelled(_label(layout, row))]
    labelled = [c for c in layout.columns if words.TOTAL.fullmatch(layout.headings[c])]
    # Totals without a heading follow the last column that has one.
    ends = [max(layout.columns) + 1, max(layout.columns), min(layout.columns)]
    taken = {layout.weight, layout.voter, *layout.names, *layout.unused}
    for column in dict.fromkeys([*labelled, *ends]) if not options.columns else ():
        cells, heading = [row.cell(column) for row in rows], "".join(layout.headings[column : column + 1])
        others = [other for other in layout.columns if other != column and other not in labelled]
        if column in taken or column in layout.unused or not others or not _are_figures(cells):
            continue
        adds_up, name = _column_adds_up(rows, column, others), quoted(heading or column + 1)
        if column not in labelled and not (adds_up and others[1:]):
            continue
        is_sure = column in labelled or not heading
        is_sure = is_sure or _stands_out(cells, (row.cell(other) for row in rows for other in others))
        if not is_sure and not (rows[1:] and _is_odd_one(heading, [layout.headings[c] for c in others])):
            continue
        if layout.written or not (is_sure or options.totals):
            warn(f"{name} is read as a good; if it holds totals, pass --totals yes")
        elif not adds_up and are_marks(cells) and not options.totals:
            cause = f"the column {name} could be a good, or totals that do not add up"
            layout.signs.append(Sign(cause, {"totals": "no"}, [{"totals": "yes"}]))
        else:
            warn(f"the column {name} is not a good: it holds totals or other figures; see --totals no")
            layout.columns = [other for other in layout.columns if other != column]
            layout.unused[column] = "totals" if adds_up or options.totals else "numbers"
    count = layout.weight
    if count is None or options.weight_column or layout.written or layout.headings[count].lower() != "count":
        return
    if set(layout.filled(count)) - {"1"} and _column_adds_up(rows, count, layout.columns):
        cause = f"the column {quoted(layout.headings[count])} could be numbers of voters, or totals"
        if options.totals:
            warn(f"the column {quoted(layout.headings[count])} holds totals, and is left out")
            layout.weight, layout.unused[count] = None, "totals"
        elif count > layout.columns[-1]:
            layout.signs.append(Sign(cause, {"totals": "no"}, [{"totals": "yes"}]))
        else:
            warn(f"{cause}; it is read as numbers of voters, unless you pass --totals yes")


def _total_rows(layout: Layout) -> None:
    """A row that could be a ballot is left out only if no person could have its label, or on request."""
    asked, doubtful, before = layout.options.totals, [], len(layout.skipped)
    suspects = {
        row.line for row in layout.rows if _is_labelled(_label(layout, row)) or _is_shares(layout, row)
    }
    ballots = [row for row in layout.rows if row.line not in suspects]
    marks = {cell for row in ballots for cell in _cells(layout, row)}
    for row in [row for row in layout.rows if row.line in suspects and ballots]:
        label, cells, where = _label(layout, row), _cells(layout, row), layout.place(row.line)
        is_total = bool(words.TOTAL.fullmatch(label))
        adds_up = is_total and _row_adds_up(layout, row, ballots)
        is_ballot = not _are_figures(cells) and (is_total or not any(map(_FIGURE.search, cells)))
        is_ballot, is_personal = is_ballot or are_marks(cells), words.PERSONAL.fullmatch(label)
        if layout.written:
            if not adds_up or row is not layout.rows[-1]:
                continue
            if label.lower().rstrip(":") not in ("total", "totals", "grand total"):
                warn(f"{quoted(label)} is read as a voter; if {where} holds totals, pass --totals yes")
                continue
        elif not any(cells) or (is_total and not _are_figures(cells)):
            continue
        elif is_ballot and (not asked or (is_personal and len(suspects) > 1)):
            is_odd = _are_figures(cells) and _stands_out(cells, marks) and label.lower() == "count"
            fits = adds_up if is_total else not is_personal or _marks_winners(layout, row, ballots)
            if not fits or (is_personal and not is_odd and not label.lower().startswith("winner")):
                doubtful.append(row)
                continue
        what = "describes the options" if not is_total else "holds totals"
        what += ", but not the sums of the ballots," * (is_total and not adds_up)
        warn(f"{where}, {quoted(label)}, {what} and is left out; if it is a ballot, pass --totals no")
        layout.skip([row], "totals" if is_total else "it describes the options")
    for row, others in ((ballots[-1], ballots[:-1]), (ballots[0], ballots[1:])) if ballots[1:] else ():
        cells, label = _cells(layout, row), layout.label(row)
        if layout.written or "totals" in layout.skipped.values() or not _are_figures(cells):
            continue
        if not any(map(_value, cells)) or not _row_adds_up(layout, row, others):
            continue
        labels = [layout.label(other) for other in others]
        is_listed, where = len(others) > 1 and all(labels), layout.place(row.line)
        if _stands_out(cells, (c for o in others for c in _cells(layout, o))) or (is_listed and not label):
            is_listed, asked = True, "yes"
        if is_listed and asked and not (layout.options.totals and len(layout.skipped) > before and label):
            warn(f"{where} holds totals and is left out; if it is a ballot, pass --totals no")
            layout.skip([row], "totals")
        elif is_listed and _is_odd_one(label, labels):
            warn(f"{quoted(label)} is read as a voter; if {where} holds totals, pass --totals yes")
    if doubtful:
        lines, labels = [str(row.line) for row in doubtful], [quoted(_label(layout, r)) for r in doubtful]
        cause = f"{layout.place(doubtful[0].line)}: {', '.join(labels[:5])} could be a voter, "
        cause += "or describe the options (see --totals no)"
        if layout.options.skip_rows:
            warn(f"{cause}; it is read as a voter, as --skip-rows does not name it")
            return
        is_alone = not layout.options.totals and len(layout.skipped) == before and not layout.unused
        rivals = [{"skip_rows": (",".join(some),)} for some in (lines, lines[1:][-1:]) if some]
        layout.signs.append(Sign(cause, {"totals": "no"} if is_alone else {"skip_rows": ("none",)}, rivals))


def _is_labelled(label: str) -> bool:
    return bool(words.TOTAL.fullmatch(label) or words.ANNOTATION.fullmatch(label))


def _is_shares(layout: Layout, row: SheetRow) -> bool:
    return {cell[-1] for cell in _cells(layout, row) if cell} == {"%"}


def _label(layout: Layout, row: SheetRow) -> str:
    return layout.label(row) or ("" if 0 in layout.columns else row.cell(0))


def _marks_winners(layout: Layout, row: SheetRow, ballots: list[SheetRow]) -> bool:
    """It follows the ballots, and marks just the goods that most approve."""
    won: dict[bool, list[int]] = {True: [], False: []}
    for column in layout.columns:
        won[bool(_value(row.cell(column)))].append(sum(_value(other.cell(column)) for other in ballots))
    return row.line > ballots[-1].line and min(won[True], default=0) > max(won[False], default=len(ballots))


def _is_odd_one(label: str, others: list[str]) -> bool:
    """Small tables add up by chance, so a label that is plainly one of a series is no total."""
    if len(label) < 2 or any(map(str.isdigit, label)):
        return False
    return not (label.islower() and all(other.isalpha() and other.islower() for other in others))


def _cells(layout: Layout, row: SheetRow) -> list[str]:
    return [row.cell(column) for column in layout.columns]


def _are_figures(cells: list[str]) -> bool:
    return any(cells) and all(cell in ("", "-", UNSAVED) or _FIGURE.fullmatch(cell) for cell in cells)


def _stands_out(cells: list[str], others: Iterable[str]) -> bool:
    """These figures are no marks, or everyone else approves with a sign or a word."""
    approvals = {cell[0].isdigit() for cell in others if meaning(cell) == "yes"}
    return not are_marks(cells) or approvals == {False}


@lru_cache(maxsize=4096)
def _value(cell: str, counted: tuple[str, ...] = ("yes",)) -> int:
    return int(count[1]) if (count := _COUNT.fullmatch(cell)) else int(meaning(cell) in counted)


def _column_adds_up(rows: list[SheetRow], column: int, others: list[int]) -> bool:
    # The corner beside a row of totals is often left empty.
    rows = rows[:-1] if len(rows) > 2 and not rows[-1].cell(column) else rows
    return any(
        all(_equals(row.cell(column), sum(_value(row.cell(c), counted) for c in others)) for row in rows)
        for counted in _COUNTED
    )


def _row_adds_up(layout: Layout, row: SheetRow, others: list[SheetRow]) -> bool:
    weightings = ([1] * len(others), [_value(other.cell(layout.weight) or "1") for other in others])
    return any(
        all(
            _equals(row.cell(c), sum(w * _value(other.cell(c), counted) for w, other in zip(weights, others)))
            for c in layout.columns
        )
        for weights in weightings[: 1 if layout.written else 2]
        for counted in _COUNTED
    )


def _equals(cell: str, total: int) -> bool:
    return (cell in ("", "-") or bool(_COUNT.fullmatch(cell))) and _value(cell) == total
