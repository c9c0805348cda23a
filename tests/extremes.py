"""Hypothesis strategies for what small random instances never reach. They have few agents, with large counts."""

from fractions import Fraction

from hypothesis import strategies as st

from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import allocations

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
