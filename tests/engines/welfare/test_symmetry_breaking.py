"""The fast paths of the welfare rules for symmetric and for large instances, forced on for small ones."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations
from random import Random
from unittest.mock import patch

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.welfare import interior
from ejrm.engines.welfare.floats import FloatModel
from ejrm.engines.welfare.lagrangian_bound import Lagrangian, cannot_beat
from ejrm.engines.welfare.rules import all_mnw, all_pav, all_priced_pav
from ejrm.engines.welfare.symmetry_breaking import SymmetryBreaker
from ejrm.questions.solve import make_task
from tests.benchmarks import families
from tests.engines.welfare.test_bounds import NO_LIMIT, choices, problem_of, root, solved
from tests.generators import random_instance
from tests.helpers import thresholds
from tests.reference import definitions as reference

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RULES = {"pav": all_pav, "mnw": all_mnw, "priced-pav": all_priced_pav}
rules = st.sampled_from(list(RULES))
fewer = settings(max_examples=settings.default.max_examples // 3)


def forced():
    return thresholds(
        enumerate_up_to_choices=1,
        bounds_before_symmetry=0,
        welfare_many_ballots=0,
        most_tangents=0,
        exact_leaf_size=0,
    )


@st.composite
def symmetric(draw, most_goods=8, counts=(1, 1, 2, 3)):
    """A few ballots and all their images under some renamings of the goods."""
    random = Random(draw(st.integers(0, 10**6)))
    goods = random.randint(4, most_goods)
    renaming = random.sample(range(goods), goods)
    renamings = [renaming] + [[*renaming[1:], renaming[0]]] * (goods < 7 and random.random() < 0.5)
    agents = []
    for _ in range(random.randint(1, 2)):
        orbit, count = [frozenset(random.sample(range(goods), random.randint(1, 3)))], random.choice(counts)
        for ballot in orbit:
            orbit += {frozenset(images[good] for good in ballot) for images in renamings}.difference(orbit)
        agents += [Agent([f"g{good + 1}" for good in ballot], count=count) for ballot in orbit]
    return Instance(alpha=Fraction(random.randint(2, 2 * goods - 2), 2), goods=goods, agents=agents)


def up_to_symmetry(instance, rule):
    task = replace(make_task(instance, rule, "listed", "1e-30", NO_LIMIT), up_to_symmetry=True)
    return [frozenset(outcome.allocation.goods) for outcome in RULES[rule](task)]


def automorphisms(instance):
    ballots = sorted((sorted(agent.goods), agent.count) for agent in instance.agents)
    for images in permutations(instance.goods):
        image = dict(zip(instance.goods, images))
        if sorted((sorted(map(image.get, agent.goods)), agent.count) for agent in instance.agents) == ballots:
            yield image


def first_of(committees, order):
    return max(committees, key=lambda goods: [good in goods for good in order])


@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(symmetric(), rules, st.booleans())
def test_the_first_optimum_survives_the_search(instance, rule, backwards):
    with forced():
        outcome = ejrm.solve(instance, rule, tie_break="reversed" if backwards else "listed")
    order = instance.goods[::-1] if backwards else instance.goods
    assert outcome.exact
    assert set(outcome.allocation.goods) == first_of(reference.best_committees(instance, rule), order)


@fewer
@given(symmetric(most_goods=6), rules)
def test_every_orbit_of_optima_is_met(instance, rule):
    with forced():
        found = up_to_symmetry(instance, rule)
        every = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, rule)}
    renamed = {frozenset(map(image.get, goods)) for image in automorphisms(instance) for goods in found}
    assert renamed == every == reference.best_committees(instance, rule)


@pytest.mark.parametrize(
    "instance", [families.cycle(6, 2, 3), families.pairs(4, 3), families.overlapping_parties(3, 2, 4)]
)
def test_symmetry_breaking_keeps_just_the_first_choice_of_each_orbit(instance):
    problem, renamings = problem_of(instance, "priced-pav"), list(automorphisms(instance))
    breaker, boxes, kept = SymmetryBreaker(problem), [root(problem)], []
    while boxes:
        if (box := boxes.pop()) and (box := breaker.narrowed(box)):
            if box.free:
                boxes += box.split(box.free[0], box.upper[box.free[0]], breaker.of_first_free(box))
            else:
                kept.append(box.lower)
    names = [[instance.goods[atom] for atom in atoms] for atoms in problem.atoms]
    place = {good: item for item, goods in enumerate(names) for good in goods}
    firsts = {
        max(tuple(counts[place[image[goods[0]]]] for goods in names) for image in renamings)
        for counts in choices(problem, root(problem))
    }
    assert sorted(kept) == sorted(firsts)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "instance",
    [
        families.pairs(5, 4),
        families.cycle(9, 4, 4),
        families.projective_plane(2, 4),
        families.complement(families.projective_plane(2, 3)),
        families.overlapping_parties(3, 3, 4),
        families.with_counts(families.cycle(8, 3, 3), [1, 2]),
    ],
)
def test_families_against_the_reference(instance, rule):
    expected = first_of(reference.best_committees(instance, rule), instance.goods)
    for factor in (1, 10**30):
        counts = [factor * agent.count for agent in instance.agents]
        with forced():
            assert set(ejrm.solve(families.with_counts(instance, counts), rule).allocation.goods) == expected


@pytest.mark.parametrize("rule", RULES)
def test_symmetric_instances_need_few_bounds(rule):
    for instance, utilities in (
        (families.pairs(12, 10), [1] * 12 if rule == "priced-pav" else [1] * 4 + [2] * 8),
        (families.cycle(40, 10, 12), [3] * 40),
    ):
        with patch.object(interior, "propose", wraps=interior.propose) as propose:
            assert sorted(ejrm.solve(instance, rule).utilities.values()) == utilities
        assert propose.call_count < 50


@pytest.mark.parametrize("rule", ["pav", "mnw"])
def test_millions_of_ties_are_one_up_to_symmetry(rule):
    assert up_to_symmetry(families.singletons(26, 12), rule) == [{f"g{good + 1}" for good in range(12)}]


def test_the_preferred_choice_of_a_box_that_can_only_tie_is_tried_at_once():
    instance = families.with_counts(families.all_but_one(40), [100, 300, 100])
    with patch.object(interior, "propose", wraps=interior.propose) as propose:
        goods = ejrm.solve(instance, "priced-pav").allocation.goods
    assert list(goods) == [f"g{good + 1}" for good in range(40) if good % 3 != 1][:20]
    assert propose.call_count < 12


def test_smaller_maximisers_of_priced_pav_are_not_searched():
    with patch.object(interior, "propose", wraps=interior.propose) as propose:
        assert {len(goods) for goods in up_to_symmetry(families.cycle(24, 6, 12), "priced-pav")} == {12}
    assert propose.call_count < 60


@fewer
@given(symmetric(most_goods=6, counts=(1, 2, 3, 10**20)), rules)
def test_a_box_that_cannot_beat_a_choice_holds_no_better_one(instance, rule):
    problem = problem_of(instance, rule)
    lagrangian = Lagrangian(FloatModel(problem), NO_LIMIT)
    scores = {counts: solved(problem, counts) for counts in choices(problem, root(problem))}
    size = min(2, problem.most_goods) if rule == "priced-pav" else problem.most_goods
    box = root(problem).split_total(size)[1].split_total(size + 1)[0]
    found = lagrangian.bound(box, interior.propose(lagrangian.model, box, NO_LIMIT))
    best = max(scores[counts].low for counts in choices(problem, box))
    for candidate in scores.values():
        if candidate.high < best <= found.value:
            assert not cannot_beat(lagrangian, box, found, candidate)


def test_a_tie_in_nash_welfare_is_proven_though_products_are_huge():
    problem = problem_of(families.with_counts(families.pairs(6, 4), [1000]), "mnw")
    lagrangian, box = Lagrangian(FloatModel(problem), NO_LIMIT), root(problem)
    found = lagrangian.bound(box, interior.propose(lagrangian.model, box, NO_LIMIT))
    best = solved(problem, tuple(int(good in (0, 1, 10, 13)) for good in range(15)))
    assert best.terms == {fmpq(1): 4000, fmpq(2): 2000}
    assert found.value > best.high
    assert cannot_beat(lagrangian, box, found, best)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(4))
def test_fast_paths_leave_mixed_outcomes_as_they_are(rule, seed):
    instance = random_instance(seed, agents=12, goods=4, cells=5, density=0.35, alpha=3)
    if seed % 2:
        ring = families.cycle(6, 1 + seed, "7/2")
        cells = [Agent(agent.goods, [(n % 2, n % 2 + 1)]) for n, agent in enumerate(ring.agents)]
        instance = ring.replace(cake=2, agents=cells)
    usual = ejrm.solve(instance, rule)
    with forced():
        outcome = ejrm.solve(instance, rule)
    assert (outcome.allocation.goods, outcome.exact) == (usual.allocation.goods, usual.exact)
    assert outcome.allocation == usual.allocation or not usual.exact
    for name, (low, high) in usual.enclosure.items():
        assert low <= outcome.enclosure[name][1]
        assert outcome.enclosure[name][0] <= high


def subsets_with_cake(counts, size, length, alpha):
    """A good for each `size` of the ballots, and for each ballot a cell that all the others approve."""
    ballots = range(len(counts))
    groups = list(combinations(ballots, size))
    agents = [
        Agent(
            [f"g{good + 1}" for good, group in enumerate(groups) if ballot in group],
            [(cell * length, (cell + 1) * length) for cell in ballots if cell != ballot],
            count=count,
        )
        for ballot, count in enumerate(counts)
    ]
    return Instance(alpha=alpha, goods=len(groups), cake=len(counts) * length, agents=agents)


def test_priced_leaves_with_cake_raise_the_threshold_during_the_search():
    instance = subsets_with_cake([1000] * 6, 3, Fraction(7, 3), 32)
    with patch.object(interior, "propose", wraps=interior.propose) as propose:
        outcome = ejrm.solve(instance, "priced-pav", time_limit=60)
    assert (outcome.exact, outcome.size) == (True, 22)
    assert propose.call_count < 300


@pytest.mark.parametrize("counts", [(1, 1, 1, 1), (1000, 1001, 1000, 1000), (1, 2, 3, 10**20)])
@pytest.mark.parametrize(("length", "alpha"), [(Fraction(1, 3), 4), (Fraction(1, 3), 6), (Fraction(2, 3), 8)])
def test_priced_pav_with_cake_takes_the_first_of_its_best_leaves(counts, length, alpha):
    instance = subsets_with_cake(counts, 2, length, alpha)
    problem = problem_of(instance, "priced-pav")

    def rank(leaf):
        return problem.objective.rational_sum(leaf.terms) - problem.price * leaf.size, leaf.preference

    best = max((solved(problem, choice) for choice in choices(problem, root(problem))), key=rank)
    with forced():
        outcome = ejrm.solve(instance, "priced-pav")
    assert outcome.allocation == problem.index.bundle(
        enumerate(problem.amounts(best.leaf.counts, best.lengths))
    )
