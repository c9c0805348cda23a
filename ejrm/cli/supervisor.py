"""The hard side of --time-limit: ending work that does not look at the clock.

The work runs in a forked child, which can be killed even inside one long call into C. Its standard output is
held back until it is done. Whoever first takes a single token, the work or the supervisor, gives the answer.
"""

from __future__ import annotations

import io
import json
import os
import select
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

from ejrm.model.errors import UndecidedError
from ejrm.support.processes import end_with_parent, how_it_ended, interrupts_held
from ejrm.support.work_limit import WorkLimitError, end_work_by

Work = Callable[[], int]
# Runs work, reports what it raises, and returns the exit code.
Reporter = Callable[[Work], int]
# Takes a key and a text that the work has found out.
Listener = Callable[[str, str], object]

# Seconds past the limit, counted from the start of the process. The first allows for loading Python's packages.
_ASK_TO_STOP, _FORCE_TO_STOP = 0.4, 0.9
_HELD_IN_MEMORY = 64 * 2**20
_CLEAR_SPINNER = "\r\x1b[2K\x1b[?25h"


def supervised(
    work: Work,
    limit_at: float,
    report: Reporter,
    give_up: Callable[[str], int],
    connect: Callable[[Listener], None],
    hear: Listener,
) -> int:
    """The exit code of `work`, or of `give_up(reason)` if that is still running soon after `limit_at`.

    In a child process, `connect` gets a listener. What that is told reaches `hear` before `give_up` is called.
    """
    end_work_by(limit_at + _ASK_TO_STOP)
    end = limit_at + _FORCE_TO_STOP
    if not hasattr(os, "fork"):
        return _beside_thread(work, end, report, give_up)
    return _in_child(work, end, report, give_up, connect, hear)


def _in_child(
    work: Work,
    end: float,
    report: Reporter,
    give_up: Callable[[str], int],
    connect: Callable[[Listener], None],
    hear: Listener,
) -> int:
    token, giver = os.pipe()
    os.write(giver, b".")
    os.close(giver)
    news, newsfeed = os.pipe()
    lifeline, held_end = os.pipe()
    # Ignoring it, as a caller may have, would discard the child's exit code.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)

    def take_token() -> bool:
        return bool(os.read(token, 1))

    def send(key: str, text: str) -> None:
        with open(newsfeed, "w", encoding="ascii", closefd=False) as pipe:
            print(json.dumps([key, text]), file=pipe)

    child, status, lines = 0, None, b""
    try:
        with interrupts_held():
            try:
                child = os.fork()
            except OSError:
                child = -1
            if child == 0:
                try:
                    os.close(held_end)
                    end_with_parent(lambda: os.read(lifeline, 1))
                    connect(send)
                    _watch_drafts(lambda path: send("drafts", path))
                    _exit(report(lambda: _held_back(work, take_token)))
                finally:
                    os._exit(70)
        if child < 0:
            return _beside_thread(work, end, report, give_up)
        os.close(newsfeed)
        while time.monotonic() < end or not take_token():
            if select.select([news], [], [], 0.05)[0]:
                lines += (told := os.read(news, 2**16))
                if not told:
                    status = os.waitpid(child, 0)[1]
                    break
    finally:
        if child > 0:
            with interrupts_held():
                if status is None:
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)
                if select.select([news], [], [], 0)[0]:
                    lines += os.read(news, 2**16)
                if status is None or os.WIFSIGNALED(status):
                    heard = [json.loads(line) for line in lines.split(b"\n")[:-1]]
                    _tidy([text for key, text in heard if key == "drafts"])
                    for key, text in heard:
                        hear(key, text)
    if status is None:
        return report(lambda: give_up(str(WorkLimitError())))
    if (code := os.waitstatus_to_exitcode(status)) >= 0:
        return code

    def killed() -> int:
        reason = f"the work {how_it_ended(code)}"
        if take_token():
            return give_up(reason)
        raise UndecidedError(reason)

    return report(killed)


def _beside_thread(work: Work, end: float, report: Reporter, give_up: Callable[[str], int]) -> int:
    """Without fork. A thread cannot run during a call that keeps the interpreter's lock."""
    token, output = threading.Lock(), sys.stdout
    drafts: list[str] = []
    _watch_drafts(drafts.append)

    def stop() -> None:
        if token.acquire(blocking=False):
            sys.stdout = output
            code = report(lambda: give_up(str(WorkLimitError())))
            _tidy(drafts)
            _exit(code)

    timer = threading.Timer(min(end - time.monotonic(), threading.TIMEOUT_MAX), stop)
    timer.daemon = True
    timer.start()
    return report(lambda: _held_back(work, lambda: token.acquire(blocking=False)))


def _held_back(work: Work, take_token: Callable[[], bool]) -> int:
    output = sys.stdout
    with SpooledTemporaryFile(_HELD_IN_MEMORY) as held:
        sys.stdout = text = io.TextIOWrapper(held, output.encoding, output.errors)
        try:
            return work()
        finally:
            if not take_token():
                threading.Event().wait()  # The supervisor has answered, and is ending this process.
            sys.stdout = output
            text.detach().seek(0)
            shutil.copyfileobj(held, output.buffer)
            output.flush()


def _watch_drafts(record: Callable[[str], object]) -> None:
    """Record the drafts that ejrm.formats.output opens, as killed work cannot remove them itself."""

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | Path):
            name = Path(arguments[0]).name
            if name.startswith(".ejrm-") and name.endswith(".tmp") and arguments[2] & os.O_CREAT:
                record(os.fspath(arguments[0]))

    sys.addaudithook(on_event)


def _tidy(drafts: list[str]) -> None:
    for draft in drafts:
        with suppress(OSError):
            Path(draft).unlink()
    if sys.stderr.isatty():
        print(_CLEAR_SPINNER, end="", file=sys.stderr, flush=True)


def _exit(code: int) -> None:
    """Leave at once: freeing a large election piece by piece can take seconds."""
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(code)
