"""How a file was understood, as a JSON document and as text."""

from __future__ import annotations

import os
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq

from ejrm.formats.load import Loaded
from ejrm.model.agent import ballot_counts
from ejrm.model.bundle import piece_of
from ejrm.model.family import Family
from ejrm.model.numbers import ZERO, exact, spell
from ejrm.render.terminal import table
from ejrm.render.words import count_text, counted, listing

Document = dict[str, Any]

_MOST_VOTERS = 12
_MOST_LINES = 200


def inspection(loaded: Loaded | Family, options: Sequence[str]) -> Document:
    """A family's cake has no cells, as the order of their endpoints depends on the parameters."""
    if isinstance(loaded, Family):
        written, has_alpha, cells, titles, account = loaded.to_dict(), True, None, {}, None
    else:
        written, has_alpha, cells = loaded.instance.to_dict(), loaded.has_alpha, _cells(loaded)
        titles, account = dict(loaded.city.titles) if loaded.city else {}, loaded.account
    voters = [{"count": 1, "cake": [], **agent} for agent in written["agents"]]
    approvals: Counter[str] = Counter()
    for voter in voters:
        for good in voter["goods"]:
            approvals[good] += voter["count"]
    sizes = written.get("sizes", {})
    rows = account.rows if account else [("agents", "voters, each entry with its count; none is left out")]
    return {
        "n": sum(voter["count"] for voter in voters),
        "alpha": written["alpha"] if has_alpha else None,
        "cake": written["cake"],
        "parameters": written.get("parameters", []),
        "given": written.get("given", []),
        "rows": [{"where": where, "use": use} for where, use in rows],
        "columns": [{"where": where, "use": use} for where, use in (account.columns if account else ())],
        "voters": voters,
        "goods": [
            {"name": g, "title": titles.get(g), "size": sizes.get(g, "1"), "approvals": approvals[g]}
            for g in written["goods"]
        ],
        "cells": cells,
        "allocation": written.get("allocation"),
        "options": list(options),
    }


def _cells(loaded: Loaded) -> list[Document]:
    """The cake, cut wherever a ballot's interval starts or ends."""
    instance, slots = loaded.instance, loaded.city.slots if loaded.city else None
    changes: dict[fmpq, int] = dict.fromkeys((ZERO, exact(instance.cake)), 0)
    for bundle, count in ballot_counts(instance.agents).items():
        for start, end in piece_of(bundle):
            changes[start] = changes.get(start, 0) + count
            changes[end] = changes.get(end, 0) - count
    cells, approvals = [], 0
    for start, end in pairwise(sorted(changes)):
        approvals += changes[start]
        title = slots.name((start, end)) if slots else None
        cells.append({"interval": [spell(start), spell(end)], "title": title, "approvals": approvals})
    return cells


def inspection_lines(file: str, found: Document) -> Iterator[str]:
    parts = [counted(found["n"], "voter"), counted(len(found["goods"]), "good")]
    parts += [f"cake [0, {found['cake']}]"] if found["cake"] != "0" else []
    parts.append("no alpha" if found["alpha"] is None else f"alpha = {found['alpha']}")
    yield f"{file}: {', '.join(parts)}"
    if found["parameters"]:
        given = f", given {' and '.join(found['given'])}" if found["given"] else ""
        yield f"A family in {', '.join(found['parameters'])}{given}. --param shows one member."
    for key in ("rows", "columns"):
        yield from _block(key.capitalize(), [[each["where"], each["use"]] for each in found[key]])
    voters = [[each["name"], count_text(each["count"]), _bundle(each)] for each in found["voters"]]
    yield from _block("Voters", voters, ["name", "count", "approves"], _MOST_VOTERS)
    goods = [[g["name"], count_text(g["approvals"]), g["size"], g["title"] or ""] for g in found["goods"]]
    yield from _block("Goods", goods, ["name", "approvals", "size", "title" * any(row[3] for row in goods)])
    cells = [
        [_interval(c["interval"]), count_text(c["approvals"]), c["title"] or ""] for c in found["cells"] or ()
    ]
    yield from _block("Cake", cells, ["cell", "approvals", "time" * any(row[2] for row in cells)])
    if found["allocation"] is not None:
        yield from ("", f"The file's allocation: {_bundle(found['allocation'])}")
    yield ""
    if found["options"]:
        yield "These options reproduce this reading:"
        yield "  " + " ".join(map(shell_word, found["options"]))
    else:
        yield "This reading needs no options."


def shell_word(word: str) -> str:
    """Unprintable characters become bytes in $'...', which the terminal does not act on."""
    if word.isprintable():
        return shlex.quote(word)
    plain = (chr(b) if 32 <= b < 127 and chr(b) not in "'\\!" else f"\\{b:03o}" for b in os.fsencode(word))
    return f"$'{''.join(plain)}'"


def _block(title: str, rows: list[list[str]], head: Sequence[str] = (), most: int = _MOST_LINES) -> list[str]:
    """Too many rows are shown by the first and the last, where stray headings and totals would be."""
    if not rows:
        return []
    hidden, half = len(rows) - most, most // 2
    lines = table([*([head] if head else []), *(rows[:half] + rows[-half:] if hidden > 0 else rows)])
    if hidden > 0:
        lines.insert(-half, f"  ... {hidden:,} more; --json lists them all")
    return ["", title, *lines]


def _interval(ends: Sequence[str]) -> str:
    return f"[{ends[0]}, {ends[1]}]"


def _bundle(bundle: Document) -> str:
    return "{" + listing([*bundle.get("goods", ()), *map(_interval, bundle.get("cake", ()))], 12) + "}"
