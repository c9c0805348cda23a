"""The search for the best allocation over a rule's problems, and for those tied with it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cmp_to_key

from flint import fmpq

from ejrm.engines.outcome import Task
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import Candidate, compare, guessed, refined, tie_order
from ejrm.engines.welfare.problem import Problem
from ejrm.engines.welfare.standards import Fixed, Leaders
from ejrm.engines.welfare.tree import Tree
from ejrm.support.work_limit import WorkLimitError


@dataclass(frozen=True)
class Optimum:
    """The best leaf is one of the contenders, and no allocation scores above `ceiling`."""

    contenders: list[Candidate]
    ceiling: fmpq
    finished: bool


def find_optimum(task: Task, problems: list[Problem]) -> Optimum:
    leaders = Leaders()
    trees = [Tree(problem, leaders, task.work, skip_mirrors=True) for problem in problems]
    try:
        for tree in trees:
            for candidate in tree.leaves():
                leaders.offer(candidate)
        _sharpen(task, leaders, _working_gap(task))
        if len(leaders.contenders) > 1:
            _sharpen(task, leaders, _working_gap(task) ** 4)
    except WorkLimitError:
        ceilings = [ceiling for tree in trees for ceiling in tree.ceilings]
        ceiling = max(ceilings + [candidate.high for candidate in leaders.contenders])
        return Optimum([leaders.best_that_fits or _fallback(problems[0], ceiling)], ceiling, finished=False)
    contenders = sorted(leaders.contenders, key=cmp_to_key(tie_order), reverse=True)
    return Optimum(contenders, max(candidate.high for candidate in contenders), finished=True)


def find_ties(task: Task, problems: list[Problem], optimum: Optimum) -> Iterator[tuple[Candidate, bool]]:
    """Each leaf that is not proven worse than the optimum, and whether it is proven as good."""
    contenders = optimum.contenders
    standard = Fixed(max(candidate.low for candidate in contenders))
    yield contenders[0], len(contenders) == 1
    for problem in problems:
        # Priced PAV's smaller maximisers are no outcomes, and can be far more.
        least = int((contenders[0].size - problem.cake).ceil()) if problem.price else 0
        tree = Tree(problem, standard, task.work, skip_mirrors=task.up_to_symmetry, least=least)
        for guess in tree.leaves():
            if problem is contenders[0].problem and guess.leaf.counts == contenders[0].leaf.counts:
                continue
            candidate = refined(guess, _working_gap(task), task.work)
            if any(compare(candidate, other) is None for other in contenders):
                candidate = refined(candidate, _working_gap(task) ** 4, task.work)
            orders = [compare(candidate, other) for other in contenders]
            too_small = problem.price and candidate.size < contenders[0].size
            if -1 not in orders and not too_small:
                yield candidate, orders == [0]


def _working_gap(task: Task) -> fmpq:
    # The margin pays for rounding the reported gap.
    return min(task.gap / 8, fmpq(1, 8))


def _sharpen(task: Task, leaders: Leaders, gap: fmpq) -> None:
    """Solve the remaining leaves, the most promising first, and keep those that still contend."""
    sharpened = Leaders()
    for candidate in sorted(leaders.contenders, key=lambda c: c.low, reverse=True):
        if sharpened.floor is None or candidate.high >= sharpened.floor:
            better = refined(candidate, gap, task.work)
            sharpened.offer(better)
            leaders.note(better)
    leaders.contenders = sharpened.contenders


def _fallback(problem: Problem, ceiling: fmpq) -> Candidate:
    """Something feasible for when time runs out at once: the most approved goods."""
    weigh = problem.index.table.weigh
    box = Box.whole(problem)
    order = sorted(box.free, key=lambda good: -weigh(problem.approvers[good]))
    total = min(problem.most_goods, int(problem.index.alpha.floor()))
    return guessed(problem, box.filled(order, total), None, ceiling)
