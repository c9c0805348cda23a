"""Walking every run of a sequential rule, for the list of its tied outcomes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import TypeVar

from ejrm.engines.outcome import Task
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.work_limit import WorkLimit

State = TypeVar("State")


def settled_by(task: Task, held: Callable[[State], ScaledAllocation]) -> Callable[[State], bool] | None:
    """A test for `walk`, if the task has one. `held` is what every continuation of a state is sure to hold."""
    suffices = task.suffices
    return (lambda state: suffices(held(state))) if suffices else None


def worth_trying(payers: list[int]) -> list[int]:
    """The positions of the tied purchases to branch on, given the ballots that would pay for each.

    A purchase that shares no payer with another is made at this price in every run, and changes none of the
    others. So one place for it in the order is enough.
    """
    seen = shared = 0
    for ballots in payers:
        shared |= seen & ballots
        seen |= ballots
    if payers and not payers[0] & shared:
        return [0]
    return [position for position, ballots in enumerate(payers) if ballots & shared]


def final_states(
    start: State,
    moves: Callable[[State], Iterator[State]],
    key: Callable[[State], Hashable],
    work: WorkLimit,
    is_new: Callable[[State], bool] | None = None,
    is_settled: Callable[[State], bool] | None = None,
) -> Iterator[State]:
    """Each state without moves that can be reached, once, depth first. `is_new` can rule out more repeats."""
    return (state for state, final in walk(start, moves, key, work, is_new, is_settled) if final)


def walk(
    start: State,
    moves: Callable[[State], Iterator[State]],
    key: Callable[[State], Hashable],
    work: WorkLimit,
    is_new: Callable[[State], bool] | None = None,
    is_settled: Callable[[State], bool] | None = None,
) -> Iterator[tuple[State, bool]]:
    """Each state that can be reached, and whether it has no moves. A settled state's moves are not followed."""
    seen = set()
    stack = [iter([start])]
    most = THRESHOLDS.most_partial_runs
    limit = work.limited(
        most, f"the ties lead to more than {most:,} partial runs, and the rest were not followed"
    )
    while stack:
        if (state := next(stack[-1], None)) is None:
            stack.pop()
            continue
        limit.check()
        if (name := key(state)) in seen:
            continue
        seen.add(name)
        if is_new and not is_new(state):
            continue
        following = moves(state)
        first = next(following, None)
        yield state, first is None
        if first is not None and not (is_settled and is_settled(state)):
            stack += [following, iter([first])]
