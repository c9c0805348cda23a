"""What cake is called in results: clock times if it was read from time slots, and otherwise its endpoints."""

from __future__ import annotations

from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ejrm.formats.slots import Slots

# A command sets this in a context of its own, once it has read the file.
SLOTS: ContextVar[Slots | None] = ContextVar("slots", default=None)


def with_labels(document: dict[str, Any]) -> dict[str, Any]:
    """Adds `slots`, the clock times of each interval in the document. Bundles stay as they can be read back."""
    if (slots := SLOTS.get()) is None:
        return document
    from ejrm.model.cake import read_interval

    labels = [
        {"cake": list(ends), "labels": slots.names(read_interval(ends))}
        for ends in dict.fromkeys(_intervals(document))
    ]
    return document | {"slots": labels}


def _intervals(value: object) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        if isinstance(cake := value.get("cake"), list):
            yield from ((part[0], part[1]) for part in cake if isinstance(part, list))
        value = list(value.values())
    if isinstance(value, list):
        for part in value:
            yield from _intervals(part)
