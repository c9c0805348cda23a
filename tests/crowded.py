"""Small seeded instances whose ballots overlap heavily, so that ties and equalities are common."""

from fractions import Fraction
from random import Random

from ejrm import Agent, Bundle, Instance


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
