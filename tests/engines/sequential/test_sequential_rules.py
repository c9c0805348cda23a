from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, GreedyStep, Instance, Purchase
from ejrm.explore.strategies import instances
from tests.helpers import FIGURE_1, WHOLE_CAKE, needs_data, shared_cases
from tests.reference import definitions as reference

tie_breaks = st.sampled_from(["listed", "reversed", "cake-first"])


@given(instances(max_agents=6, max_count=3))
def test_mes_agrees_with_the_definition(instance):
    assert ejrm.solve(instance, "mes").allocation == Bundle(*next(reference.mes_outcomes(instance)))


@given(instances(max_agents=3, max_goods=3, max_cells=3))
def test_all_mes_outcomes(instance):
    expected = {Bundle(*outcome) for outcome in reference.mes_outcomes(instance)}
    assert {outcome.allocation for outcome in ejrm.solve_all(instance, "mes")} == expected


@given(instances())
def test_mes_payments_add_up(instance):
    counts = {agent.name: agent.count for agent in instance.agents}
    for step in ejrm.solve(instance, "mes").steps:
        assert sum(counts[name] * paid for name, paid in step.payments.items()) == step.item.size


@needs_data
def test_shared_mes_outcomes():
    for instance, _, case in shared_cases():
        assert ejrm.solve(instance, "mes").allocation.to_dict() == case["mes"]


@given(instances(max_agents=4), tie_breaks)
def test_each_greedy_step_is_a_largest_group_with_the_largest_t(instance, tie_break):
    world, outcome = reference.World(instance), ejrm.solve(instance, "greedy-ejr-m", tie_break=tie_break)
    remaining = list(range(world.n))
    for step in outcome.steps:
        t, options = reference.greedy_options(world, remaining)
        group = tuple(agent for agent in remaining if world.names[agent] in step.group)
        assert step.t == t == step.bundle.size
        assert group in dict(options)
        assert len(group) == max(len(option) for option, _ in options)
        assert all(step.bundle <= agent.approves for agent in instance.agents if agent.name in step.group)
        remaining = [agent for agent in remaining if agent not in group]
    assert reference.greedy_options(world, remaining)[0] == 0
    assert reference.holds(instance, outcome.allocation, "ejr-m")


@given(instances("goods", max_agents=3))
def test_all_greedy_outcomes(instance):
    found = [frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")]
    assert len(found) == len(set(found))
    assert set(found) == reference.greedy_committees(instance)


@given(
    instances(max_agents=3, max_goods=3, max_cells=3), st.sampled_from(["mes", "greedy-ejr-m"]), tie_breaks
)
def test_every_run_replays_as_legal(instance, rule, tie_break):
    for outcome in islice(ejrm.solve_all(instance, rule, tie_break=tie_break), 10):
        replay = ejrm.replay(instance, rule, outcome.to_dict(steps=True)["steps"])
        assert replay.legal, replay.reason
        assert replay.allocation == outcome.allocation
        assert not outcome.steps or ejrm.replay(instance, rule, outcome.steps[:-1]).step == len(outcome.steps)


@given(instances(max_agents=3, max_goods=3, max_cells=3))
def test_guarantees_hold_for_every_tied_outcome(instance):
    assert ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m", all_outcomes=True, limit=10**6)
    assert ejrm.check_rule(instance, "mes", "strong-ejr-1", all_outcomes=True, limit=10**6)


CAKE = Purchase(Bundle(cake=WHOLE_CAKE))
ANN = GreedyStep({"ann": 1}, Rational(1), Bundle(["g1"]))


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


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@pytest.mark.parametrize(
    ("tie_break", "expected"),
    [("listed", "{g1}"), ("reversed", "{g3}"), ("cake-first", "{[0, 1]}"), (["g2"], "{g2}")],
)
def test_tie_breaking(rule, tie_break, expected):
    instance = Instance(alpha=1, goods=3, cake=1, agents=[Agent(["g1", "g2", "g3"], [(0, 1)])])
    assert str(ejrm.solve(instance, rule, tie_break=tie_break).allocation) == expected


def test_completion_adds_what_has_most_approvers_and_fits():
    outcome = ejrm.solve(FIGURE_1, "mes", complete=True)
    assert (outcome.allocation, outcome.added) == (Bundle(["g1"], WHOLE_CAKE), Bundle(["g1"]))


@given(instances(), st.sampled_from(["mes", "greedy-ejr-m", "priced-pav"]))
def test_nothing_fits_after_completion(instance, rule):
    plain, full = (ejrm.solve(instance, rule, complete=complete).allocation for complete in (False, True))
    assert plain <= full
    assert full.size == instance.alpha or (
        0 < instance.alpha - full.size < 1 and not (instance.resource - full).cake
    )


def test_a_limit_cuts_the_list_of_outcomes():
    instance = Instance(alpha=2, goods=6, agents=[Agent([f"g{n}" for n in range(1, 7)])])
    assert len(list(ejrm.solve_all(instance, "mes"))) == 15
    assert len(list(ejrm.solve_all(instance, "mes", limit=4))) == 4
