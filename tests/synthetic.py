"""Larger random instances, for tests and benchmarks."""

from fractions import Fraction
from random import Random

from ejrm import Agent, Instance


def random_instance(
    seed, *, agents, goods, density, alpha, cells=0, cell_length=Fraction(1, 2), intervals=None
):
    """Each atom is approved with probability `density`; or, for cake, up to so many uniform `intervals` are."""
    random = Random(seed)
    names = [f"g{number + 1}" for number in range(goods)]

    def cake():
        if intervals is None:
            pairs = [(cell, cell + 1) for cell in range(cells) if random.random() < density]
        else:
            ends = sorted(random.sample(range(cells + 1), 2 * random.randint(1, intervals)))
            pairs = zip(ends[::2], ends[1::2])
        return [(start * cell_length, end * cell_length) for start, end in pairs]

    ballots = [Agent([name for name in names if random.random() < density], cake()) for _ in range(agents)]
    return Instance(alpha=alpha, goods=names, cake=cells * cell_length, agents=ballots)
