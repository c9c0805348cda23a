"""The rules against their definitions, with poor payers, many ties, large t and lopsided counts."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, GreedyStep, Instance
from ejrm.definitions.axiom import axiom_named
from ejrm.explore.strategies import instances
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.support.work_limit import WorkLimit
from tests.extremes import blocs, buried, poor_payers
from tests.helpers import two_parties
from tests.reference import definitions as reference

fewer = settings(max_examples=settings.default.max_examples // 3)


def as_bundle(item):
    return Bundle([item]) if isinstance(item, str) else Bundle(cake=[item])


@given(poor_payers() | blocs(most_copies=3))
def test_mes_prices_and_payments_agree_with_the_definition(instance):
    expected = next(reference.mes_runs(instance, weighted=True))
    assert [(step.item, step.price, dict(step.payments)) for step in ejrm.solve(instance, "mes").steps] == [
        (as_bundle(item), price, payments) for item, price, payments in expected
    ]


def test_the_poor_payers_pay_three_different_amounts_for_a_good():
    def amounts(instance):
        return max(
            (len(set(paid.values())) for _, _, paid in next(reference.mes_runs(instance, True))), default=0
        )

    assert find(poor_payers(), lambda i: amounts(i) >= 3, settings=settings(phases=[Phase.generate]))


@fewer
@given(poor_payers())
def test_every_mes_run_of_the_definition_replays_and_is_listed(instance):
    listed = {outcome.allocation for outcome in ejrm.solve_all(instance, "mes")}
    for run in islice(reference.mes_runs(instance, weighted=True), 4):
        replay = ejrm.replay(instance, "mes", [{"item": as_bundle(item).to_dict()} for item, _, _ in run])
        assert replay.legal, replay.reason
        assert replay.allocation in listed


@fewer
@given(blocs() | st.builds(lambda depth: buried(depth, 1000, 1)[0], st.integers(4, 5)))
def test_each_greedy_step_has_the_largest_t(instance):
    world = reference.World(instance, weighted=True)
    remaining = range(len(world.names))
    for step in ejrm.solve(instance, "greedy-ejr-m").steps:
        t, options = reference.greedy_options(world, remaining)
        assert step.t == t == step.bundle.size
        assert sum(step.group.values()) == max(world.heads(group) for group, _ in options)
        remaining = [agent for agent in remaining if world.names[agent] not in step.group]
    assert reference.greedy_options(world, remaining)[0] == 0


@pytest.mark.parametrize("t", [1, 2, 17])
@pytest.mark.parametrize("error", [Rational(1, 10**30), Rational(1, 2), Rational(1)])
def test_replay_accepts_only_the_largest_t(t, error):
    def reason(size, copies=10**40):
        step = GreedyStep({"1": copies}, size, Bundle(cake=[(0, size)] if size else []))
        return ejrm.replay(instance, "greedy-ejr-m", [step]).reason

    instance = Instance(alpha=t, cake=t + 1, agents=[Agent(cake=[(0, t + 1)], count=10**40)])
    assert reason(Rational(t)) is None
    assert "not the largest" in reason(t - error)
    assert "smaller than" in reason(t + error)
    assert "smaller than" in reason(Rational(t), 10**40 - 1)


@fewer
@given(instances(max_agents=3), st.sampled_from([Rational(1, 10**30), 1, -1]))
def test_replay_refuses_any_changed_number(instance, error):
    for rule, field in (("mes", "price"), ("greedy-ejr-m", "t")):
        steps = ejrm.solve(instance, rule).steps
        for number, step in enumerate(steps):
            forged = replace(step, **{field: getattr(step, field) + error})
            assert ejrm.replay(instance, rule, [*steps[:number], forged]).step == number + 1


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


def test_a_verdict_within_the_enclosure_is_undecided():

    instance = two_parties(2)
    outcome = ejrm.solve(instance, "pav", gap="1e-6")
    low, high = outcome.enclosure["2"]
    judge = AxiomChecker(instance, outcome.allocation, outcome.extent.enclosures)

    def status(owed):
        return judge.decide(axiom_named(f"weak-ejr-beta:{Rational(1, 3) - owed}"), WorkLimit(None)).status

    tiny = (high - low) / 10**9
    assert [status(owed) for owed in (low, low + tiny, high, high + tiny)] == [
        "holds",
        "undecided",
        "undecided",
        "violated",
    ]


@pytest.mark.parametrize("many", [3, 5])
@pytest.mark.parametrize("few", [1, 2])
def test_all_greedy_outcomes_where_a_group_has_members_to_spare(many, few):
    instance = Instance(alpha=3, goods=3, agents=[Agent(["g1"], count=many), Agent(["g1", "g2"], count=few)])
    found = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")}
    assert found == reference.greedy_committees(instance)
