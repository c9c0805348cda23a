"""Boxes, bounds and comparisons of the branch and bound, against a literal reading."""

from dataclasses import replace
from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from flint import fmpq

from ejrm.engines.welfare import interior
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import _are_isomorphic, compare
from ejrm.engines.welfare.floats import FloatModel, Proposal
from ejrm.engines.welfare.incumbent import Incumbent
from ejrm.engines.welfare.lagrangian_bound import Lagrangian, cannot_beat
from ejrm.engines.welfare.problem import AgentGroup, Leaf
from tests.engines.welfare.test_bounds import NO_LIMIT, OBJECTIVES, choices, problem_of, root, solved
from tests.generators import random_instance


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


def test_isomorphic_leaves_are_the_leaves_that_a_renaming_of_cells_makes_equal():
    random, seen = Random(0), set()

    def leaf():
        cells = random.sample([(0,), (1,), (2,), (0, 1), (1, 2)], 2)
        rows = [AgentGroup(random.choice([0, 0, 0, 1]), own, random.choice([1, 1, 1, 2])) for own in cells]
        return Leaf(
            (), rows, [fmpq(1), fmpq(1), fmpq(random.choice([1, 1, 2]))], fmpq(random.choice([1, 1, 2]))
        )

    for first, second in product([leaf() for _ in range(25)], repeat=2):
        expected = (first.budget, first.caps) == (second.budget, second.caps) and any(
            {row._replace(cells=tuple(sorted(image[cell] for cell in row.cells))) for row in first.groups}
            == set(second.groups)
            for image in permutations(range(3))
            if [first.caps[cell] for cell in image] == first.caps
        )
        assert _are_isomorphic(first, second) == expected
        seen.add((expected, set(first.groups) == set(second.groups)))
    assert len(seen) == 4


@pytest.mark.parametrize("rule", OBJECTIVES)
@pytest.mark.parametrize("cells", [0, 1])
def test_bounds_hold_in_inner_boxes_for_any_multipliers(rule, cells):
    for seed in range(8):
        instance = random_instance(seed, agents=5, goods=4, cells=cells, density=0.6, alpha=2 + seed % 2)
        problem, random = problem_of(instance, rule), np.random.default_rng(seed)
        whole, lagrangian = root(problem), Lagrangian(FloatModel(problem), NO_LIMIT)
        scores = {counts: solved(problem, counts, fmpq(1, 10**6)) for counts in choices(problem, whole)}
        boxes = [whole, *(box for good in whole.free for box in whole.split(good, 1, []))]
        boxes += [box.split_total(2)[1] for box in boxes if box]
        for box in filter(None, boxes):
            multipliers = random.random(len(problem.index.ballots)) * random.choice([0.4, 1])
            bound = lagrangian.bound(box, Proposal(random.random(len(problem.approvers)), multipliers))
            for counts in choices(problem, box):
                # The lines' own total, which the bound must cover, is closer to it than the score.
                slopes, intercepts = bound.lines
                levels = lagrangian.model.levels(counts).astype(object)
                total = lagrangian.counts @ (intercepts + slopes * levels) - lagrangian.price * sum(counts)
                for floor in (scores[counts].low, fmpq(int(total), 2**64)):
                    assert floor <= bound.value
                    assert counts in inside(bound.narrowed(box, floor))


@pytest.mark.parametrize("rule", OBJECTIVES)
def test_a_box_is_said_to_hold_nothing_better_only_if_it_does_not(rule):
    proven = 0
    for seed in range(12):
        instance = random_instance(seed, agents=6, goods=5, density=0.5, alpha=3)
        problem = problem_of(instance, rule)
        lagrangian = Lagrangian(FloatModel(problem), NO_LIMIT)
        scores = [solved(problem, counts) for counts in choices(problem, root(problem))]
        sized = [root(problem).split_total(size)[1] for size in range(4)]
        for box in {
            root(problem),
            *filter(None, (box.split_total(box.least + 1)[0] for box in sized if box)),
        }:
            bound = lagrangian.bound(box, interior.propose(lagrangian.model, box, NO_LIMIT))
            own = [candidate for candidate in scores if candidate.leaf.counts in inside(box)]
            for best in scores:
                if best.low <= bound.value and cannot_beat(lagrangian, box, bound, best):
                    proven += 1
                    assert all(compare(candidate, best) <= 0 for candidate in own)
    assert proven


@pytest.mark.parametrize("rule", OBJECTIVES)
def test_the_incumbent_agrees_with_the_candidates_on_ties_and_gains(rule):
    for seed, cells in product(range(4), range(2)):
        problem = problem_of(
            random_instance(seed, agents=4, goods=4, cells=cells, density=0.5, alpha=2), rule
        )
        every = [solved(problem, counts, fmpq(1, 10**6)) for counts in choices(problem, root(problem))]
        for best in every:
            incumbent = Incumbent()
            incumbent.add(best)
            assert (incumbent.best_that_fits is best) == (best.size <= 2)
            assert not (problem.caps and incumbent.can_only_tie(best.high))
            for other in every:
                assert not (other.low > best.high and incumbent.can_only_tie(other.high))
                if not problem.caps:
                    assert incumbent.prefers(problem, other.leaf.counts) == (
                        other.preference > best.preference
                    )
                    blurred = replace(other, low=fmpq(-(10**9)), high=fmpq(10**9))
                    assert compare(blurred, best) == (other.low > best.high) - (other.high < best.low)
