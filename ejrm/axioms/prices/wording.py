"""Short lists, so that a certificate's sentences stay short on any election."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, islice

from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import describe
from ejrm.model.numbers import brief

SHOWN = 4
_NAME_LENGTH = 40


def name_text(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 3] + "..."


def listing(texts: Iterable[str], total: int) -> str:
    return ", ".join(islice(texts, SHOWN)) + (f" and {total - SHOWN:,} more" if total > SHOWN else "")


def part_text(part: Bundle) -> str:
    total = len(part.goods) + len(piece_of(part))
    text = listing(chain(map(name_text, part.goods), map(describe, piece_of(part))), total)
    return text if total == 1 else f"{{{text}}}"


def approve(agents: int) -> str:
    return "1 agent approves" if agents == 1 else f"{brief(agents)} agents approve"
