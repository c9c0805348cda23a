from collections import Counter
from fractions import Fraction
from random import Random

import mpmath
import pytest
import yaml
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.welfare.objectives import Harmonic, Nash
from ejrm.explore.generators import random_matrix
from ejrm.explore.strategies import instances
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.generators import random_instance
from tests.helpers import FIGURE_1, WHOLE_CAKE, needs_data, two_parties
from tests.locations import DATA
from tests.reference import definitions as reference
from tests.reference import optima as independent

# A warning from numpy would reach the user.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RULES = ["pav", "mnw", "priced-pav"]
fewer = settings(max_examples=settings.default.max_examples // 3)


def utilities(instance, outcome):
    return reference.World(instance, outcome.allocation).utilities


@given(instances("goods", max_agents=7, max_goods=8, max_count=3), st.sampled_from(RULES))
def test_all_optima_without_cake(instance, rule):
    expected = reference.best_committees(instance, rule)
    outcomes = list(ejrm.solve_all(instance, rule))
    assert Counter(frozenset(outcome.allocation.goods) for outcome in outcomes) == Counter(expected)
    assert all(outcome.exact and outcome.gap == 0 for outcome in outcomes)
    assert ejrm.solve(instance, rule).allocation == outcomes[0].allocation


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(12))
def test_branching_finds_every_optimum_and_prefers_the_first(rule, seed):
    instance = random_instance(seed, agents=14, goods=10, density=0.25, alpha=4)
    expected = reference.best_committees(instance, rule)
    assert {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, rule)} == expected
    first = max(expected, key=lambda goods: [good in goods for good in instance.goods])
    assert frozenset(ejrm.solve(instance, rule).allocation.goods) == first


def assert_is_as_good_as_scipy(instance, rule):
    outcome = ejrm.solve(instance, rule)
    reached, score = independent.float_score(rule, utilities(instance, outcome))
    other_reached, other_score = independent.smooth_optimum(instance, rule)
    assert outcome.size <= instance.alpha
    assert outcome.gap <= Rational(1, 10**30)
    assert reached == other_reached
    assert score >= other_score - 1e-9
    assert all(low <= outcome.utilities[name] <= high for name, (low, high) in outcome.enclosure.items())


@fewer
@given(instances(max_goods=3), st.sampled_from(["pav", "mnw"]))
def test_small_mixed_optima_are_never_beaten(instance, rule):
    assert_is_as_good_as_scipy(instance, rule)


@pytest.mark.parametrize("rule", ["pav", "mnw"])
@pytest.mark.parametrize("seed", range(6))
def test_larger_mixed_optima_are_never_beaten(rule, seed):
    alpha = Fraction(6 + seed % 2, 2)
    assert_is_as_good_as_scipy(
        random_instance(seed, agents=12, goods=6, cells=6, density=0.3, alpha=alpha), rule
    )


@fewer
@given(instances(max_goods=2, max_count=4), st.sampled_from(["pav", "mnw"]))
def test_a_wide_enclosure_contains_a_narrow_one(instance, rule):
    wide, narrow = (ejrm.solve(instance, rule, gap=gap) for gap in ("1/10", "1e-60"))
    for name, (low, high) in wide.enclosure.items():
        assert low <= narrow.enclosure[name][1]
        assert narrow.enclosure[name][0] <= high


@pytest.mark.parametrize("rule", ["pav", "mnw"])
@pytest.mark.parametrize("seed", range(3))
def test_enclosures_where_ballots_far_outnumber_cells(rule, seed):
    instance = random_instance(seed, agents=400, goods=3, cells=8, density=0.3, alpha=3)
    wide, narrow = (ejrm.solve(instance, rule, gap=gap) for gap in ("1e-3", "1e-60"))
    assert not wide.exact
    assert all(low <= narrow.utilities[name] <= high for name, (low, high) in wide.enclosure.items())


def test_figure_1():
    outcomes = list(ejrm.solve_all(FIGURE_1, "pav"))
    assert [o.allocation for o in outcomes] == [Bundle(["g1"], WHOLE_CAKE), Bundle(["g2"], WHOLE_CAKE)]
    assert all(outcome.exact for outcome in outcomes)
    assert ejrm.solve(FIGURE_1, "pav", tie_break="reversed").allocation == outcomes[1].allocation


@pytest.mark.parametrize("gap", ["1e-5", "1e-30", "1e-200"])
def test_an_irrational_optimum_is_enclosed(gap):
    with mpmath.workdps(250):
        root = mpmath.findroot(lambda x: 2 * mpmath.psi(1, 1 + x) - mpmath.psi(1, 2 - x), 0.9)
        optimum = Rational(mpmath.nstr(root, 240))
    outcome = ejrm.solve(two_parties(2), "pav", gap=gap)
    low, high = outcome.enclosure["1"]
    assert str(optimum.evalf(30)).startswith("0.87910274551131652192")
    assert not outcome.exact
    assert 0 < outcome.gap <= Rational(gap)
    assert low < optimum < high
    assert (high - low) ** 2 < 100 * Rational(gap)


def test_a_corner_optimum_is_exact_and_violates_cake_ejr():
    outcome = ejrm.solve(two_parties(3), "pav")
    assert (outcome.allocation, outcome.exact) == (Bundle(cake=[(0, 1)]), True)
    assert ejrm.check_rule(two_parties(3), "pav", "cake-ejr").status == "violated"


@pytest.mark.parametrize("axiom", ["cake-ejr", "strong-ejr-1", "ejr-m", "pjr-m"])
def test_a_violation_by_an_irrational_optimum(axiom):
    assert ejrm.check_rule(two_parties(2), "pav", axiom).status == "violated"


def test_a_verdict_finer_than_the_first_enclosure():
    lower, upper = ejrm.solve(two_parties(2), "pav", gap="1e-100").enclosure["2"]
    margin = Rational(1, 10**40)
    for beta, status in (
        (Rational(1, 3) - lower + margin, "holds"),
        (Rational(1, 3) - upper - margin, "violated"),
    ):
        assert ejrm.check_rule(two_parties(2), "pav", f"ejr-beta:{beta}").status == status


def test_a_verdict_finer_than_any_enclosure_is_undecided():
    beta = Rational(1, 3) - ejrm.solve(two_parties(2), "pav", gap="1e-700").utilities["2"]
    assert ejrm.check_rule(two_parties(2), "pav", f"ejr-beta:{beta}").status == "undecided"


@pytest.mark.parametrize(("first", "second"), [(2, 1), (10**40 + 1, 7), (3**90, 5**60)])
def test_nash_welfare_meets_cake_ejr_with_equality(first, second):
    instance = two_parties(first, second)
    assert ejrm.solve(instance, "mnw").utilities["1"] == Rational(first, first + second)
    assert ejrm.check_rule(instance, "mnw", "cake-ejr").status == "holds"


def test_nash_welfare_never_violates_cake_ejr_on_cake():
    random, seen = Random(0), Counter()
    for _ in range(200):
        instance = random_matrix(random, "cake", scale=7).instance()
        status, exact = ejrm.check_rule(instance, "mnw", "cake-ejr").status, ejrm.solve(instance, "mnw").exact
        assert status == "holds" or (status == "undecided" and not exact)
        seen[exact] += 1
    assert seen[True]
    assert seen[False]


def test_isomorphic_leaves_are_proven_tied():
    agents = [
        Agent(["g1"], [(0, 1)], count=5),
        Agent(["g2"], [(1, 2)], count=5),
        Agent(cake=[(2, 3)], count=4),
    ]
    agents += [Agent(["g1"], count=2), Agent(["g2"], count=2)]
    outcomes = list(ejrm.solve_all(Instance(alpha="3/2", goods=2, cake=3, agents=agents), "pav"))
    assert [(o.allocation.goods, o.exact, o.separated) for o in outcomes] == [
        (("g1",), False, True),
        (("g2",), False, True),
    ]


def test_scores_equal_for_a_deeper_reason_are_reported_as_unseparated():
    # H(1/4) + H(3/4) - 3 H(1/2) = -2/3, by Gauss's duplication formula.
    assert Harmonic().sign({fmpq(1, 4): 1, fmpq(3, 4): 1, fmpq(1, 2): -3}, fmpq(2, 3)) is None
    assert Harmonic().sign({fmpq(3, 2): 1, fmpq(1, 2): -1}, fmpq(-2, 3)) == 0
    assert Nash(1).sign({fmpq(6): 10**30, fmpq(4): -(10**30), fmpq(3, 2): -(10**30)}) == 0


@pytest.mark.parametrize("rule", RULES)
def test_a_continuum_is_flagged(rule):
    cells = [[(0, 1), (2, 3)], [(0, 1), (3, 4)], [(1, 2), (2, 3)], [(1, 2), (3, 4)]]
    instance = Instance(alpha=2, cake=4, agents=[Agent(cake=cake) for cake in cells])
    outcomes = list(ejrm.solve_all(instance, rule))
    assert [(str(o.allocation), o.exact, o.continuum) for o in outcomes] == [
        ("{[0, 2]}", True, True),
        ("{[2, 4]}", True, True),
    ]
    assert ejrm.check_rule(instance, rule, "cake-ejr", all_outcomes=True)


@pytest.mark.parametrize("rule", RULES)
def test_astronomically_many_ties(rule):
    instance = Instance(alpha=30, goods=60, agents=[Agent([f"g{n + 1}"]) for n in range(60)])
    assert ejrm.solve(instance, rule).exact
    assert len(list(ejrm.solve_all(instance, rule, limit=3))) == (1 if rule == "priced-pav" else 3)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("ticks", [0, 5, 30, 100])
def test_the_gap_at_a_time_limit_is_true(rule, ticks, monkeypatch):
    instance = random_instance(3, agents=20, goods=8, cells=6, density=0.3, alpha=4)
    best, remaining = ejrm.solve(instance, rule), iter(range(ticks))

    def check(self):
        if next(remaining, None) is None:
            raise WorkLimitError

    def score(outcome):
        if rule == "priced-pav":
            return reference.score(
                rule, reference.World(instance), utilities(instance, outcome), outcome.size
            )[0]
        return independent.float_score(rule, utilities(instance, outcome))[1]

    monkeypatch.setattr(WorkLimit, "check", check)
    early = ejrm.solve(instance, rule)
    assert early.finished or not early.exact
    assert ticks > 5 or not early.finished
    assert early.size <= instance.alpha
    assert score(best) - score(early) <= early.gap + 1e-12


@needs_data
def test_pav_reaches_abcvotings_expected_score():
    compared = 0
    for path in sorted((DATA / "abcvoting").glob("instance*.abc.yaml")):
        computed = yaml.load(path.read_text(), yaml.CSafeLoader)["compute"]
        instance = ejrm.load(path)
        outcome = ejrm.solve(instance, "pav")
        score = sum(map(reference.piecewise_harmonic, utilities(instance, outcome)))
        assert outcome.exact
        assert float(score) == pytest.approx(independent.piecewise_optimum(instance, priced=False))
        for committee in next(entry["result"] for entry in computed if entry["rule_id"] == "pav") or []:
            assert score == sum(
                map(reference.piecewise_harmonic, reference.World(instance, Bundle(committee)).utilities)
            )
            compared += 1
    assert compared > 90


def assert_priced_pav_is_optimal_and_proportional(instance):
    outcome = ejrm.solve(instance, "priced-pav")
    world = reference.World(instance, outcome.allocation)
    score, _ = reference.score("priced-pav", world, world.utilities, reference.fraction(outcome.size))
    assert outcome.exact
    assert outcome.size <= instance.alpha
    assert float(score) == pytest.approx(independent.piecewise_optimum(instance, priced=True), abs=1e-5)
    # The bound rises with t, so the right end of each step is the hardest case.
    for step in ejrm.degree(instance, outcome.allocation).steps():
        assert step.t < 1 or step.average > ejrm.optimal_bound(step.t)


@given(instances(max_agents=6, max_goods=6, max_count=3))
def test_priced_pav(instance):
    assert_priced_pav_is_optimal_and_proportional(instance)


@pytest.mark.parametrize("seed", range(6))
def test_priced_pav_with_branching(seed):
    assert_priced_pav_is_optimal_and_proportional(
        random_instance(seed, agents=25, goods=9, cells=9, density=0.4, alpha=7)
    )


@fewer
@given(instances(max_goods=2, max_cells=3))
def test_priced_pav_is_a_largest_maximiser(instance):
    outcome, world = ejrm.solve(instance, "priced-pav"), reference.World(instance)
    own = reference.score("priced-pav", world, utilities(instance, outcome), reference.fraction(outcome.size))
    assert all(
        own >= reference.score("priced-pav", world, *other) for other in reference.grid_allocations(world, 3)
    )


@given(st.fractions(0, 50, max_denominator=20), st.integers(1, 120))
def test_harmonic_numbers(x, digits):
    low, high = ejrm.harmonic(x, digits)
    with mpmath.workdps(200):
        value = Rational(mpmath.nstr(mpmath.harmonic(mpmath.mpf(x.numerator) / x.denominator), 190))
    assert low - Rational(1, 10**180) <= value <= high + Rational(1, 10**180)
    assert high - low <= (0 if x.denominator == 1 else Rational(1, 10**digits))
