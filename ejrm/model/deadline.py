"""Time limits. They only ever turn an answer into "undecided"."""

from __future__ import annotations

import math
import time
from numbers import Real

from ejrm.model.errors import InputError, UndecidedError, quoted


class OutOfTimeError(UndecidedError):
    def __init__(self, reason: str = "the time limit was reached") -> None:
        super().__init__(reason)


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
            raise InputError(f"a time limit is a number of seconds, at least 0; found {quoted(seconds)}")
        self._end = math.inf if seconds is None else time.monotonic() + float(seconds)

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise OutOfTimeError

    def remaining(self) -> float | None:
        return None if self._end == math.inf else max(0.0, self._end - time.monotonic())
