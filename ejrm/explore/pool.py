"""Local worker processes, each of which can be killed and replaced alone."""

from __future__ import annotations

import pickle
import sys
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar, cast

from ejrm.model.errors import InputError
from ejrm.model.limits import time_limited
from ejrm.support.processes import how_it_ended, interrupts_held
from ejrm.support.starting import become_worker, started
from ejrm.support.work_limit import WorkLimit, WorkLimitError

Result = TypeVar("Result")

MOST_JOBS = 256
_STARTED = b""
# No pickle starts like this.
_PART = b"+"
_LOOK_EVERY_SECONDS = 0.1


class WorkerLostError(InputError):
    """A worker died, or could not load its task."""


@dataclass(frozen=True)
class Ended(Generic[Result]):
    """How the task at `position` ended. `error` is its own, a WorkerLostError, or an WorkLimitError.

    A task that is a generator has no value. What it yielded is in `parts`, even if it was killed later.
    """

    position: int
    value: Result | None = None
    error: BaseException | None = None
    parts: tuple[Any, ...] = ()

    def result(self) -> Result:
        if self.error is not None:
            raise self.error
        return cast("Result", self.value)


def as_they_end(
    tasks: Iterable[Callable[[], Result]],
    jobs: int,
    *,
    seconds_each: float | None = None,
    work: WorkLimit | None = None,
) -> Generator[Ended[Result], None, None]:
    """Run picklable tasks on up to `jobs` processes. Closing the iterator, or `work`, kills them all.

    A worker that dies, or spends more than `seconds_each` on a task, is replaced, and only that task fails.
    Starting a worker and importing the task's module do not count towards `seconds_each`.
    """
    if not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"--jobs is limited to {MOST_JOBS}, and is at least 1")
    time_limited(seconds_each)
    work = work or WorkLimit()
    idle: list[_Worker] = []
    busy: list[_Worker] = []

    def collect() -> Iterator[Ended[Result]]:
        work.check()
        wait([worker.pipe for worker in busy], _LOOK_EVERY_SECONDS)
        for worker in list(busy):
            if ended := worker.look(seconds_each):
                idle.extend([] if worker.pipe.closed else [worker])
                busy.remove(worker)
                yield replace(ended, parts=tuple(worker.parts))

    try:
        for position, task in enumerate(tasks):
            packed = pickle.dumps(task)
            while len(busy) == jobs:
                yield from collect()
            with interrupts_held():
                busy.append(idle.pop() if idle else _Worker())
            busy[-1].give(position, packed)
        while busy:
            yield from collect()
    finally:
        with interrupts_held():
            for worker in (*busy, *idle):
                worker.process.kill()
            for worker in (*busy, *idle):
                worker.stop()


class _Worker:
    def __init__(self) -> None:
        self.pipe, self.process = started(_serve)
        self.position = 0
        self.limit: WorkLimit | None = None
        self.parts: list[Any] = []

    def give(self, position: int, task: bytes) -> None:
        self.position, self.limit, self.parts = position, None, []
        with suppress(OSError):  # `look` reports a dead worker.
            self.pipe.send_bytes(task)

    def look(self, seconds: float | None) -> Ended[Any] | None:
        alive = self.process.exitcode is None
        try:
            while self.pipe.poll():
                if (message := self.pipe.recv_bytes()) == _STARTED:
                    self.limit = WorkLimit(seconds)
                elif message.startswith(_PART):
                    self.parts.append(pickle.loads(message.removeprefix(_PART)))
                else:
                    return unpacked(self.position, message)
        except (EOFError, OSError):
            self.process.join(1)
            alive = False
        if alive and (self.limit is None or self.limit.remaining() != 0):
            return None
        self.stop()
        if alive:
            return Ended(self.position, error=WorkLimitError())
        cause = f"a worker process {how_it_ended(self.process.exitcode)}"
        if self.limit is None and (self.process.exitcode or 0) > 0:
            cause += ' as it started; with jobs > 1, a script needs the guard if __name__ == "__main__":'
        return Ended(self.position, error=WorkerLostError(cause))

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    become_worker()
    with suppress(EOFError, OSError):
        while True:
            answer = run_packed(pipe.recv_bytes(), pipe.send_bytes)
            with suppress(AttributeError, OSError, ValueError):
                sys.stdout.flush()  # A worker is killed in the end, which would lose what a task printed.
            pipe.send_bytes(answer)


def run_packed(packed: bytes, send: Callable[[bytes], None] = lambda news: None) -> bytes:
    """Run a pickled task. Whatever goes wrong comes back in a form that can be sent."""
    try:
        task = pickle.loads(packed)
    except Exception as error:
        cause = (
            f"a worker could not load its task ({type(error).__name__}: {error}); define a rule or predicate "
            "at the top of a module that workers can import, not in a notebook, or use jobs=1"
        )
        return pickle.dumps((None, WorkerLostError(cause)))
    send(_STARTED)
    try:
        if isinstance(value := task(), Generator):
            for part in value:
                send(_PART + pickle.dumps(part))
            value = None
        return pickle.dumps((value, None))
    except Exception as error:
        trace = f"In a worker:\n{traceback.format_exc()}"
        error.add_note(trace)
        try:
            pickle.loads(answer := pickle.dumps((None, error)))
        except Exception:
            return pickle.dumps((None, RuntimeError(trace)))
        return answer


def unpacked(position: int, answer: bytes) -> Ended[Any]:
    return Ended(position, *pickle.loads(answer))
