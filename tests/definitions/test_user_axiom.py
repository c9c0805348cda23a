"""Axioms made by `ejrm.axiom`."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.render.terminal import verdict_lines
from tests.helpers import FIGURE_1, allocated


@ejrm.axiom("ejr-third")
def ejr_third(group):
    return max(group.utilities) > min(group.quota, group.common.size) - Fraction(1, 3)


def like_ejr(group):
    return group.best >= min(group.quota, group.common.size) // 1


def parties(count, entries=1):
    return Instance(alpha=2, goods=2, agents=[Agent([good], count=count) for good in ["g1", "g2"] * entries])


@settings(max_examples=settings.default.max_examples // 3)
@given(allocated(max_agents=3, max_count=3))
def test_it_agrees_with_the_built_in_axiom_that_it_restates(case):
    verdicts = ejrm.check_all(*case, [ejr_third, "ejr-beta:1/3"]).verdicts
    assert verdicts["ejr-third"].holds == verdicts["ejr-beta:1/3"].holds


def test_its_witness_in_words():
    verdict = ejrm.check(parties(3), Bundle(["g1"]), ejr_third)
    assert list(verdict_lines(parties(3), Bundle(["g1"]), verdict)) == [
        "ejr-third: violated",
        "  Group     agent 2 (x3) (3 of 6 agents)",
        "  Quota     1",
        "  Common    {g2}, of size 1",
        "  Utility   0 for agent 2",
    ]


def test_groups_split_entries_unless_whole_ones_are_declared_to_suffice():
    def not_two(group):
        assert len(group.utilities) == group.size
        return group.size != 2

    assert sum(ejrm.check(parties(5), Bundle(), ejrm.axiom("a")(not_two)).witness.group.values()) == 2
    assert ejrm.check(parties(5), Bundle(), ejrm.axiom("a", whole_entries=True)(not_two))


def test_violations_are_found_where_holds_is_out_of_reach(monkeypatch):
    monkeypatch.setattr("ejrm.questions.enumeration.MOST_STEPS", 5000)
    own, whole = ejrm.axiom("own")(like_ejr), ejrm.axiom("own", whole_entries=True)(like_ejr)
    for instance in (parties(10**20), parties(1, entries=30)):
        assert ejrm.check(instance, Bundle(["g1"]), own).witness.t == 1
    verdict = ejrm.check(parties(10**20), Bundle(["g1", "g2"]), own)
    assert (verdict.status, "whole_entries=True" in verdict.reason) == ("undecided", True)
    assert ejrm.check(parties(10**20), Bundle(["g1", "g2"]), whole)


def test_a_group_too_large_to_list_is_undecided_but_does_not_end_the_search():
    instance = Instance(alpha=1, goods=1, agents=[Agent(["g1"], count=10**20), Agent()])
    positive = ejrm.axiom("positive", whole_entries=True)(lambda group: max(group.utilities) > 0)
    assert ejrm.check(instance, Bundle(["g1"]), positive).witness.group == {"2": 1}
    assert "group.best" in ejrm.check(parties(10**20), Bundle(["g1", "g2"]), positive).reason


def test_the_quota_and_the_time_limit():
    own = ejrm.axiom("own")(like_ejr)
    instance = Instance(
        alpha=2, goods=3, agents=[Agent(["g1"], count=2), Agent(["g2"], count=2), Agent(["g3"])]
    )
    assert ejrm.check(instance, Bundle(["g2", "g3"]), own)
    verdict = ejrm.check(instance, Bundle(["g2", "g3"]), own, quota="droop")
    assert (verdict.quota, verdict.witness.group) == ("droop", {"1": 2})
    assert ejrm.check(instance, Bundle(["g2", "g3"]), verdict.definition)
    assert "time limit" in ejrm.check(instance, Bundle(), own, time_limit=0).reason


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "pav"])
@pytest.mark.parametrize("avoided", ["g1", "g4", "g8"])
def test_every_tie_is_judged_without_assuming_symmetry_or_monotonicity(rule, avoided):
    goods = [f"g{n}" for n in range(1, 9)]
    instance = Instance(alpha=2, goods=goods, agents=[Agent(goods)])
    own = ejrm.axiom("own")(lambda group: avoided not in group.allocation.goods)
    report = ejrm.check_rule(instance, rule, own, all_outcomes=True)
    assert report.status == "violated"
    assert avoided in (report.verdicts["own"].allocation or report.allocation).goods
    assert (
        ejrm.check_rule(instance, rule, ejr_third, all_outcomes=True).verdicts["ejr-third"].definition
        is ejr_third
    )


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "pav", "mnw"])
def test_a_continuum_of_ties_is_never_said_to_hold(rule):
    instance = Instance(alpha=1, cake=3, agents=[Agent(cake=[(0, 3)])])
    own = ejrm.axiom("own")(lambda group: group.allocation != Bundle(cake=[("1/7", "8/7")]))
    assert ejrm.check_rule(instance, rule, own, all_outcomes=True).status == "undecided"


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda group: 1 // 0, "it raised ZeroDivisionError"),
        (lambda group: group.sise, "it raised AttributeError"),
        (lambda: True, "it raised TypeError"),
        (lambda group: None, "not None"),
        (lambda group: "violated", "the text 'violated'"),
        (lambda group: group.best, "compare it"),
        (lambda group: (u > 0 for u in group.utilities), "all"),
    ],
)
def test_a_faulty_function_gets_one_clear_error(function, cause):
    with pytest.raises(ejrm.InputError, match=rf"^the axiom own, on the group '1' \(x2\): .*{cause}"):
        ejrm.check(parties(2), Bundle(), ejrm.axiom("own")(function))


@pytest.mark.parametrize(
    "name", ["ejr-m", "ejr-beta", "all", "", "EJR", "a b", "a,b", "a:1", "a\n", None, like_ejr]
)
def test_bad_names_are_refused(name):
    with pytest.raises(ejrm.InputError, match="name"):
        ejrm.axiom(name)


def test_two_axioms_may_not_share_a_name():
    assert len(ejrm.check_all(FIGURE_1, Bundle(), [ejr_third, ejr_third]).verdicts) == 1
    with pytest.raises(ejrm.InputError, match="two different axioms"):
        ejrm.check_all(FIGURE_1, Bundle(), [ejr_third, ejrm.axiom("ejr-third")(like_ejr)])


@pytest.mark.parametrize("axiom", [ejr_third, ejrm.axiom("own")(like_ejr), "ejr-beta:1/2", "core", "ejr+"])
def test_verdicts_pickle_with_their_records(axiom):
    verdict = ejrm.check(FIGURE_1, Bundle(), axiom)
    assert ejrm.check(FIGURE_1, Bundle(), pickle.loads(pickle.dumps(verdict)).definition) == verdict
