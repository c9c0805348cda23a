"""What `solve` gives for PAV, MNW and Priced PAV at the extremes."""

import math
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.model import limits
from ejrm.questions.degree_bounds import degree_bounds
from ejrm.support.work_limit import WorkLimit
from tests.generators import blocs
from tests.helpers import two_parties
from tests.reference import definitions as reference

fewer = settings(max_examples=settings.default.max_examples // 3)


def near_mirror_images(longer):
    """Two irrational leaves, whose scores differ only by a crumb of cake that one more agent approves."""
    crumb = Rational(1, 10**50)
    agents = [
        Agent(["g1"], [(0, 1)], count=5),
        Agent(["g2"], [(1, 2)], count=5),
        Agent(cake=[(2, 3)], count=4),
    ]
    agents += [Agent(["g1"], count=2), Agent(["g2"], count=2), Agent([longer], [(2, 2 + crumb)])]
    agents.append(Agent({"g1", "g2"} - {longer}))
    return Instance(alpha="3/2", goods=2, cake=3, agents=agents)


@pytest.mark.parametrize("count", [2, 29, 100, 10**6, 10**30])
def test_nash_welfare_reaches_one_more_agent_at_any_cost_to_the_rest(count):
    agents = [Agent(["g1", "g2"], count=count), Agent(["g3"])]
    assert "g3" in ejrm.solve(Instance(alpha=2, goods=3, agents=agents), "mnw").allocation.goods


@pytest.mark.parametrize("count", [1, 100, 10**30])
@pytest.mark.parametrize("crumb", [Fraction(1, 2), Fraction(1, 10**9)])
@pytest.mark.parametrize("short", ["cake", "budget"])
def test_nash_welfare_reaches_one_more_agent_though_the_rest_get_a_crumb(count, crumb, short):
    length, alpha = (crumb, 1 + Fraction(1, 2)) if short == "cake" else (1, 1 + crumb)
    agents = [Agent(["g1"], [(0, length)], count=count), Agent(["g2"])]
    outcome = ejrm.solve(Instance(alpha=alpha, goods=2, cake=length, agents=agents), "mnw")
    assert outcome.allocation == Bundle(["g2"], [(0, crumb)])


@fewer
@given(blocs(most_copies=2, cake=False), st.sampled_from(["pav", "priced-pav"]))
def test_harmonic_optima_with_lopsided_counts(instance, rule):
    world = reference.World(instance, weighted=True)

    def score(goods):
        values = (reference.piecewise_harmonic(len(ballot & goods)) for ballot in world.ballots)
        total = sum(map(math.prod, zip(world.weights, values)))
        return total if rule == "pav" else (total - len(goods) * world.n / world.alpha, len(goods))

    approved = reference.subsets(frozenset.union(*world.ballots))
    scores = {g: score(g) for g in map(frozenset, approved) if rule != "pav" or len(g) <= world.alpha}
    best = max(scores.values())
    found = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, rule)}
    assert found == {goods for goods, value in scores.items() if value == best}


@pytest.mark.parametrize(("alpha", "continuum"), [("5/2", True), (3, False)])
def test_less_than_a_unit_left_of_a_cell_is_a_continuum(alpha, continuum):
    outcome = ejrm.solve(Instance(alpha=alpha, cake=3, agents=[Agent(cake=[(0, 3)])]), "mes")
    assert outcome.continuum == continuum


@pytest.mark.parametrize("rule", ["pav", "mnw"])
def test_both_ends_of_a_continuum_of_optima_are_listed(rule):
    agents = [Agent(cake=pieces) for pieces in ([(0, 2)], [(2, 4)], [(0, 1), (2, 3)], [(1, 2), (3, 4)])]
    outcomes = list(ejrm.solve_all(Instance(alpha=2, cake=4, agents=agents), rule))
    assert [o.allocation for o in outcomes] == [Bundle(cake=[(0, 1), (3, 4)]), Bundle(cake=[(1, 3)])]
    for outcome in outcomes:
        floor = outcome.extent.floor()
        assert outcome.continuum
        assert [(floor.amount(n), floor.utility(n)) for n in range(4)] == [(0, 1)] * 4


def test_the_degree_of_an_irrational_optimum_is_enclosed():
    instance = two_parties(2)
    outcome = ejrm.solve(instance, "pav", gap="1e-6")
    assert degree_bounds(instance, outcome, fmpq(1, 3), WorkLimit(None)) == outcome.enclosure["2"]
    assert degree_bounds(instance, outcome, fmpq(1), WorkLimit(None)) is None


def test_the_largest_ballot_for_priced_pav(monkeypatch):
    def solve(length):
        agents = [Agent(cake=[(0, length)]), Agent(cake=[(0, 1)])]
        return ejrm.solve(Instance(alpha=1, cake=9, agents=agents), "priced-pav")

    monkeypatch.setattr(limits, "PRICED_BALLOT_SIZE", 5)
    assert solve(5).allocation == Bundle(cake=[(0, 1)])
    with pytest.raises(ejrm.InputError, match="up to size 5"):
        solve("11/2")


@pytest.mark.parametrize("length", [Rational(1, 3), Rational(7, 10), Rational(10**20, 3)])
def test_a_rational_optimum_is_exact_on_any_grid(length):
    agents = [Agent(cake=[(0, length)], count=5), Agent(cake=[(length, 2 * length)], count=2)]
    outcome = ejrm.solve(Instance(alpha=length, cake=2 * length, agents=agents), "mnw")
    assert (outcome.exact, outcome.utilities["1"]) == (True, length * 5 / 7)


@pytest.mark.parametrize(("longer", "chosen"), [("g1", "g2"), ("g2", "g1")])
def test_irrational_scores_closer_than_the_gap_are_separated(longer, chosen):
    outcome = ejrm.solve(near_mirror_images(longer), "pav")
    assert (outcome.allocation.goods, outcome.separated) == ((chosen,), True)


def test_leaves_that_cannot_be_compared_leave_the_outcome_inexact(monkeypatch):
    monkeypatch.setattr("ejrm.engines.welfare.objectives.Objective.sign", lambda *_, **__: None)
    agents = [Agent(["g1"], [(0, "1/4")], name="ann"), Agent(["g2"], [("1/4", "1/2")])]
    outcome = ejrm.solve(Instance(alpha="3/2", goods=2, cake="1/2", agents=agents), "pav")
    assert (outcome.exact, outcome.separated) == (False, False)
    assert outcome.enclosure["ann"] == (Rational(1, 4), Rational(5, 4))
    assert outcome.allocation.goods == ("g1",)


def test_priced_pav_takes_any_ballot_without_cake(monkeypatch):
    monkeypatch.setattr(limits, "PRICED_BALLOT_SIZE", 1)
    assert ejrm.solve(Instance(alpha=2, goods=2, agents=[Agent(["g1", "g2"])]), "priced-pav").size == 2
