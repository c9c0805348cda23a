"""Maximum Nash welfare: give as many agents as possible some utility, then maximise their product."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines import welfare
from ejrm.engines.index import Index
from ejrm.engines.outcome import Outcome, Task
from ejrm.model.numbers import ONE


def run(task: Task) -> Outcome:
    return welfare.best_outcome(task, _problems(task))


def run_all(task: Task) -> Iterator[Outcome]:
    return welfare.tied_outcomes(task, _problems(task))


def _problems(task: Task) -> list[welfare.Problem]:
    """Any budget left for cake reaches all who approve some, so "no budget left" is a problem of its own."""
    objective, alpha = welfare.Nash(_penalty(task.index)), task.index.alpha
    problem = welfare.Problem(task, objective)
    if not problem.caps or alpha.q != 1 or sum(problem.copies) < alpha:
        return [problem]
    return [
        welfare.Problem(task, objective, most_goods=int(alpha.p) - 1),
        welfare.Problem(task, objective, with_cake=False),
    ]


def _penalty(index: Index) -> int:
    """A score for utility zero so low that no product of the other utilities makes up for one more zero.

    Spreading the least leftover budget evenly over the cake bounds every optimal product from below.
    """
    cells = index.sizes[len(index.goods) :]
    leftover = index.alpha + 1 - index.alpha.ceil()
    least = min(cells) * min(ONE, leftover / index.cuts[-1]) if cells else ONE
    return index.n * int((index.alpha.ceil() * (1 / least).ceil()).bit_length()) + 1
