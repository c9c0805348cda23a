"""Running many tasks: in this process, on local workers or on a Dask cluster."""

from __future__ import annotations

import math
import pickle
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from itertools import islice
from multiprocessing.connection import wait
from typing import Any, TypeVar

from ejrm.support.processes import interrupts_held
from ejrm.support.work_limit import WorkLimit
from ejrm.support.worker import Ended, Task, Worker, WorkerError, WorkerLostError, pack, run_packed

Result = TypeVar("Result")

_TASKS_AHEAD = 3
# A cluster may still be starting its workers, or restarting one.
_SECONDS_FOR_FIRST_WORKER, _SECONDS_FOR_RESTART = 60, 5


def in_order(
    tasks: Iterable[Callable[[], Result]], work: WorkLimit, jobs: int = 1, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """Each task's result, in the tasks' order, whoever computes it. Closing the iterator stops the workers."""
    if scheduler is not None:
        yield from _on_cluster(iter(tasks), work, scheduler)
    elif jobs <= 1:
        yield from (task() for task in tasks)
    else:
        waiting: dict[int, Ended] = {}
        turn = 0
        with closing(as_completed(tasks, work, jobs)) as endings:
            for position, ended, _ in endings:
                if isinstance(ended.error, WorkerLostError):
                    raise ended.error
                waiting[position] = ended
                while turn in waiting:
                    yield waiting.pop(turn).result()
                    turn += 1


def as_completed(
    tasks: Iterable[Task], work: WorkLimit, jobs: int, seconds_each: float = math.inf
) -> Generator[tuple[int, Ended, list[Any]], None, None]:
    """Each task's position, ending and parts, from up to `jobs` workers. Closing the iterator kills them.

    A worker that dies, or spends more than `seconds_each` on a task, is replaced, and only that task fails.
    """
    numbered = enumerate(tasks)
    idle: list[Worker] = []
    busy: dict[Worker, int] = {}
    try:
        while True:
            for position, task in islice(numbered, jobs - len(busy)):
                with interrupts_held():
                    busy[worker := idle.pop() if idle else Worker()] = position
                worker.submit(task, seconds_each)
            if not busy:
                return
            work.check()
            wait([worker.pipe for worker in busy], 0.1)
            for worker in list(busy):
                if ended := worker.poll():
                    idle += [] if worker.pipe.closed else [worker]
                    yield busy.pop(worker), ended, worker.parts
    finally:
        with interrupts_held():
            for worker in (*busy, *idle):
                worker.kill()


def _on_cluster(tasks: Iterator[Task], work: WorkLimit, address: str) -> Iterator[Any]:
    try:
        from distributed import Client

        client = Client(address, timeout=10, set_as_default=False)
    except ImportError:
        raise WorkerError('--scheduler needs Dask: run pip install ".[dask]" in a clone of ejrm') from None
    except (OSError, ValueError) as error:
        raise WorkerError(f"cannot use the Dask scheduler at {address!r}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        seconds = _SECONDS_FOR_RESTART if threads else _SECONDS_FOR_FIRST_WORKER
        futures = (client.submit(run_packed, pack(task), pure=False) for task in tasks)
        waiting = deque(islice(futures, _TASKS_AHEAD * max(1, threads)))
        while waiting:
            waiting += islice(futures, 1)
            yield pickle.loads(_awaited(client, waiting.popleft(), work, seconds)).result()
            seconds = _SECONDS_FOR_RESTART


def _awaited(client: Any, future: Any, work: WorkLimit, seconds: float) -> Any:
    """Dask moves a dead worker's task to another, but waits for ever when none is left."""
    from distributed import KilledWorker

    without_workers = WorkLimit(seconds)
    try:
        while without_workers.remaining():
            work.check()
            with suppress(TimeoutError):
                return future.result(0.2)
            if client.status != "running":
                raise CancelledError
            if client.nthreads():
                without_workers = WorkLimit(_SECONDS_FOR_RESTART)
    except KilledWorker:
        raise WorkerLostError("a task killed each Dask worker that ran it") from None
    except (CancelledError, OSError):
        raise WorkerLostError("the Dask scheduler was lost, or cancelled the work") from None
    except ImportError as error:
        raise WorkerLostError(f"a Dask worker could not load its task: {error}") from None
    work.check()
    raise WorkerLostError("the Dask cluster has no worker left")
