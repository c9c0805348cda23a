"""Tie-breaking: an order of preference over the atoms."""

from __future__ import annotations

from collections.abc import Iterable

from ejrm.engines.index import Index
from ejrm.model.documents import read_names
from ejrm.model.errors import at, unknown

TIE_BREAKS = ("listed", "reversed", "cake-first")


def tie_ranks(index: Index, tie_break: str | Iterable[str]) -> list[int]:
    """Each atom's place in the order. A list of goods moves those to the front of the listed order."""
    goods = list(range(len(index.goods)))
    cells = list(range(len(goods), len(index.sizes)))
    if tie_break == "listed":
        return goods + cells
    if tie_break == "reversed":
        order = goods[::-1] + cells[::-1]
    elif tie_break == "cake-first":
        order = cells + goods
    else:
        numbers = dict(zip(index.goods, goods))
        if isinstance(tie_break, str) and tie_break not in numbers:
            tie_break = [name.strip() for name in tie_break.split(",")]
        with at("tie-break"):
            names = read_names(tie_break)
        for name in names:
            if name not in numbers:
                raise unknown("tie-break or good", name, [*TIE_BREAKS, *numbers])
        order = list(dict.fromkeys([*(numbers[name] for name in names), *goods, *cells]))
    return sorted(range(len(order)), key=order.__getitem__)
