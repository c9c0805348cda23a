"""The editor's questions, each on a worker that is killed when its answer is late or no longer wanted."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ejrm.editor.questions import answer
from ejrm.editor.request import Request
from ejrm.editor.view import Document
from ejrm.support.processes import ForkServer, spawned
from ejrm.support.worker import Worker

SECONDS = 10.0
DROPPED = {"undecided": "a later edit replaced the question"}
# The library stops itself at the limit, and keeps the verdicts that it has. This much later, it is killed.
_GRACE = 1.0
_MOST_WORKERS = 6
# Loaded once, in the process from which workers are forked, so that a new worker is ready at once.
PRELOADED = ["ejrm.editor.workers", "networkx", "numpy", "highspy", "z3", "igraph", "ejrm.engines.smt"]


class Workers:
    def __init__(self, seconds: float = SECONDS) -> None:
        self.seconds = seconds
        self._idle: list[Worker] = []
        self._slots = threading.Semaphore(_MOST_WORKERS)
        self._closed = False
        self._server = ForkServer(PRELOADED) if hasattr(os, "fork") else None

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
            ended = worker.run(task, wanted=lambda: wanted() and not self._closed and time.monotonic() < end)
            if not worker.pipe.closed:
                self._idle.append(worker)
        if not wanted():
            return DROPPED
        return {"undecided": str(ended.error)} if ended.error else dict(ended.value)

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
        worker.run(partial(repr, answer))
        return worker
