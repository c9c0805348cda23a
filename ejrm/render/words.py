"""Numbers, groups and bundles as they appear in sentences."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import Piece, describe
from ejrm.model.instance import Instance
from ejrm.model.numbers import Number, approximate, brief, exact
from ejrm.render.labels import SLOTS


def printable(text: str) -> str:
    """Text with control characters spelled out, so that a name cannot steer a terminal or break markup."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() else " " if c == "\xa0" else c.encode("unicode_escape").decode() for c in text
    )


def number(value: Number) -> str:
    """Exact where that is short, with a decimal beside a fraction that is hard to read."""
    text = brief(value)
    return f"{text} (~{approximate(value)})" if "/" in text and exact(value).q > 100 else text


def short(value: Number, room: int = 9) -> str:
    """For a table cell: exact if it fits, otherwise rounded and marked so."""
    text = brief(value)
    return text if len(text) <= room else f"~{approximate(value, room - 3)}"


def count_text(amount: int) -> str:
    return f"{amount:,}" if amount < 10**18 else brief(amount)


def counted(amount: int, noun: str) -> str:
    return f"{count_text(amount)} {noun}{'' if amount == 1 else 's'}"


def listing(parts: Sequence[str], most: int) -> str:
    if len(parts) <= most:
        return ", ".join(parts)
    return f"{', '.join(parts[:most])} and {len(parts) - most:,} more"


def piece_names(piece: Piece) -> list[str]:
    if (slots := SLOTS.get()) is None:
        return list(map(describe, piece))
    return [name for interval in piece for name in slots.names(interval)]


def relabelled(sentence: str) -> str:
    """A sentence that was worded outside this package, with its intervals named as they are here."""
    if (slots := SLOTS.get()) is None:
        return sentence
    return re.sub(
        r"\[([\d/]+), ([\d/]+)\]", lambda ends: slots.name((exact(ends[1]), exact(ends[2]))), sentence
    )


def bundle_text(bundle: Bundle, most: int = 60) -> str:
    return "{" + listing([*bundle.goods, *piece_names(piece_of(bundle))], most) + "}"


def agent_text(name: str) -> str:
    return f"agent {name}" if name[0].isdigit() else name


def group_text(group: Mapping[str, int]) -> str:
    names = [name if copies == 1 else f"{name} (x{count_text(copies)})" for name, copies in group.items()]
    prefix = "" if not names[0][0].isdigit() else "agent " if len(names) == 1 else "agents "
    return prefix + listing(names, 8)


def instance_text(instance: Instance) -> str:
    parts = [counted(instance.n, "agent")]
    if instance.goods:
        parts.append(counted(len(instance.goods), "good") + (" with sizes" if instance.sized else ""))
    if instance.cake:
        parts.append(f"cake [0, {brief(instance.cake)}]")
        if SLOTS.get():
            parts[-1] += f" in hours ({listing(piece_names(piece_of(instance.resource)), 2)})"
    return ", ".join([*parts, f"alpha = {brief(instance.alpha)}"])
