"""Running tasks in order, in this process, in local processes or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ejrm.model.deadline import Deadline, OutOfTimeError
from ejrm.model.errors import InputError, quoted

Result = TypeVar("Result")
# Starts a task, and returns a function that waits so many seconds for its result.
Submit = Callable[[Callable[[], Any]], Callable[[float | None], Any]]

MOST_JOBS = 256


def in_order(
    tasks: Iterable[Callable[[], Result]],
    deadline: Deadline,
    jobs: int = 1,
    scheduler: str | None = None,
    ahead: int = 3,
) -> Generator[Result, None, None]:
    """Each task's result, in the tasks' order, whoever computes it. Closing the iterator stops the workers."""
    if jobs == 1 and scheduler is None:
        yield from (task() for task in tasks)
        return
    with _pool(jobs) if scheduler is None else _cluster(scheduler) as (submit, workers):
        waiting: deque[Callable[[float | None], Result]] = deque()
        try:
            for task in tasks:
                waiting.append(submit(task))
                if len(waiting) > ahead * workers:
                    yield waiting.popleft()(deadline.remaining())
            while waiting:
                yield waiting.popleft()(deadline.remaining())
        except (TimeoutError, multiprocessing.TimeoutError):
            raise OutOfTimeError from None


@contextmanager
def _pool(jobs: int) -> Iterator[tuple[Submit, int]]:
    if jobs > MOST_JOBS:
        raise InputError(f"--jobs is limited to {MOST_JOBS}")
    # Ctrl-C is for the parent, which then ends the workers quietly.
    with multiprocessing.Pool(jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        yield (lambda task: pool.apply_async(task).get), jobs


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Submit, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: run pip install ".[dask]" in a clone of ejrm') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot use the Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        yield (lambda task: client.submit(task, pure=False).result), max(1, sum(client.nthreads().values()))
