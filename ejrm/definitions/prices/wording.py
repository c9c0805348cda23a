"""Short lists, so that a certificate's sentences stay short on any election."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice

from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import describe
from ejrm.model.numbers import Number, approximate, brief

SHOWN = 4
_NAME_LENGTH = 40


def name_text(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 3] + "..."


def good_text(good: str) -> str:
    """Cities number their projects, and a bare number would read as money."""
    return f"no. {name_text(good)}" if good.isdigit() else name_text(good)


def money_text(amount: Number) -> str:
    text = brief(amount)
    return f"{text} (~{approximate(amount)})" if "/" in text and len(text) > 6 else text


def listing(texts: Iterable[str], total: int) -> str:
    return ", ".join(islice(texts, SHOWN)) + (f" and {total - SHOWN:,} more" if total > SHOWN else "")


def part_text(part: Bundle) -> str:
    total = len(part.goods) + len(piece_of(part))
    text = listing(chain(map(good_text, part.goods), map(describe, piece_of(part))), total)
    return text if total == 1 else f"{{{text}}}"


def approve(agents: int) -> str:
    return "1 agent approves" if agents == 1 else f"{brief(agents)} agents approve"
