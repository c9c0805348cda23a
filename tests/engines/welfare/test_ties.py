"""PAV, MNW and Priced PAV give the first optimum in the tie-breaking order, also among clones."""

from contextlib import nullcontext
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random
from unittest.mock import patch

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.welfare import interior
from ejrm.engines.welfare.face import Face
from ejrm.support.work_limit import WorkLimitError
from tests.benchmarks import families
from tests.engines.welfare.test_symmetry_breaking import RULES, forced, rules, symmetric
from tests.reference import definitions as reference

seeds = st.integers(0, 10**9).map(Random)


def some_order(random, instance):
    """A tie-break, and the goods and cells in the order that the manual gives for it."""
    goods, cells = list(instance.goods), reference.World(instance).cells
    named = random.sample(goods, random.randint(min(1, len(goods)), len(goods)))
    orders = [("listed", goods + cells), ("reversed", goods[::-1] + cells[::-1])]
    orders += [("cake-first", cells + goods)] * 2 * bool(cells)
    orders += [(named, list(dict.fromkeys(named + goods + cells)))] * bool(named)
    return random.choice(orders)


def of_columns(goods, cells, alpha, counts, length=1):
    """An instance from the approvers of each good and of each cell."""
    agents = [
        Agent(
            [f"g{good + 1}" for good, approvers in enumerate(goods) if agent in approvers],
            [(cell * length, (cell + 1) * length) for cell, own in enumerate(cells) if agent in own],
            count=count,
        )
        for agent, count in enumerate(counts)
    ]
    return Instance(alpha=alpha, goods=len(goods), cake=len(cells) * length, agents=agents)


def with_clones(random, goods, cells):
    agents = random.randint(2, 4)
    size = random.choice([1, 2, None])
    kinds = [
        random.sample(range(agents), size or random.randint(0, agents)) for _ in range(random.randint(2, 5))
    ]
    if random.random() < 0.3:
        # The first two give the same utilities as the last two.
        agents, kinds = 4, [(0, 1), (2, 3), (0, 2), (1, 3)]
    length = random.choice([1, 1, Fraction(1, 2)])
    alpha = Fraction(random.randint(1, int(2 * (goods + cells * length))), 2)
    counts = [random.choice([1, 1, 1, 2]) for _ in range(agents)]
    return of_columns(random.choices(kinds, k=goods), random.choices(kinds, k=cells), alpha, counts, length)


def solved(random, instance, rule, tie_break):
    with random.choice([forced, nullcontext])():
        outcome = ejrm.solve(instance, rule, tie_break=tie_break)
        first = next(ejrm.solve_all(instance, rule, tie_break=tie_break))
    assert (outcome.allocation, outcome.continuum) == (first.allocation, first.continuum)
    return outcome


def assert_first_committee(random, instance, rule):
    tie_break, order = some_order(random, instance)
    world = reference.World(instance, weighted=True)

    def rank(amounts):
        utilities = [sum(map(amounts.get, ballot)) for ballot in world.ballots]
        return committee_score(tuple(utilities), sum(amounts.values())), [amounts[good] for good in order]

    @cache
    def committee_score(utilities, size):
        each = [u for u, weight in zip(utilities, world.weights) for _ in range(weight)]
        return reference.score(rule, world, each, size)

    outcome = solved(random, instance, rule, tie_break)
    assert amounts_of(world, outcome.allocation) == max(grid(world, rule), key=rank)


@given(seeds, rules)
def test_the_first_committee_among_clones(random, rule):
    assert_first_committee(random, with_clones(random, random.randint(3, 9), 0), rule)


@settings(max_examples=settings.default.max_examples // 2)
@given(seeds, symmetric(most_goods=5), rules)
def test_the_first_committee_where_renamings_move_clones(random, instance, rule):
    columns = [
        [n for n, agent in enumerate(instance.agents) if good in agent.goods] for good in instance.goods
    ]
    counts = [agent.count for agent in instance.agents]
    shuffled = random.sample(2 * columns, 2 * len(columns))
    assert_first_committee(random, of_columns(shuffled, [], random.randint(1, len(shuffled)), counts), rule)


@cache
def harmonic(u):
    with mpmath.workdps(50):
        return Fraction(str(mpmath.harmonic(mpmath.mpf(u.numerator) / u.denominator)))


def score(world, rule, amounts):
    utilities = [sum((amounts[atom] for atom in ballot), Fraction(0)) for ballot in world.ballots]
    if rule == "pav":
        return round(sum(map(harmonic, utilities)), 40)
    return reference.score(rule, world, utilities, sum(amounts.values()))


def amounts_of(world, allocation):
    pieces = [tuple(map(Fraction, piece)) for piece in allocation.to_dict()["cake"]]
    cake = {(a, b): sum(max(0, min(b, d) - max(a, c)) for c, d in pieces) for a, b in world.cells}
    return {good: int(good in allocation.goods) for good in world.goods} | cake


def grid(world, rule):
    """The allocations of approved goods and of approved cake in halves of a unit."""
    atoms, approved = [*world.goods, *world.cells], frozenset.union(*world.ballots)
    steps = [
        (0, 1) if atom in world.goods else [Fraction(k, 2) for k in range(int(2 * world.size([atom])) + 1)]
        for atom in atoms
    ]
    for amounts in product(*(own if atom in approved else [0] for atom, own in zip(atoms, steps))):
        if rule == "priced-pav" or sum(amounts) <= world.alpha:
            yield dict(zip(atoms, amounts))


@given(seeds, rules)
def test_no_allocation_on_a_grid_is_better_or_an_earlier_tie(random, rule):
    goods = random.randint(0, 4)
    instance = with_clones(random, goods, random.randint(2, 6 - goods))
    tie_break, order = some_order(random, instance)
    outcome, world = solved(random, instance, rule, tie_break), reference.World(instance)
    if not outcome.exact:
        assert outcome.continuum
        return
    own = amounts_of(world, outcome.allocation)
    best, scores = (
        score(world, rule, own),
        [(score(world, rule, other), other) for other in grid(world, rule)],
    )
    assert max(value for value, _ in scores) <= best
    ties = [other for value, other in scores if value == best]
    assert all([other[atom] for atom in order] <= [own[atom] for atom in order] for other in ties)
    # The optima with these goods are a convex set, so two of them make a continuum.
    ties += [amounts_of(world, o.allocation) for o in ejrm.solve_all(instance, rule, tie_break=tie_break)]
    other_cake = any(other != own and all(other[good] == own[good] for good in world.goods) for other in ties)
    assert outcome.continuum == (
        other_cake or any(0 < own[a, b] < b - a for a, b in world.cells) or swaps(world, own)
    )


def swaps(world, amounts):
    """Whether a cell that is taken has the same approvers as one that is not."""
    taken, left = (
        {
            tuple(cell in ballot for ballot in world.ballots)
            for cell in world.cells
            if bool(amounts[cell]) == side
        }
        for side in (True, False)
    )
    return bool(taken & left)


@pytest.mark.parametrize(
    ("rule", "instance", "expected"),
    [
        ("pav", of_columns([[0], [1], [0]], [], 2, [2, 1]), ["g1", "g2"]),
        ("mnw", of_columns([[0], [1], [1], [0]], [], 3, [1, 1]), ["g1", "g2", "g3"]),
        # Two of three agents can be served, and the product is the same for any two.
        ("mnw", of_columns([[0], [1], [0], [2]], [], 2, [1, 1, 1]), ["g1", "g2"]),
    ],
)
def test_a_clone_does_not_come_before_its_place(rule, instance, expected):
    assert ejrm.solve(instance, rule).allocation == Bundle(expected)
    assert ejrm.solve(instance, rule, tie_break=expected).allocation == Bundle(expected)


@pytest.mark.parametrize("rule", ["pav", "mnw"])
def test_a_cell_does_not_come_before_its_place(rule):
    instance = of_columns([], [(0, 1), (0, 2), (1, 3), (0, 1), (2, 3), (0, 2), (2, 3)], 4, [1] * 4)
    assert ejrm.solve(instance, rule).allocation == Bundle(cake=[(0, 3), (4, 5)])


@pytest.mark.parametrize("rule", ["pav", "mnw"])
def test_cake_first_prefers_cake_to_a_good(rule):
    instance = of_columns([[0]], [[0]], 1, [1])
    assert ejrm.solve(instance, rule).allocation == Bundle(["g1"])
    assert ejrm.solve(instance, rule, tie_break="cake-first").allocation == Bundle(cake=[(0, 1)])


@pytest.mark.parametrize("search", [forced, nullcontext])
def test_cake_first_between_irrational_optima(search):
    # The agents without the good get most of the cake, so the good is the one that leaves them the first cell.
    swapped = of_columns([(0, 1), (2, 3)], [(0,), (1,), (2,), (3,)], "7/4", [5, 4, 5, 4], Fraction(1, 2))
    # Here the cake is the same with either good, and the order of the goods decides.
    apart = of_columns([(0,), (1,)], [(2,), (3,)], "19/10", [9, 9, 5, 4])
    with search():
        for instance, good in ((swapped, "g2"), (apart, "g1")):
            outcome = ejrm.solve(instance, "pav", tie_break="cake-first")
            assert (list(outcome.allocation.goods), outcome.exact, outcome.separated) == ([good], False, True)


@pytest.mark.parametrize("rule", RULES)
def test_symmetry_is_used_where_clones_alternate(rule):
    ring = families.cycle(20, 5, 6)
    columns = [[n for n, agent in enumerate(ring.agents) if good in agent.goods] for good in ring.goods]
    with patch.object(interior, "propose", wraps=interior.propose) as propose:
        assert ejrm.solve(of_columns(columns + columns[::-1], [], 8, [1] * 20), rule).exact
    assert propose.call_count < 100


@pytest.mark.parametrize("rule", RULES)
def test_solve_flags_a_continuum(rule):
    assert ejrm.solve(Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])]), rule).continuum


def test_time_can_run_out_while_looking_for_a_continuum():
    with patch.object(Face, "other", side_effect=WorkLimitError):
        outcome = ejrm.solve(of_columns([], [[0]], 1, [1]), "pav")
    assert (outcome.finished, outcome.allocation) == (False, Bundle(cake=[(0, 1)]))


def test_a_smaller_allocation_can_tie_under_nash_welfare():
    agents = [Agent(["g1", "g2", "g3"]), Agent(["g1"], [(0, "1/2")])]
    outcomes = ejrm.solve_all(Instance(alpha=3, goods=3, cake="1/2", agents=agents), "mnw")
    assert {str(o.allocation) for o in outcomes} == {
        "{g1, g2, g3}",
        "{g1, g2, [0, 1/2]}",
        "{g1, g3, [0, 1/2]}",
    }
