"""Replaying runs: legal ones, illegal ones and malformed ones."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, GreedyStep, Instance, Purchase
from ejrm.explore.strategies import instances
from tests.generators import poor_payers
from tests.helpers import FIGURE_1, WHOLE_CAKE
from tests.reference import definitions as reference

fewer = settings(max_examples=settings.default.max_examples // 3)


def as_bundle(item):
    return Bundle([item]) if isinstance(item, str) else Bundle(cake=[item])


@st.composite
def sized(draw, kind=None):
    instance = draw(instances(kind, max_agents=4, max_goods=5, max_count=3))
    sizes = {good: draw(st.sampled_from([1, 1, 2, 3, 7, Fraction(1, 2)])) for good in instance.goods}
    if set(sizes.values()) <= {1}:
        return instance
    return instance.replace(sizes=sizes, alpha=instance.alpha * draw(st.integers(1, 3)))


TOWN = Instance(
    alpha=10, goods=3, sizes={"g1": 6, "g2": 4, "g3": 4}, agents=[Agent(["g1", "g2"], count=3), Agent(["g3"])]
)
tie_breaks = st.sampled_from(["listed", "reversed", "cake-first"])
CAKE = Purchase(Bundle(cake=WHOLE_CAKE))
ANN = GreedyStep({"ann": 1}, Rational(1), Bundle(["g1"]))


@pytest.mark.parametrize(
    ("payments", "reason"),
    [
        ({"1": 1, "2": 0}, None),
        ({}, "agent '1' pays 1, not 0"),
        ({"1": 1, "2": 1}, "agent '2' pays 0, not 1"),
    ],
)
def test_in_a_replay_an_agent_who_is_not_listed_pays_nothing(payments, reason):
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent()])
    assert ejrm.replay(instance, "mes", [{"item": {"goods": ["g1"]}, "payments": payments}]).reason == reason


def test_replay_refuses_an_instance_that_the_rule_refuses():
    with pytest.raises(ejrm.InputError, match=r"^phragmen is for instances without cake"):
        ejrm.replay(FIGURE_1, "phragmen", [])


@fewer
@given(poor_payers())
def test_every_mes_run_of_the_definition_replays_and_is_listed(instance):
    listed = {outcome.allocation for outcome in ejrm.solve_all(instance, "mes")}
    for run in islice(reference.mes_runs(instance, weighted=True), 4):
        replay = ejrm.replay(instance, "mes", [{"item": as_bundle(item).to_dict()} for item, _, _ in run])
        assert replay.legal, replay.reason
        assert replay.allocation in listed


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


@given(sized(), st.sampled_from(["mes", "greedy-ejr-m"]))
def test_a_run_with_sizes_replays(instance, rule):
    outcome = ejrm.solve(instance, rule)
    result = ejrm.replay(instance, rule, outcome.to_dict(steps=True)["steps"])
    assert (result.legal, result.allocation, result.allocation.size) == (
        True,
        outcome.allocation,
        outcome.size,
    )


def test_replay_measures_steps_by_the_sizes():
    step = {"group": {"1": 3}, "t": 1, "bundle": {"goods": ["g1"]}}
    assert "has size 6" in ejrm.replay(TOWN, "greedy-ejr-m", [step]).reason
    assert "is 1/3, not 2" in ejrm.replay(TOWN, "mes", [{"item": {"goods": ["g1"]}, "price": 2}]).reason


@given(
    instances(max_agents=3, max_goods=3, max_cells=3), st.sampled_from(["mes", "greedy-ejr-m"]), tie_breaks
)
def test_every_run_replays_as_legal(instance, rule, tie_break):
    for outcome in islice(ejrm.solve_all(instance, rule, tie_break=tie_break), 10):
        replay = ejrm.replay(instance, rule, outcome.to_dict(steps=True)["steps"])
        assert replay.legal, replay.reason
        assert replay.allocation == outcome.allocation
        assert not outcome.steps or ejrm.replay(instance, rule, outcome.steps[:-1]).step == len(outcome.steps)


@pytest.mark.parametrize(
    ("rule", "steps", "step", "reason"),
    [
        ("mes", [Purchase(Bundle(["g1"]))], 1, "not among the cheapest"),
        ("mes", [Purchase(Bundle(cake=[(0, "1/2")]))], 1, "the rule buys 9/10"),
        ("mes", [replace(CAKE, price=Rational(1))], 1, "the price is 1/2"),
        ("mes", [replace(CAKE, payments={"ann": Rational(9, 10)})], 1, "pays 9/20"),
        ("mes", [CAKE, CAKE], 2, "already bought"),
        ("mes", [CAKE, Purchase(Bundle(["g1"]))], 2, "nothing is affordable"),
        ("mes", [], 1, "the run stops"),
        ("greedy-ejr-m", [GreedyStep({"ann": 1}, Rational(9, 10), CAKE.item)], 1, "not the largest"),
        ("greedy-ejr-m", [replace(ANN, bundle=Bundle(["g2"]))], 1, "does not approve"),
        ("greedy-ejr-m", [replace(ANN, bundle=Bundle(["g1"], WHOLE_CAKE))], 1, "not exactly"),
        (
            "greedy-ejr-m",
            [GreedyStep({"ann": 1}, Rational(19, 10), Bundle(["g1"], WHOLE_CAKE))],
            1,
            "smaller than",
        ),
        ("greedy-ejr-m", [ANN, ANN], 2, "0 remain"),
    ],
)
def test_replay_names_the_first_illegal_step(rule, steps, step, reason):
    replay = ejrm.replay(FIGURE_1, rule, steps)
    assert (bool(replay), replay.step) == (False, step)
    assert reason in replay.reason


@pytest.mark.parametrize(
    ("rule", "steps", "message"),
    [
        ("pav", [], "has no steps"),
        ("nash", [], "unknown rule"),
        ("mes", "g1", "list of steps"),
        ("mes", [{"item": {"goods": ["g1"]}, "payments": 1}], "entry 1, payments: expected a mapping"),
        ("greedy-ejr-m", [{"group": {"bob": 1}, "t": 1, "bundle": {"goods": ["g1"]}}], "unknown agent"),
    ],
)
def test_bad_runs(rule, steps, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.replay(FIGURE_1, rule, steps)


def test_a_legal_replay_names_no_step():
    outcome = ejrm.solve(FIGURE_1, "mes")
    expected = {"legal": True, "allocation": outcome.allocation.to_dict(), "step": None, "reason": None}
    assert ejrm.replay(FIGURE_1, "mes", outcome.steps).to_dict() == expected
