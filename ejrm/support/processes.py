"""What the processes that ejrm starts have in common."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_PR_SET_PDEATHSIG = 1


def end_with_parent(wait_for_parent: Callable[[], object]) -> None:
    """End this process when its parent ends, even if that is killed."""
    if sys.platform == "linux":
        # Unlike the thread below, the kernel does not need the interpreter's lock.
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))

    def watch() -> None:
        wait_for_parent()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Put off Ctrl-C, so that a new process is on record before it strikes. That process never gets it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def how_it_ended(code: int | None) -> str:
    if code is None:
        return "was lost"
    if code < 0:
        return f"was killed by signal {-code}" + (", perhaps for lack of memory" if code == -9 else "")
    return f"exited with code {code}"
