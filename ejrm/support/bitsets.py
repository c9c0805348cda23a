"""Sets of ballots as Python integers: bit i stands for ballot i."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress, count

_DIGITS_TO_FLAGS = bytes.maketrans(b"01", b"\0\1")


def flags(mask: int) -> bytes:
    """One byte a bit, lowest first, to select with `itertools.compress`."""
    return bin(mask)[:1:-1].encode().translate(_DIGITS_TO_FLAGS)


def positions(mask: int) -> list[int]:
    return list(compress(count(), flags(mask)))


def mask_of(members: Iterable[int], size: int) -> int:
    row = bytearray(size // 8 + 1)
    for member in members:
        row[member >> 3] |= 1 << (member & 7)
    return int.from_bytes(row, "little")


def transpose(rows: Sequence[Iterable[int]], columns: int) -> list[int]:
    """For each column, the set of the rows that list it."""
    width = len(rows) // 8 + 1
    table: defaultdict[int, bytearray] = defaultdict(lambda: bytearray(width))
    for position, row in enumerate(rows):
        byte, bit = position >> 3, 1 << (position & 7)
        for column in row:
            table[column][byte] |= bit
    return [int.from_bytes(table.pop(column, b""), "little") for column in range(columns)]


class MaskWeight:
    """Weighs sets of ballots. Every count is at least one, so only the excess needs more bit counts."""

    def __init__(self, counts: Sequence[int]) -> None:
        by_excess = defaultdict(list)
        for position, copies in enumerate(counts):
            if copies > 1:
                by_excess[copies - 1].append(position)
        layers = [(excess, mask_of(members, members[-1])) for excess, members in by_excess.items()]
        planes = max(by_excess, default=0).bit_length()
        if planes < len(layers):
            layers = [
                (1 << plane, sum(mask for excess, mask in layers if excess >> plane & 1))
                for plane in range(planes)
            ]
        self._layers = layers

    def __call__(self, mask: int) -> int:
        weight = mask.bit_count()
        for excess, layer in self._layers:
            weight += excess * (mask & layer).bit_count()
        return weight
