"""Each bound that the welfare rules rely on must be true by itself, however poor the proposal behind it."""

import math
from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from flint import ctx, fmpq
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from ejrm import Agent, Instance
from ejrm.engines.welfare import interior, local_search
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.branch_and_bound import BranchAndBound
from ejrm.engines.welfare.candidates import compare, guessed, refined, scored
from ejrm.engines.welfare.certificates import is_optimal, proven_gap, rounded
from ejrm.engines.welfare.enclosures import enclose
from ejrm.engines.welfare.floats import FloatModel, Proposal
from ejrm.engines.welfare.incumbent import Incumbent
from ejrm.engines.welfare.lagrangian_bound import Lagrangian
from ejrm.engines.welfare.newton import repaired
from ejrm.engines.welfare.objectives import Harmonic, Nash, PiecewiseHarmonic
from ejrm.engines.welfare.problem import Problem
from ejrm.engines.welfare.relaxation import Dense, Sparse
from ejrm.explore.strategies import instances
from ejrm.model.numbers import exact
from ejrm.questions.solve import make_task
from ejrm.support.work_limit import WorkLimit
from tests.generators import random_instance
from tests.helpers import two_parties
from tests.reference import definitions as reference

NO_LIMIT, TINY = WorkLimit(None), fmpq(1, 10**40)
OBJECTIVES = {"pav": Harmonic(), "mnw": Nash(1000), "priced-pav": PiecewiseHarmonic()}
rules = st.sampled_from(list(OBJECTIVES))
fewer = settings(max_examples=settings.default.max_examples // 2)


def problem_of(instance, rule):
    task = make_task(instance, rule, "listed", 1, NO_LIMIT)
    return Problem(task, OBJECTIVES[rule], price=1 / task.index.share if rule == "priced-pav" else fmpq(0))


def choices(problem, box):
    every = product(*(range(low, high + 1) for low, high in zip(box.lower, box.upper)))
    return [counts for counts in every if box.least <= sum(counts) <= box.most]


def root(problem):
    return Box.whole(problem).within([0] * len(problem.copies), problem.copies)


def solved(problem, counts, gap=TINY):
    return refined(guessed(problem, counts, None, fmpq(10**9)), gap, NO_LIMIT)


@pytest.mark.parametrize("u", [Fraction(1, 7), Fraction(1), Fraction(5, 2), Fraction(1000)])
def test_values_and_derivatives(u):
    for objective, function in ((Harmonic(), mpmath.harmonic), (Nash(1), mpmath.log)):
        with ctx.workprec(80), mpmath.workdps(30):
            value, slope, curvature = mpmath.diffs(function, mpmath.mpf(u.numerator) / u.denominator, 2)
            ours = [float(f(exact(u))) for f in (objective.value, objective.slope, objective.curvature)]
        assert ours == pytest.approx([float(value), float(slope), -float(curvature)], rel=1e-12, abs=1e-20)
    assert float(PiecewiseHarmonic().value(exact(u))) == pytest.approx(reference.piecewise_harmonic(u))


@given(
    st.lists(
        st.tuples(st.fractions(0, 4, max_denominator=3), st.integers(0, 4), st.integers(-3, 3)), max_size=3
    ),
    st.sampled_from([-1, 0, 1]),
)
def test_signs_of_sums_that_nearly_cancel(rises, sign):
    terms, values, slopes, pieces = Counter(), 0, 0, 0
    for u, steps, weight in rises:
        terms.update({exact(u + steps): weight})
        terms.subtract({exact(u): weight})
        values += weight * sum(1 / (u + k + 1) for k in range(steps))
        slopes -= weight * sum(1 / (u + k + 1) ** 2 for k in range(steps))
        pieces += weight * (reference.piecewise_harmonic(u + steps) - reference.piecewise_harmonic(u))
    error = fmpq(sign, 10**2000)
    assert Harmonic().sign(terms, error - exact(values)) == sign
    assert Harmonic().sign(terms, error - exact(slopes), of_slopes=True) == sign
    assert PiecewiseHarmonic().sign(terms, error - exact(pieces)) == sign


@given(st.dictionaries(st.sampled_from(["1", "2", "3", "4", "6", "3/2", "1/2"]), st.integers(-2, 2)))
def test_nash_welfare_compares_products(weights):
    terms = {exact(u): weight for u, weight in weights.items()}
    ratio = math.prod(Fraction(u) ** weight for u, weight in weights.items())
    assert Nash(5).sign(terms) == (ratio > 1) - (ratio < 1)
    assert Nash(5).rational_sum({**terms, fmpq(0): 2}) == (-10 if ratio == 1 else None)


@pytest.mark.parametrize("rule", OBJECTIVES)
@pytest.mark.parametrize("largest", [1, 2, 3, 5])
def test_no_two_scores_are_closer_than_the_least_gain(rule, largest):
    objective, scores = OBJECTIVES[rule], []
    for utilities in product(map(fmpq, range(largest + 1)), repeat=3):
        scores.append((float(sum(map(objective.value, utilities))), Counter(utilities)))
    for score, terms in scores:
        gain = min((other - score for other, _ in scores if other > score + 1e-9), default=math.inf)
        assert float(objective.least_gain(terms, largest)) <= gain + 1e-9


@fewer
@given(instances(max_goods=4, max_cells=2, max_count=3), rules, st.integers(0, 5))
# The price 1/17 is just above a multiple of 2**-64, so rounding it the wrong way would show.
@example(Instance(alpha=17, goods=17, agents=[Agent([f"g{n + 1}" for n in range(16)])]), "priced-pav", 0)
def test_no_choice_in_a_box_beats_its_bound_or_is_narrowed_away(instance, rule, seed):
    problem = problem_of(instance, rule)
    assume(problem.approvers)
    model, random = FloatModel(problem), np.random.default_rng(seed)
    boxes = [root(problem)]
    boxes += [box for good in boxes[0].free[:1] for box in boxes[0].split(good, 1, []) if box]
    boxes += [box for size in (1, 2) for box in boxes[0].split_total(size) if box]
    scores = {counts: solved(problem, counts).low for counts in choices(problem, boxes[0])}
    for box in boxes:
        proposal = interior.propose(model, box, NO_LIMIT)
        if seed % 2:
            proposal = Proposal(random.random(len(problem.approvers)), random.random(len(model.weights)))
        bound = Lagrangian(model, NO_LIMIT).bound(box, proposal)
        for counts in choices(problem, box):
            assert scores[counts] <= bound.value
            assert counts in choices(problem, bound.narrowed(box, scores[counts]))


@pytest.mark.parametrize("rule", ["pav", "mnw"])
@pytest.mark.parametrize("seed", range(12))
def test_lengths_near_the_optimum_have_a_true_gap_and_enclosure(rule, seed):
    instance = random_instance(
        seed, agents=7, goods=1, cells=4, density=0.45, alpha=Fraction(3 + seed % 5, 4)
    )
    problem = problem_of(instance, rule)
    best = solved(problem, root(problem).upper)
    leaf, objective = best.leaf, problem.objective
    for cell, error in product(range(len(leaf.caps)), [fmpq(1, 1000), fmpq(-1, 1000), fmpq(-1, 2)]):
        lengths = repaired(leaf, [x + error * (cell == c) for c, x in enumerate(best.lengths)])
        assert sum(lengths) == leaf.budget
        if not all(leaf.utilities(lengths)):
            continue
        loss = best.low - scored(problem, leaf, lengths, fmpq(0), 200).high
        if loss > TINY:
            assert proven_gap(leaf, objective, lengths, 200) >= loss
            assert not is_optimal(leaf, objective, lengths)
            rows, cells = enclose(leaf, objective, lengths, loss + 2 * TINY)
            true = leaf.utilities(best.lengths) + best.lengths
            assert all(
                low - fmpq(1, 10**15) <= x <= high + fmpq(1, 10**15)
                for x, (low, high) in zip(true, rows + cells)
            )


@pytest.mark.parametrize("rule", OBJECTIVES)
@pytest.mark.parametrize("seed", range(3))
def test_leaves_with_clearly_different_scores_are_told_apart(rule, seed):
    problem = problem_of(random_instance(seed, agents=9, goods=3, cells=3, density=0.5, alpha="3/2"), rule)
    leaves = [solved(problem, counts) for counts in choices(problem, root(problem))]
    for first, second in product(leaves, repeat=2):
        if abs(first.low - second.low) > 2 * TINY or first is second:
            assert compare(first, second) == (first.low > second.low) - (first.low < second.low)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("rule", OBJECTIVES)
def test_local_search_proposes_a_feasible_choice_and_finite_multipliers(rule):
    for seed in range(60):
        instance = random_instance(seed, agents=4 + seed, goods=9, density=0.4, alpha=2 + seed % 4)
        problem = problem_of(instance, rule)
        proposal = local_search.propose(FloatModel(problem), NO_LIMIT)
        assert tuple(proposal.amounts) in choices(problem, root(problem))
        assert np.isfinite(proposal.multipliers).all()


@given(st.fractions(Fraction(1, 10**9), 10**9), st.integers(1, 30))
def test_rounding(value, digits):
    value = exact(value)
    assert value <= rounded(value, digits, up=True) <= value * (1 + fmpq(10) ** (1 - digits))
    assert abs(rounded(value, digits) - value) <= value * fmpq(10) ** (1 - digits)


@pytest.mark.parametrize("rule", OBJECTIVES)
def test_any_proposal_is_rounded_to_a_choice_in_the_box(rule):
    problem = problem_of(random_instance(0, agents=9, goods=4, density=0.5, alpha=3), rule)
    tree, box = BranchAndBound(problem, Incumbent(), NO_LIMIT, break_symmetry=False), root(problem)
    for amounts in product([-1.0, 0.0, 0.6, 1.0, 2.5], repeat=len(box.lower)):
        assert tree._rounded(box, amounts, fmpq(10**9)).leaf.counts in choices(problem, box)


def test_nash_welfare_recovers_from_a_guess_that_leaves_someone_nothing():
    guess = guessed(problem_of(two_parties(2), "mnw"), (), [fmpq(1), fmpq(0)], fmpq(10**9))
    assert refined(guess, TINY, NO_LIMIT).lengths == [fmpq(2, 3), fmpq(1, 3)]


def test_sparse_sums_are_the_dense_ones():
    random = np.random.default_rng(0)
    members = [np.flatnonzero(random.random(30) < density) for density in (0.3, 0, 0.1, 1, 0.5)]
    dense, sparse = Dense(members, 31), Sparse(members, 31)
    for name, size in (("by_ballot", 5), ("by_item", 31), ("by_pair", 31)):
        values = random.random(size)
        assert getattr(sparse, name)(values) == pytest.approx(getattr(dense, name)(values))
