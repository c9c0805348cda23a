"""Proposing what the cells hold: marks, lists or single choices."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise
from typing import Any

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.layout import Layout, Sign
from ejrm.formats.ballot_table.marks import NOTHING, are_marks, is_mark, meaning, outside_brackets, split
from ejrm.model.errors import InputError, quoted, warn


def propose_cells(layout: Layout) -> None:
    options = layout.options
    if both := {*map(str.casefold, options.yes)} & {*map(str.casefold, options.no)}:
        raise InputError(f"{quoted(min(both))} is given to both --yes and --no")
    layout.marks = {t.strip().casefold(): t in options.yes for t in (*options.yes, *options.no)}
    values = {column: set(layout.filled(column)) for column in layout.columns}
    if not options.columns and not options.cells:
        _set_numbers_aside(layout, values)
    layout.cells = options.cells or _kind(layout, values)
    if options.separator and layout.cells in ("marks", "single"):
        raise InputError(f"--separator is for lists, and these cells are read as --cells {layout.cells}")
    if layout.cells != "marks":
        values = {c: found for c, found in values.items() if layout.cells != "mixed" or not are_marks(found)}
    cells = set().union(*values.values())
    if layout.cells == "marks":
        _settle_crosses(layout, cells)
    elif layout.cells != "single":
        _propose_separator(layout, cells)
    if not layout.written:
        _check_columns(layout, values)
        _check_header(layout, cells)


def _set_numbers_aside(layout: Layout, values: dict[int, set[str]]) -> None:
    """One column of numbers beside others is no good. Whether it holds weights is asked later."""
    numeric = [
        column
        for column, found in values.items()
        if words.are_numbers(found)
        and not are_marks(found)
        and not words.CHOICE.fullmatch(heading := layout.headings[column])
        and not (heading.isdigit() or found & layout.marks.keys())
        and (words.WEIGHT.search(heading) or (len(found) > 1 and found - {"0", "1", "2"}))
    ]
    others = [found for column, found in values.items() if column not in numeric]
    if len(numeric) == 1 and any(others) and layout.header and not layout.tool:
        warn(f"the column {quoted(layout.headings[numeric[0]])} holds numbers, and is not a good")
        layout.unused[numeric[0]] = "numbers"
        layout.columns.remove(numeric[0])
        del values[numeric[0]]


def _kind(layout: Layout, values: dict[int, set[str]]) -> str:
    said = {c: {v for v in found if v.lower() not in NOTHING} for c, found in values.items()}
    strange = {
        c: {v for v in found if not is_mark(v) and v.casefold() not in layout.marks}
        for c, found in said.items()
    }
    if all(found <= {layout.headings[c], *layout.parts[c]} for c, found in strange.items()):
        strange = {c: set() for c in said}
    elif (
        layout.tool
        and len(said) > 1
        and all(len(f) < 2 and words.are_numbers(f | {"1"}) for f in said.values())
    ):
        # Each option's column holds its number where it was chosen.
        layout.marks |= {number: True for found in strange.values() for number in found}
        return "marks"
    elif all(layout.parts[c][1:] == ["Response"] for c in said) and not layout.options.separator:
        return "single"
    is_numbered = len(said) > 1 and all(words.CHOICE.fullmatch(layout.headings[c]) for c in said)
    if layout.options.separator or (any(strange.values()) and (is_numbered or not layout.header)):
        return "lists"
    if not any(strange.values()):
        return "marks"
    if words.are_numbers(set().union(*said.values())) and (len(said) > 1 or layout.tool):
        is_bare = all(layout.headings[c].isdigit() for c in said)
        return "lists" if is_bare or len(said) == 1 else "marks"
    lists = [
        c
        for c in said
        if strange[c] and (strange[c] == said[c] or re.search(r"[,;|\n]", "".join(strange[c])))
    ]
    if len(lists) == sum(map(bool, said.values())):
        return "lists"
    has_typos = any(strange[c] for c in said if c not in lists)
    return "mixed" if lists and layout.options.columns and not has_typos else "marks"


def _settle_crosses(layout: Layout, cells: set[str]) -> None:
    open_cells = sorted(cell for cell in cells if cell.casefold() not in layout.marks)
    found = {meaning(cell) for cell in open_cells} | {"yes" if yes else "no" for yes in layout.marks.values()}
    if crosses := [cell for cell in open_cells if meaning(cell) == "cross"]:
        layout.marks |= dict.fromkeys(crosses, "yes" not in found)
        if "yes" not in found:
            warn("crosses are the only marks that could approve, so they are read as approval")
    others = [cell for cell in open_cells if meaning(cell) == "yes" and cell.lower() != "x"]
    if others and {"x", "X"} & {*open_cells} and "no" not in found:
        is_full = all(len({bool(row.cell(c)) for c in layout.columns}) == 1 for row in layout.rows)
        if any(not cell.isascii() or (is_full and cell.isalpha()) for cell in others):
            layout.marks["x"] = not is_full
            warn(f"beside {quoted(others[0])}, x is read as {'no ' * is_full}approval; see --yes and --no")


def _propose_separator(layout: Layout, cells: set[str]) -> None:
    text = "\0".join(map(outside_brackets, cells))
    comma = "bare-comma" if layout.tool == "Qualtrics" else ", " if ", " in text else ","
    found = next((mark for mark in ";\n|" if mark in text and not layout.tool), comma)
    layout.separator = layout.options.separator or found.replace("\n", "newline")
    if layout.options.separator or layout.tool:
        return
    lists = {cell: split(cell, layout.separator, layout.marks) for cell in sorted(cells)}
    keep: dict[str, Any] = {"separator": layout.separator}
    if all(cell[0] + cell[-1] == "[]" for cell in cells):
        cause = "the brackets could enclose lists, or be part of the choices"
        layout.signs.append(Sign(cause, keep, [{"separator": "brackets"}]))
    elif found == ", ":
        cause = "a comma could separate two choices, or be part of one"
        bare = {part for cell in cells for part in split(cell, "bare-comma", layout.marks)}
        if re.search(r"\D,\S", text) and any(part not in bare for ps in lists.values() for part in ps):
            layout.signs.append(Sign(cause, keep, [{"separator": "bare-comma"}]))
        elif joins := _inseparable(
            [lists[cell] for c in layout.columns for cell in layout.filled(c) if cell in lists]
        ):
            rival = {"cells": "single"} if cells <= joins else {"yes": (*layout.options.yes, *sorted(joins))}
            layout.signs.append(Sign(cause, keep, [rival]))
    for mark in ("/", "+", "&", "space") if all(len(parts) < 2 for parts in lists.values()) else ():
        parted = [split(cell, mark, layout.marks) for cell in cells]
        uses = Counter(part for parts in parted for part in set(parts))
        shared = {part for part, times in uses.items() if times > 1}
        is_moved = len({(part, n) for ps in parted for n, part in enumerate(ps) if part in shared}) > len(
            shared
        )
        is_coded = mark == "space" and text == text.lower()
        if any(parts[1:] for parts in parted) and (is_coded or is_moved or shared & cells or len(shared) > 1):
            cause = f"{quoted(max(sorted(cells), key=len))} could be one choice or several"
            layout.signs.append(Sign(cause, {"cells": "single"}, [{"separator": mark}]))
            return


def _inseparable(lists: list[list[str]]) -> set[str]:
    """Neighbours in lists that could be the halves of one option, such as a weekday and a date."""
    uses = Counter(part for parts in lists for part in parts)
    pairs = Counter(pair for parts in lists for pair in pairwise(parts))
    filled = list(filter(None, lists))
    firsts, seconds = ({part for parts in filled for part in parts[n::2]} for n in (0, 1))
    if len(filled) > 1 and not firsts & seconds and not any(len(parts) % 2 for parts in filled):
        return {", ".join(pair) for parts in filled for pair in zip(parts[::2], parts[1::2])}
    return {
        f"{left}, {right}"
        for (left, right), times in pairs.items()
        if words.ONE_OPTION.match(f"{left}, {right}")
        or (times == uses[left] == uses[right] > 1)
        or (times == uses[right] and right[0].islower() and left.istitle() and " " not in left)
    }


def _check_header(layout: Layout, cells: set[str]) -> None:
    """Signs that the header is a ballot, or that a ballot is part of the header."""
    depth, headings = len(layout.header), [layout.headings[column] for column in layout.columns]
    uses: Counter[str] = Counter()
    if layout.cells != "marks":
        for column in layout.columns:
            uses.update(p for cell in layout.filled(column) for p in split(cell, layout.separator, {}))
    if depth and not layout.tool and not any(map(words.is_reserved, layout.headings)) and layout.headings[0]:
        named = {part for heading in headings for part in split(heading, layout.separator, {})}
        is_like = named & uses.keys() or (words.are_numbers(named) and words.are_numbers(uses))
        if (
            is_like
            or (not uses and {*headings} & cells and not are_marks(cells))
            or (are_marks(headings[1:]) and {*headings[1:]} <= cells)
        ):
            cause = f"{layout.place(layout.header[0].line)} could be the header or a ballot"
            layout.signs.insert(0, Sign(cause, {"header": depth}, [{"header": 0}]))
    firsts = layout.filled(0)
    if (
        not depth
        and layout.columns[1:]
        and 0 in layout.columns
        and firsts[2:]
        and all(uses[v] == 1 for v in firsts)
    ):
        rival: dict[str, Any] = {"name_column": (layout.refer(0),)}
        layout.signs.append(
            Sign("column 1 could hold choices or name the voters", {"name_column": ("none",)}, [rival])
        )
    for row in layout.header[1:] if layout.cells == "marks" and not layout.tool else ():
        if (
            are_marks([row.cell(column) for column in layout.columns])
            and layout.label(row)
            and layout.options.header
        ):
            cause = f"{layout.place(row.line)} is read as headings, but looks like a ballot"
            layout.signs.append(Sign(cause, layout.stated().given(), [{"header": layout.header.index(row)}]))
    for row in [*layout.rows[:1], *layout.rows[1:][-1:]] if uses else ():
        own = [p for c in layout.columns for p in split(row.cell(c), layout.separator, {}) if uses[p] == 1]
        labels = [row.cell(column) for column in range(len(layout.headings)) if column not in layout.columns]
        is_first = row is layout.rows[0]
        is_odd = any(words.is_reserved(label) or words.TOTAL.fullmatch(label) for label in labels)
        for column in range(len(layout.headings)) if is_first and len(layout.rows) > 2 else ():
            is_text = [not row.cell(column)[:1].isdigit() for row in layout.rows]
            is_odd |= (
                bool(row.cell(column))
                and is_text[0]
                and not any(is_text[1:])
                and column not in layout.unused.keys() - {0}
            )
        if own and (is_odd or any(part.endswith("?") or part.startswith("{") for part in own)):
            stated = layout.stated()
            skip = {"skip_rows": (*layout.options.skip_rows, str(row.line))}
            cause = f"only {layout.place(row.line)}, which looks like no ballot, chose {quoted(own[0])}"
            layout.signs.insert(0, Sign(cause, stated.given(), [{"header": depth + 1} if is_first else skip]))


def _check_columns(layout: Layout, values: dict[int, set[str]]) -> None:
    """Signs that the columns do not answer one question, or that their choices are marks."""
    options, signs = layout.options, layout.signs
    rivals: list[dict[str, Any]]
    questions: dict[str, list[int]] = {}
    for column in layout.columns:
        questions.setdefault(words.question(layout.parts[column][0]) if layout.tool else "", []).append(
            column
        )
    filled = [column for column, found in values.items() if found]
    choices = {c: {p for v in values[c] for p in split(v, layout.separator, layout.marks)} for c in filled}
    every = set().union(*choices.values())
    is_shared = sum(map(len, choices.values())) > len(every)
    is_grid = len(layout.columns) > 1 and all(layout.headings[c].endswith("]") for c in layout.columns)
    is_shared |= is_grid
    is_open = bool(layout.header) and not all(words.CHOICE.fullmatch(layout.headings[c]) for c in filled)
    if layout.cells != "marks" and is_open and not is_shared and not layout.tool and not options.cells:
        questions = {layout.headings[column]: [column] for column in filled}
    if len(questions) > 1 and not options.columns:
        cause = f"the columns answer several questions ({', '.join(map(quoted, list(questions)[:8]))})"
        rivals = [{"columns": (layout.refer(*columns),)} for columns in list(questions.values())[:4]]
        rivals += [{"header": 0}] * (not layout.tool and not any(map(words.is_reserved, layout.headings)))
        signs.insert(0, Sign(f"{cause}; pick the ballots with --columns", None, rivals))
    headings = [layout.headings[column] for column in layout.columns]
    if layout.cells == "marks":
        if not options.voters and headings[1:] and all(map(words.NUMBERED_VOTER.fullmatch, headings)):
            cause = f"{quoted(headings[0])} could be a voter or a good"
            signs.append(Sign(cause, {"voters": "rows"}, [{"voters": "columns"}]))
        for heading in filter(words.STATUS.fullmatch, headings) if not options.columns else ():
            warn(f"the column {quoted(heading)} is read as a good; if it is none, leave it out with --ignore")
        return
    if nothing := sorted({v for c in filled for v in values[c] if v.lower() in NOTHING and v != "-"}):
        warn(f"{quoted(nothing[0])} is read as no choice, unless you name it with --yes")
    pair = sorted(every, key=lambda text: (len(text), text))
    is_plain = every.issuperset(v for c in filled for v in values[c] if v.lower() not in NOTHING)
    is_negated = len(pair) == 2 and words.NEGATION.sub("", pair[1].lower()) == pair[0].lower()
    is_doubled = is_plain and any(
        len(cells := [cell for c in filled if (cell := row.cell(c)) in every]) > len(set(cells))
        for row in layout.rows
    )
    could_be_marks = (
        is_plain and len(pair) <= 2 and (len(filled) > 1 or is_negated or layout.cells == "mixed")
    )
    could_be_marks &= not all(values[c] <= {*layout.parts[c]} for c in filled)
    if could_be_marks and (is_open or is_doubled) and options.cells != "grid":
        rivals = [
            {
                "cells": "marks",
                "yes": (*options.yes, yes),
                "no": (*options.no, *(no for no in pair if no != yes)),
            }
            for yes in pair[: 1 if is_negated else 2]
        ]
        rivals = [{"cells": "marks"}] if are_marks(pair) else rivals
        rivals += [{"cells": "grid"}] * (is_grid and not is_negated and not options.cells)
        cause = f"{' and '.join(map(quoted, pair))} could be marks, not goods"
        signs.append(Sign(cause, layout.stated().given() if options.cells else None, rivals))
    elif is_shared and (is_open or is_doubled) and not options.cells:
        cause = "several columns hold like answers; name marks with --yes and --no, or else give --cells"
        rivals = [{"cells": "grid"}, {"cells": "lists"}][: 1 if is_doubled else 2]
        # A few plain answers are most likely a scale, for which neither reading is right.
        signs.append(Sign(cause, None, rivals if is_grid or not is_plain or len(every) > 5 else []))
