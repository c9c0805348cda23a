"""The search for the worst-off cohesive groups, over a range of t."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate, compress
from operator import mul

from ejrm.axioms.envelope import Envelope, Segment
from ejrm.axioms.ranking import Ranking
from ejrm.axioms.search import closed_bundles, runs_of_cells
from ejrm.support.bitsets import flags
from ejrm.support.deadline import Deadline

# The screen pays for loading numpy only on many ballots, and keeps a number for every agent.
_SCREEN_FROM_BALLOTS = 1000
_SCREEN_UP_TO_AGENTS = 1_000_000


def worst_groups(ranking: Ranking, start: int, end: int, deadline: Deadline) -> Envelope:
    """The lowest total utility of a smallest t-cohesive group, for start < t <= end.

    Larger groups need no look: dropping a group's best member cannot raise its average.
    """
    table = ranking.table
    search = _Search(ranking, start, end)
    for members, length in runs_of_cells(table, table.everyone, search.narrow, deadline):
        search.offer(members, length)
    for node in closed_bundles(table, table.everyone, search.narrow, deadline):
        node.spent = not search.offer(node.members, node.goods + node.cake)
    return search.envelope


class _Search:
    def __init__(self, ranking: Ranking, start: int, end: int) -> None:
        self.ranking = ranking
        self.start = start
        self.end = end
        self.envelope = Envelope(start, end, ranking.table.share)
        self.counts = [ranking.index.counts[ballot] for ballot in ranking.table.order]
        self.screen = None
        if len(self.counts) >= _SCREEN_FROM_BALLOTS and ranking.index.n <= _SCREEN_UP_TO_AGENTS:
            from ejrm.axioms.screen import Screen

            self.screen = Screen(self.counts, ranking.utilities, ranking.table.share, end)

    def narrow(self, members: int, goods: int, cake: int, held: int) -> int:
        """For t up to `held`, a larger group is t-cohesive, and its worst-off are no better off."""
        return members if self._open_range(members, held, goods + cake) else 0

    def offer(self, members: int, size: int) -> bool:
        """Take in a group with a common bundle of this size. Returns whether a part of it may still matter."""
        profile = _Profile(self.ranking, self.counts, members, self.envelope)
        if span := self._open_range(members, 0, size):
            self.envelope.lower(profile.segments(*span))
            if self.screen:
                self.screen.lower(members, size)
        span = self._open_range(members, size, self.end)
        return span is not None and (
            self.screen is not None or self.envelope.is_undercut(profile.segments(*span))
        )

    def _open_range(self, members: int, start: int, end: int) -> tuple[int, int] | None:
        """The part of start < t <= end for which some of these agents might undercut the envelope."""
        table = self.ranking.table
        start, end = max(start, self.start), min(end, self.end)
        if start < end:
            end = min(end, table.weigh(members) * table.share)
        if start >= end:
            return None
        return self.screen.open_range(members, start, end) if self.screen else (start, end)


class _Profile:
    """The total utility of a group's k worst-off members, as a function of k."""

    def __init__(self, ranking: Ranking, counts: list[int], members: int, envelope: Envelope) -> None:
        self.ranking = ranking
        self.counts = counts
        self.members = members
        self.envelope = envelope

    @cached_property
    def _running(self) -> tuple[list[int], list[int], list[int]]:
        selected = flags(self.members)
        weights, utilities = (
            list(compress(self.counts, selected)),
            list(compress(self.ranking.utilities, selected)),
        )
        return (
            utilities,
            list(accumulate(weights, initial=0)),
            list(accumulate(map(mul, weights, utilities), initial=0)),
        )

    def segments(self, start: int, end: int) -> Iterator[Segment]:
        share = self.envelope.share
        utilities, sizes, totals = self._running
        while start < end:
            first = bisect_left(sizes, self.envelope.group_size(start + 1)) - 1
            utility = utilities[first]
            stop = min(end, sizes[bisect_right(utilities, utility, first)] * share)
            yield Segment(start, stop, totals[first] - utility * sizes[first], utility, self.members)
            start = stop
