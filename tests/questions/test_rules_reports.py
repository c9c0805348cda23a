"""What the rules say about their outcomes: documents, notes, continua of ties, and refusals."""

import pickle
from dataclasses import replace

import pytest
from flint import fmpq
from hypothesis import example, given, settings
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import built_in_axioms
from ejrm.explore.strategies import instances
from ejrm.model import limits
from ejrm.questions.check_rule import check_outcome
from ejrm.questions.degree_bounds import degree_bounds
from ejrm.questions.solve import RULES, every_outcome, make_task
from ejrm.support.work_limit import WorkLimit
from tests.helpers import FIGURE_1, two_parties
from tests.reference import definitions as reference

fewer = settings(max_examples=settings.default.max_examples // 3)


def test_an_exact_outcome_as_a_document():
    outcome, cake = ejrm.solve(FIGURE_1, "mes", complete=True), [["0", "9/10"]]
    document = {
        "rule": "mes",
        "allocation": {"goods": ["g1"], "cake": cake},
        "size": "19/10",
        "utilities": {"ann": "19/10", "2": "9/10"},
        "exact": True,
        "gap": "0",
        "added": {"goods": ["g1"], "cake": []},
    }
    step = {"item": {"goods": [], "cake": cake}, "price": "1/2", "payments": {"ann": "9/20", "2": "9/20"}}
    document["tied"] = True
    assert outcome.to_dict() == document
    assert outcome.to_dict(steps=True) == {**document, "steps": [step]}
    assert repr(outcome) == f"Outcome(rule='mes', allocation={outcome.allocation!r}, exact=True, gap=0)"
    assert pickle.loads(pickle.dumps(outcome)) == outcome == ejrm.solve(FIGURE_1, "mes", complete=True)


def test_an_inexact_outcome_as_a_document():
    outcome = ejrm.solve(two_parties(2), "pav")
    document = outcome.to_dict()
    assert [document[key] for key in ("exact", "finished", "separated")] == [False, True, True]
    assert Rational(document["gap"]) == outcome.gap
    assert {
        name: tuple(map(Rational, pair)) for name, pair in document["enclosure"].items()
    } == outcome.enclosure


@pytest.mark.parametrize("rule", [name for name, rule in RULES.items() if rule.takes_cake])
def test_a_rule_without_time_claims_nothing(rule):
    outcome = ejrm.solve(FIGURE_1, rule, complete=True, time_limit=0)
    document = outcome.to_dict()
    assert [document[key] for key in ("exact", "finished", "enclosure")] == [False, False, None]
    assert (document["gap"] is None) == RULES[rule].sequential
    assert not outcome.added
    for all_outcomes in (False, True):
        assert ejrm.check_rule(FIGURE_1, rule, all_outcomes=all_outcomes, time_limit=0).status == "undecided"
    with pytest.raises(ejrm.UndecidedError):
        list(ejrm.solve_all(FIGURE_1, rule, time_limit=0))


@pytest.mark.parametrize("all_outcomes", [False, True])
def test_only_a_rounded_outcome_has_a_note(all_outcomes):
    assert ejrm.check_rule(two_parties(3), "pav", all_outcomes=all_outcomes).notes == ()
    (note,) = ejrm.check_rule(two_parties(2), "pav", all_outcomes=all_outcomes).notes
    assert "of the best score" in note


def test_unseparated_scores_have_a_note():
    outcome = replace(ejrm.solve(FIGURE_1, "pav"), separated=False)
    (note,) = check_outcome(FIGURE_1, outcome, [built_in_axioms()["ejr-1"]], WorkLimit(None)).notes
    assert "neither told apart" in note


def test_the_degree_of_an_irrational_optimum_is_enclosed():
    instance = two_parties(2)
    outcome = ejrm.solve(instance, "pav", gap="1e-6")
    assert degree_bounds(instance, outcome, fmpq(1, 3), WorkLimit(None)) == outcome.enclosure["2"]
    assert degree_bounds(instance, outcome, fmpq(1), WorkLimit(None)) is None


@fewer
@given(instances(max_agents=3, max_goods=3, max_cells=2))
def test_a_verdict_on_all_outcomes_is_that_of_the_worst(instance):
    for rule in ("mes", "pav"):
        outcomes = list(ejrm.solve_all(instance, rule))
        if all(outcome.exact for outcome in outcomes):
            report = ejrm.check_rule(instance, rule, ["cake-ejr", "ejr-beta:0"], all_outcomes=True)
            for axiom, verdict in report.verdicts.items():
                failing = [
                    o.allocation for o in outcomes if not reference.holds(instance, o.allocation, axiom)
                ]
                assert (verdict.status == "violated") == bool(failing)
                assert not failing or failing[0] == (verdict.allocation or report.allocation)


@fewer
@given(instances(max_agents=3, max_goods=2, max_cells=3))
@example(Instance(alpha=1, cake=3, agents=[Agent(cake=[(0, 2)]), Agent(cake=[(0, 1), (2, 3)]), Agent()]))
@example(
    Instance(alpha=2, goods=1, cake=2, agents=[Agent(["g1"], [(0, "3/2")], count=2), Agent(cake=[(1, 2)])])
)
def test_merging_greedy_runs_loses_no_continuum(instance):
    def continua():
        outcomes = list(
            every_outcome(make_task(instance, "greedy-ejr-m", "listed", 1, WorkLimit(None)), False)
        )
        for outcome in outcomes:
            if outcome.extent.floor:
                floor = outcome.extent.floor()
                for name, ballot in outcome._index.ballot_numbers.items():
                    assert Rational(str(floor.utility(ballot))) <= outcome.utilities[name]
        return {(o.allocation, o.continuum, o.extent.floor and repr(o.extent.floor())) for o in outcomes}

    merged = continua()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ejrm.engines.greedy.ties._Run.key", lambda run: object())
        assert continua() == merged


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@pytest.mark.parametrize(("alpha", "continuum"), [("1/2", True), (1, False)])
def test_part_of_a_cell_stands_for_a_continuum(rule, alpha, continuum):
    instance = Instance(alpha=alpha, cake=2, agents=[Agent(cake=[(0, 1)])])
    assert [outcome.continuum for outcome in ejrm.solve_all(instance, rule)] == [continuum]


def test_the_largest_ballot_for_priced_pav(monkeypatch):
    def solve(length):
        agents = [Agent(cake=[(0, length)]), Agent(cake=[(0, 1)])]
        return ejrm.solve(Instance(alpha=1, cake=9, agents=agents), "priced-pav")

    monkeypatch.setattr(limits, "PRICED_BALLOT_SIZE", 5)
    assert solve(5).allocation == Bundle(cake=[(0, 1)])
    with pytest.raises(ejrm.InputError, match="up to size 5"):
        solve("11/2")


@pytest.mark.parametrize(
    ("rule", "steps", "message"),
    [
        ("pav", [], "has no steps"),
        ("nash", [], "unknown rule"),
        ("mes", "g1", "list of steps"),
        ("mes", [{"item": {"goods": ["g1"]}, "payments": 1}], "entry 1, payments: expected a mapping"),
        ("greedy-ejr-m", [{"group": {"bob": 1}, "t": 1, "bundle": {"goods": ["g1"]}}], "unknown agent"),
    ],
)
def test_bad_runs(rule, steps, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.replay(FIGURE_1, rule, steps)


def test_a_legal_replay_names_no_step():
    outcome = ejrm.solve(FIGURE_1, "mes")
    expected = {"legal": True, "allocation": outcome.allocation.to_dict(), "step": None, "reason": None}
    assert ejrm.replay(FIGURE_1, "mes", outcome.steps).to_dict() == expected


def test_a_limit_may_be_of_any_size():
    assert len(list(ejrm.solve_all(FIGURE_1, "pav", limit=10**40))) == 2


@pytest.mark.parametrize("length", [Rational(1, 3), Rational(7, 10), Rational(10**20, 3)])
def test_a_rational_optimum_is_exact_on_any_grid(length):
    agents = [Agent(cake=[(0, length)], count=5), Agent(cake=[(length, 2 * length)], count=2)]
    outcome = ejrm.solve(Instance(alpha=length, cake=2 * length, agents=agents), "mnw")
    assert (outcome.exact, outcome.utilities["1"]) == (True, length * 5 / 7)


def near_mirror_images(longer):
    """Two irrational leaves, whose scores differ only by a crumb of cake that one more agent approves."""
    crumb = Rational(1, 10**50)
    agents = [
        Agent(["g1"], [(0, 1)], count=5),
        Agent(["g2"], [(1, 2)], count=5),
        Agent(cake=[(2, 3)], count=4),
    ]
    agents += [Agent(["g1"], count=2), Agent(["g2"], count=2), Agent([longer], [(2, 2 + crumb)])]
    agents.append(Agent({"g1", "g2"} - {longer}))
    return Instance(alpha="3/2", goods=2, cake=3, agents=agents)


@pytest.mark.parametrize(("longer", "chosen"), [("g1", "g2"), ("g2", "g1")])
def test_irrational_scores_closer_than_the_gap_are_separated(longer, chosen):
    outcome = ejrm.solve(near_mirror_images(longer), "pav")
    assert (outcome.allocation.goods, outcome.separated) == ((chosen,), True)


def test_leaves_that_cannot_be_compared_leave_the_outcome_inexact(monkeypatch):
    monkeypatch.setattr("ejrm.engines.welfare.objectives.Objective.sign", lambda *_, **__: None)
    agents = [Agent(["g1"], [(0, "1/4")], name="ann"), Agent(["g2"], [("1/4", "1/2")])]
    outcome = ejrm.solve(Instance(alpha="3/2", goods=2, cake="1/2", agents=agents), "pav")
    assert (outcome.exact, outcome.separated) == (False, False)
    assert outcome.enclosure["ann"] == (Rational(1, 4), Rational(5, 4))
    assert outcome.allocation.goods == ("g1",)


@pytest.mark.parametrize(("length", "continuum"), [(1, False), (2, True)])
def test_every_greedy_run_that_leaves_common_cake_is_a_continuum(length, continuum):
    instance = Instance(alpha=1, goods=1, cake=2, agents=[Agent(["g1"], [(0, length)])])
    outcomes = ejrm.solve_all(instance, "greedy-ejr-m")
    assert [(bool(o.allocation.cake), o.continuum) for o in outcomes] == [(False, False), (True, continuum)]


def test_priced_pav_takes_any_ballot_without_cake(monkeypatch):
    monkeypatch.setattr(limits, "PRICED_BALLOT_SIZE", 1)
    assert ejrm.solve(Instance(alpha=2, goods=2, agents=[Agent(["g1", "g2"])]), "priced-pav").size == 2
