"""Sequential Phragmen and the utilitarian rule."""

import pytest

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.mes.market import Market
from ejrm.engines.sequential import phragmen
from tests.engines.greedy.test_ties_and_counts import task_for
from tests.helpers import needs_data
from tests.locations import DATA


def test_runs_of_phragmen_with_other_savings_are_not_renamings():
    task = task_for(Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"])]))
    market = Market(task.index, task.ranks, task.work)
    market.budgets[0] *= 2
    _, money = phragmen._Accounts(task, market).colouring()
    assert money[0] != money[1]


@pytest.mark.parametrize(
    ("alpha", "ballots", "met_tie"),
    [(2, ["ab"], False), (1, ["ab"], True), ("3/2", ["ab", "a"], False), ("1/2", ["ab"], False)],
)
@pytest.mark.parametrize("cake", [False, True])
def test_the_utilitarian_rule_meets_a_tie_only_if_an_equal_loses(alpha, ballots, met_tie, cake):
    agents = [Agent(list(goods), [(0, 1)] if cake and len(goods) == 2 else []) for goods in ballots]
    instance = Instance(alpha=alpha, goods=["a", "b"], cake=int(cake), agents=agents)
    outcome = ejrm.solve(instance, "utilitarian")
    assert outcome.met_tie == (alpha in (1, 2) if cake else met_tie)
    assert [step.to_dict() for step in outcome.steps] == [
        {"item": step.item.to_dict(), "approvers": sum(bool(a.approves & step.item) for a in agents)}
        for step in outcome.steps
    ]


@needs_data
@pytest.mark.slow
def test_phragmen_gives_the_committees_that_abcvoting_expects():
    fileio = pytest.importorskip("abcvoting.fileio")
    ours = {"equal-shares": ("mes", "phragmen"), "seqphragmen": ("phragmen", False)}
    compared = 0
    for path in sorted(DATA.glob("abcvoting/*.abc.yaml"))[::5]:
        profile, seats, runs, _ = fileio.read_abcvoting_yaml_file(str(path))
        if seats is None or len(profile.approved_candidates()) < seats:
            continue
        instance = ejrm.load(path)
        for run in runs:
            if run["rule_id"] in ours and run["result"] and not run["resolute"]:
                rule, complete = ours[run["rule_id"]]
                listed = ejrm.solve_all(instance, rule, complete=complete)
                found = {frozenset(map(int, outcome.allocation.goods)) for outcome in listed}
                assert found == set(map(frozenset, run["result"])), path.name
                compared += 1
    assert compared
