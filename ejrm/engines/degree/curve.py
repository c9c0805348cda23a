"""The worst group for each t, read from the lower envelope that the search finds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from flint import fmpq
from sympy import Rational

from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.envelope import Segment
from ejrm.engines.degree.search import worst_groups
from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import rational, scaled
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit


class EnvelopeCurve:
    """The degree at one t, or at all if t is None."""

    def __init__(self, index: Index, allocation: ScaledAllocation, t: fmpq | None, work: WorkLimit) -> None:
        self._order = UtilityOrder(index, allocation, 1 if t is None else int(t.q))
        self._unit = self._order.table.unit
        end = scaled(index.alpha if t is None else t, self._unit)
        self._envelope = worst_groups(self._order, 0 if t is None else end - 1, end, work)
        self.grid = Rational(1, self._unit)
        self.group_changes = [
            segment.end * self.grid for segment in self._envelope.segments if segment.members
        ]

    def at(self, t: fmpq) -> tuple[Rational | None, Mapping[str, int] | None]:
        """The lowest average, and the group that has it."""
        envelope = self._envelope
        # Every step ends on a multiple of 1/unit, so rounding t up stays on its step.
        point = int((t * self._unit).ceil())
        if point > envelope.segments[-1].end or not (segment := envelope.at(point)).members:
            return None, None
        size = envelope.group_size(point)
        group = FrozenMap(lambda: self._order.index.group(self._worst_off(segment, size)))
        return rational(fmpq(segment.total(size), size * self._unit)), group

    def breakpoints(self) -> Iterator[fmpq]:
        """Increasing values of t that include the right end of every step."""
        share = self._envelope.share
        for segment in self._envelope.segments:
            if segment.members:
                if segment.base:  # Otherwise all members have one utility, and the average is flat.
                    points = range(segment.start - segment.start % share + share, segment.end, share)
                    yield from (fmpq(point, self._unit) for point in points)
                yield fmpq(segment.end, self._unit)

    def _worst_off(self, segment: Segment, size: int) -> Iterator[tuple[int, int]]:
        for position in positions(segment.members):
            ballot = self._order.table.order[position]
            yield ballot, size
            size -= self._order.index.counts[ballot]
            if size <= 0:
                return
