"""The greedy cohesive rule: FJR, its ties, and where it is undecided."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import instances
from tests.helpers import FIGURE_1
from tests.reference import blocking
from tests.reference.definitions import subsets

RULE = "greedy-cohesive"
SMALL = {"max_agents": 4, "max_goods": 3, "max_cells": 3, "max_count": 3}


@settings(max_examples=80)
@given(st.one_of(instances(**SMALL), instances(sized=True, **SMALL)))
def test_every_outcome_fits_satisfies_fjr_and_replays(instance):
    for outcome in ejrm.solve_all(instance, RULE, limit=3):
        assert outcome.size <= instance.alpha
        assert blocking.holds(instance, outcome.allocation, "fjr")
        assert ejrm.replay(instance, RULE, outcome.to_dict(steps=True)["steps"])


def literal_outcomes(instance, left):
    """Without cake: every number of copies of each agent, with every set of goods."""
    options = []
    for group, goods in product(product(*(range(k + 1) for k in left)), subsets(instance.goods)):
        size = instance.size(Bundle(goods))
        if any(group) and size * instance.n <= sum(group) * instance.alpha:
            least = min(a.utility(Bundle(goods)) for a, k in zip(instance.agents, group) if k)
            options.append(((least, -size), group, frozenset(goods)))
    best = max((score for score, *_ in options), default=(0, 0))
    if best[0] == 0:
        return {frozenset()}
    return {
        goods | rest
        for score, group, goods in options
        if score == best
        for rest in literal_outcomes(instance, [a - b for a, b in zip(left, group)])
    }


@settings(max_examples=40)
@given(st.booleans().flatmap(lambda sized: instances("goods", max_agents=3, max_goods=3, sized=sized)))
def test_it_lists_just_the_outcomes_of_the_definition(instance):
    listed = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, RULE)}
    assert listed == literal_outcomes(instance, [agent.count for agent in instance.agents])


def test_the_group_need_not_share_the_bundle():
    agents = [Agent(["g1"], [(0, 1)]), Agent(["g1"], [(1, 2)])]
    (step,) = ejrm.solve(Instance(alpha="3/2", goods=1, cake=2, agents=agents), RULE).steps
    assert (step.t, step.bundle) == (Fraction(5, 4), Bundle(["g1"], [(0, "1/4"), (1, "5/4")]))


def test_whole_cells_can_stand_for_a_continuum():
    # Either cell is a best bundle, and so is each mixture.
    instance = Instance(alpha=1, cake=3, agents=[Agent(cake=[(0, 1), (2, 3)])])
    listed = [(str(outcome.allocation), outcome.continuum) for outcome in ejrm.solve_all(instance, RULE)]
    assert listed == [("{[0, 1]}", True), ("{[2, 3]}", True)]
    assert ejrm.solve(instance, RULE, tie_break="reversed").allocation == Bundle(cake=[(2, 3)])
    assert ejrm.check_rule(instance, RULE, "fjr", all_outcomes=True).status == "undecided"
    assert ejrm.check_rule(instance.replace(alpha=2), RULE, "fjr", all_outcomes=True).status == "holds"


@pytest.mark.parametrize(("agents", "goods"), [(40, 2), (2, 40)])
def test_a_large_instance_is_undecided(agents, goods):
    names = [f"g{k + 1}" for k in range(goods)]
    instance = Instance(alpha=2, goods=goods, agents=[Agent(names) for _ in range(agents)])
    assert "too large" in ejrm.check_rule(instance, RULE, "fjr").verdicts["fjr"].reason
    with pytest.raises(ejrm.UndecidedError):
        ejrm.replay(instance, RULE, [])


@pytest.mark.parametrize(
    ("group", "t", "goods", "reason"),
    [
        ({"1": 1}, 2, ["g1", "g2"], "cannot afford"),
        ({"1": 1}, 2, ["g1"], "the least that a member gets is 1"),
        ({"1": 1}, 0, [], "is not the largest"),
        ({"1": 1, "2": 1}, 1, ["g1", "g2"], "a bundle of size 1 gives as much"),
        ({"1": 1}, 1, ["g1"], "the run stops"),
    ],
)
def test_replay_names_the_fault(group, t, goods, reason):
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"])])
    assert (
        reason in ejrm.replay(instance, RULE, [{"group": group, "t": t, "bundle": {"goods": goods}}]).reason
    )


def test_symbolic_runs_follow_it_only_without_cake():
    assert ejrm.prove("ejr-m", rule=RULE, agents=2, goods=2, kind="goods").status == "proved"
    family = ejrm.Family(
        parameters=["c"], given=["0 < c", "c < 1"], alpha="c", cake=1, agents=FIGURE_1.agents, goods=2
    )
    assert ejrm.check_rule(family, RULE, "ejr-m").status == "undecided"
