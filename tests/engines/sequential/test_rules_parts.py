"""Each part of the rules keeps its own promise, against a literal reading."""

from dataclasses import replace
from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from flint import fmpq

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.greedy.choices import bundles
from ejrm.engines.greedy.plans import planner_for
from ejrm.engines.greedy.rounds import Group, Taken
from ejrm.engines.index import index_of
from ejrm.engines.outcome import Outcome
from ejrm.engines.sequential.completion import completed
from ejrm.engines.welfare import interior, lattice
from ejrm.engines.welfare.bound import Verifier
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import _are_mirror_images, compare
from ejrm.engines.welfare.floats import FloatModel, Proposal
from ejrm.engines.welfare.problem import Leaf, Row
from ejrm.engines.welfare.standards import Leaders
from ejrm.questions.solve import make_task
from tests.engines.greedy.test_ties_and_counts import stayers_claim_cake, task_for
from tests.engines.welfare.test_bounds import NO_LIMIT, OBJECTIVES, choices, problem_of, root, solved
from tests.synthetic import random_instance


def inside(box):
    return set(choices(None, box)) if box else set()


def test_boxes_split_into_just_their_choices():
    random = Random(0)
    for _ in range(150):
        lower, upper = zip(*(sorted(random.choices(range(3), k=2)) for _ in range(3)))
        loose = Box(lower, upper, *sorted(random.choices(range(7), k=2)))
        box, every = loose.within(lower, upper), inside(loose)
        assert inside(box) == every
        assert bool(box) == bool(every)
        if not box:
            continue
        assert box.filled(box.free) == max(every)
        assert box.nearest([random.uniform(-1, 3) for _ in lower]) in every
        for at in range(7):
            fewer = {counts for counts in every if sum(counts) < at}
            assert list(map(inside, box.split_total(at))) == [fewer, every - fewer]
            fewer = {counts for counts in every if counts[1] < at}
            assert list(map(inside, box.split(1, at, []))) == [fewer, every - fewer]
            kept = set().union(*map(inside, box.split(1, at, [0, 2])))
            assert {counts for counts in every if counts[0] >= counts[1] >= counts[2]} <= kept <= every


def test_mirror_images_are_the_leaves_that_a_renaming_of_cells_makes_equal():
    random, seen = Random(0), set()

    def leaf():
        cells = random.sample([(0,), (1,), (2,), (0, 1), (1, 2)], 2)
        rows = [Row(random.choice([0, 0, 0, 1]), own, random.choice([1, 1, 1, 2])) for own in cells]
        return Leaf(
            (), rows, [fmpq(1), fmpq(1), fmpq(random.choice([1, 1, 2]))], fmpq(random.choice([1, 1, 2]))
        )

    for first, second in product([leaf() for _ in range(25)], repeat=2):
        expected = (first.budget, first.caps) == (second.budget, second.caps) and any(
            {row._replace(cells=tuple(sorted(image[cell] for cell in row.cells))) for row in first.rows}
            == set(second.rows)
            for image in permutations(range(3))
            if [first.caps[cell] for cell in image] == first.caps
        )
        assert _are_mirror_images(first, second) == expected
        seen.add((expected, set(first.rows) == set(second.rows)))
    assert len(seen) == 4


@pytest.mark.parametrize("rule", OBJECTIVES)
@pytest.mark.parametrize("cells", [0, 1])
def test_bounds_hold_in_inner_boxes_for_any_multipliers(rule, cells):
    for seed in range(8):
        instance = random_instance(seed, agents=5, goods=4, cells=cells, density=0.6, alpha=2 + seed % 2)
        problem, random = problem_of(instance, rule), np.random.default_rng(seed)
        whole, verifier = root(problem), Verifier(FloatModel(problem), NO_LIMIT)
        scores = {counts: solved(problem, counts, fmpq(1, 10**6)) for counts in choices(problem, whole)}
        boxes = [whole, *(box for good in whole.free for box in whole.split(good, 1, []))]
        boxes += [box.split_total(2)[1] for box in boxes if box]
        for box in filter(None, boxes):
            multipliers = random.random(len(problem.index.ballots)) * random.choice([0.4, 1])
            bound = verifier.verify(box, Proposal(random.random(len(problem.approvers)), multipliers))
            for counts in choices(problem, box):
                # The lines' own total, which the bound must cover, is closer to it than the score.
                slopes, intercepts = bound.lines
                levels = verifier.model.levels(counts).astype(object)
                total = verifier.counts @ (intercepts + slopes * levels) - verifier.price * sum(counts)
                for floor in (scores[counts].low, fmpq(int(total), 2**64)):
                    assert floor <= bound.value
                    assert counts in inside(bound.narrowed(box, floor))


@pytest.mark.parametrize("rule", OBJECTIVES)
def test_a_box_is_said_to_hold_nothing_better_only_if_it_does_not(rule):
    proven = 0
    for seed in range(12):
        instance = random_instance(seed, agents=6, goods=5, density=0.5, alpha=3)
        problem = problem_of(instance, rule)
        verifier = Verifier(FloatModel(problem), NO_LIMIT)
        scores = [solved(problem, counts) for counts in choices(problem, root(problem))]
        sized = [root(problem).split_total(size)[1] for size in range(4)]
        for box in {
            root(problem),
            *filter(None, (box.split_total(box.least + 1)[0] for box in sized if box)),
        }:
            bound = verifier.verify(box, interior.propose(verifier.model, box, NO_LIMIT))
            own = [candidate for candidate in scores if candidate.leaf.counts in inside(box)]
            for best in scores:
                if best.low <= bound.value and lattice.cannot_beat(verifier, box, bound, best):
                    proven += 1
                    assert all(compare(candidate, best) <= 0 for candidate in own)
    assert proven


@pytest.mark.parametrize("rule", OBJECTIVES)
def test_leaders_agree_with_the_candidates_on_ties_and_gains(rule):
    for seed, cells in product(range(4), range(2)):
        problem = problem_of(
            random_instance(seed, agents=4, goods=4, cells=cells, density=0.5, alpha=2), rule
        )
        every = [solved(problem, counts, fmpq(1, 10**6)) for counts in choices(problem, root(problem))]
        for leader in every:
            leaders = Leaders()
            leaders.offer(leader)
            assert (leaders.best_that_fits is leader) == (leader.size <= 2)
            assert not (problem.caps and leaders.can_only_tie(leader.high))
            for other in every:
                assert not (other.low > leader.high and leaders.can_only_tie(other.high))
                if not problem.caps:
                    assert leaders.prefers(problem, other.leaf.counts) == (
                        other.preference > leader.preference
                    )
                    blurred = replace(other, low=fmpq(-(10**9)), high=fmpq(10**9))
                    assert compare(blurred, leader) == (other.low > leader.high) - (other.high < leader.low)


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


@pytest.mark.parametrize(("alpha", "continuum"), [("5/2", True), (3, False)])
def test_less_than_a_unit_left_of_a_cell_is_a_continuum(alpha, continuum):
    outcome = ejrm.solve(Instance(alpha=alpha, cake=3, agents=[Agent(cake=[(0, 3)])]), "mes")
    assert outcome.continuum == continuum


@pytest.mark.parametrize("rule", ["pav", "mnw"])
def test_both_ends_of_a_continuum_of_optima_are_listed(rule):
    agents = [Agent(cake=pieces) for pieces in ([(0, 2)], [(2, 4)], [(0, 1), (2, 3)], [(1, 2), (3, 4)])]
    outcomes = list(ejrm.solve_all(Instance(alpha=2, cake=4, agents=agents), rule))
    assert [o.allocation for o in outcomes] == [Bundle(cake=[(0, 1), (3, 4)]), Bundle(cake=[(1, 3)])]
    for outcome in outcomes:
        floor = outcome.extent.floor()
        assert outcome.continuum
        assert [(floor.amount(n), floor.utility(n)) for n in range(4)] == [(0, 1)] * 4


@pytest.mark.parametrize(
    ("agents", "tied"),
    [([Agent(cake=[(0, 2)])], False), ([Agent(cake=[(0, 1)]), Agent(cake=[(1, 2)])], True)],
)
def test_a_completion_meets_a_tie_only_among_several(agents, tied):
    task = make_task(Instance(alpha=1, cake=2, agents=agents), "mes", "listed", 1, NO_LIMIT)
    assert completed(task, Outcome("mes", Bundle(), task.index)).met_tie == tied
