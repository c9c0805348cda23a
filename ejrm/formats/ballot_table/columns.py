"""Proposing what each column is for."""

from __future__ import annotations

from collections import Counter

from ejrm.formats.ballot_table import words
from ejrm.formats.ballot_table.layout import Layout, Sign, joined
from ejrm.formats.ballot_table.marks import are_marks, is_mark, meaning, split
from ejrm.formats.election import flag
from ejrm.model.errors import InputError, quoted, warn


def propose_columns(layout: Layout) -> None:
    options, stated = layout.options, {}
    layout.unused = dict.fromkeys(layout.find(options.ignore, "--ignore"), "--ignore")
    chosen = {*layout.find(options.columns, "--columns")} - layout.unused.keys()
    for key in ("name_column", "voter_column", "weight_column"):
        value = getattr(options, key) or ()
        wanted = {value} if isinstance(value, str) else set(value)
        stated[key] = found = layout.find(wanted - {"none"}, flag(key))
        if (found[1:] and key != "name_column") or {*found} & {*chosen, *layout.unused}:
            raise InputError("name one column that --columns and --ignore do not", keys=(flag(key),))
    layout.names = stated["name_column"]
    layout.voter, layout.weight = (next(iter(stated[key]), None) for key in ("voter_column", "weight_column"))
    if layout.weight is not None and layout.weight in (layout.voter, *layout.names):
        raise InputError("this column names the voters", keys=("--weight-column",))
    taken = {layout.voter, layout.weight, *layout.names, *layout.unused}
    free = [column for column in range(len(layout.headings)) if column not in taken]
    if not options.weight_column:
        counts = [c for c in free if c not in chosen and words.COUNT.fullmatch(_title(layout, c))]
        layout.weight = min(counts, key=lambda c: layout.headings[c].lower() != "count", default=None)
    for column in free:
        if column == layout.weight:
            continue
        if column in chosen and not (layout.tool and words.FREE_TEXT.search(layout.headings[column])):
            layout.columns.append(column)
        elif not options.name_column and _holds_names(layout, column):
            layout.names.append(column)
        elif reason := _why_unused(layout, column, bool(chosen)):
            layout.unused[column] = reason
        elif layout.headings[column] or layout.tool:
            layout.columns.append(column)
    if notes := [layout.headings[c] for c, reason in layout.unused.items() if reason == "notes"]:
        warn(f"read as notes, not as goods: {', '.join(map(quoted, notes))}")


def _title(layout: Layout, column: int) -> str:
    """In a survey tool's export, the question says what a column is for, whatever its option is called."""
    return layout.parts[column][0] if layout.tool else layout.headings[column]


def _holds_names(layout: Layout, column: int) -> bool:
    heading = _title(layout, column)
    if layout.written:
        return column == 0
    if layout.tool == "REDCap" and column == 0 and not words.CHECKBOX.search(heading):
        return True
    cells = layout.filled(column)
    if not layout.header:
        others = {cell for row in layout.rows for cell in row.cells[1:]}
        return column == 0 and not any(map(is_mark, cells)) and are_marks(others)
    if layout.tool and heading and not words.is_reserved(heading):
        return False
    if not heading:
        # Polls and data frames write their row labels under an empty heading.
        return column == 0 and bool(cells)
    is_first = all(words.is_id(layout.headings[other]) for other in layout.names)
    if words.NAME.fullmatch(heading):
        is_plain = not layout.columns or heading.lower() in ("name", "agent", "voter")
        return (is_first and is_plain) or not are_marks(cells)
    if words.ID.fullmatch(heading):
        return is_first or not are_marks(cells) or len(set(cells)) == len(layout.rows)
    if heading.lower() == "ballot" and column == len(layout.headings) - 1 and not layout.columns[1:]:
        return False
    return words.is_id(heading) and not are_marks(cells) and 2 * len(set(cells)) > len(cells) > 0


def _why_unused(layout: Layout, column: int, has_chosen: bool) -> str | None:
    heading = _title(layout, column)
    if has_chosen or (layout.written and column < 2):
        return "not among --columns"
    if layout.tool and (words.METADATA.fullmatch(heading) or words.FREE_TEXT.search(layout.headings[column])):
        return "notes"
    cells = layout.filled(column)
    is_time = cells and column < len(layout.headings) - 1 and all(map(words.TIMESTAMP.match, cells))
    is_note = words.NOTE.fullmatch(heading) or (is_time and words.MOMENT.search(heading))
    return "notes" if is_note and not layout.written and not are_marks(cells) else None


def check_voters(layout: Layout) -> None:
    """Signs that the voters or their weights are not what the layout says."""
    if layout.written:
        return
    for column, reason in layout.unused.items():
        heading, cells = layout.headings[column], set(layout.filled(column))
        has_units = words.WEIGHT.search(heading) and all(cell[0].isdigit() for cell in cells)
        if layout.weight is not None or reason == "totals" or len(cells) < 2:
            continue
        if not has_units and not words.are_numbers(cells):
            continue
        if words.METADATA.fullmatch(heading) or words.NOTE.fullmatch(heading) or are_marks(cells):
            continue
        cause = f"the column {quoted(heading or column + 1)} holds numbers, which could be weights"
        cause += "" if words.are_numbers(cells) else " if written without a unit"
        if reason == "--ignore" or (layout.tool and not words.WEIGHT.search(heading)):
            warn(f"{cause}; it is left out")
        else:
            layout.signs.append(
                Sign(cause, {"weight_column": "none"}, [{"weight_column": layout.refer(column)}])
            )
    if layout.weight is not None and (bare := [row for row in layout.rows if not row.cell(layout.weight)]):
        warn(f"{layout.place(bare[0].line)} has no weight; each such ballot counts once")
    labels = [layout.label(row) for row in layout.rows]
    numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 5]
    # Ids are distinct, and nearly always rise.
    is_unordered = len(numbers) == len(labels) and numbers != sorted(numbers)
    if layout.weight is None and labels and (is_unordered or all(map(words.HEADCOUNT.fullmatch, labels))):
        warn(
            f"{quoted(labels[0])} is read as one voter's name; a column of numbers of voters is headed count"
        )
    spellings = Counter(" ".join(label.casefold().split()) for label in set(labels))
    if alike := [name for name, times in spellings.items() if times > 1]:
        warn(f"the name {quoted(alike[0])} is spelled in several ways; each ballot counts")
    if layout.tool and (odd := [r for r in layout.rows if any(map(words.TRIAL.fullmatch, r.cells))]):
        warn(
            f"line {odd[0].line} is marked as a preview, spam or incomplete; it counts, unless in --skip-rows"
        )
    _check_repeats(layout)


def _check_repeats(layout: Layout) -> None:
    keys = [joined(row, layout.names) for row in layout.rows]
    is_named = all(keys) and len(set(keys)) == len(keys)
    for column in [*layout.ids, *layout.names, *layout.unused] if layout.voter is None else ():
        heading, cells = layout.headings[column], layout.filled(column)
        if len(set(cells)) == len(cells):
            continue
        is_email = words.EMAIL.fullmatch(heading)
        if is_email or (column in layout.ids and layout.names != layout.ids):
            warn(f"the voter {quoted(Counter(cells).most_common(1)[0][0])} is listed more than once")
        if (
            is_named
            or layout.tool
            or (not is_email and (words.NOTE.fullmatch(heading) or all(map(words.TIMESTAMP.match, cells))))
        ):
            continue
        picks = [_picks(layout, list(map(row.cell, layout.columns))) for row in layout.rows]
        pairs = set(zip((row.cell(column) for row in layout.rows), picks))
        differ = len(pairs) > len(set(cells)) or layout.cells != "marks"
        is_key = column in layout.names or (len(pairs) == len(picks) and not any(keys))
        if differ and is_key and all(len(pick) <= 1 for pick in picks):
            cause = f"values under {quoted(heading)} come again with one choice each, and could be one voter"
            rival = {"voter_column": layout.refer(column)}
            layout.signs.append(Sign(cause, {"voter_column": "none"}, [rival]))
            break
    is_long = layout.options.voter_column or any(s.keep == {"voter_column": "none"} for s in layout.signs)
    for column, reason in layout.unused.items() if is_long and layout.cells != "marks" else ():
        cells = layout.filled(column)
        if reason != "--ignore" and are_marks(cells) and "no" in map(meaning, cells):
            cause = f"{quoted(layout.headings[column])} says no in some rows, whose choices would count as "
            layout.signs.insert(0, Sign(cause + "approved; remove them, or --ignore the column", None, []))


def _picks(layout: Layout, cells: list[str]) -> tuple[object, ...]:
    if layout.cells == "marks":
        return tuple(position for position, cell in enumerate(cells) if meaning(cell) != "no")
    return tuple(choice for cell in cells for choice in split(cell, layout.separator, layout.marks))
