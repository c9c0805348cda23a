"""Generalized PAV (Definition 3.15): maximise the sum of H(u), with H the harmonic function."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.rules.outcome import Outcome, Task
from ejrm.rules.welfare.objectives import Harmonic
from ejrm.rules.welfare.outcomes import best_outcome, tied_outcomes
from ejrm.rules.welfare.problem import Problem


def run(task: Task) -> Outcome:
    return best_outcome(task, [Problem(task, Harmonic())])


def run_all(task: Task) -> Iterator[Outcome]:
    return tied_outcomes(task, [Problem(task, Harmonic())])
