"""A process that runs one task at a time, can be killed at any moment, and reports how the task ended."""

from __future__ import annotations

import io
import math
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from multiprocessing.connection import Connection
from typing import Any

import cloudpickle

from ejrm.support.processes import Process, Serve, flush_output, started
from ejrm.support.work_limit import WorkLimitError

Task = Callable[[], Any]

# In a worker: its pipe to the parent.
_parent: Connection | None = None
_CachedFunction: Any = type(cache(int))


class WorkerError(Exception):
    """Workers cannot be used as asked."""


class WorkerLostError(WorkerError):
    """A worker died, or could not load its task."""


@dataclass(frozen=True)
class Ended:
    """How a task ended. `error` is its own, a WorkerLostError, or a WorkLimitError if it was killed."""

    value: Any = None
    error: Exception | None = None

    def result(self) -> Any:
        if self.error is not None:
            raise self.error
        return self.value


class Worker:
    """`parts` has what the latest task yielded or gave to `send_part`, even if it was killed later."""

    def __init__(self, start: Callable[[Serve], Process] = started, name: str = "a worker process") -> None:
        self.pipe, self.pid, self._kill = start(_serve)
        self.name = name
        self.parts: list[Any] = []
        self._seconds = self._end = math.inf

    def submit(self, task: Task, seconds: float = math.inf) -> None:
        """Starting the process and importing the task's modules do not count towards `seconds`."""
        self.parts, self._seconds, self._end = [], seconds, math.inf
        with suppress(OSError):  # `poll` reports a dead worker.
            self.pipe.send_bytes(pack(task))

    def poll(self, timeout: float = 0) -> Ended | None:
        """How the task ended, if it has."""
        try:
            while self.pipe.poll(timeout):
                if not (data := self.pipe.recv_bytes()):
                    self._end = time.monotonic() + self._seconds
                elif isinstance(message := pickle.loads(data), Ended):
                    return message
                else:
                    self.parts.append(message)
        except (EOFError, OSError):
            return Ended(error=WorkerLostError(f"{self.name} {_how_it_ended(self.kill())}"))
        if time.monotonic() < self._end:
            return None
        self.kill()
        return Ended(error=WorkLimitError())

    def run(self, task: Task, seconds: float = math.inf, wanted: Callable[[], bool] = lambda: True) -> Ended:
        """Wait for a task, and kill it once it is late or its answer is no longer wanted."""
        self.submit(task, seconds)
        while not (ended := self.poll(0.01)):
            if not wanted():
                self._seconds = self._end = 0
        return ended

    def kill(self) -> int | None:
        if self.pipe.closed:
            return None
        with self.pipe:
            return self._kill()


def _how_it_ended(code: int | None) -> str:
    if code is None:
        return "was lost"
    if code < 0:
        return f"was killed by signal {-code}" + (", perhaps for lack of memory" if code == -9 else "")
    return f"exited with code {code}"


def _serve(pipe: Connection) -> None:
    global _parent
    _parent = pipe
    while True:
        answer = run_packed(pipe.recv_bytes(), lambda: pipe.send_bytes(b""))
        flush_output()
        pipe.send_bytes(answer)


def send_part(part: object) -> None:
    """In a worker, add to the parent's `Worker.parts`. Elsewhere, do nothing."""
    if _parent is not None:
        _parent.send_bytes(_dumps(part, to_parent=True))


def run_packed(packed: bytes, on_start: Callable[[], None] = lambda: None) -> bytes:
    """Run a packed task, and return its pickled `Ended`, whatever goes wrong."""
    try:
        task = pickle.loads(packed)
    except Exception as error:
        cause = f"a worker could not load its task ({type(error).__name__}: {error})"
        return pickle.dumps(Ended(error=WorkerLostError(cause)))
    on_start()
    try:
        if isinstance(value := task(), Generator):
            for part in value:
                send_part(part)
            value = None
        return _dumps(Ended(value), to_parent=True)
    except Exception as error:
        error.add_note(trace := f"In a worker:\n{traceback.format_exc()}")
        with suppress(Exception):
            pickle.loads(answer := _dumps(Ended(error=error), to_parent=True))
            return answer
        return pickle.dumps(Ended(error=RuntimeError(trace)))


def pack(task: Task) -> bytes:
    """Closures, and what `__main__` or a module outside `sys.modules` defines, go by value: no file runs again."""
    try:
        return _dumps(task)
    except Exception as error:
        with suppress(Exception):
            # A function that uses a lock or an open file can still go by name, to a worker that has it.
            return pickle.dumps(task)
        raise WorkerError(f"a function cannot be sent to a worker: {error}") from None


def _dumps(value: object, to_parent: bool = False) -> bytes:
    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            # cloudpickle sends a cached function by name, even one that a worker cannot import.
            if isinstance(item, _CachedFunction) and not _importable(item):
                return _cached, (item.__wrapped__, item.cache_parameters())
            reduced = super().reducer_override(item)
            # A class that returns with its attributes would overwrite those of the user's original.
            returning = to_parent and isinstance(item, type) and reduced is not NotImplemented
            return reduced[:2] if returning else reduced

    Pickler(file := io.BytesIO()).dump(value)
    return file.getvalue()


def _importable(function: Any) -> bool:
    module = function.__module__
    by_value = module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()
    return module in sys.modules and not by_value and "<" not in function.__qualname__


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
