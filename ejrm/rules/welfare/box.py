"""A node of the branch and bound: a range for the number of copies of each good."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ejrm.rules.welfare.problem import Problem


@dataclass(frozen=True)
class Box:
    lower: tuple[int, ...]
    upper: tuple[int, ...]

    @classmethod
    def within(cls, problem: Problem, lower: Sequence[int], upper: Sequence[int]) -> Box | None:
        """These ranges, narrowed by the limits on the number of goods. None if nothing is left."""
        room, surplus = problem.most_goods - sum(lower), sum(upper) - problem.least_goods
        if room < 0 or surplus < 0 or any(low > high for low, high in zip(lower, upper)):
            return None
        return cls(
            tuple(max(low, high - surplus) for low, high in zip(lower, upper)),
            tuple(min(high, low + room) for low, high in zip(lower, upper)),
        )

    @property
    def free(self) -> list[int]:
        return [good for good, (low, high) in enumerate(zip(self.lower, self.upper)) if low < high]

    @property
    def volume(self) -> int:
        return math.prod(high - low + 1 for low, high in zip(self.lower, self.upper))

    def filled(self, problem: Problem, order: Sequence[int], total: int | None = None) -> tuple[int, ...]:
        """The choice that raises goods in this order, up to `total` or as far as is allowed."""
        counts = list(self.lower)
        room = (problem.most_goods if total is None else total) - sum(counts)
        for good in order:
            extra = max(0, min(room, self.upper[good] - counts[good]))
            counts[good] += extra
            room -= extra
        return tuple(counts)

    def split(
        self, problem: Problem, good: int, at: int, twins: Sequence[int]
    ) -> tuple[Box | None, Box | None]:
        """The parts with fewer than `at` copies of a good, and with at least so many.

        Only choices that favour the earlier of two twins are kept, as the others mirror them.
        """
        lower, upper = list(self.lower), list(self.upper)
        for twin in twins:
            if twin <= good:
                lower[twin] = max(lower[twin], at)
            if twin >= good:
                upper[twin] = min(upper[twin], at - 1)
        return Box.within(problem, self.lower, upper), Box.within(problem, lower, self.upper)
