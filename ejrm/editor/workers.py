"""Processes that answer questions, and are killed when an answer is late or no longer wanted."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing import reduction
from multiprocessing.connection import Connection
from typing import NamedTuple

from ejrm.editor.questions import answer
from ejrm.editor.request import Request
from ejrm.editor.view import Document
from ejrm.support.processes import how_it_ended, interrupts_held
from ejrm.support.starting import Process, become_worker, forked, spawned

SECONDS = 10.0
DROPPED = {"undecided": "a later edit replaced the question"}
# The library stops itself at the limit, and keeps the verdicts that it has. This much later, it is killed.
_GRACE = 1.0
_GLANCE = 0.01
_MOST_WORKERS = 6
# Loaded once, in the process from which workers are forked, so that a new worker is ready at once.
PRELOADED = ["networkx", "numpy", "highspy", "z3", "igraph", "ejrm.engines.synthesis.proposer"]
PRELOADED += [f"ejrm.axioms.{name}" for name in ("blocking", "pareto", "prices")]
PRELOADED += ["ejrm.engines.welfare.optimum", "ejrm.engines.welfare.outcomes"]


def _work(pipe: Connection) -> None:
    become_worker()
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            pipe.send(answer(*pipe.recv()))


def _end(process: Process) -> int | None:
    process.kill()
    process.join()
    return process.exitcode


def _fork_on_request(pipe: Connection) -> None:
    """Answer None with a new worker, and a worker's id by ending it. This ends when the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in PRELOADED:
        with suppress(ImportError):
            import_module(name)
    workers: dict[int | None, Process] = {}
    with suppress(EOFError, OSError):
        while True:
            if (pid := pipe.recv()) is not None:
                pipe.send(_end(workers.pop(pid)) if pid in workers else None)
                continue
            end, process = forked(_work)
            workers[process.pid] = process
            with end:
                pipe.send(process.pid)
                reduction.send_handle(pipe, end.fileno(), os.getppid())


class _Worker(NamedTuple):
    pipe: Connection
    pid: int | None
    # Kills the worker, and returns its exit code.
    end: Callable[[], int | None]


class _ForkServer:
    """The editor has threads, so it cannot safely fork its workers itself."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._start()

    def _start(self) -> None:
        with interrupts_held():
            self._pipe, self.process = spawned(_fork_on_request)

    def worker(self) -> _Worker:
        with self._lock:
            if self.process.exitcode is not None:
                self._start()
            self._pipe.send(None)
            pid = self._pipe.recv()
            return _Worker(Connection(reduction.recv_handle(self._pipe)), pid, lambda: self._end(pid))

    def _end(self, pid: int) -> int | None:
        with self._lock, suppress(EOFError, OSError):
            self._pipe.send(pid)
            code: int | None = self._pipe.recv()
            return code
        return None


def _spawned_worker() -> _Worker:
    pipe, process = spawned(_work)
    return _Worker(pipe, process.pid, lambda: _end(process))


class Workers:
    def __init__(self, seconds: float = SECONDS) -> None:
        self.seconds = seconds
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._room = threading.Semaphore(_MOST_WORKERS)
        self._closed = False
        self._server = _ForkServer() if hasattr(os, "fork") else None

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
                return {"undecided": f"the worker {how_it_ended(self._discard(worker))}"}
            self._idle.append(worker)
            return result if wanted() else DROPPED

    def close(self) -> None:
        self._closed = True
        for worker in list(self._all):
            self._discard(worker)
        if self._server:
            _end(self._server.process)

    def _take(self) -> _Worker:
        with suppress(IndexError):
            return self._idle.pop()
        worker = self._server.worker() if self._server else _spawned_worker()
        self._all.add(worker)
        worker.pipe.recv()
        return worker

    def _discard(self, worker: _Worker) -> int | None:
        self._all.discard(worker)
        return worker.end()
