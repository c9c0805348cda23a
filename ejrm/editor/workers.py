"""The editor's questions, each on a worker that is killed when its answer is late or no longer wanted."""

from __future__ import annotations

import os
import pkgutil
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module

import ejrm.engines
from ejrm.editor.questions import answer
from ejrm.editor.request import Request
from ejrm.editor.view import Document
from ejrm.support.processes import ForkServer, spawned
from ejrm.support.work_limit import WorkLimitError
from ejrm.support.worker import Worker, WorkerError

SECONDS = 10.0
DROPPED = {"undecided": "a later edit replaced the question"}
# The library stops itself at the limit, and keeps the verdicts that it has. This much later, it is killed.
_GRACE = 1.0
_MOST_WORKERS = 6
PRELOADED = ["networkx", "numpy", "highspy", "z3", "igraph"]


def _preload() -> None:
    """Runs once, in the process from which workers are forked, so that a new worker is ready at once."""
    engines = pkgutil.walk_packages(ejrm.engines.__path__, "ejrm.engines.")
    for name in (*PRELOADED, *(module.name for module in engines)):
        with suppress(ImportError):
            import_module(name)


class Workers:
    def __init__(self, seconds: float = SECONDS) -> None:
        self.seconds = seconds
        self._idle: list[Worker] = []
        self._slots = threading.Semaphore(_MOST_WORKERS)
        self._closed = False
        self._server = ForkServer(_preload) if hasattr(os, "fork") else None

    def ask(self, request: Request, wanted: Callable[[], bool]) -> Document:
        """The request may hold a user's own axioms and rules."""
        with self._slots:
            if self._closed or not wanted():
                return DROPPED
            try:
                worker = self._take()
            except (EOFError, OSError):
                return {"undecided": "no worker could be started"}
            end = time.monotonic() + self.seconds + _GRACE
            task = partial(answer, request, self.seconds)

            def still_wanted() -> bool:
                return wanted() and not self._closed and time.monotonic() < end

            try:
                result: Document = worker.run(task, wanted=still_wanted).result()
            except (WorkerError, WorkLimitError) as error:
                result = {"undecided": str(error)}
            except Exception as error:
                traceback.print_exc()
                result = {"undecided": f"the worker failed with {type(error).__name__}"}
            if self._closed:
                worker.kill()
            elif not worker.pipe.closed:
                self._idle.append(worker)
            return result if wanted() else DROPPED

    def close(self) -> None:
        self._closed = True
        while self._idle:
            self._idle.pop().kill()
        if self._server:
            self._server.process.kill()

    def _take(self) -> Worker:
        with suppress(IndexError):
            return self._idle.pop()
        worker = Worker(self._server.forked if self._server else spawned, "the worker")
        # Loading the library does not count towards the first question's time.
        worker.run(partial(import_module, __name__))
        return worker
