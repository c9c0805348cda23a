"""Random instances in which overlapping groups compete for too little room, where axioms tend to conflict."""

from __future__ import annotations

from random import Random

from flint import fmpq

from ejrm.explore.perturb import recast, resized
from ejrm.explore.sketch import SIZED_KINDS, Sketch


def rivalry(random: Random, kind: str | None, *, allocated: bool = False, sized: bool = False) -> Sketch:
    """Agents on a cycle. Each run of neighbours shares a good, and each run of another length a cell."""
    if sized:
        return resized(random, rivalry(random, kind or random.choice(SIZED_KINDS), allocated=allocated))
    n = random.choice((3, 3, 4, 5))
    good_run, cell_run = random.randint(1, n - 1), random.randint(1, n - 1)

    def runs(agent: int, length: int) -> int:
        return sum(1 << (agent - back) % n for back in range(length))

    ballots = tuple((runs(agent, good_run) | runs(agent, cell_run) << n, 1) for agent in range(n))
    length, alpha = fmpq(random.randint(1, 6), 4), fmpq(random.randint(11, 10 * n), 10)
    if kind == "goods":
        return recast(random, Sketch(2 * n, (), ballots, alpha), kind, allocated)
    return recast(random, Sketch(n, (length,) * n, ballots, alpha), kind, allocated)
