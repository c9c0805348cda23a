"""The runs of GreedyEJR-M: its steps, its order among ties, and its continua."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.greedy import run as greedy
from ejrm.engines.greedy import ties
from ejrm.engines.greedy.choices import bundles
from ejrm.engines.greedy.planned_runs import _Run
from ejrm.engines.greedy.plans import Planner, Round, planner_for
from ejrm.engines.greedy.rounds import Group, Taken
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.strategies import instances
from ejrm.questions.solve import every_outcome, make_task
from ejrm.support.work_limit import WorkLimit
from tests.engines.cohesive.test_symmetric_search import forced
from tests.engines.greedy.test_ties_and_counts import planned, stayers_claim_cake, task_for
from tests.engines.test_symmetry import force_symmetry
from tests.generators import blocs, buried, crowded
from tests.helpers import FIGURE_1
from tests.reference import definitions as reference
from tests.reference.rules import fraction

fewer = settings(max_examples=settings.default.max_examples // 3)
tie_breaks = st.sampled_from(["listed", "reversed", "cake-first"])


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


def test_only_a_continuum_of_greedy_has_a_floor():
    instance = Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"])])
    assert [outcome.extent.floor for outcome in ejrm.solve_all(instance, "greedy-ejr-m")] == [None, None]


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


@fewer
@given(blocs() | st.builds(lambda depth: buried(depth, 1000, 1)[0], st.integers(4, 5)))
def test_each_greedy_step_has_the_largest_t(instance):
    world = reference.World(instance, weighted=True)
    remaining = range(len(world.names))
    for step in ejrm.solve(instance, "greedy-ejr-m").steps:
        t, options = reference.greedy_options(world, remaining)
        assert step.t == t == step.bundle.size
        assert sum(step.group.values()) == max(world.heads(group) for group, _ in options)
        remaining = [agent for agent in remaining if world.names[agent] not in step.group]
    assert reference.greedy_options(world, remaining)[0] == 0


@pytest.mark.parametrize("many", [3, 5])
@pytest.mark.parametrize("few", [1, 2])
def test_all_greedy_outcomes_where_a_group_has_members_to_spare(many, few):
    instance = Instance(alpha=3, goods=3, agents=[Agent(["g1"], count=many), Agent(["g1", "g2"], count=few)])
    found = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")}
    assert found == reference.greedy_committees(instance)


def test_bundles_are_the_extreme_ones_of_size_t():
    agents = [Agent(["g1", "g2", "g3"], [(0, 4)]), Agent(cake=[(0, 1)]), Agent(cake=[(2, 4)])]
    for sizes in ({}, {"g1": 2, "g2": "1/2"}):
        task = task_for(Instance(alpha=3, goods=3, cake=4, sizes=sizes, agents=agents))
        table = task.index.table
        half, atoms = table.unit // 2 or 1, tuple(range(len(table.sizes)))
        amounts = [range(0, size + 1, size if atom < 3 else half) for atom, size in enumerate(table.sizes)]
        extreme = [
            x for x in product(*amounts) if sum(0 < own < size for own, size in zip(x, table.sizes)) < 2
        ]
        painted = list(atoms), list(range(3))
        for t, colours in product(range(half, sum(table.sizes) + 1, half), [None, painted]):
            found = [dict(one) for one in bundles(task, Group(1, atoms), t, colours)]
            listed = sorted(tuple(one.get(atom, 0) for atom in atoms) for one in found)
            assert listed == [x for x in extreme if sum(x) == t]


def test_what_is_certain_after_a_round_is_the_least_of_any_such_round():
    agents = [Agent(["g1"], [(0, 5)]), Agent(cake=[(0, 2)]), Agent(cake=[(5, 6)])]
    index = index_of(Instance(alpha=3, goods=1, cake=6, agents=agents))
    table, unit = index.table, index.table.unit
    group = Group(table.approvers[0], (0, 1, 2))
    for second, slack in product([1, 2, 3], [0, 1]):
        amounts = [(0, unit), (1, 2 * unit), (2, second * unit)]
        taken, cake = Taken.nothing(index).after(table, group, amounts, slack * unit), 2 + second - slack
        assert taken.selected == tuple(unit * x for x in (1, 2, second, 0))
        assert taken.certain == tuple(unit * x for x in (1, max(0, cake - 3), max(0, cake - 2), 0))
        assert sorted(taken.promised) == [0, 0, unit * (1 + cake)]
        assert taken.continuum == (cake < 5)


def test_the_planner_lists_each_t_of_a_round_once():
    task = task_for(stayers_claim_cake(12))
    planner, plans, lengths = planner_for(task), [()], []
    for plan in plans:
        plans += [(*plan, step) for step in planner.options(plan)]
        if plan and plan[-1].low < plan[-1].high:
            possible = [t for t in range(plan[-1].low, plan[-1].high + 1) if planner._some_t(plan, t, t)]
            assert sorted(planner.values(plan)) == possible
            assert planner.least(plan) == possible[0]
            lengths.append(len(possible))
    assert max(lengths) > 3


@given(instances(max_agents=4), tie_breaks)
def test_each_greedy_step_is_a_largest_group_with_the_largest_t(instance, tie_break):
    world, outcome = reference.World(instance), ejrm.solve(instance, "greedy-ejr-m", tie_break=tie_break)
    remaining = list(range(world.n))
    for step in outcome.steps:
        t, options = reference.greedy_options(world, remaining)
        group = tuple(agent for agent in remaining if world.names[agent] in step.group)
        assert step.t == t == step.bundle.size
        assert group in dict(options)
        assert len(group) == max(len(option) for option, _ in options)
        assert all(step.bundle <= agent.approves for agent in instance.agents if agent.name in step.group)
        remaining = [agent for agent in remaining if agent not in group]
    assert reference.greedy_options(world, remaining)[0] == 0
    assert reference.holds(instance, outcome.allocation, "ejr-m")


@given(instances("goods", max_agents=3))
def test_all_greedy_outcomes(instance):
    found = [frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")]
    assert len(found) == len(set(found))
    assert set(found) == reference.greedy_committees(instance)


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


@pytest.mark.parametrize(("length", "continuum"), [(1, False), (2, True)])
def test_every_greedy_run_that_leaves_common_cake_is_a_continuum(length, continuum):
    instance = Instance(alpha=1, goods=1, cake=2, agents=[Agent(["g1"], [(0, length)])])
    outcomes = ejrm.solve_all(instance, "greedy-ejr-m")
    assert [(bool(o.allocation.cake), o.continuum) for o in outcomes] == [(False, False), (True, continuum)]
