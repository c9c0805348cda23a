"""Whether a tie decided a run: whether breaking ties another way gives another allocation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ejrm.model.errors import UndecidedError
from ejrm.rules.outcome import Outcome, Task
from ejrm.support.deadline import Deadline, OutOfTimeError

TIE_NOTE = (
    "A tie decided this run. --tie-break sets the order of preference, and --all goes through every outcome."
)

_MOST_BALLOTS = 200
# One step of GreedyEJR-M is a subset sum over these.
_MOST_SIZED_GOODS = 24
_MOST_STEPS = 5000


def tie_decided(task: Task, outcome: Outcome, every_outcome: Callable[[Task], Iterator[Outcome]]) -> bool:
    """Follows the other runs where that is quick. Otherwise any tie that the run met counts."""
    index = task.index
    if len(index.ballots) > _MOST_BALLOTS or (index.good_sizes and len(index.goods) > _MOST_SIZED_GOODS):
        return outcome.met_tie
    try:
        others = every_outcome(replace(task, deadline=_StepLimit()))
        return any(other.allocation != outcome.allocation for other in others)
    except UndecidedError:
        return outcome.met_tie


class _StepLimit(Deadline):
    """Counts work and not seconds, so that the answer is the same on every machine."""

    solver_work = 100_000

    def __init__(self) -> None:
        super().__init__()
        self._steps = 0

    def check(self) -> None:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise OutOfTimeError
