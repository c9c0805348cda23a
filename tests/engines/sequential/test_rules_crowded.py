"""The sequential rules on crowded instances: outcomes, steps, and what they say of ties and continua."""

from dataclasses import replace

import pytest

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.greedy import run as greedy
from ejrm.engines.greedy import ties
from ejrm.engines.greedy.counts import _Run
from ejrm.engines.greedy.plans import Planner, Round
from ejrm.engines.greedy.rounds import Group, Taken
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.questions.solve import make_task
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.crowded import crowded
from tests.engines.cohesive.test_symmetric_search import forced
from tests.engines.greedy.test_ties_and_counts import planned, task_for
from tests.engines.test_symmetry import force_symmetry, literal_outcomes
from tests.helpers import FIGURE_1
from tests.reference import definitions as reference
from tests.reference.rules import Election, fraction

WALKS = [
    *(("mes", completion) for completion in (False, "approvals", "phragmen", "add1")),
    ("phragmen", False),
    ("utilitarian", False),
]


@pytest.mark.parametrize(("rule", "completion"), WALKS)
def test_outcomes_ties_and_continua(rule, completion):
    for seed in range(80 if completion == "phragmen" else 30):
        cells = 0 if "phragmen" in (rule, completion) else seed % 3
        instance = crowded(
            seed, goods=5 - cells, cells=cells, sizes=(1, 1, 2, 3)[: 1 + seed % 4], density=0.5
        )
        election, first = Election(instance), ejrm.solve(instance, rule, complete=completion)
        outcomes = list(ejrm.solve_all(instance, rule, complete=completion))
        expected = literal_outcomes(instance, rule, completion)
        assert sorted(election.amounts(o.allocation) for o in outcomes) == sorted(expected)
        assert (first.allocation, first.tied) == (outcomes[0].allocation, len(expected) > 1)
        assert first.met_tie >= first.tied
        for outcome in outcomes if completion else [first, *outcomes]:
            in_part = any(
                0 < x < size for x, size in zip(election.amounts(outcome.allocation), election.sizes)
            )
            assert outcome.continuum >= in_part if completion else outcome.continuum == in_part
            assert sum(step.item.size for step in outcome.steps) + outcome.added.size == outcome.size
            if completion == "add1":
                raised = outcome.budget - instance.alpha / instance.n
                assert election.amounts(outcome.allocation) in election.mes(fraction(raised))


@pytest.mark.parametrize("rule", ["mes", "phragmen"])
def test_a_tie_is_met_exactly_where_two_items_are_best(rule):
    for seed in range(40):
        instance = crowded(seed, agents=5, sizes=(1, 2), density=0.5)
        election, outcome = Election(instance), ejrm.solve(instance, rule)
        moves = election._mes_moves if rule == "mes" else election._phragmen_moves
        held, money = list(election.nothing), [election.alpha / election.n * (rule == "mes")] * election.n
        tied, time = False, 0
        for step in outcome.steps:
            options = sorted(moves(held, money))
            (score, item, amount, money), *others = options
            tied |= any(other[0] == score for other in others)
            held[item], time = amount, time + score
            assert step.item.goods == (instance.goods[item],)
            if rule == "phragmen":
                assert (fraction(step.time), step.approvers) == (time, len(election.approvers[item]))
                assert step.to_dict()["time"] == str(time)
        assert outcome.met_tie == tied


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


@pytest.mark.parametrize("order", ["listed", "reversed", "cake-first"])
def test_greedy_takes_a_largest_group_and_the_same_one_with_shortcuts(order):
    for seed in range(45):
        cells, sizes = seed % 3, [(1,), (1, 2, 3)][seed // 3 % 2]
        instance = crowded(seed, agents=5, goods=5 - cells, cells=cells, sizes=sizes, counts=(1,))
        if seed % 5 == 0:
            agents = [Agent(set(instance.goods) - {good}, [(0, cells)]) for good in instance.goods]
            instance = instance.replace(agents=agents)
        runs = []
        for shortcut in ("none", "sweep", "symmetry"):
            with forced(shortcut):
                outcome = greedy.run(make_task(instance, "greedy-ejr-m", order, 1, WorkLimit()))
            runs.append((outcome.steps, outcome.met_tie))
        assert runs[0] == runs[1] == runs[2]
        if outcome.steps and order == "listed":
            world = reference.World(instance)
            t, options = reference.greedy_options(world, range(world.n))
            assert (outcome.steps[0].t, len(outcome.steps[0].group)) == (t, max(len(g) for g, _ in options))


def test_every_greedy_outcome_by_each_way_of_listing_them(monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_few_bundles", 1)
    for seed in range(24):
        instance = crowded(seed, agents=3, sizes=(1, 1, 2)[: 1 + seed % 3], counts=(1, 2))
        expected, task = reference.greedy_committees(instance), task_for(instance)
        with forced("sweep"):
            counted = list(ties.run_all(replace(task, with_solver=False)))
        for outcomes in (counted, planned(task))[: 1 + seed % 2]:
            assert {frozenset(outcome.allocation.goods) for outcome in outcomes} == expected


def test_greedy_outcomes_with_cake_by_counting_by_plans_and_up_to_renaming(monkeypatch):
    force_symmetry(monkeypatch)
    for seed in range(14):
        instance = crowded(seed, agents=3, goods=2, cells=2, counts=(1, 2, 5), density=0.55)
        task = task_for(instance)
        index, counted = task.index, list(ties.run_all(replace(task, with_solver=False)))
        listed, summarised = planned(task), planned(replace(task, up_to_symmetry=True))
        assert (
            {o.allocation for o in listed}
            == {o.allocation for o in counted}
            >= {o.allocation for o in summarised}
        )
        for outcome in [*counted, *listed]:
            members = [[a for a in instance.agents if a.name in step.group] for step in outcome.steps]
            if not any(step.bundle.cake for step in outcome.steps):
                assert not outcome.continuum
            if outcome.extent.floor:
                floor, held = (
                    outcome.extent.floor(),
                    ScaledAllocation.of(index, index.amounts(outcome.allocation)),
                )
                assert all(floor.amount(atom) <= held.amount(atom) for atom in range(len(index.sizes)))
                for step, group in zip(outcome.steps, members):
                    for ballot in (index.ballot_numbers[agent.name] for agent in group):
                        assert (
                            fraction(step.t)
                            <= fraction(floor.utility(ballot))
                            <= fraction(held.utility(ballot))
                        )


def test_a_round_of_goods_alone_is_no_continuum():
    index = task_for(FIGURE_1).index
    group = Group(index.table.approvers[0], (0, 2))
    assert not Taken.nothing(index).after(index.table, group, [(0, index.table.unit)]).continuum


def test_plans_with_other_ranges_of_t_are_not_renamings():
    taken, group = Taken.nothing(task_for(FIGURE_1).index), Group(1, (0,))
    runs = [_Run((Round(group, *ends),), taken, ()) for ends in ((1, 1), (1, 2), (2, 2))]
    assert len({repr(run.colouring()) for run in runs}) == len({run.key() for run in runs}) == 3


@pytest.mark.parametrize("pick", [min, max, lambda ts: ts[len(ts) // 2]])
def test_the_values_of_t_whichever_the_solver_answers_with(pick):
    planner, plan = Planner.__new__(Planner), (Round(None, 1, 6),)
    for possible in filter(None, reference.subsets(range(1, 7))):

        def some_t(_, low, high, possible=possible):
            return pick(ts) if (ts := [t for t in possible if low <= t <= high]) else None

        planner._some_t = some_t
        assert (planner.least(plan), sorted(planner.values(plan))) == (possible[0], list(possible))


def test_too_many_partial_runs_are_undecided(monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.most_partial_runs", 5)
    instance = Instance(alpha=2, goods=5, agents=[Agent([f"g{n + 1}" for n in range(5)])])
    with pytest.raises(ejrm.UndecidedError, match="more than 5 partial runs"):
        list(ejrm.solve_all(instance, "mes"))
    assert ejrm.solve(instance, "mes").tied


def test_replay_refuses_an_instance_that_the_rule_refuses():
    with pytest.raises(ejrm.InputError, match=r"^phragmen is for instances without cake"):
        ejrm.replay(FIGURE_1, "phragmen", [])


@pytest.mark.parametrize(("rule", "completion"), [*WALKS, ("greedy-ejr-m", False), ("greedy-ejr-m", True)])
def test_a_run_cut_short_at_any_point_claims_nothing(rule, completion, monkeypatch):
    instance, left = crowded(3), [0]

    def check(_):
        left[0] -= 1
        if left[0] < 0:
            raise WorkLimitError

    whole = ejrm.solve(instance, rule, complete=completion)
    monkeypatch.setattr(WorkLimit, "check", check)
    for left[0] in (0, 1, 2, 4, 8, 16, 32, 64):
        outcome = ejrm.solve(instance, rule, complete=completion)
        assert outcome.finished == outcome.exact == (outcome.gap == 0) == (left[0] >= 0)
        assert outcome.allocation == whole.allocation if outcome.finished else outcome.size <= instance.alpha


def test_greedy_says_the_same_of_its_run_alone_and_among_all_runs():
    instances = [Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])])]
    instances += [
        crowded(seed, agents=3, goods=3, cells=seed % 3, counts=(1, 2, 3), density=0.5) for seed in range(60)
    ]
    flags = []
    for instance in instances:
        alone, among = ejrm.solve(instance, "greedy-ejr-m"), ejrm.solve_all(instance, "greedy-ejr-m", limit=2)
        first, *others = among
        assert alone.continuum == first.continuum
        assert alone.met_tie >= (bool(others) or alone.continuum)
        flags.append(alone.continuum)
    assert flags[0]
    assert not all(flags)


def test_greedy_meets_a_tie_where_a_member_could_stay():
    """One approver of g1 may stay, and then claim g2 together with its other approver."""
    agents = [Agent(["g1"], count=2), Agent(["g1", "g2"]), Agent(["g2"])]
    instance = Instance(alpha=2, goods=2, agents=agents)
    assert len(list(ejrm.solve_all(instance, "greedy-ejr-m"))) == 2
    assert ejrm.solve(instance, "greedy-ejr-m").met_tie
    assert not ejrm.solve(instance.replace(agents=[agents[0], Agent(count=2)]), "greedy-ejr-m").met_tie
