"""A quick, safe test of where a group could undercut the lowest total utilities found so far.

Utilities are rounded to machine integers: down for the group under test, and up for the groups already
found. So it may leave a hopeless t open, but never closes one that exact arithmetic would not.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ejrm.engines.index import Table
from ejrm.engines.thresholds import THRESHOLDS

Integers = NDArray[np.int64]

_STALE_AFTER = 30
_MOST_BITS_IN_TABLE = 2**27


class Screen:
    def __init__(self, table: Table, counts: list[int], utilities: list[int], end: int) -> None:
        shift = max(0, utilities[-1].bit_length() - THRESHOLDS.screen_bits)
        self._counts = np.array(counts, np.int64) if max(counts) > 1 else None
        self._down = np.array([utility >> shift for utility in utilities], np.int64)
        self._up = np.array([-(-utility >> shift) for utility in utilities], np.int64)
        self._table = table
        self._share = table.share
        self._end = end
        # Entry k - 1 is at least the lowest total for every t whose smallest cohesive group has k agents.
        self._ceilings = np.full(sum(counts), np.iinfo(np.int64).max)
        self._averages: Integers | None = None
        self._lowered = 0
        # numpy counts bits from version 2 on.
        self.has_needs = (
            hasattr(np, "bitwise_count") and sum(counts) * len(table.sizes) <= _MOST_BITS_IN_TABLE
        )

    def open_range(self, members: int, start: int, end: int, *, ties: bool = False) -> tuple[int, int] | None:
        first, last = start // self._share, -(-end // self._share)
        totals, ceilings = self._totals(self._down, members, last)[first:], self._ceilings[first:last]
        below = (totals <= ceilings if ties else totals < ceilings).nonzero()[0]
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
        self._lowered += 1

    def needs(self, members: int, atoms: Sequence[int], held: int) -> dict[int, int]:
        """The atoms that may matter, rarest first, each with a t up to which its approvers undercut nothing new.

        All atoms are tested at once, and coarsely: agents are counted by the machine word, each with the
        word's lowest utility. A group's average only rises, so a word's first agent speaks for the rest.
        """
        group = self._words(members)
        used = group.nonzero()[0]
        start, stop = used[0], used[-1] + 1
        counts = np.bitwise_count(self._approvers[atoms, start:stop] & group[start:stop]).astype(np.int64)
        lowest = self._lowest[start:stop]
        sizes, own = counts.cumsum(axis=1), counts * lowest
        before = sizes - counts
        totals = own.cumsum(axis=1) - own + lowest
        is_open = totals < self._highest_averages().take(sizes) * (before + 1)
        is_open &= sizes > np.maximum(before, min(held // self._share, len(self._ceilings)))
        rows = is_open.any(axis=1).nonzero()[0]
        rows = rows[sizes[rows, -1].argsort(kind="stable")]
        closed = before[rows, is_open.argmax(axis=1)[rows]]
        return {atoms[row]: k * self._share for row, k in zip(rows.tolist(), closed.tolist())}

    def _highest_averages(self) -> Integers:
        """Entry k is at least the ceiling's average for each size up to k."""
        # Older averages are only higher, so they need not follow every change.
        if self._averages is None or self._lowered > _STALE_AFTER:
            self._lowered = 0
            averages = np.minimum(self._ceilings // np.arange(1, len(self._ceilings) + 1), self._up[-1]) + 1
            self._averages = np.maximum.accumulate(np.append(0, averages))
        return self._averages

    @cached_property
    def _approvers(self) -> NDArray[np.uint64]:
        return np.array([self._words(approvers) for approvers in self._table.approvers])

    @cached_property
    def _lowest(self) -> Integers:
        return (self._down if self._counts is None else self._down.repeat(self._counts))[::64]

    def _words(self, members: int) -> NDArray[np.uint64]:
        """A bit for each agent, copies included."""
        if self._counts is None:
            return np.frombuffer(members.to_bytes(-(-len(self._down) // 64) * 8, "little"), np.uint64)
        bits = np.zeros(-(-len(self._ceilings) // 64) * 64, bool)
        bits[: len(self._ceilings)] = self._flags(members, len(self._down)).take(self._ballots)
        return np.packbits(bits, bitorder="little").view(np.uint64)

    @cached_property
    def _ballots(self) -> Integers:
        return np.arange(len(self._down)).repeat(1 if self._counts is None else self._counts)

    def _flags(self, members: int, length: int) -> NDArray[np.bool_]:
        packed = np.frombuffer(members.to_bytes(length // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, bitorder="little").view(bool)

    def _totals(self, utilities: Integers, members: int, most: int) -> Integers:
        """The total utility of the worst-off k members, for k from 1 up to `most`."""
        ballots = self._flags(members, members.bit_length()).nonzero()[0][:most]
        own = utilities.take(ballots)
        return (own if self._counts is None else own.repeat(self._counts[ballots])[:most]).cumsum()
