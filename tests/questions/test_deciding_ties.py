"""What an outcome says about its ties, and what it costs to find out."""

import pickle

import pytest

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.greedy.integer_points import IntegerPoints
from ejrm.render.outcomes import outcome_lines
from tests.generators import crowded
from tests.reference import definitions as reference
from tests.reference.rules import Election

OWN_GOODS = Instance(alpha=9, goods=9, agents=[Agent([f"g{number}"]) for number in range(1, 10)])
ONE_OF_TWO = Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"])])
VARIANTS = [
    *(("mes", completion) for completion in (False, "approvals", "phragmen", "add1")),
    *((rule, False) for rule in ("phragmen", "utilitarian", "greedy-ejr-m")),
]


def literal_count(instance, rule, complete):
    if rule == "greedy-ejr-m":
        return len(reference.greedy_committees(instance))
    election = Election(instance)
    return len(election.completed_mes(complete) if complete else getattr(election, rule)())


@pytest.mark.parametrize(("rule", "complete"), VARIANTS)
@pytest.mark.parametrize("steps", [0, 12])
def test_a_search_that_is_cut_short_claims_nothing_false(rule, complete, steps, monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.tie_search_steps", steps)
    for seed in range(40):
        sizes = (1,) if rule == "greedy-ejr-m" else (1, 2, 3)[: 1 + seed % 3]
        instance = crowded(seed, agents=4, goods=5, sizes=sizes, density=0.4)
        outcome = ejrm.solve(instance, rule, complete=complete)
        several = literal_count(instance, rule, complete) > 1
        assert outcome.tied <= several <= outcome.tied + outcome.possibly_tied <= 1


@pytest.mark.parametrize(
    ("instance", "rule", "complete"),
    [
        (OWN_GOODS, "mes", False),
        (OWN_GOODS, "phragmen", False),
        (
            Instance(
                alpha=10,
                goods=list("abc"),
                sizes={"a": 3, "b": 3, "c": 9},
                agents=[Agent([g]) for g in "abc"],
            ),
            "mes",
            "add1",
        ),
    ],
)
def test_ties_that_change_nothing_get_no_note(instance, rule, complete):
    for outcome in (function(instance, rule, complete=complete) for function in (ejrm.solve, first_listed)):
        assert not {"tied", "possibly_tied"} & set(outcome.to_dict())
    assert ejrm.check_rule(instance, rule, "ejr-m", complete=complete).notes == ()


def first_listed(*arguments, **settings):
    return next(ejrm.solve_all(*arguments, **settings))


def test_each_listed_outcome_of_several_is_tied():
    assert first_listed(ONE_OF_TWO, "mes").tied
    assert [outcome.tied for outcome in list(ejrm.solve_all(ONE_OF_TWO, "mes"))] == [True, True]


@pytest.mark.parametrize(
    "read", [lambda outcome: outcome, lambda outcome: pickle.loads(pickle.dumps(outcome))]
)
def test_the_search_ends_with_the_time_limit(read, monkeypatch):
    outcome = ejrm.solve(ONE_OF_TWO, "mes", time_limit=1000)
    monkeypatch.setattr("time.monotonic", lambda: 1e18)
    outcome = read(outcome)
    assert (outcome.tied, outcome.to_dict()["possibly_tied"]) == (False, True)
    text = " ".join(outcome_lines(outcome, False))
    assert "chose among equals" in text
    assert "tie decided" not in text


def test_the_search_asks_the_solver_few_questions(monkeypatch):
    asked, solvable = [], IntegerPoints.solvable
    monkeypatch.setattr(IntegerPoints, "solvable", lambda *both: asked.append(1) or solvable(*both))
    sizes = {"a": 1, "b": 1000001, "c": 999999, "d": 1, "e": 999999}
    ballots = {"de": 2, "c": 1000003, "ab": 10**6, "ae": 10**6}
    agents = [Agent(list(goods), count=count) for goods, count in ballots.items()]
    outcome = ejrm.solve(
        Instance(alpha=1000001, goods=list(sizes), sizes=sizes, agents=agents), "greedy-ejr-m"
    )
    assert not outcome.tied
    assert len(asked) < 40


@pytest.mark.parametrize(
    ("rule", "complete"),
    [("utilitarian", False), *(("mes", name) for name in (False, "approvals", "add1", "add1u"))],
)
def test_solve_and_solve_all_agree_on_a_continuum(rule, complete):
    for seed in range(40):
        instance = crowded(seed, goods=2, cells=3, density=0.4)
        election = Election(instance)
        for function in (ejrm.solve, first_listed):
            outcome = function(instance, rule, complete=complete)
            amounts = zip(election.amounts(outcome.allocation), election.sizes)
            assert outcome.continuum == any(0 < amount < size for amount, size in amounts)


def test_runs_of_phragmen_that_bought_the_same_goods_can_end_differently():
    ballots = [[], ["g1", "g3", "g4", "g5", "g6"], ["g2", "g3", "g6"], ["g2", "g4"]]
    instance = Instance(alpha=3, goods=6, agents=list(map(Agent, ballots)))
    assert sorted(outcome.allocation.goods for outcome in ejrm.solve_all(instance, "phragmen")) == [
        ("g2", "g3", "g4"),
        ("g2", "g3", "g6"),
        ("g2", "g4", "g6"),
        ("g3", "g4", "g6"),
    ]


def test_phragmen_lists_the_outcomes_of_the_definition():
    for seed in range(150):
        instance = crowded(seed, agents=3 + seed % 2, goods=6, sizes=(1,), density=0.5)
        election = Election(instance)
        listed = {election.amounts(outcome.allocation) for outcome in ejrm.solve_all(instance, "phragmen")}
        assert listed == election.phragmen()


@pytest.mark.parametrize("rule", ["pav", "mnw", "priced-pav", "mes"])
def test_a_tie_in_the_completion_is_reported_for_each_tied_outcome(rule):
    instance = Instance(alpha=2, goods=3, agents=[Agent(["g1"])])
    assert [outcome.tied for outcome in ejrm.solve_all(instance, rule, complete=True)] == [True, True]
