"""The hard side of --time-limit: ending work that does not look at the clock.

The work runs in a forked worker, which can be killed even inside one long call into C. Its output is held back,
and printed by a second task that has no limit. So either the work answers, in full, or the supervisor does.
"""

from __future__ import annotations

import io
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import redirect_stdout, suppress
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

from ejrm.support.processes import flush_output, forked, interrupts_held
from ejrm.support.work_limit import UndecidedError, WorkLimitError, end_work_by
from ejrm.support.worker import Worker, send_part

Work = Callable[[], int]
# Keys and values that the work has found out so far.
Known = list[tuple[str, Any]]

# Seconds past the limit, counted from the start of the process. The first allows for loading Python's packages.
_ASK_TO_STOP, _FORCE_TO_STOP = 0.4, 0.9
_HELD_IN_MEMORY = 64 * 2**20
_CLEAR_SPINNER = "\r\x1b[2K\x1b[?25h"

# The worker inherits its two tasks by the fork, as they hold open files.
_tasks: list[Callable[[], Any]] = []


def supervised(
    work: Work,
    limit_at: float,
    report: Callable[[Work], int],
    give_up: Callable[[str, Known], int],
    finish: Callable[[], None],
) -> int:
    """The exit code of `work`, or of `give_up` if that is still running soon after `limit_at`.

    `report` turns what a function raises into a message and an exit code. `give_up` gets the reason, and the
    pairs that the work gave to `send_part`. `finish` runs without a limit, after the work and before its output.
    """
    end_work_by(limit_at + _ASK_TO_STOP)
    end, output = limit_at + _FORCE_TO_STOP, sys.stdout
    held = io.TextIOWrapper(SpooledTemporaryFile(_HELD_IN_MEMORY), output.encoding, output.errors)  # noqa: SIM115
    code: Future[int] = Future()

    def compute(record: Callable[[tuple[str, str]], None]) -> None:
        _record_drafts(record)
        try:
            with redirect_stdout(held):
                code.set_result(work())
        except Exception as error:
            code.set_exception(error)

    def answer() -> int:
        finish()
        held.seek(0)
        shutil.copyfileobj(held.buffer, output.buffer)
        output.flush()
        return code.result()

    _tasks[:] = partial(compute, send_part), partial(report, answer)
    worker, ended = None, None
    try:
        with interrupts_held(), suppress(OSError):
            worker = Worker(forked, "the work") if hasattr(os, "fork") else None
        if worker:
            ended = worker.run(partial(_run_task, 0), wanted=lambda: time.monotonic() < end)
            if not ended.error and (ended := worker.run(partial(_run_task, 1))).error:
                raise UndecidedError(str(ended.error))
    finally:
        if worker:
            with interrupts_held():
                worker.kill()
                if not ended or ended.error:
                    _clean_up(worker.parts)
    if worker and ended:
        return give_up(str(ended.error), worker.parts) if ended.error else int(ended.value)

    # Without fork, a thread does the work. A call that keeps the interpreter's lock then delays the stop.
    drafts: Known = []
    thread = threading.Thread(target=compute, args=(drafts.append,), daemon=True)
    thread.start()
    try:
        thread.join(min(end - time.monotonic(), threading.TIMEOUT_MAX))
    finally:
        if not (finished := code.done()):
            sys.stdout = output
            _clean_up(drafts)
    if finished:
        return answer()
    exit_code = report(lambda: give_up(str(WorkLimitError()), []))
    flush_output()
    os._exit(exit_code)


def _run_task(position: int) -> Any:
    return _tasks[position]()


def _record_drafts(record: Callable[[tuple[str, str]], None]) -> None:
    """Record the drafts that ejrm.formats.output opens, as killed work cannot remove them itself."""

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | Path):
            name = Path(arguments[0]).name
            if name.startswith(".ejrm-") and name.endswith(".tmp") and arguments[2] & os.O_CREAT:
                record(("draft", os.fspath(arguments[0])))

    sys.addaudithook(on_event)


def _clean_up(known: Known) -> None:
    for draft in (text for key, text in known if key == "draft"):
        with suppress(OSError):
            Path(draft).unlink()
    if sys.stderr.isatty():
        print(_CLEAR_SPINNER, end="", file=sys.stderr, flush=True)
