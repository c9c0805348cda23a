"""Settings of the whole process, which ejrm changes only for a block and under a lock."""

from __future__ import annotations

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from ejrm.support.work_limit import WorkLimit

_precision_lock, _collector_lock = threading.RLock(), threading.RLock()


@contextmanager
def precision(bits: int, work: WorkLimit | None = None) -> Iterator[None]:
    """Compute with FLINT's balls of so many bits, one thread at a time. `work` bounds only the wait."""
    lock = _precision_lock
    while not lock.acquire(timeout=0.2):
        if work is not None:
            work.check()
    try:
        with ctx.workprec(bits):
            yield
    finally:
        lock.release()


@contextmanager
def without_collection() -> Iterator[None]:
    """Ballots form no cycles, yet the cycle collector would walk all of them again and again as they grow.

    Among threads, the one that switched the collector off switches it on again.
    """
    was_enabled = False
    try:
        with _collector_lock:
            was_enabled = gc.isenabled()
            gc.disable()
        yield
    finally:
        if was_enabled:
            with _collector_lock:
                gc.enable()


def _reset_locks() -> None:
    """The thread that held one does not exist in a forked child."""
    global _precision_lock, _collector_lock
    _precision_lock, _collector_lock = threading.RLock(), threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_locks)
