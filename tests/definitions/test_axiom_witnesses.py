"""The re-check of witnesses against the definitions, and what verdicts say."""

from dataclasses import replace
from functools import reduce
from itertools import product
from operator import and_

import pytest
from hypothesis import given, settings
from sympy import Rational, Symbol

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.verdict import Witness
from ejrm.model.bundle import part_of_size
from ejrm.model.numbers import exact
from tests.engines.cohesive.test_against_reference import BETAS, GOODS_ONLY, MIXED
from tests.helpers import FIGURE_1, WHOLE_CAKE, allocated, refutes
from tests.reference import definitions as reference

PAIR = Instance(alpha=2, goods=3, agents=[Agent(["g1", "g2"], name=n, count=2) for n in "ab"])


@settings(max_examples=settings.default.max_examples // 3)
@given(allocated(max_agents=3))
def test_the_recheck_accepts_exactly_the_violations(case):
    instance, allocation = case
    world = reference.World(instance, allocation, weighted=True)
    axioms = MIXED + BETAS[1::2] + ([] if instance.cake else GOODS_ONLY)
    for group, common in world.groups():
        members = [instance.agents[number] for number in group]
        shared = reduce(and_, (agent.approves for agent in members))
        copies, utilities = (
            {a.name: a.count for a in members},
            {a.name: a.utility(allocation) for a in members},
        )
        for t, axiom in product(world.critical_values(group, common), axioms):
            bundle = part_of_size(shared, exact(t)) if axiom.endswith("-m") else shared
            witness = Witness(copies, Rational(t), bundle, utilities)
            expected = t > 0 and reference.violates(world, axiom, group, common, t)
            assert refutes(instance, allocation, axiom, witness) == expected, (axiom, witness)


@pytest.mark.parametrize(
    "forgery",
    [
        {"group": {"a": 2, "b": 0}},
        {"group": {"a": 3, "b": 1}},
        {"group": {"a": 1}},
        {"group": {}},
        {"utilities": {"a": 0, "b": 1}},
        {"utilities": {"a": 0}},
    ],
)
def test_one_false_detail_spoils_a_witness(forgery):
    witness = Witness({"a": 1, "b": 1}, Rational(1), Bundle(["g1"]), {"a": 0, "b": 0})
    assert refutes(PAIR, Bundle(), "ejr", witness)
    assert not refutes(PAIR, Bundle(), "ejr", replace(witness, **forgery))


def test_what_fails_its_recheck_is_never_reported(monkeypatch):
    monkeypatch.setattr("ejrm.definitions.axiom.Axiom.is_refuted_by", lambda *_, **__: False)
    monkeypatch.setattr("ejrm.questions.degree._attains", lambda *_: False)
    with pytest.raises(AssertionError, match="re-check"):
        ejrm.check(PAIR, Bundle())
    with pytest.raises(AssertionError, match="re-check"):
        ejrm.degree(PAIR, Bundle(), 1)


@pytest.mark.parametrize(
    ("axioms", "message"),
    [
        *((axiom, "without cake") for axiom in ("jr", "pjr", "ejr-up-to-any", "ejr-up-to-one")),
        ([], "at least one"),
        ([3], "name of an axiom"),
        ("ejr-m:1", "unknown axiom"),
    ],
)
def test_bad_lists_of_axioms(axioms, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.check_all(FIGURE_1, Bundle(), axioms)


def test_a_report_as_a_document():
    report = ejrm.check_all(FIGURE_1, Bundle(cake=WHOLE_CAKE), ["ejr-1", "ejr-m"])
    witness = report.verdicts["ejr-m"].witness.to_dict()
    assert (report.status, report.holds) == ("violated", False)
    assert report.to_dict() == {
        "allocation": {"goods": [], "cake": [["0", "9/10"]]},
        "size": "9/10",
        "verdicts": {
            "ejr-1": {"status": "holds", "witness": None, "reason": "no cohesive group falls short"},
            "ejr-m": {"status": "violated", "witness": witness, "reason": "a cohesive group falls short"},
        },
        "notes": [],
    }
    assert ejrm.check_all(FIGURE_1, Bundle(), time_limit=0).status == "undecided"


@pytest.mark.parametrize(("agents", "named"), [(100, True), (101, False)])
@pytest.mark.parametrize("most", [1, 2])
def test_a_curve_as_a_document(agents, named, most, monkeypatch):
    monkeypatch.setattr("ejrm.questions.degree._STEPS_IN_DICT", most)
    ballots = [Agent(["g1"], count=agents - 1)] + [Agent(["g2", "g3"]) for _ in range(agents - 1)]
    curve = ejrm.degree(Instance(alpha=3, goods=3, agents=ballots), Bundle(["g2"]))
    document = curve.to_dict()
    assert (document["largest_t"], document["truncated"]) == ("3/2", most == 1)
    assert [(row["t"], row["average"]) for row in document["steps"]] == [("1", "0"), ("3/2", "1")][:most]
    assert ("group" in document["steps"][0]) == named


def test_without_cake_more_axioms_are_implied():
    verdicts = ejrm.check_all(PAIR, Bundle(["g1", "g2"]), "all").verdicts
    assert verdicts["jr"].reason == "it follows from cake EJR"


def test_a_bound_refuses_a_symbol_below_one():
    with pytest.raises(ejrm.InputError, match="t >= 1"):
        ejrm.pav_bound(Symbol("t", negative=True))
