from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.explore.generators import random_matrix
from tests.generators import random_instance
from tests.helpers import FIGURE_1, WHOLE_CAKE, allocated, needs_data, refutes, shared_cases
from tests.reference import definitions as reference

MIXED = ["ejr-m", "ejr-1", "strong-ejr-1", "ejr", "cake-ejr", "pjr-m", "pjr-1"]
BETAS = [
    "ejr-beta:0",
    "ejr-beta:1/2",
    "ejr-beta:2",
    "weak-ejr-beta:0",
    "weak-ejr-beta:1/3",
    "weak-ejr-beta:1",
]
GOODS_ONLY = ["jr", "pjr", "ejr+"]


@given(allocated())
def test_every_axiom_agrees_with_its_definition(case):
    instance, allocation = case
    for axiom in MIXED + BETAS + ([] if instance.cake else GOODS_ONLY):
        assert ejrm.check(instance, allocation, axiom).holds == reference.holds(
            instance, allocation, axiom
        ), axiom


def test_larger_random_cases_agree_and_reach_both_verdicts():
    random, seen = Random(1), Counter()
    while seen.total() < 2500:
        instance = random_matrix(random, None, allocated=True, scale=7).instance()
        if instance.n <= 7:
            for axiom, verdict in ejrm.check_all(instance, instance.allocation, "all").verdicts.items():
                assert verdict.holds == reference.holds(instance, instance.allocation, axiom), (
                    axiom,
                    instance,
                )
                seen[axiom, verdict.holds] += 1
    assert len(seen) == 2 * len(MIXED + GOODS_ONLY)


@needs_data
def test_shared_cases():
    for instance, allocation, case in shared_cases():
        assert {axiom: ejrm.check(instance, allocation, axiom).holds for axiom in case["holds"]} == case[
            "holds"
        ]


@pytest.mark.parametrize(
    ("axiom", "length", "holds"),
    [
        ("ejr-m", "2", True),
        ("ejr-m", "1.999999999999999999999", False),
        ("ejr-1", "1", False),
        ("ejr-1", "1.000000000000000000001", True),
        ("weak-ejr-beta:1", "1", True),
        ("ejr-beta:0", "2", False),
    ],
)
def test_utility_exactly_on_the_boundary(axiom, length, holds):
    instance = Instance(alpha=2, cake=3, agents=[Agent(cake=[(0, 3)])])
    assert ejrm.check(instance, Bundle(cake=[(0, length)]), axiom).holds is holds


@pytest.mark.parametrize(("others", "holds"), [(10**40, False), (10**40 + 1, True)])
def test_group_exactly_large_enough(others, holds):
    instance = Instance(
        alpha=2, goods=3, agents=[Agent(["g1"], count=10**40), Agent(["g2", "g3"], count=others)]
    )
    assert ejrm.check(instance, Bundle(["g2", "g3"]), "ejr").holds is holds


def test_single_points_are_not_common_cake():
    agents = [Agent(["g1"], [(0, 1), (2, 3)]), Agent(["g1"], [(1, 2), (3, 4)])]
    instance = Instance(alpha="1/2", goods=1, cake=4, agents=agents)
    assert ejrm.check(instance, ejrm.solve(instance, "mes").allocation, "strong-ejr-1")


def test_witness_of_figure_1():
    verdict = ejrm.check(FIGURE_1, Bundle(cake=WHOLE_CAKE), "ejr-m")
    assert not verdict
    assert verdict.witness.to_dict() == {
        "group": {"ann": 1},
        "t": "1",
        "bundle": {"goods": ["g1"], "cake": []},
        "utilities": {"ann": "9/10"},
    }


@pytest.mark.parametrize(
    "forgery",
    [
        {"t": Rational(9, 10), "bundle": Bundle(cake=WHOLE_CAKE)},
        {"t": Rational(19, 10), "bundle": Bundle(["g1"], WHOLE_CAKE)},
        {"bundle": Bundle(["g2"])},
        {"bundle": Bundle(["g1"], WHOLE_CAKE)},
        {"group": {"ann": 2}},
        {"group": {"ann": 1, "nobody": 1}},
        {"utilities": {"ann": Rational(0)}},
    ],
)
def test_the_recheck_refuses_a_false_witness(forgery):
    allocation = Bundle(cake=WHOLE_CAKE)
    witness = ejrm.check(FIGURE_1, allocation, "ejr-m").witness
    assert refutes(FIGURE_1, allocation, "ejr-m", witness)
    assert not refutes(FIGURE_1, allocation, "ejr-m", replace(witness, **forgery))


def test_a_time_limit_leaves_it_undecided():
    verdict = ejrm.check(FIGURE_1, Bundle(), "ejr-m", time_limit=0)
    assert (verdict.status, verdict.holds, verdict.witness) == ("undecided", None, None)
    with pytest.raises(ejrm.UndecidedError):
        bool(verdict)


def test_a_time_limit_stops_an_exponential_search():
    instance = random_instance(0, agents=150, goods=150, density=0.93, alpha=75)
    assert not ejrm.solve(instance, "greedy-ejr-m", time_limit=0.2).finished
    with pytest.raises(ejrm.UndecidedError):
        ejrm.degree(instance, Bundle(instance.goods[:75]), 20, time_limit=0.2)


def test_search_deeper_than_the_recursion_limit():
    goods = [f"g{number}" for number in range(1100)]
    agents = [Agent(goods, count=10**6), *(Agent(goods[:n] + goods[n + 1 :]) for n in range(1100))]
    instance = Instance(alpha=1100, goods=goods, agents=agents)
    verdict = ejrm.check(instance, Bundle(), "ejr-beta:1090")
    assert verdict.witness.t >= 1090


def test_all_skips_what_is_implied():
    verdicts = ejrm.check_all(FIGURE_1, Bundle(["g1", "g2"]), "all").verdicts
    assert set(verdicts) == set(MIXED)
    assert verdicts["pjr-1"].reason == "it follows from cake EJR"


@pytest.mark.parametrize(
    ("axiom", "message"),
    [
        ("ejrm", "did you mean 'ejr-m'"),
        ("ejr-beta", "needs a value"),
        ("ejr-beta:-1", "at least 0"),
        ("jr", "without cake"),
    ],
)
def test_bad_axioms(axiom, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.check(FIGURE_1, Bundle(), axiom)
