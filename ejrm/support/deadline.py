"""Time limits. They only ever turn an answer into "undecided"."""

from __future__ import annotations

import math
import time
from numbers import Real
from typing import Any

from ejrm.model.errors import InputError, UndecidedError, quoted

# A longer limit, which no float or solver need be able to hold, is no limit.
_LONGEST_SECONDS = 10**9

_latest_end = math.inf


def end_deadlines_by(moment: float) -> None:
    """For a process with a time limit of its own: no later limit runs past this reading of the clock."""
    global _latest_end
    _latest_end = moment


class OutOfTimeError(UndecidedError):
    def __init__(self, reason: str = "the time limit was reached") -> None:
        super().__init__(reason)


def _length(seconds: Any) -> float:
    if not isinstance(seconds, Real) or seconds != seconds:
        raise InputError(f"a time limit is a number of seconds, at least 0; found {quoted(seconds)}")
    if seconds < 0:
        raise InputError("a time limit is a number of seconds, at least 0; found a negative one")
    return float(seconds) if seconds < _LONGEST_SECONDS else math.inf


class Deadline:
    # z3's own measure of work for one question. 0 is no limit.
    solver_work = 0

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else min(_latest_end, time.monotonic() + _length(seconds))

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTimeError

    def remaining(self) -> float | None:
        return None if self._end == math.inf else max(0.0, self._end - time.monotonic())

    def bind(self, solver: Any) -> None:
        """Give a z3 solver the time that is left, in milliseconds that fit its counter."""
        if (seconds := self.remaining()) is not None:
            solver.set(timeout=math.ceil(min(1000 * seconds + 1, 2**32 - 1)))
