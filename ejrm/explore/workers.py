"""Running tasks in order, in this process, in local processes or on a Dask cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from typing import Any, TypeVar

from ejrm.explore.pool import Ended, WorkerLostError, as_they_end, run_packed, unpacked
from ejrm.model.errors import InputError, quoted
from ejrm.support.work_limit import WorkLimit

Result = TypeVar("Result")

_TASKS_AHEAD = 3
# A cluster may still be starting its workers, or restarting one.
_SECONDS_FOR_FIRST_WORKER, _SECONDS_FOR_RESTART = 60, 5


def in_order(
    tasks: Iterable[Callable[[], Result]], work: WorkLimit, jobs: int = 1, scheduler: str | None = None
) -> Generator[Result, None, None]:
    """Each task's result, in the tasks' order, whoever computes it. Closing the iterator stops the workers.

    A lost worker raises WorkerLostError.
    """
    if scheduler is not None:
        yield from _on_cluster(tasks, work, scheduler)
    elif jobs > 1:
        yield from _on_processes(tasks, work, jobs)
    else:
        yield from (task() for task in tasks)


def _on_processes(tasks: Iterable[Callable[[], Result]], work: WorkLimit, jobs: int) -> Iterator[Result]:
    early: dict[int, Ended[Result]] = {}
    turn = 0
    with closing(as_they_end(tasks, jobs, work=work)) as endings:
        for ended in endings:
            if isinstance(ended.error, WorkerLostError):
                raise ended.error
            early[ended.position] = ended
            while turn in early:
                yield early.pop(turn).result()
                turn += 1


def _on_cluster(tasks: Iterable[Callable[[], Result]], work: WorkLimit, address: str) -> Iterator[Result]:
    try:
        from distributed import Client
        from distributed.protocol.pickle import dumps
    except ImportError:
        raise InputError('--scheduler needs Dask: run pip install ".[dask]" in a clone of ejrm') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot use the Dask scheduler at {quoted(address)}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        patience = _SECONDS_FOR_RESTART if threads else _SECONDS_FOR_FIRST_WORKER
        waiting: deque[Any] = deque()
        for task in tasks:
            waiting.append(client.submit(run_packed, dumps(task), pure=False))
            if len(waiting) > _TASKS_AHEAD * max(1, threads):
                yield _awaited(client, waiting.popleft(), work, patience).result()
                patience = _SECONDS_FOR_RESTART
        while waiting:
            yield _awaited(client, waiting.popleft(), work, patience).result()
            patience = _SECONDS_FOR_RESTART


def _awaited(client: Any, future: Any, work: WorkLimit, patience: float) -> Ended[Any]:
    """Dask moves a dead worker's task to another, but waits for ever when none is left."""
    from distributed import KilledWorker

    deserted = WorkLimit(patience)
    try:
        while deserted.remaining():
            work.check()
            with suppress(TimeoutError):
                return unpacked(0, future.result(0.2))
            if client.status != "running":
                raise CancelledError
            if client.nthreads():
                deserted = WorkLimit(_SECONDS_FOR_RESTART)
    except KilledWorker:
        raise WorkerLostError("a task killed each Dask worker that ran it") from None
    except (CancelledError, OSError):
        raise WorkerLostError("the Dask scheduler was lost, or cancelled the work") from None
    except ImportError as error:
        raise WorkerLostError(f"a Dask worker could not load its task: {error}") from None
    work.check()
    raise WorkerLostError("the Dask cluster has no worker left")
