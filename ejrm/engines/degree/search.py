"""The search for the worst-off cohesive groups, over a range of t."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import accumulate, compress
from operator import mul

from ejrm.engines.cohesive.cell_runs import runs_of_cells
from ejrm.engines.cohesive.search import closed_bundles
from ejrm.engines.cohesive.shortcuts import Shortcuts
from ejrm.engines.cohesive.swept_groups import poorest_groups
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.envelope import Envelope, Segment
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.bitsets import flags
from ejrm.support.work_limit import WorkLimit

# The screen pays for loading numpy only on many ballots, and keeps a number for every agent.
_SCREEN_UP_TO_AGENTS = 1_000_000


def worst_groups(by_utility: UtilityOrder, start: int, end: int, work: WorkLimit) -> Envelope:
    """The lowest total utility of a smallest t-cohesive group, for start < t <= end.

    Larger groups need no look: dropping a group's best member cannot raise its average.
    """
    table = by_utility.table
    search = _Search(by_utility, start, end)
    search.start_from(runs_of_cells(table, table.everyone, search.large_enough, work))
    needs = search.screen.needs if search.screen and search.screen.has_needs else None
    walk = partial(closed_bundles, table, table.everyone, search.narrow, work, needs=needs)
    sweep = partial(poorest_groups, by_utility, search.counts, work=work)
    for node in Shortcuts(table, by_utility.index, utilities=by_utility.utilities).nodes(walk, sweep):
        size = node.goods + node.cake
        search.offer(node.members, size)
        node.spent = not search.matters_beyond(node.members, size)
    search.settle(work)
    return search.envelope


class _Search:
    def __init__(self, by_utility: UtilityOrder, start: int, end: int) -> None:
        self.by_utility = by_utility
        self.start = start
        self.end = end
        self.envelope = Envelope(start, end, by_utility.table.share)
        self.counts = [by_utility.index.counts[ballot] for ballot in by_utility.table.order]
        self._latest = _Profile(by_utility, self.counts, 0, self.envelope)
        self.screen = None
        # With a screen, exact work waits for the end, when most offers have been undercut themselves.
        self.waiting: list[tuple[int, int, int]] = []
        if len(self.counts) >= THRESHOLDS.screen_from_ballots and by_utility.index.n <= _SCREEN_UP_TO_AGENTS:
            from ejrm.engines.degree.screen import Screen

            self.screen = Screen(by_utility.table, self.counts, by_utility.utilities, end)

    def narrow(self, members: int, goods: int, cake: int, held: int) -> int:
        """For t up to `held`, a larger group is t-cohesive, and its worst-off are no better off."""
        return members if self._open_range(members, held, goods + cake) else 0

    def large_enough(self, members: int, goods: int, cake: int, held: int) -> int:
        """As `narrow`, by the group's quota alone."""
        table = self.by_utility.table
        most = min(goods + cake, self.end, table.weigh(members) * table.share)
        return members if max(held, self.start) < most else 0

    def start_from(self, runs: Iterable[tuple[int, int]]) -> None:
        """Offer the runs of cells. One test of a group also answers for its parts, up to the first open t."""
        tested, closed = 0, 0
        for members, length in runs:
            if self.screen and not (length <= closed and members & tested == members):
                span = self._open_range(members, 0, self.end)
                tested, closed = members, span[0] if span else self.end
            if length > closed:
                self.offer(members, length)

    def offer(self, members: int, size: int) -> None:
        """Take in a group with a common bundle of this size."""
        if span := self._open_range(members, 0, size):
            if self.screen:
                self.screen.lower(members, size)
                self.waiting.append((members, *span))
            else:
                self.envelope.lower(self._profile(members).segments(*span))

    def matters_beyond(self, members: int, size: int) -> bool:
        """Whether a part of the group might undercut the envelope with a larger bundle."""
        span = self._open_range(members, size, self.end)
        return span is not None and (
            self.screen is not None or self.envelope.is_undercut(self._profile(members).segments(*span))
        )

    def settle(self, work: WorkLimit) -> None:
        for members, start, end in self.waiting:
            work.check()
            if self.screen and (span := self.screen.open_range(members, start, end, ties=True)):
                self.envelope.lower(self._profile(members).segments(*span))

    def _profile(self, members: int) -> _Profile:
        if self._latest.members != members:
            self._latest = _Profile(self.by_utility, self.counts, members, self.envelope)
        return self._latest

    def _open_range(self, members: int, start: int, end: int) -> tuple[int, int] | None:
        """The part of start < t <= end for which some of these agents might undercut the envelope."""
        table = self.by_utility.table
        start, end = max(start, self.start), min(end, self.end)
        if start < end:
            end = min(end, table.weigh(members) * table.share)
        if start >= end:
            return None
        return self.screen.open_range(members, start, end) if self.screen else (start, end)


class _Profile:
    """The total utility of a group's k worst-off members, as a function of k."""

    def __init__(self, by_utility: UtilityOrder, counts: list[int], members: int, envelope: Envelope) -> None:
        self.by_utility = by_utility
        self.counts = counts
        self.members = members
        self.envelope = envelope

    @cached_property
    def _running(self) -> tuple[list[int], list[int], list[int]]:
        selected = flags(self.members)
        weights, utilities = (
            list(compress(self.counts, selected)),
            list(compress(self.by_utility.utilities, selected)),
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
