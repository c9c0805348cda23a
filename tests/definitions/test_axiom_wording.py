"""The axioms' names and refusals, the bounds as formulas, and the shape of a degree curve."""

from itertools import repeat
from types import SimpleNamespace

import pytest
from sympy import Rational, Symbol

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named, built_in_axioms, objection
from ejrm.questions.degree import group_changes, step_grid
from tests.helpers import FIGURE_1


@pytest.mark.parametrize(
    "bound", [ejrm.ejr_1_bound, ejrm.ejr_m_bound, ejrm.pav_bound, ejrm.optimal_bound, ejrm.mes_upper_bound]
)
def test_a_bounds_formula_gives_its_values(bound):
    t, small = Symbol("t"), Symbol("s", positive=True)
    for value in (Rational(1), Rational(7, 3), Rational(3)):
        assert bound(t).subs(t, value) == bound(value) == bound(small).subs(small, value)
    with pytest.raises(ejrm.InputError, match="t >= 1"):
        bound(1 - small)


def test_names_and_titles():
    weak, strict = axiom_named(" Weak-EJR-beta:0.5"), axiom_named("ejr-beta:0")
    assert (weak.name, weak.title) == (
        "weak-ejr-beta:1/2",
        "weak EJR-beta (beta = 1/2)",
    )
    assert (strict.name, strict.title) == ("ejr-beta:0", "EJR-beta (beta = 0)")
    assert [name for name, axiom in built_in_axioms().items() if not axiom.monotone] == ["priceable"]


@pytest.mark.parametrize(
    ("axiom", "instance", "advice"),
    [
        ("jr", FIGURE_1, "ejr-m, pjr-m or pjr-1"),
        ("ejr-up-to-one", FIGURE_1, "ejr-m, pjr-m or ejr+"),
        ("pjr", FIGURE_1.replace(sizes={"g1": 2}), "ejr-m, pjr-m or ejr+"),
        ("ejr-1", FIGURE_1.replace(sizes={"g1": 2}), "ejr-m, pjr-m, ejr+ or ejr-beta:B"),
    ],
)
def test_what_is_suggested_for_an_axiom_that_does_not_apply(axiom, instance, advice):
    assert objection(built_in_axioms()[axiom], instance).endswith(f"; try {advice}")


def test_all_under_the_droop_quota_and_what_is_implied():
    instance = Instance(alpha=1, goods=1, agents=[Agent(["g1"])])
    assert list(ejrm.check_all(instance, Bundle(), "ALL", quota="droop").verdicts) == [
        "ejr+",
        "ejr",
        "pjr",
        "jr",
    ]
    for axioms, implied in ((["core", "fjr", "jr"], False), (["core", "fjr", "jr", "pjr"], True)):
        verdicts = ejrm.check_all(instance, Bundle(["g1"]), axioms).verdicts
        assert (verdicts["jr"].reason == "it follows from the core") == implied
    assert ejrm.check(instance, Bundle(), "priceable").to_dict()["certificate"]["kind"] == "payments"


def test_where_a_curve_changes_its_group():
    agents = [Agent(["g1"], count=2), Agent(["g2", "g3"], count=4)]
    curve = ejrm.degree(Instance(alpha=3, goods=3, agents=agents), Bundle(["g2"]))
    assert (group_changes(curve), step_grid(curve)) == ([1, 2], Rational(1, 2))
    assert [dict(step.group) for step in curve.steps()] == [{"1": 2}, {"2": 4}]
    empty = ejrm.degree(Instance(alpha=1, goods=1, agents=[Agent()]), Bundle())
    assert (empty.largest_t, list(empty.steps())) == (0, [])


def test_a_curves_document_ends_after_100000_steps(monkeypatch):
    step = SimpleNamespace(to_dict=dict)
    monkeypatch.setattr(ejrm.DegreeCurve, "steps", lambda _: repeat(step))
    assert len(ejrm.degree(FIGURE_1, Bundle()).to_dict()["steps"]) == 100_000
