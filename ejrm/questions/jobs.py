"""The worker pool under a user's `jobs` and `scheduler`, whose faults are bad input."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager

from ejrm.model.errors import InputError
from ejrm.support import pool
from ejrm.support.work_limit import WorkLimit
from ejrm.support.worker import WorkerError

MOST_JOBS = 256


@contextmanager
def using_workers(jobs: int) -> Iterator[None]:
    if not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"--jobs is limited to {MOST_JOBS}, and is at least 1")
    try:
        yield
    except WorkerError as error:
        raise InputError(str(error)) from None


def in_order(
    tasks: Iterable[Callable[[], pool.Result]], work: WorkLimit, jobs: int = 1, scheduler: str | None = None
) -> Generator[pool.Result, None, None]:
    """As `pool.in_order`, but it raises InputError."""
    with using_workers(max(1, jobs)):
        yield from pool.in_order(tasks, work, jobs, scheduler)
