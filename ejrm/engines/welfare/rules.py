"""Generalized PAV (Definition 3.15), maximum Nash welfare and Priced PAV, as optimisation problems."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines.index import Index
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.welfare.objectives import Harmonic, Nash, PiecewiseHarmonic
from ejrm.engines.welfare.outcomes import best_outcome, tied_outcomes
from ejrm.engines.welfare.problem import Problem
from ejrm.model import limits
from ejrm.model.bundle import size_of
from ejrm.model.errors import InputError
from ejrm.model.numbers import ONE


def pav(task: Task) -> Outcome:
    return best_outcome(task, [Problem(task, Harmonic())])


def all_pav(task: Task) -> Iterator[Outcome]:
    return tied_outcomes(task, [Problem(task, Harmonic())])


def mnw(task: Task) -> Outcome:
    return best_outcome(task, _nash_problems(task))


def all_mnw(task: Task) -> Iterator[Outcome]:
    return tied_outcomes(task, _nash_problems(task))


def priced_pav(task: Task) -> Outcome:
    return best_outcome(task, [_priced_problem(task)])


def all_priced_pav(task: Task) -> Iterator[Outcome]:
    return tied_outcomes(task, [_priced_problem(task)])


def _nash_problems(task: Task) -> list[Problem]:
    """Any budget left for cake reaches all who approve some, so "no budget left" is a problem of its own."""
    objective, alpha = Nash(_penalty(task.index)), task.index.alpha
    problem = Problem(task, objective)
    if not problem.caps or alpha.q != 1 or sum(problem.copies) < alpha:
        return [problem]
    return [
        Problem(task, objective, most_goods=int(alpha.p) - 1),
        Problem(task, objective, with_cake=False),
    ]


def _penalty(index: Index) -> int:
    """A score for utility zero so low that no product of the other utilities makes up for one more zero.

    Spreading the least leftover budget evenly over the cake bounds every optimal product from below.
    """
    cells = index.sizes[len(index.goods) :]
    leftover = index.alpha + 1 - index.alpha.ceil()
    least = min(cells) * min(ONE, leftover / index.cuts[-1]) if cells else ONE
    return index.n * int((index.alpha.ceil() * (1 / least).ceil()).bit_length()) + 1


def _priced_problem(task: Task) -> Problem:
    """With h the piecewise-linear harmonic function, the sum of h(u) less n / alpha for each unit of size.

    No size limit is imposed: that a largest maximiser fits is a theorem (docs/results/own.md).
    """
    index = task.index
    if (
        index.cuts[-1] > limits.PRICED_BALLOT_SIZE
        and max(map(size_of, index.ballots)) > limits.PRICED_BALLOT_SIZE
    ):
        raise InputError(f"priced-pav takes ballots with cake up to size {limits.PRICED_BALLOT_SIZE:,}")
    return Problem(task, PiecewiseHarmonic(), price=1 / index.share)
