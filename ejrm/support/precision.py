"""FLINT has one working precision for the whole process, so threads take turns with it."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from ejrm.support.work_limit import WorkLimit

_turn = threading.RLock()


@contextmanager
def precision(bits: int, work: WorkLimit | None = None) -> Iterator[None]:
    """Compute with balls of so many bits, then restore the setting. `work` bounds only the wait."""
    turn = _turn
    while not turn.acquire(timeout=0.2):
        if work is not None:
            work.check()
    try:
        with ctx.workprec(bits):
            yield
    finally:
        turn.release()


def _forget_other_threads() -> None:
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
