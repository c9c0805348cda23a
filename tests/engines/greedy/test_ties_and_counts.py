"""The ties of GreedyEJR-M by plans, against the walk that counts who stays and against the definition."""

from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.greedy import ties as greedy_ties
from ejrm.engines.greedy.planned_runs import planned_outcomes
from ejrm.engines.greedy.plans import planner_for
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.strategies import instances
from ejrm.questions.solve import make_task
from ejrm.support.work_limit import WorkLimit
from tests.engines.test_symmetry import scaled
from tests.reference import definitions as reference


def three_ballots(count):
    agents = [
        Agent(["g1"], count=count),
        Agent(["g1", "g2", "g3"], count=3 * count),
        Agent(["g2"], count=count),
    ]
    return Instance(alpha=3, goods=3, agents=agents)


def stayers_claim_cake(count):
    """Any number of the second ballot's copies may stay, and each number buys another length of cake."""
    agents = [
        Agent(["g1"], count=2 * count),
        Agent(["g1"], [(0, 2)], count=count),
        Agent(cake=[(0, 2)], count=count // 2),
    ]
    return Instance(alpha="7/4", goods=1, cake=2, agents=agents)


def task_for(instance):
    return make_task(instance, "greedy-ejr-m", "listed", 1, WorkLimit())


def planned(task):
    return list(planned_outcomes(task, planner_for(task), False))


@scaled(0.3)
@given(st.booleans().flatmap(lambda sized: instances("goods", max_agents=3, sized=sized)))
@example(three_ballots(1))
def test_plans_give_the_literal_committees(instance):
    found = {frozenset(outcome.allocation.goods) for outcome in planned(task_for(instance))}
    assert found == reference.greedy_committees(instance)


@scaled(0.25)
@given(
    st.booleans().flatmap(
        lambda sized: instances(max_agents=3, max_goods=3, max_cells=3, max_count=6, sized=sized)
    )
)
@example(stayers_claim_cake(6))
def test_plans_give_legal_runs_and_lose_none(instance):
    task = task_for(instance)
    index, counted = task.index, list(greedy_ties.run_all(replace(task, with_solver=False)))
    listed, summarised = planned(task), planned(replace(task, up_to_symmetry=True))
    assert {outcome.allocation for outcome in listed} == {outcome.allocation for outcome in counted}
    for outcome in [*listed[-3:], *summarised[-3:]]:
        replayed = ejrm.replay(instance, "greedy-ejr-m", outcome.steps)
        assert replayed.legal
        assert replayed.allocation == outcome.allocation
    exact = {outcome.allocation for outcome in summarised}
    floors = [outcome.extent.floor() for outcome in summarised if outcome.extent.floor]
    for outcome in counted:
        held = ScaledAllocation.of(index, index.amounts(outcome.allocation))
        assert outcome.allocation in exact or any(
            all(floor.utility(ballot) <= held.utility(ballot) for ballot in range(len(index.ballots)))
            and all(floor.amount(atom) <= held.amount(atom) for atom in range(len(index.sizes)))
            for floor in floors
        )


@pytest.mark.parametrize("count", [100, 10**12, 10**5000], ids=["100", "1e12", "1e5000"])
def test_the_counts_do_not_matter(count):
    instance = three_ballots(count)
    found = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")}
    assert found == reference.greedy_committees(three_ballots(1))
    assert ejrm.check_rule(instance, "greedy-ejr-m", all_outcomes=True).status == "holds"


def test_a_check_covers_as_many_outcomes_as_there_are_agents():
    instance = stayers_claim_cake(10**12)
    assert len(list(ejrm.solve_all(instance, "greedy-ejr-m", limit=80))) == 80
    assert ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m", all_outcomes=True).status == "holds"


def test_too_many_groups_for_plans_are_counted_instead(monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_most_groups", 1)
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_steps_before_program", 0)
    assert planner_for(task_for(three_ballots(4))) is None
    assert len(list(ejrm.solve_all(three_ballots(4), "greedy-ejr-m"))) == 6


@pytest.mark.parametrize("scale", [1, 100, 10**12])
@pytest.mark.parametrize(
    ("alpha", "ballots", "tied"),
    [(2, [("a", 1), ("ab", 1)], True), (3, [("f", 4), ("e", 3), ("adef", 1), ("ce", 1)], False)],
)
def test_whether_a_tie_decided_does_not_depend_on_counts(alpha, ballots, tied, scale):
    agents = [ejrm.Agent(list(goods), count=count * scale) for goods, count in ballots]
    instance = ejrm.Instance(alpha=alpha, goods=list("abcdef"), agents=agents)
    assert ejrm.solve(instance, "greedy-ejr-m").tied == tied
    assert (len(list(ejrm.solve_all(instance, "greedy-ejr-m"))) > 1) == tied


def test_a_tie_break_may_be_written_as_on_the_command_line():
    instance = ejrm.Instance(alpha=2, goods=3, agents=[ejrm.Agent(["g1", "g2", "g3"])])
    assert ejrm.solve(instance, "mes", tie_break="g3, g2").allocation.goods == ("g2", "g3")


def test_numbers_of_thousands_of_digits_are_kept_from_the_solver(monkeypatch):
    monkeypatch.setattr(
        "ejrm.engines.greedy.ties.planner_for", lambda _: pytest.fail("no limit binds z3 here")
    )
    agents = [ejrm.Agent(["g1"], [(0, "1e-9001")], count=10**600), ejrm.Agent(["g2"])]
    instance = ejrm.Instance(alpha=2, goods=2, cake="1e-9000", agents=agents)
    assert ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m")


def test_a_tie_over_who_stays_is_noticed_among_many_ballots():
    own = [f"p{number}" for number in range(10)]
    blocs = [ejrm.Agent(list(goods), count=count) for goods, count in (("a", 2000), ("ab", 1000), ("b", 500))]
    instance = ejrm.Instance(
        alpha=3, goods=["a", "b", *own], agents=[*blocs, *(ejrm.Agent([g]) for g in own)]
    )
    assert ejrm.solve(instance, "greedy-ejr-m").tied
