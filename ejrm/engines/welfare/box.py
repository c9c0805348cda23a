"""A node of the branch and bound: a range for the number of copies of each good, and one for their total."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ejrm.engines.welfare.problem import Problem, Run


@dataclass(frozen=True)
class Box:
    lower: tuple[int, ...]
    upper: tuple[int, ...]
    least: int
    most: int

    @classmethod
    def whole(cls, problem: Problem, least: int = 0) -> Box:
        least = max(least, problem.least_goods)
        return cls((0,) * len(problem.copies), tuple(problem.copies), least, problem.most_goods)

    def within(self, lower: Sequence[int], upper: Sequence[int]) -> Box | None:
        """These ranges, narrowed by the limits on the total. None if nothing is left."""
        least, most = max(self.least, sum(lower)), min(self.most, sum(upper))
        if least > most or any(low > high for low, high in zip(lower, upper)):
            return None
        room, surplus = most - sum(lower), sum(upper) - least
        return Box(
            tuple(max(low, high - surplus) for low, high in zip(lower, upper)),
            tuple(min(high, low + room) for low, high in zip(lower, upper)),
            least,
            most,
        )

    @property
    def free(self) -> list[int]:
        return [good for good, (low, high) in enumerate(zip(self.lower, self.upper)) if low < high]

    @property
    def volume(self) -> int:
        return math.prod(high - low + 1 for low, high in zip(self.lower, self.upper))

    def filled(self, order: Sequence[int], total: int | None = None) -> tuple[int, ...]:
        """The choice that raises goods in this order, up to `total` or as far as is allowed."""
        counts = list(self.lower)
        room = (self.most if total is None else total) - sum(counts)
        for good in order:
            extra = max(0, min(room, self.upper[good] - counts[good]))
            counts[good] += extra
            room -= extra
        return tuple(counts)

    def preferred(self, runs: Sequence[Run[int]]) -> tuple[int, ...]:
        """The choice that would win a tie with any other in the box."""
        counts, room = list(self.lower), self.most - sum(self.lower)
        for good, _, stop in runs:
            extra = max(0, min(room, min(stop, self.upper[good]) - counts[good]))
            counts[good] += extra
            room -= extra
        return tuple(counts)

    def first_free(self, runs: Sequence[Run[int]]) -> Run[int]:
        """The first copies in the tie-breaking order that may be taken or left. Some good must be free."""
        parts = (Run(g, max(start, self.lower[g]), min(stop, self.upper[g])) for g, start, stop in runs)
        return next(part for part in parts if part.start < part.stop)

    def nearest(self, amounts: Sequence[float]) -> tuple[int, ...]:
        """A choice in the box that is close to these amounts of the goods."""
        floors = tuple(min(high, max(low, int(x))) for x, low, high in zip(amounts, self.lower, self.upper))
        start = floors if sum(floors) <= self.most else self.lower
        total = min(self.most, max(self.least, round(sum(amounts))))
        order = sorted(self.free, key=lambda good: floors[good] - amounts[good])
        one_more = tuple(min(low + 1, high) for low, high in zip(start, self.upper))
        counts = replace(self, lower=start, upper=one_more).filled(order, total)
        return replace(self, lower=counts).filled(order, self.least)

    def split(self, good: int, at: int, symmetric: Sequence[int]) -> tuple[Box | None, Box | None]:
        """The parts with fewer than `at` copies of a good, and with at least so many.

        Only choices that favour the earlier of the good and one of those `symmetric` to it are kept.
        """
        lower, upper = list(self.lower), list(self.upper)
        for other in (good, *symmetric):
            if other <= good:
                lower[other] = max(lower[other], at)
            if other >= good:
                upper[other] = min(upper[other], at - 1)
        return self.within(self.lower, upper), self.within(lower, self.upper)

    def split_total(self, at: int) -> tuple[Box | None, Box | None]:
        """The parts with fewer than `at` goods in all, and with at least so many."""
        fewer, more = replace(self, most=min(self.most, at - 1)), replace(self, least=max(self.least, at))
        return fewer.within(self.lower, self.upper), more.within(self.lower, self.upper)
