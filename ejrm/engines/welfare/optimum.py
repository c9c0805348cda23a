"""The search for the best allocation over a rule's problems, and for those tied with it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cmp_to_key

from flint import fmpq

from ejrm.engines.outcome import Task
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.branch_and_bound import BranchAndBound
from ejrm.engines.welfare.candidates import Candidate, compare, guessed, refined, tie_order
from ejrm.engines.welfare.incumbent import Incumbent
from ejrm.engines.welfare.problem import Problem
from ejrm.support.work_limit import WorkLimitError


@dataclass(frozen=True)
class Optimum:
    """The best leaf is one of the undominated ones, and no allocation scores above `upper_bound`."""

    undominated: list[Candidate]
    upper_bound: fmpq
    finished: bool


def find_optimum(task: Task, problems: list[Problem]) -> Optimum:
    incumbent = Incumbent()
    trees = [BranchAndBound(problem, incumbent, task.work, break_symmetry=True) for problem in problems]
    try:
        for tree in trees:
            for candidate in tree.leaves():
                incumbent.add(candidate)
        _refine_all(task, incumbent, _working_gap(task))
        if len(incumbent.undominated) > 1:
            _refine_all(task, incumbent, _working_gap(task) ** 4)
    except WorkLimitError:
        upper_bounds = [upper_bound for tree in trees for upper_bound in tree.upper_bounds]
        upper_bound = max(upper_bounds + [candidate.high for candidate in incumbent.undominated])
        return Optimum(
            [incumbent.best_that_fits or _fallback(problems[0], upper_bound)], upper_bound, finished=False
        )
    undominated = sorted(incumbent.undominated, key=cmp_to_key(tie_order), reverse=True)
    return Optimum(undominated, max(candidate.high for candidate in undominated), finished=True)


def find_ties(task: Task, problems: list[Problem], optimum: Optimum) -> Iterator[tuple[Candidate, bool]]:
    """Each leaf that is not proven worse than the optimum, and whether it is proven as good."""
    undominated = optimum.undominated
    incumbent = Incumbent(fixed=max(candidate.low for candidate in undominated))
    yield undominated[0], len(undominated) == 1
    for problem in problems:
        # Priced PAV's smaller maximisers are no outcomes, and can be far more.
        least = int((undominated[0].size - problem.cake).ceil()) if problem.price else 0
        tree = BranchAndBound(problem, incumbent, task.work, break_symmetry=task.up_to_symmetry, least=least)
        for guess in tree.leaves():
            if problem is undominated[0].problem and guess.leaf.counts == undominated[0].leaf.counts:
                continue
            candidate = refined(guess, _working_gap(task), task.work)
            if any(compare(candidate, other) is None for other in undominated):
                candidate = refined(candidate, _working_gap(task) ** 4, task.work)
            orders = [compare(candidate, other) for other in undominated]
            too_small = problem.price and candidate.size < undominated[0].size
            if -1 not in orders and not too_small:
                yield candidate, orders == [0]


def _working_gap(task: Task) -> fmpq:
    # The margin pays for rounding the reported gap.
    return min(task.gap / 8, fmpq(1, 8))


def _refine_all(task: Task, incumbent: Incumbent, gap: fmpq) -> None:
    """Solve the remaining leaves, the most promising first, and keep those that may still be best."""
    kept = Incumbent()
    for candidate in sorted(incumbent.undominated, key=lambda c: c.low, reverse=True):
        if kept.threshold is None or candidate.high >= kept.threshold:
            better = refined(candidate, gap, task.work)
            kept.add(better)
            incumbent.observe(better)
    incumbent.undominated = kept.undominated


def _fallback(problem: Problem, upper_bound: fmpq) -> Candidate:
    """Something feasible for when time runs out at once: the most approved goods."""
    weigh = problem.index.table.weigh
    box = Box.whole(problem)
    order = sorted(box.free, key=lambda good: -weigh(problem.approvers[good]))
    total = min(problem.most_goods, int(problem.index.alpha.floor()))
    return guessed(problem, box.filled(order, total), None, upper_bound)
