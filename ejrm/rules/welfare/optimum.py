"""The search for the best allocation over a rule's problems, and for those tied with it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ejrm.model.numbers import ZERO
from ejrm.rules.outcome import Task
from ejrm.rules.welfare.box import Box
from ejrm.rules.welfare.candidates import Candidate, compare, guessed, refined
from ejrm.rules.welfare.problem import Problem
from ejrm.rules.welfare.tree import Tree
from ejrm.support.deadline import OutOfTimeError


@dataclass(frozen=True)
class Optimum:
    """The best leaf is one of the contenders, and no allocation scores above `ceiling`."""

    contenders: list[Candidate]
    ceiling: fmpq
    finished: bool


class _Leaders:
    """The leaves that are not proven worse than another, or equal to a preferred one."""

    def __init__(self) -> None:
        self.contenders: list[Candidate] = []
        self.best_that_fits: Candidate | None = None
        self.floor: fmpq | None = None
        self._granule = ZERO

    def note(self, candidate: Candidate) -> None:
        if self.floor is None or candidate.low > self.floor:
            self.floor = candidate.low
        fits = candidate.size <= candidate.problem.index.alpha
        if fits and (self.best_that_fits is None or candidate.low > self.best_that_fits.low):
            self.best_that_fits = candidate
        if not candidate.problem.caps:
            self._enter(candidate)

    def offer(self, candidate: Candidate) -> None:
        self.note(candidate)
        if candidate.problem.caps:
            self._enter(candidate)

    def can_only_tie(self, ceiling: fmpq) -> bool:
        return bool(self._granule) and ceiling < self.contenders[0].low + self._granule

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        return (fmpq(sum(counts)) if problem.price else ZERO, counts) > self.contenders[0].preference

    def _enter(self, candidate: Candidate) -> None:
        kept = []
        for other in self.contenders:
            order = compare(candidate, other)
            if order == -1 or (order == 0 and candidate.preference <= other.preference):
                return
            if order is None:
                kept.append(other)
        self.contenders = [*kept, candidate]
        problem = candidate.problem
        # Without cake, scores lie on a grid, so a bound just above the best one rules out any gain.
        if not kept and not problem.index.cuts[-1]:
            self._granule = problem.objective.granule(candidate.terms, problem.most_utility) / problem.price.q


class _Fixed:
    """A known floor, under which ties are all kept."""

    def __init__(self, floor: fmpq) -> None:
        self.floor = floor

    def can_only_tie(self, ceiling: fmpq) -> bool:
        return False

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        return True

    def note(self, candidate: Candidate) -> None:
        pass


def find_optimum(task: Task, problems: list[Problem]) -> Optimum:
    leaders = _Leaders()
    trees = [Tree(problem, leaders, task.deadline, skip_mirrors=True) for problem in problems]
    try:
        for tree in trees:
            for candidate in tree.leaves():
                leaders.offer(candidate)
        _sharpen(task, leaders, _working_gap(task))
        if len(leaders.contenders) > 1:
            _sharpen(task, leaders, _working_gap(task) ** 4)
    except OutOfTimeError:
        ceilings = [ceiling for tree in trees for ceiling in tree.ceilings]
        ceiling = max(ceilings + [candidate.high for candidate in leaders.contenders])
        return Optimum([leaders.best_that_fits or _fallback(problems[0], ceiling)], ceiling, finished=False)
    contenders = sorted(leaders.contenders, key=lambda candidate: candidate.preference, reverse=True)
    return Optimum(contenders, max(candidate.high for candidate in contenders), finished=True)


def find_ties(task: Task, problems: list[Problem], optimum: Optimum) -> Iterator[tuple[Candidate, bool]]:
    """Each leaf that is not proven worse than the optimum, and whether it is proven as good."""
    contenders = optimum.contenders
    standard = _Fixed(max(candidate.low for candidate in contenders))
    yield contenders[0], len(contenders) == 1
    for problem in problems:
        for guess in Tree(problem, standard, task.deadline, skip_mirrors=False).leaves():
            if problem is contenders[0].problem and guess.leaf.counts == contenders[0].leaf.counts:
                continue
            candidate = refined(guess, _working_gap(task), task.deadline)
            if any(compare(candidate, other) is None for other in contenders):
                candidate = refined(candidate, _working_gap(task) ** 4, task.deadline)
            orders = [compare(candidate, other) for other in contenders]
            too_small = problem.price and candidate.size < contenders[0].size
            if -1 not in orders and not too_small:
                yield candidate, orders == [0]


def _working_gap(task: Task) -> fmpq:
    # The margin pays for rounding the reported gap.
    return min(task.gap / 8, fmpq(1, 8))


def _sharpen(task: Task, leaders: _Leaders, gap: fmpq) -> None:
    """Solve the remaining leaves, the most promising first, and keep those that still contend."""
    sharpened = _Leaders()
    for candidate in sorted(leaders.contenders, key=lambda c: c.low, reverse=True):
        if sharpened.floor is None or candidate.high >= sharpened.floor:
            better = refined(candidate, gap, task.deadline)
            sharpened.offer(better)
            leaders.note(better)
    leaders.contenders = sharpened.contenders


def _fallback(problem: Problem, ceiling: fmpq) -> Candidate:
    """Something feasible for when time runs out at once: the most approved goods."""
    weigh = problem.index.table.weigh
    box = Box((0,) * len(problem.copies), tuple(problem.copies))
    order = sorted(box.free, key=lambda good: -weigh(problem.approvers[good]))
    total = min(problem.most_goods, int(problem.index.alpha.floor()))
    return guessed(problem, box.filled(problem, order, total), None, ceiling)
