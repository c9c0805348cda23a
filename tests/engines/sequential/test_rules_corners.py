"""Corners of the sequential rules that random instances seldom reach."""

import pickle
from dataclasses import replace

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.mes.market import Market
from ejrm.engines.outcome import Outcome
from ejrm.engines.sequential import phragmen
from ejrm.questions.deciding_ties import tie_decided
from tests.crowded import crowded
from tests.engines.cohesive.test_symmetric_search import forced
from tests.engines.greedy.test_ties_and_counts import task_for
from tests.reference.rules import Election


@pytest.mark.parametrize("seed", [124, 244, 306])
def test_money_left_by_mes_is_spent_only_once_in_phragmen(seed):
    instance = crowded(seed, goods=6, sizes=(1, 2, 3), density=0.4)
    election, outcome = Election(instance, every=False), ejrm.solve(instance, "mes", complete="phragmen")
    assert {election.amounts(outcome.allocation)} == election.completed_mes("phragmen")


def test_with_cake_first_the_group_with_the_earliest_good_need_not_come_first():
    """The first agent claims all the cake and g3, and the second has only g2 to go with it."""
    agents = [Agent(["g1", "g3"], [(0, 2)]), Agent(["g2"], [(0, 2)])]
    instance = Instance(alpha=8, goods=3, cake=2, sizes={"g1": 3, "g2": 3, "g3": 2}, agents=agents)
    with forced("sweep"):
        first, _ = ejrm.solve(instance, "greedy-ejr-m", tie_break="cake-first").steps
    assert first.bundle == Bundle(["g2"], [(0, 1)])


def test_greedy_prefers_a_larger_group_to_an_earlier_good():
    instance = Instance(alpha="3/2", goods=2, agents=[Agent(["g1", "g2"], count=2), Agent(["g2"])])
    outcome = ejrm.solve(instance, "greedy-ejr-m")
    assert (outcome.allocation, outcome.tied) == (Bundle(["g2"]), True)


def test_greedy_remembers_a_tie_in_an_earlier_round():
    instance = Instance(alpha=3, goods=4, agents=[Agent(["g1", "g2", "g3"], count=2), Agent(["g4"])])
    outcome = ejrm.solve(instance, "greedy-ejr-m")
    assert (len(outcome.steps), outcome.met_tie) == (2, True)


@pytest.mark.parametrize(
    ("ballots", "goods", "size", "followed"),
    [(200, 200, 1, True), (201, 201, 1, False), (2, 24, 2, True), (2, 25, 2, False)],
)
def test_up_to_what_size_the_other_runs_are_followed(ballots, goods, size, followed):
    agents = [Agent([f"g{good + 1}"]) for good in range(ballots)]
    task = task_for(Instance(alpha=1, goods=goods, sizes={"g1": size}, agents=agents))
    outcome = Outcome("mes", Bundle(), task.index, met_tie=True)
    other = replace(outcome, allocation=Bundle(["g2"]))
    for runs, decided in (([outcome, other], True), ([outcome], False)):
        found = tie_decided(task, outcome, 0, lambda _: outcome, lambda _, runs=runs: iter(runs))
        assert found is (decided if followed else None)


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "pav", "utilitarian"])
def test_every_outcome_survives_pickling_and_steps_survive_their_documents(rule):
    for outcome in ejrm.solve_all(crowded(1, goods=2, cells=2), rule, limit=4):
        twin = pickle.loads(pickle.dumps(outcome))
        assert (twin.to_dict(steps=True), twin.enclosure) == (outcome.to_dict(steps=True), outcome.enclosure)
        if rule in ("mes", "greedy-ejr-m"):
            assert tuple(type(step).from_dict(step.to_dict()) for step in outcome.steps) == outcome.steps


def test_the_document_of_add1_has_its_budget():
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"]), Agent()])
    assert ejrm.solve(instance, "mes", complete="add1").to_dict()["budget"] == "5/3"


def test_runs_of_phragmen_with_other_savings_are_not_renamings():
    task = task_for(Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"])]))
    market = Market(task.index, task.ranks, task.work)
    market.budgets[0] *= 2
    _, money = phragmen._Accounts(task, market).colouring()
    assert money[0] != money[1]


@pytest.mark.parametrize(
    ("payments", "reason"),
    [
        ({"1": 1, "2": 0}, None),
        ({}, "agent '1' pays 1, not 0"),
        ({"1": 1, "2": 1}, "agent '2' pays 0, not 1"),
    ],
)
def test_in_a_replay_an_agent_who_is_not_listed_pays_nothing(payments, reason):
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent()])
    assert ejrm.replay(instance, "mes", [{"item": {"goods": ["g1"]}, "payments": payments}]).reason == reason


def test_only_a_continuum_of_greedy_has_a_floor():
    instance = Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"])])
    assert [outcome.extent.floor for outcome in ejrm.solve_all(instance, "greedy-ejr-m")] == [None, None]
