"""Generated instances: small seeded ones, large seeded ones, and Hypothesis strategies for the extremes."""

from fractions import Fraction
from random import Random

from hypothesis import strategies as st

from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import allocations

# Small seeded instances whose ballots overlap heavily, so that ties and equalities are common.


def crowded(seed, *, agents=4, goods=4, cells=0, sizes=(1,), counts=(1, 1, 2), density=0.6):
    """The cells are one unit long, and alpha is a multiple of 1/2."""
    random = Random(seed)
    size = {f"g{good + 1}": random.choice(sizes) for good in range(goods)}
    ballots = [
        Agent(
            [good for good in size if random.random() < density],
            [(cell, cell + 1) for cell in range(cells) if random.random() < density],
            count=random.choice(counts),
        )
        for _ in range(agents)
    ]
    total = sum(size.values()) + cells
    alpha = Fraction(random.randint(max(1, total // 2), 2 * total), 2)
    return Instance(alpha=alpha, goods=goods, sizes=size, cake=cells, agents=ballots)


def some_allocation(instance, seed):
    """Goods and halves of cells, in a random order, while they fit."""
    random, chosen = Random(seed), Bundle()
    parts = [Bundle([good]) for good in instance.goods]
    parts += [Bundle(cake=[(Fraction(n, 2), Fraction(n + 1, 2))]) for n in range(int(2 * instance.cake))]
    for part in random.sample(parts, len(parts) - seed % 3):
        if instance.size(chosen | part) <= instance.alpha:
            chosen |= part
    return chosen


# Larger random instances, for tests and benchmarks.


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


# Hypothesis strategies for what small random instances never reach. They have few agents, with large counts.

counts = st.sampled_from([1, 1, 2, 3, 7, 40, 1000, 10**20, 10**20 + 1, 3 * 10**20])


def named(letter, number):
    return [f"{letter}{n}" for n in range(number)]


@st.composite
def blocs(draw, most_copies=9, cake=True):
    """Overlapping blocs with lopsided counts, who share many goods and long cells, so that t is large."""
    lots = [named(letter, draw(st.integers(1, most_copies))) for letter in "abcd"]
    length = draw(st.sampled_from([Fraction(1, 3), Fraction(5, 2), 7]))
    cells = [(n * length, (n + 1) * length) for n in range(draw(st.integers(0, 3 * cake)))]
    mostly = st.sampled_from([True, True, False])
    agents = [
        Agent(
            [good for lot in lots if draw(mostly) for good in lot],
            [cell for cell in cells if draw(mostly)],
            count=draw(counts),
        )
        for _ in range(draw(st.integers(2, 4)))
    ]
    goods = [good for lot in lots for good in lot]
    total = len(goods) + len(cells) * length
    alpha = total - Fraction(draw(st.integers(0, int(2 * total) - 1)), 2)
    return Instance(alpha=alpha, goods=goods, cake=len(cells) * length, agents=agents)


def buried(depth, count, selected):
    """Two blocs share `depth` goods and get `selected` others each. For every shared good, a bystander lacks
    only that one, so a search reaches the blocs' whole common bundle one good at a time.
    """
    shared, left, right = named("s", depth), named("l", selected), named("r", selected)
    agents = [Agent(shared + left, count=count), Agent(shared + right, count=count)]
    agents += [Agent([other for other in shared if other != good] + left) for good in shared]
    instance = Instance(alpha=max(2 * selected, depth + 1), goods=shared + left + right, agents=agents)
    return instance, Bundle(left + right)


@st.composite
def extreme_cases(draw):
    """An instance and an allocation."""
    if draw(st.integers(0, 4)) == 4:
        depth = draw(st.integers(4, 5))
        return buried(depth, draw(counts), depth - draw(st.integers(0, 2)))
    instance = draw(blocs())
    return instance, draw(allocations(instance))


@st.composite
def poor_payers(draw):
    """A majority spends on its own goods and cake first, and then shares goods with agents who still have money."""
    scale = draw(st.sampled_from([1, 1, 10**20]))
    own, joint = named("o", draw(st.integers(1, 3))), named("j", draw(st.integers(2, 3)))
    cake = [(0, draw(st.sampled_from(["1/4", "1/2", "3/4"])))]

    def bloc(goods, pieces, least, most):
        count = draw(st.integers(least, most)) * scale + draw(st.integers(0, 1))
        return Agent(goods + [good for good in joint if draw(st.booleans())], pieces, count=count)

    agents = [Agent(own, cake, count=draw(st.integers(6, 9)) * scale)]
    agents += [
        bloc(own, cake, 2, 3),
        bloc(own, [], 1, 3),
        bloc(joint[:1], [], 2, 4),
        bloc(joint[:1], [], 1, 3),
    ]
    alpha = len(own) + Fraction(draw(st.integers(4, 4 * len(joint) + 4)), 4)
    return Instance(alpha=alpha, goods=own + joint, cake=1, agents=agents)
