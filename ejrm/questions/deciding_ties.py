"""Whether a tie decided a run: whether breaking ties another way gives another allocation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random

from ejrm.definitions.verdict import Report
from ejrm.engines.index import Index
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.errors import UndecidedError

TIE_ADVICE = "--tie-break sets the order of preference, and --all goes through every outcome."
ORDER_ADVICE = "--tie-break sets the order of preference."
_ALL_ADVICE = "--all goes through every outcome."
_DECIDED = "A tie decided this run."
_UNSETTLED = "A step chose among equals, which may or may not have changed the outcome."

_SHUFFLES = 3
# The other orders together get twice the steps of the run, and these.
_SPARE_STEPS = 500


def tie_note(outcome: Outcome, advice: str = TIE_ADVICE) -> str | None:
    """What to tell the reader about the ties of this run, if anything."""
    if not outcome.definition.takes_tie_break:
        advice = _ALL_ADVICE * (advice == TIE_ADVICE)
    if outcome.tied or outcome.possibly_tied:
        return f"{_DECIDED if outcome.tied else _UNSETTLED} {advice}".strip()
    return None


def for_one_run(report: Report) -> Report:
    """The report without the advice to pass --all, for a command that does not take it."""
    notes = (note.replace(TIE_ADVICE, ORDER_ADVICE).removesuffix(f" {_ALL_ADVICE}") for note in report.notes)
    return replace(report, notes=tuple(notes))


def tie_decided(
    task: Task,
    outcome: Outcome,
    steps: int,
    run: Callable[[Task], Outcome],
    run_all: Callable[[Task], Iterator[Outcome]],
) -> bool | None:
    """None if a step chose among equals, and a short search settles nothing. The outcome took `steps`."""
    if not outcome.met_tie:
        return False
    limit = task.work.limited(2 * steps + _SPARE_STEPS)
    with suppress(UndecidedError):
        for ranks in _other_orders(task):
            limit.check()
            other = run(replace(task, ranks=ranks, work=limit))
            if other.finished and other.allocation != outcome.allocation:
                return True
    if not _has_quick_steps(task.index):
        return None
    with suppress(UndecidedError):
        for other in run_all(replace(task, work=task.work.limited(THRESHOLDS.tie_search_steps))):
            if not other.finished:
                return None
            if other.allocation != outcome.allocation:
                return True
        return False
    return None


def _has_quick_steps(index: Index) -> bool:
    """Whether a single step of the search through all runs is short enough for a limit on steps to bound it."""
    sized_goods = len(index.goods) if index.good_sizes else 0
    return (
        len(index.ballots) <= THRESHOLDS.tie_search_ballots
        and sized_goods <= THRESHOLDS.tie_search_sized_goods
    )


def _other_orders(task: Task) -> Iterator[list[int]]:
    """The reverse, and some shuffles of the goods. The rules expect the goods together, before or after the cells."""
    ranks, goods = task.ranks, len(task.index.goods)
    yield [len(ranks) - 1 - rank for rank in ranks]
    for random in map(Random, range(_SHUFFLES)):
        yield random.sample(ranks[:goods], goods) + ranks[goods:]
