"""Building many small objects in linear time."""

from __future__ import annotations

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_switch = threading.RLock()


@contextmanager
def without_collection() -> Iterator[None]:
    """Ballots form no cycles, yet the cycle collector would walk all of them again and again as they grow.

    Among threads, the one that switched the collector off switches it on again.
    """
    was_enabled = False
    try:
        with _switch:
            was_enabled = gc.isenabled()
            gc.disable()
        yield
    finally:
        if was_enabled:
            with _switch:
                gc.enable()


def _forget_other_threads() -> None:
    global _switch
    _switch = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)
