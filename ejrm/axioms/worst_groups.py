"""The search for the worst-off cohesive groups, over a range of t."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate, compress
from operator import mul

from ejrm.axioms.envelope import Envelope, Segment
from ejrm.axioms.ranking import Ranking
from ejrm.axioms.search import closed_bundles
from ejrm.model.bitsets import flags
from ejrm.model.deadline import Deadline


def worst_groups(ranking: Ranking, start: int, end: int, deadline: Deadline) -> Envelope:
    """The lowest total utility of a smallest t-cohesive group, for start < t <= end.

    Larger groups need no look: dropping a group's best member cannot raise its average.
    """
    table = ranking.table
    envelope = Envelope(start, end, table.share)
    counts = [ranking.index.counts[ballot] for ballot in table.order]

    def narrow(members: int, goods: int, cake: int) -> int:
        return members if goods + cake > start and table.weigh(members) * table.share > start else 0

    for node in closed_bundles(table, table.everyone, narrow, deadline):
        profile = _Profile(ranking, counts, node.members, envelope)
        size = node.goods + node.cake
        envelope.lower(profile.segments(start, min(size, end)))
        # A part of this group matters only for a t that this bundle is too small for.
        node.descend = envelope.is_undercut(profile.segments(max(start, size), min(node.reach, end)))
    return envelope


class _Profile:
    """The total utility of a group's k worst-off members, as a function of k."""

    def __init__(self, ranking: Ranking, counts: list[int], members: int, envelope: Envelope) -> None:
        selected = flags(members)
        weights = list(compress(counts, selected))
        self.members = members
        self.envelope = envelope
        self.utilities = list(compress(ranking.utilities, selected))
        self.sizes = list(accumulate(weights, initial=0))
        self.totals = list(accumulate(map(mul, weights, self.utilities), initial=0))

    def segments(self, start: int, end: int) -> Iterator[Segment]:
        share = self.envelope.share
        end = min(end, self.sizes[-1] * share)
        while start < end:
            first = bisect_left(self.sizes, self.envelope.group_size(start + 1)) - 1
            utility = self.utilities[first]
            stop = min(end, self.sizes[bisect_right(self.utilities, utility, first)] * share)
            yield Segment(
                start, stop, self.totals[first] - utility * self.sizes[first], utility, self.members
            )
            start = stop
