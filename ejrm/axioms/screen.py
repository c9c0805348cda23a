"""A quick, safe test of where a group could undercut the lowest total utilities found so far.

Utilities are rounded to machine integers: down for the group under test, and up for the groups already
found. So it may leave a hopeless t open, but never closes one that exact arithmetic would not.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

_BITS = 40


class Screen:
    def __init__(self, counts: list[int], utilities: list[int], share: int, end: int) -> None:
        shift = max(0, utilities[-1].bit_length() - _BITS)
        self._counts = np.array(counts, np.int64) if max(counts) > 1 else None
        self._down = np.array([utility >> shift for utility in utilities], np.int64)
        self._up = np.array([-(-utility >> shift) for utility in utilities], np.int64)
        self._share = share
        self._end = end
        # Entry k - 1 is at least the lowest total for every t whose smallest cohesive group has k agents.
        self._ceilings = np.full(sum(counts), np.iinfo(np.int64).max)

    def open_range(self, members: int, start: int, end: int) -> tuple[int, int] | None:
        first, last = start // self._share, -(-end // self._share)
        below = (self._totals(self._down, members, last)[first:] < self._ceilings[first:last]).nonzero()[0]
        if not len(below):
            return None
        return max(start, (first + int(below[0])) * self._share), min(
            end, (first + int(below[-1]) + 1) * self._share
        )

    def lower(self, members: int, size: int) -> None:
        """Take in a group whose common bundle has this size."""
        last = size // self._share if size < self._end else -(-self._end // self._share)
        totals = self._totals(self._up, members, min(last, len(self._ceilings)))
        np.minimum(self._ceilings[: len(totals)], totals, out=self._ceilings[: len(totals)])

    def _totals(self, utilities: Integers, members: int, most: int) -> Integers:
        """The total utility of the worst-off k members, for k from 1 up to `most`."""
        packed = np.frombuffer(members.to_bytes(members.bit_length() // 8 + 1, "little"), np.uint8)
        ballots = np.unpackbits(packed, bitorder="little").view(bool).nonzero()[0][:most]
        own = utilities[ballots]
        return (own if self._counts is None else own.repeat(self._counts[ballots])[:most]).cumsum()
