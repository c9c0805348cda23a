"""The lowest total utility found so far for each t, as a piecewise linear function of the group's size.

All numbers are integers in the unit of a table. The smallest t-cohesive group has k = ceil(t / share)
agents. Storing lines in k, not one value for each k, lets counts be of any size.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Segment(NamedTuple):
    """For start < t <= end, the k worst-off of `members` have total utility `base + slope * k`."""

    start: int
    end: int
    base: int
    slope: int
    members: int

    def total(self, k: int) -> int:
        return self.base + self.slope * k

    def between(self, start: int, end: int) -> Segment:
        return Segment(start, end, self.base, self.slope, self.members)


class Envelope:
    def __init__(self, start: int, end: int, share: int) -> None:
        self.share = share
        # A segment without members marks values of t for which no group is known.
        self.segments = [Segment(start, end, 0, 0, 0)]

    def group_size(self, t: int) -> int:
        return -(-t // self.share)

    def at(self, t: int) -> Segment:
        return self.segments[self._position(t)]

    def is_undercut(self, offers: Iterable[Segment]) -> bool:
        return any(any(self._improvements(offer)) for offer in offers)

    def lower(self, offers: Iterable[Segment]) -> None:
        for offer in offers:
            for better in list(self._improvements(offer)):
                self._insert(better)

    def _position(self, t: int) -> int:
        return bisect_left(self.segments, t, key=lambda segment: segment.end)

    def _improvements(self, offer: Segment) -> Iterator[Segment]:
        """The parts of an offer that lie strictly below the envelope."""
        for old in self.segments[self._position(offer.start + 1) : self._position(offer.end) + 1]:
            start, end = max(old.start, offer.start), min(old.end, offer.end)
            if old.members:
                # The offer is better where saving + steeper * k is positive.
                saving, steeper = old.base - offer.base, old.slope - offer.slope
                if steeper > 0:
                    start = max(start, -saving // steeper * self.share)
                elif steeper < 0:
                    end = min(end, (saving - 1) // -steeper * self.share)
                elif saving <= 0:
                    continue
            if start < end:
                yield offer.between(start, end)

    def _insert(self, better: Segment) -> None:
        position = self._position(better.end)
        old = self.segments[position]
        parts = (old.between(old.start, better.start), better, old.between(better.end, old.end))
        kept = [part for part in parts if part.start < part.end]
        if position and kept[0][2:] == self.segments[position - 1][2:]:
            kept[0] = kept[0].between(self.segments.pop(position - 1).start, kept[0].end)
            position -= 1
        self.segments[position : position + 1] = kept
