"""The literal axioms and the degree, against the independent reference, the engines and the shared cases."""

import json
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import built_in_axioms, objection
from ejrm.definitions.group import all_agents, all_groups
from ejrm.engines.cohesive import violations
from ejrm.render.remarks import remark
from tests.helpers import DROOP_AXIOMS, FIGURE_1, allocated, needs_data
from tests.locations import DATA
from tests.reference import blocking
from tests.reference import definitions as reference

BETAS = ["ejr-beta:0", "ejr-beta:1/2", "weak-ejr-beta:0", "weak-ejr-beta:1/3"]
few = settings(max_examples=settings.default.max_examples // 3)


def statuses(instance, allocation, names, **options):
    verdicts = ejrm.check_all(instance, allocation, names, **options).verdicts
    for verdict in verdicts.values():
        if verdict.status == "violated":
            assert remark(instance, allocation, verdict)
            assert verdict.certificate or verdict.definition.is_refuted_by(
                instance, allocation, verdict.witness
            )
    return {name: verdict.holds for name, verdict in verdicts.items()}


@pytest.mark.parametrize("sized", [False, True])
@few
@given(data=st.data())
def test_every_definition_agrees_with_its_engine_and_the_reference(sized, data):
    instance, allocation = data.draw(allocated(max_agents=4, max_goods=3, max_cells=3, sized=sized))
    names = [name for name, axiom in built_in_axioms().items() if not objection(axiom, instance)] + BETAS
    found = statuses(instance, allocation, names, method="definition")
    assert found == statuses(instance, allocation, names)
    for name in set(names) - {"pareto", "priceable"}:
        if name in ("core", "fjr"):
            assert found[name] == blocking.holds(instance, allocation, name), name
        else:
            assert found[name] == reference.holds(instance, allocation, name, weighted=True), name


@few
@given(allocated("goods", max_count=5))
def test_the_droop_forms_agree_with_their_engines(case):
    instance = case[0].replace(alpha=case[0].alpha.ceiling())
    by_engine = statuses(instance, case[1], DROOP_AXIOMS, quota="droop")
    assert statuses(instance, case[1], DROOP_AXIOMS, quota="droop", method="definition") == by_engine


@few
@given(allocated(max_agents=4, max_count=4))
def test_the_degree_agrees_with_its_engine_and_the_reference(case):
    fast, literal = ejrm.degree(*case), ejrm.degree(*case, method="definition")
    steps = [(step.t, step.average) for step in fast.steps()]
    assert [(step.t, step.average) for step in literal.steps()] == steps
    assert literal.largest_t == fast.largest_t
    for t in [Rational(1, 7), *(t + past for t, _ in steps[-2:] for past in (0, Rational(1, 1000)))]:
        average = ejrm.degree(*case, t, method="definition").average
        assert average == literal.at(t).average == reference.weighted_degree(*case, t)


@needs_data
@pytest.mark.parametrize("file", ["cases.jsonl", "sized-cases.jsonl"])
def test_shared_cases(file):
    for case in map(json.loads, (DATA / file).read_text().splitlines()[::12]):
        instance, allocation = Instance.from_dict(case["instance"]), Bundle.from_dict(case["allocation"])
        assert statuses(instance, allocation, case["holds"], method="definition") == case["holds"]
        for t, average in case.get("degree", {}).items():
            assert ejrm.degree(instance, allocation, t, method="definition").to_dict()["average"] == average


def test_the_definition_calls_no_engine(monkeypatch):
    monkeypatch.setattr("ejrm.questions.axiom_checker.find_violation", None)
    monkeypatch.setattr("ejrm.engines.priceability.decide.find_certificate", None)
    monkeypatch.setattr("ejrm.questions.degree.EnvelopeCurve", None)
    found = statuses(
        FIGURE_1, Bundle(["g1"]), ["all", "core", "fjr", "pareto", "priceable"], method="definition"
    )
    assert set(found.values()) == {False}
    assert ejrm.degree(FIGURE_1, Bundle(["g1"]), 1, method="definition").average == 0


@pytest.mark.parametrize(
    "fault", [{"ballots": [0]}, {"ballots": [0, 1]}, {"t": 2}, {"bundle": Bundle(["g1"])}]
)
def test_an_engines_wrong_witness_is_caught(fault, monkeypatch):
    engine = violations.EXACT_SIZE
    assert ejrm.check(FIGURE_1, Bundle(["g1"])).status == "violated"
    monkeypatch.setattr(violations, "EXACT_SIZE", lambda *arguments: replace(engine(*arguments), **fault))
    with pytest.raises(AssertionError, match="re-check"):
        ejrm.check(FIGURE_1, Bundle(["g1"]))


def test_what_is_too_large_is_undecided(monkeypatch):
    monkeypatch.setattr("ejrm.questions.enumeration.MOST_STEPS", 1000)
    monkeypatch.setattr("ejrm.questions.degree.MOST_STEPS", 1000)
    instance, allocation = Instance(alpha=1, goods=1, agents=[Agent(["g1"])] * 120), Bundle(["g1"])
    for name, reason in (("ejr-m", "too many cases"), ("priceable", "linear program")):
        verdict = ejrm.check(instance, allocation, name, method="definition")
        assert (verdict.status, reason in verdict.reason) == ("undecided", True)
    with pytest.raises(ejrm.UndecidedError, match="too many groups"):
        ejrm.degree(instance, allocation, 1, method="definition")
    with pytest.raises(ejrm.InputError, match="unknown method"):
        ejrm.check(instance, allocation, method="slow")


@pytest.mark.parametrize("counts", [(1,), (4,), (1, 1, 1), (3, 1, 2), (1, 5, 1, 2)])
def test_every_group_comes_once(counts):
    instance = Instance(alpha=1, goods=1, agents=[Agent(count=count) for count in counts])
    groups = [
        {m.name: m.count for m in group.members} for group in all_groups(all_agents(instance, Bundle()))
    ]
    found = sorted(tuple(group.get(agent.name, 0) for agent in instance.agents) for group in groups)
    assert found == list(product(*(range(count + 1) for count in counts)))[1:]
