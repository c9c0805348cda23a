"""Generalized PAV (Definition 3.15): maximise the sum of H(u), with H the harmonic function."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines import welfare
from ejrm.engines.outcome import Outcome, Task


def run(task: Task) -> Outcome:
    return welfare.best_outcome(task, [welfare.Problem(task, welfare.Harmonic())])


def run_all(task: Task) -> Iterator[Outcome]:
    return welfare.tied_outcomes(task, [welfare.Problem(task, welfare.Harmonic())])
