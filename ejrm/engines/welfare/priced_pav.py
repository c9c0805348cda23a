"""Priced PAV, this project's own rule: model-derived and not peer-reviewed (docs/priced-pav.md).

With h the piecewise-linear harmonic function, it maximises the sum of h(u) less n / alpha for each unit of
size, and takes a largest maximiser. No size limit is imposed: that the result fits is a theorem.
"""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines import welfare
from ejrm.engines.outcome import Outcome, Task
from ejrm.model import limits
from ejrm.model.bundle import size_of
from ejrm.model.errors import InputError


def run(task: Task) -> Outcome:
    return welfare.best_outcome(task, [_problem(task)])


def run_all(task: Task) -> Iterator[Outcome]:
    return welfare.tied_outcomes(task, [_problem(task)])


def _problem(task: Task) -> welfare.Problem:
    index = task.index
    if (
        index.cuts[-1] > limits.PRICED_BALLOT_SIZE
        and max(map(size_of, index.ballots)) > limits.PRICED_BALLOT_SIZE
    ):
        raise InputError(f"priced-pav takes ballots with cake up to size {limits.PRICED_BALLOT_SIZE:,}")
    return welfare.Problem(task, welfare.PiecewiseHarmonic(), price=1 / index.share)
