"""The Generalized Method of Equal Shares (Section 3.2)."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from ejrm.rules.market import Market
from ejrm.rules.outcome import Outcome, Task, unfinished
from ejrm.rules.runs import final_states
from ejrm.rules.steps import Step
from ejrm.support.deadline import OutOfTimeError

_Run = tuple[Market, tuple[Step, ...]]


def run(task: Task) -> Outcome:
    return run_in(task, Market(task.index, task.ranks, task.deadline))


def run_all(task: Task) -> Iterator[Outcome]:
    return (outcome for _, outcome in every_run_in(task, Market(task.index, task.ranks, task.deadline)))


def run_in(task: Task, market: Market) -> Outcome:
    """Leaves the market as the run ends."""
    steps: list[Step] = []
    met_tie = False
    try:
        while offer := market.cheapest():
            met_tie = met_tie or market.has_tie()
            steps.append(market.buy(*offer))
    except OutOfTimeError:
        return unfinished(task, market.allocation(), steps)
    return replace(_outcome(task, market, tuple(steps)), met_tie=met_tie)


def every_run_in(task: Task, opening: Market) -> Iterator[tuple[Market, Outcome]]:
    start: _Run = (opening, ())
    for market, steps in final_states(start, _purchases, _key, task.deadline):
        yield market, _outcome(task, market, steps)


def _outcome(task: Task, market: Market, steps: tuple[Step, ...]) -> Outcome:
    # Any other part of a partly bought cell would do as well, and would change no utility.
    partial = any(0 < left < size for left, size in zip(market.left, task.index.sizes))
    return Outcome(task.rule, market.allocation(), task.index, steps, continuum=partial)


def _purchases(run: _Run) -> Iterator[_Run]:
    market, steps = run
    for offer in market.tied():
        fork = market.fork()
        yield fork, (*steps, fork.buy(*offer))


def _key(run: _Run) -> Hashable:
    market, _ = run
    return market.unit, tuple(market.budgets), tuple(map(str, market.left))
