"""The one limit on work, in seconds and in steps. It only ever turns an answer into "undecided"."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

_latest_end = math.inf


class UndecidedError(Exception):
    """A question was left open: time ran out, or enclosures could not settle it.

    It is raised where there is no partial answer to return, and by `bool()` of an undecided result, so that
    an `if` cannot take "undecided" for "no".

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> report = ejrm.check_rule(instance, "pav", "ejr-1", all_outcomes=True, limit=1)
    >>> report.verdicts["ejr-1"].reason
    'there are more tied outcomes than the limit of 1'
    >>> bool(report)
    Traceback (most recent call last):
    ejrm.support.work_limit.UndecidedError: the answer is undecided, so it is neither true nor false; read .status
    """


class WorkLimitError(UndecidedError):
    """`limit` is the one whose steps ran out, or None if time did."""

    def __init__(self, reason: str = "the time limit was reached", limit: WorkLimit | None = None) -> None:
        super().__init__(reason)
        self.limit = limit


class WorkLimit:
    """Long loops call `check`. A limit on steps, unlike one on seconds, gives the same answer on every machine."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else min(_latest_end, time.monotonic() + seconds)
        self._outer: WorkLimit | None = None
        self._most_steps: float = math.inf
        self._reason = ""
        self.steps = 0

    def check(self, steps: int = 1) -> None:
        """Count some steps. They are one step of the enclosing limit, which has units of its own."""
        if self._outer is not None:
            self._outer.check()
        elif time.monotonic() >= self._end:
            raise WorkLimitError
        self.steps += steps
        if self.steps > self._most_steps:
            self.give_up()

    def give_up(self) -> NoReturn:
        """End the work under this limit, as if its steps had run out."""
        raise WorkLimitError(self._reason, self)

    @property
    def counts_steps(self) -> bool:
        """Whether this limit, or one around it, bounds the steps."""
        return self._most_steps < math.inf or bool(self._outer and self._outer.counts_steps)

    def remaining(self) -> float | None:
        """The seconds that are left, if they are limited."""
        return None if self._end == math.inf else max(0.0, self._end - time.monotonic())

    def limited(self, steps: float = math.inf, reason: str = "the limit on steps was reached") -> WorkLimit:
        """A limit within this one, which counts its own steps."""
        inner = WorkLimit()
        inner._end, inner._outer, inner._most_steps, inner._reason = self._end, self, steps, reason
        return inner

    @contextmanager
    def attempt(self, steps: float) -> Iterator[WorkLimit]:
        """As `limited`, for a block that just ends when its own steps run out."""
        inner = self.limited(steps)
        try:
            yield inner
        except WorkLimitError as error:
            if error.limit is not inner:
                raise


def end_work_by(moment: float) -> None:
    """For a process with a time limit of its own: no later limit runs past this reading of the clock."""
    global _latest_end
    _latest_end = moment
