"""The Droop quota; and the core, FJR, Pareto and priceability as verdicts about rules and in reports."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from counterexamples import empty_core
from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import allocations, instances
from tests.helpers import DROOP_AXIOMS, FIGURE_1, refutes, two_parties
from tests.reference import definitions as reference

FIVE = Instance(
    alpha=2, goods=["a", "b", "c"], agents=[Agent(["a"], count=2), Agent(["b"], count=2), Agent(["c"])]
)


def violates_droop(world, axiom, group, common):
    own = [world.utilities[agent] for agent in group]
    most = max(t for t in range(int(world.alpha) + 2) if world.heads(group) * (world.alpha + 1) > t * world.n)
    if axiom in ("core", "fjr"):
        targets = own if axiom == "core" else [max(own)] * len(own)
        return any(
            all(len(world.ballots[agent] & set(goods)) > u for agent, u in zip(group, targets))
            for goods in reference.subsets(world.goods)
            if len(goods) <= most
        )
    if axiom == "ejr+":
        return bool(common - world.chosen) and max(own) < most
    pooled = len(frozenset.union(*(world.ballots[agent] for agent in group)) & world.chosen)
    return (pooled if axiom == "pjr" else max(own)) < min(most, len(common), 1 if axiom == "jr" else most)


@given(instances("goods", max_agents=4, max_count=6), st.data())
def test_droop_is_as_defined(instance, data):
    instance = instance.replace(alpha=data.draw(st.integers(1, len(instance.goods))))
    allocation = data.draw(allocations(instance))
    world = reference.World(instance, allocation, weighted=True)
    expected = {
        a: not any(violates_droop(world, a, *group) for group in world.groups()) for a in DROOP_AXIOMS
    }
    assert {a: ejrm.check(instance, allocation, a, quota="droop").holds for a in DROOP_AXIOMS} == expected
    together = ejrm.check_all(instance, allocation, DROOP_AXIOMS[::-1], quota="droop").verdicts
    assert {a: (v.holds, v.quota) for a, v in together.items()} == {
        a: (h, "droop") for a, h in expected.items()
    }


@pytest.mark.parametrize("scale", [1, 10**30])
def test_a_group_of_exactly_the_droop_quota_has_no_claim(scale):
    for extra, holds in ((0, True), (1, False)):
        agents = [Agent(["g1"], count=scale + extra), Agent(["g2", "g3"], count=2 * scale - extra)]
        instance = Instance(alpha=2, goods=3, agents=agents)
        assert ejrm.check(instance, Bundle(["g2", "g3"]), "jr", quota="droop").holds == holds


def test_droop_in_the_commands(command):
    ejrm.save(FIVE.replace(allocation=Bundle(["b", "c"])), "five.yaml")
    assert command("check", "five.yaml", "--axiom", "ejr").returncode == 0
    verdict = json.loads(command("check", "five.yaml", "--quota", "droop", "--json").stdout)["verdicts"][
        "ejr"
    ]
    assert (verdict["quota"], verdict["witness"]["group"], verdict["witness"]["t"]) == (
        "droop",
        {"1": 2},
        "1",
    )
    assert command("survey", "five.yaml", "--quota", "droop").returncode == 1
    assert "Droop" in command("draw", "five.yaml", "--quota", "droop", "-o", "-").stdout
    assert not ejrm.check_rule(FIVE, "mes", "ejr", quota="droop", all_outcomes=True)


@pytest.mark.parametrize(
    ("instance", "axiom", "quota", "message"),
    [
        (FIGURE_1, "ejr", "droop", "has cake"),
        (FIVE.replace(alpha="3/2"), "ejr", "droop", "fractional alpha"),
        (FIVE.replace(sizes={"a": 2}), "ejr", "droop", "has sizes"),
        (FIVE, "ejr-m", "droop", "not ejr-m"),
        (FIVE, "pareto", "droop", "not pareto"),
        (FIVE, "ejr", "drop", "did you mean 'droop'"),
    ],
)
def test_where_droop_does_not_apply(instance, axiom, quota, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.check(instance, Bundle(), axiom, quota=quota)


@pytest.mark.parametrize("axiom", ["core", "fjr", "pareto"])
def test_the_recheck_refuses_forged_bundles(axiom):
    allocation = Bundle(cake=[(0, "1/2")])
    witness = ejrm.check(FIGURE_1, allocation, axiom).witness
    assert refutes(FIGURE_1, allocation, axiom, witness)
    for bundle in (allocation, FIGURE_1.resource):
        assert not refutes(FIGURE_1, allocation, axiom, replace(witness, bundle=bundle, t=bundle.size))
    assert not refutes(FIGURE_1, allocation, axiom, replace(witness, t=witness.t / 2))


def test_verdicts_about_an_irrational_optimum():
    report = ejrm.check_rule(two_parties(2), "pav", ["core", "fjr", "pareto", "priceable"])
    assert [verdict.status for verdict in report.verdicts.values()] == [
        "violated",
        "violated",
        "holds",
        "undecided",
    ]


def test_a_completion_can_break_priceability():
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"])])
    assert ejrm.check_rule(instance, "mes", "priceable", all_outcomes=True)
    assert not ejrm.check_rule(instance, "mes", "priceable", all_outcomes=True, complete=True)


def test_a_blocking_group_is_explained_and_drawn(command, folder):
    instance = empty_core().instance.replace(allocation=Bundle(["g12"], [(0, "1/5"), (2, "13/5")]))
    ejrm.save(instance, "core.yaml")
    said = command("check", "core.yaml", "--axiom", "core,fjr,pareto,priceable", "--html", "core.html").stdout
    assert "The core: violated" in said
    assert "  Affords   {g" in said
    assert "agent 3 from 3/5 to" in " ".join(said.split())
    assert "better bundle" in (folder / "core.html").read_text()
