"""Boundary cases of the search for a welfare rule's optimum that random instances seldom reach."""

from itertools import product
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.welfare import certificates, enclosures, objectives
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import compare, guessed
from ejrm.engines.welfare.lagrangian_bound import UNIT, Lagrangian, _between
from ejrm.engines.welfare.problem import AgentGroup, Leaf
from tests.engines.welfare.test_bounds import choices, problem_of, solved
from tests.engines.welfare.test_symmetry_breaking import first_of, forced
from tests.generators import crowded
from tests.helpers import two_parties
from tests.reference import definitions as reference


@pytest.mark.parametrize(("caps", "budget"), list(product([[], [fmpq(1, 2), fmpq(2)]], [None, fmpq(4)])))
def test_the_fractional_knapsack_for_any_prices(caps, budget):
    random = Random(0)
    lagrangian = SimpleNamespace(problem=SimpleNamespace(caps=caps, budget=budget), counts=np.array([1]))
    for _ in range(150):
        lower, upper = zip(*(sorted(random.choices(range(3), k=2)) for _ in range(3)))
        box = Box(lower, upper, *sorted(random.choices(range(5), k=2))).within(lower, upper)
        if not box:
            continue
        prices = [random.randint(-5, 5) for _ in range(3 + len(caps))]
        bound = Lagrangian._fractional_knapsack(
            lagrangian, box, [p * UNIT for p in prices], ([0], np.array([0]))
        )
        lengths = list(product(*([fmpq(n, 2) for n in range(int(2 * cap) + 1)] for cap in caps)))
        scores = {
            counts: max(
                sum(price * x for price, x in zip(prices, counts + cake))
                for cake in lengths
                if budget is None or sum(counts + cake) <= budget
            )
            for counts in choices(None, box)
        }
        assert max(scores.values()) <= bound.value
        assert caps or max(scores.values()) == bound.value
        for counts, score in scores.items():
            assert counts in choices(None, bound.narrowed(box, fmpq(score)))


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_cake_alone_can_tie_with_a_good(rule):
    instance = Instance(alpha=1, goods=1, cake=1, agents=[Agent(["g1"], [(0, 1)])])
    assert [o.allocation for o in ejrm.solve_all(instance, rule)] == [Bundle(["g1"]), Bundle(cake=[(0, 1)])]


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_what_nobody_approves_is_never_taken(rule):
    instance = Instance(alpha=4, goods=2, cake=2, agents=[Agent(["g2"], [(1, 2)])])
    assert [o.allocation for o in ejrm.solve_all(instance, rule)] == [Bundle(["g2"], [(1, 2)])]


def test_nash_welfare_may_leave_no_budget_for_cake():
    instance = Instance(alpha=1, goods=1, cake=1, agents=[Agent(["g1"], count=2), Agent(cake=[(0, 1)])])
    assert ejrm.solve(instance, "mnw").allocation == Bundle(["g1"])


def test_a_leaf_is_tried_again_with_more_precision(monkeypatch):
    polish = certificates.polish
    monkeypatch.setattr(
        certificates,
        "polish",
        lambda leaf, f, start, bits, end: polish(leaf, f, start, bits, end) if bits > 500 else start,
    )
    assert 0 < ejrm.solve(two_parties(2), "pav").gap <= 10**-30


@pytest.mark.parametrize(("apart", "summed"), [(100_000, True), (100_001, False)])
def test_the_furthest_harmonic_numbers_whose_difference_is_summed(apart, summed, monkeypatch):
    monkeypatch.setattr(objectives, "reciprocal_sum", lambda *_: fmpq(0))
    assert (objectives.Harmonic().rational_sum({fmpq(apart): 1}) is not None) == summed


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
@pytest.mark.parametrize(("alpha", "continuum"), [(1, False), ("1/2", True)])
def test_only_part_of_a_cell_is_a_continuum_and_one_point_is_judged_as_it_is(rule, alpha, continuum):
    instance = Instance(alpha=alpha, cake=2, agents=[Agent(cake=[(0, 1)])])
    for outcome in ejrm.solve_all(instance, rule):
        assert (outcome.extent.floor, outcome.continuum) == (None, continuum and bool(outcome.allocation))


@pytest.mark.parametrize("objective", [objectives.Harmonic(), objectives.PiecewiseHarmonic()])
@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_a_sign_too_fine_for_balls(objective, sign):
    assert objective.sign({fmpq(3): 1, fmpq(1): -1}, fmpq(-5, 6) + fmpq(sign, 10**50)) == sign


def test_a_guess_is_not_compared_as_if_it_were_its_leafs_optimum():
    problem = problem_of(two_parties(1), "pav")
    guess, best = guessed(problem, (), [fmpq(1), fmpq(0)], fmpq(9)), solved(problem, ())
    assert (compare(guess, best), compare(best, guess), compare(best, best)) == (None, None, 0)


def test_the_numbers_whose_multiples_lie_in_a_range():
    for step, gain, low, high in product([1, 2], [1, 3], range(-4, 14, 3), range(-4, 30, 5)):
        numbers = range(0, 9, step)
        assert list(_between(numbers, gain, low, high)) == [n for n in numbers if low <= n * gain <= high]


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_crowded_optima_with_every_fast_path(rule):
    for seed in range(25):
        instance = crowded(seed, agents=5, goods=6, counts=(1, 1, 2, 7)[: 1 + seed % 4], density=0.45)
        expected = reference.best_committees(instance, rule)
        with forced():
            first, every = ejrm.solve(instance, rule), list(ejrm.solve_all(instance, rule))
        assert set(first.allocation.goods) == first_of(expected, instance.goods)
        assert sorted(sorted(o.allocation.goods) for o in every) == sorted(map(sorted, expected))
        assert all(outcome.exact for outcome in every)


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav"])
def test_crowded_mixed_optima_are_the_best_leaves(rule):
    for seed in range(8):
        instance = crowded(seed, agents=4, goods=3, cells=2, density=0.5)
        problem = problem_of(instance, rule)
        every = product(*(range(copies + 1) for copies in problem.copies))
        leaves = [
            solved(problem, counts, fmpq(1, 10**12)) for counts in every if sum(counts) <= instance.alpha
        ]
        top = [leaf for leaf in leaves if leaf.high >= max(other.low for other in leaves) - fmpq(1, 10**9)]
        top = [leaf for leaf in top if leaf.size >= max(other.size for other in top) or rule != "priced-pav"]
        with forced():
            outcomes = list(ejrm.solve_all(instance, rule, gap="1e-12"))
        amounts = [problem.index.amounts(outcome.allocation) for outcome in outcomes]
        goods = problem.atoms[: len(problem.copies)]
        found = {tuple(int(sum(own[atom] for atom in atoms)) for atoms in goods) for own in amounts}
        assert found == {leaf.leaf.counts for leaf in top if sum(leaf.leaf.counts) >= problem.least_goods}


@pytest.mark.parametrize("gap", ["1/3", "1e-5", "99e-12", 50])
def test_the_gap_is_within_the_one_requested_though_a_leaf_uses_all_of_its_own(gap, monkeypatch):
    def loosely(leaf, objective, start, allowed, work):
        return certificates.solve_leaf(leaf, objective, start, allowed, work)[0], allowed

    monkeypatch.setattr("ejrm.engines.welfare.candidates.solve_leaf", loosely)
    assert 0 < ejrm.solve(two_parties(2), "pav", gap=gap).gap <= Rational(gap)


def test_rounding_is_to_the_nearest_decimal_or_upwards():
    rounded = [certificates.rounded(fmpq(n, 3), 2, up=up) for n in (4, 5) for up in (False, True)]
    assert rounded == [fmpq(n, 100) for n in (133, 134, 167, 167)]


def test_a_smaller_maximiser_of_priced_pav_is_no_outcome_though_there_is_cake_to_spare():
    """The good gains just its price, and the cake less."""
    instance = Instance(
        alpha=2, goods=1, cake=2, agents=[Agent(["g1"], count=2), Agent(cake=[(0, 2)]), Agent()]
    )
    assert [outcome.allocation for outcome in ejrm.solve_all(instance, "priced-pav")] == [Bundle(["g1"])]


def test_a_tie_between_huge_utilities_is_proven_if_they_are_close():
    u = 10**9 + fmpq(1, 2)
    assert objectives.Harmonic().sign({u + 1: 1, u: -1}, -1 / (u + 1)) == 0


def test_cells_are_enclosed_though_only_the_worst_known_of_many_rows_tells_them_apart():
    rows = [*(AgentGroup(base, (0, 1), 1) for base in range(40)), AgentGroup(0, (0,), 1)]
    leaf, heights = Leaf((), rows, [fmpq(1)] * 2, fmpq(1)), [0]

    def taller(entries):
        assert len(entries) > heights[-1], "trying the same rows again would never end"
        heights.append(len(entries))
        return fmpq_mat(entries)

    with patch.object(enclosures, "fmpq_mat", taller):
        radii = enclosures._cell_radii(leaf, [0, 1], [fmpq(0)] * 40 + [fmpq(1, 4)])
    assert [fmpq(1, 4) <= radius < fmpq(1, 2) for radius in radii] == [True, True]


def test_nash_welfare_may_spend_the_whole_budget_on_all_the_goods():
    """The good reaches eight agents, and the cake seven. So many cells make the search use its bounds."""
    agents = [Agent(["g1"], count=8), *(Agent(cake=[(n, n + 1)]) for n in range(7))]
    outcomes = ejrm.solve_all(Instance(alpha=1, goods=1, cake=7, agents=agents), "mnw")
    assert [outcome.allocation for outcome in outcomes] == [Bundle(["g1"])]


@pytest.mark.parametrize("tie_break", ["listed", "reversed"])
def test_irrational_optima_far_closer_than_the_gap_are_told_apart(tie_break):
    """One good fits. The crumb is taken either way, and is worth more to agents who do not get their good."""
    end = 2 + Rational(1, 10**110)
    agents = [Agent(cake=[(0, 1)], count=3), Agent(cake=[(1, 2)], count=2)]
    agents += [Agent(["g1"], count=9), Agent(["g2"], [(2, end)], count=9)]
    instance = Instance(alpha="19/10", goods=2, cake=end, agents=agents)
    assert ejrm.solve(instance, "pav", gap="1e-30", tie_break=tie_break).allocation.goods == ("g1",)
