"""Dynamic programming over who does not approve what.

A group and its common bundle form a biclique: taking an atom rules out the ballots that do not approve it, and
taking a ballot rules out the atoms that it does not approve. The sweep takes or leaves one row at a time. Two
choices have the same future if they have ruled out the same columns among those that later rows touch, so it
keeps only the better. Where nearly everybody approves nearly everything, few futures are left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit

_MOST_FUTURES = 1024
# This bounds memory, at about 200 MB.
_MOST_CHOICES = 500_000


class SweepRow(NamedTuple):
    """Marks and gains add up. Choices compete only if their marks are equal, and the larger gain wins."""

    rules_out: int
    mark: int
    gain: int


class TooWideError(Exception):
    """The sweep would take more than it is allowed."""


class Effort:
    """An allowance of work, in choices handled. It counts no seconds, so results are the same everywhere."""

    def __init__(self, allowed: int, work: WorkLimit) -> None:
        self._left = allowed
        self._work = work

    def spend(self, amount: int) -> None:
        self._work.check()
        self._left -= amount
        if self._left < 0:
            raise TooWideError


def best_choices(
    rows: Sequence[SweepRow],
    loss: Callable[[int], tuple[int, int]],
    effort: Effort,
    thin: Callable[[dict[int, int]], dict[int, int]] | None = None,
) -> dict[int, int]:
    """For each total mark, the set of rows with the largest gain. Among equals, later rows are preferred.

    `loss` gives the mark and gain of ruling out some columns. `thin` may drop choices that others outdo: it
    gets each mark's `gain << len(rows) | chosen rows`.
    """
    shift = len(rows)
    futures = {0: {0: 0}}
    for number, still_open in _narrow_order(rows, effort):
        row = rows[number]
        following: dict[int, dict[int, int]] = {}
        for ruled_out, choices in futures.items():
            effort.spend(2 * len(choices) + 20)
            mark, gain = loss(row.rules_out & ~ruled_out)
            worth = (row.gain + gain << shift) + (1 << number)
            _merge(following, ruled_out & still_open, choices, 0, 0)
            _merge(following, (ruled_out | row.rules_out) & still_open, choices, row.mark + mark, worth)
        futures = {key: thin(choices) for key, choices in following.items()} if thin else following
        if len(futures) > _MOST_FUTURES or sum(map(len, futures.values())) > _MOST_CHOICES:
            raise TooWideError
    return {mark: value & (1 << shift) - 1 for mark, value in futures[0].items()}


def _merge(
    futures: dict[int, dict[int, int]], key: int, choices: dict[int, int], mark: int, worth: int
) -> None:
    if (kept := futures.get(key)) is None:
        futures[key] = {m + mark: v + worth for m, v in choices.items()} if worth else dict(choices)
        return
    for old_mark, old_value in choices.items():
        value = old_value + worth
        if kept.setdefault(old_mark + mark, value) < value:
            kept[old_mark + mark] = value


def _narrow_order(rows: Sequence[SweepRow], effort: Effort) -> Iterator[tuple[int, int]]:
    """Each row, with the columns that both the rows so far and later ones touch. Greedily, those are few."""
    waiting = {number: row.rules_out for number, row in enumerate(rows)}
    effort.spend(sum(columns.bit_count() for columns in waiting.values()))
    touches = Counter(column for columns in waiting.values() for column in positions(columns))
    last = sum(1 << column for column, times in touches.items() if times == 1)
    still_open = 0
    while waiting:
        effort.spend(2 * len(waiting))
        *_, number = min(
            (((still_open | columns) & ~(columns & last)).bit_count(), -(columns & still_open).bit_count(), n)
            for n, columns in waiting.items()
        )
        columns = waiting.pop(number)
        still_open = (still_open | columns) & ~(columns & last)
        for column in positions(columns):
            touches[column] -= 1
            last |= (touches[column] == 1) << column
        yield number, still_open
