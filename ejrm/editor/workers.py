"""Processes that answer questions, and are killed when an answer is late or no longer wanted."""

from __future__ import annotations

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import forkserver, resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from ejrm.editor.questions import answer
from ejrm.editor.request import Request
from ejrm.editor.view import Document
from ejrm.support.processes import end_with_parent, how_it_ended, interrupts_held

SECONDS = 10.0
DROPPED = {"undecided": "a later edit replaced the question"}
# The library stops itself at the limit, and keeps the verdicts that it has. This much later, it is killed.
_GRACE = 1.0
_GLANCE = 0.01
_MOST_WORKERS = 6
# Loaded once, in the process from which workers are forked, so that a new worker is ready at once.
PRELOADED = [__name__, "networkx", "numpy", "highspy", "z3", "igraph", "ejrm.satisfying.proposer"]
PRELOADED += [f"ejrm.axioms.{name}" for name in ("blocking", "pareto", "prices")]
PRELOADED += ["ejrm.rules.welfare.optimum", "ejrm.rules.welfare.outcomes"]


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        end_with_parent(parent.join)
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            pipe.send(answer(*pipe.recv()))


class _Worker:
    def __init__(self, context: Any) -> None:
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self.pipe.recv()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()


class Workers:
    def __init__(self, seconds: float = SECONDS) -> None:
        self.seconds = seconds
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._room = threading.Semaphore(_MOST_WORKERS)
        self._lock = threading.Lock()
        self._closed = False
        forks = "forkserver" in multiprocessing.get_all_start_methods()
        self._context = multiprocessing.get_context("forkserver" if forks else "spawn")
        if forks:
            self._context.set_forkserver_preload(PRELOADED)
            # Starting the tracker lets Ctrl-C through again, so it must not start in the block below.
            resource_tracker.ensure_running()
            with interrupts_held():
                forkserver.ensure_running()

    def ask(self, request: Request, wanted: Callable[[], bool]) -> Document:
        with self._room:
            if self._closed or not wanted():
                return DROPPED
            try:
                worker = self._take()
            except (EOFError, OSError):
                return {"undecided": "no worker could be started"}
            try:
                worker.pipe.send((request, self.seconds))
                end = time.monotonic() + self.seconds + _GRACE
                while not worker.pipe.poll(_GLANCE):
                    if not wanted() or time.monotonic() > end:
                        self._discard(worker)
                        return {"undecided": "the time limit was reached"} if wanted() else DROPPED
                result: Document = worker.pipe.recv()
            except (EOFError, OSError):
                self._discard(worker)
                return {"undecided": f"the worker {how_it_ended(worker.process.exitcode)}"}
            self._idle.append(worker)
            return result if wanted() else DROPPED

    def close(self) -> None:
        self._closed = True
        for worker in list(self._all):
            self._discard(worker)

    def _take(self) -> _Worker:
        with suppress(IndexError):
            return self._idle.pop()
        worker = _Worker(self._context)
        self._all.add(worker)
        return worker

    def _discard(self, worker: _Worker) -> None:
        with self._lock:
            self._all.discard(worker)
            worker.kill()
