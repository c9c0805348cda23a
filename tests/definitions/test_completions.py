"""Completions in order, against the literal rules."""

from itertools import count, islice

import pytest

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.mes.market import Market
from tests.generators import crowded
from tests.reference.rules import Election

CHAINS = [
    ["add1-exhaustive"],
    ["add1", "approvals"],
    ["add1", "phragmen"],
    ["phragmen", "approvals"],
    ["add1-exhaustive", "approvals"],
    ["add1-exhaustive", "phragmen", "approvals"],
]


def town(alpha, sizes, ballots):
    return Instance(alpha=alpha, goods=list(sizes), sizes=sizes, agents=[Agent(list(b)) for b in ballots])


def raised_ends(election, exhaustive):
    approved = tuple(size if who else 0 for size, who in zip(election.sizes, election.approvers))
    results, last = set(), set()
    for raised in count():
        ends = election._mes_ends(raised)
        fitting = {end for end in ends if sum(end[0]) <= election.alpha}
        final = {
            end
            for end in fitting
            if end[0] == approved or (exhaustive and not list(election._approval_moves(*end)))
        }
        results |= final | (last if fitting != ends else set())
        if not (last := fitting - final):
            break
    return results


def literal(election, chain):
    states = raised_ends(election, chain[0] != "add1") if "add1" in chain[0] else election._mes_ends()
    for name, moves in (("phragmen", election._phragmen_moves), ("approvals", election._approval_moves)):
        if name in chain:
            states = {end for state in states for end in election._ends(state, moves)}
    return {held for held, _ in states}


@pytest.mark.parametrize("chain", CHAINS, ids="+".join)
def test_each_chain_gives_the_outcomes_of_the_definition(chain):
    for seed in range(40):
        cells = 0 if "phragmen" in chain else seed % 3
        instance = crowded(
            seed, goods=5 - cells, cells=cells, sizes=(1, 2, 3, 7)[: 1 + seed % 4], density=0.4
        )
        election, first = Election(instance), ejrm.solve(instance, "mes", complete=chain)
        listed, expected = list(ejrm.solve_all(instance, "mes", complete=chain)), literal(election, chain)
        assert {election.amounts(first.allocation)} == literal(Election(instance, every=False), chain)
        assert sorted(election.amounts(outcome.allocation) for outcome in listed) == sorted(expected)
        assert (first, first.tied) == (listed[0], len(expected) > 1)
        assert sum(step.item.size for step in first.steps) + first.added.size == first.size
        if seed % 4 == 3:
            each = all(ejrm.check(instance, outcome.allocation, "ejr-m") for outcome in listed)
            assert bool(ejrm.check_rule(instance, "mes", "ejr-m", complete=chain, all_outcomes=True)) == each


@pytest.mark.parametrize("complete", ["add1u", ["add1", "approvals"], (" ADD1 ", "approvals")])
def test_add1u_is_add1_and_then_approvals(complete):
    instance = town(60, {"a": 30, "b": 20, "c": 50, "d": 10}, ["b", "c", "abc", "bcd", "cd"])
    assert ejrm.solve(instance, "mes", complete=complete).allocation.goods == ("c", "d")
    assert ejrm.check_rule(instance, "mes", "ejr-m", complete=complete).allocation.goods == ("c", "d")


@pytest.mark.parametrize(("complete", "goods"), [("add1", "ac"), ("add1-exhaustive", "ab")])
def test_where_the_raises_stop(complete, goods):
    instance = town(80, {"a": 10, "b": 20, "c": 60}, ["ac", "abc", "abc", "ac", "a"])
    assert ejrm.solve(instance, "mes", complete=complete).allocation.goods == tuple(goods)


def test_no_exhaustive_raise_is_skipped():
    instance = town(10, {"a": 8, "b": 10}, ["a", "b", ""])
    outcome = ejrm.solve(instance, "mes", complete="add1-exhaustive")
    assert (outcome.allocation.goods, str(outcome.budget)) == (("a",), "25/3")


@pytest.mark.parametrize(
    ("rule", "complete", "reason"),
    [
        ("mes", ["approvals", "add1"], "add1 cannot follow approvals: it runs MES anew"),
        ("mes", ["add1", "add1-exhaustive"], "it runs MES anew"),
        ("mes", ["approvals", "phragmen"], "nothing more fits"),
        ("mes", ["add1u", "approvals"], "a repeat changes nothing"),
        ("mes", ["add1", "add2"], "unknown completion"),
        ("mes", {"add1", "approvals"}, "give a name or a list"),
        ("mes", ["add1", "phragmen"], "without cake"),
        ("pav", "add1u", "for mes only"),
    ],
)
def test_what_cannot_take_effect_is_refused(rule, complete, reason):
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])])
    for function in (ejrm.solve, ejrm.solve_all, ejrm.check_rule):
        with pytest.raises(ejrm.InputError, match=reason):
            function(instance, rule, complete=complete)


def test_the_first_outcomes_of_add1_do_not_wait_for_all_runs(monkeypatch):
    forks, fork = count(), Market.fork
    monkeypatch.setattr(
        Market, "fork", lambda self: fork(self) if next(forks) < 2000 else pytest.fail("slow")
    )
    agents = [Agent(cake=[part for part in ((0, k), (k + 1, 10)) if part[0] < part[1]]) for k in range(10)]
    instance = Instance(alpha=7, cake=10, agents=agents)
    assert len(list(islice(ejrm.solve_all(instance, "mes", complete="add1"), 20))) == 20
