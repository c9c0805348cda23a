"""Running a survey: each file in a process that can be killed, here or on a Dask cluster."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from ejrm.formats.text import read_bytes
from ejrm.model.errors import InputError, at
from ejrm.questions.jobs import using_workers
from ejrm.questions.survey.one_file import examine, open_rows, stopped
from ejrm.questions.survey.rows import SurveyRow, SurveySettings
from ejrm.support.pool import as_completed, in_order
from ejrm.support.processes import spawned
from ejrm.support.work_limit import WorkLimit
from ejrm.support.worker import Worker, WorkerLostError

# Work that looks at the clock has so long after the limit to hand in what it has decided.
_SECONDS_TO_STOP = 0.5

Finished = Generator[tuple[int, list[SurveyRow]], None, None]


def survey(
    files: Sequence[str],
    plan: SurveySettings,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    on_file: Callable[[str], None] = lambda file: None,
) -> list[SurveyRow]:
    """A row for each file and rule, in that order. `on_file` hears of each file as it is done."""
    done = {}
    endings = _locally(files, plan, jobs) if scheduler is None else _on_cluster(files, plan, scheduler)
    with using_workers(jobs), closing(endings):
        for position, rows in endings:
            done[position] = rows
            on_file(files[position])
    return [row for position in range(len(files)) for row in done[position]]


def _locally(files: Sequence[str], plan: SurveySettings, jobs: int) -> Finished:
    tasks = (partial(examine, file, plan) for file in files)
    with closing(as_completed(tasks, WorkLimit(), jobs, _seconds(plan))) as endings:
        for position, ended, parts in endings:
            yield position, _rows(files[position], plan, ended.error, parts)


def _seconds(plan: SurveySettings) -> float:
    return math.inf if plan.seconds is None else plan.seconds + _SECONDS_TO_STOP


def _rows(
    file: str, plan: SurveySettings, error: Exception | None, parts: Sequence[tuple[SurveyRow, bool]] = ()
) -> list[SurveyRow]:
    """The last row that `examine` yielded for each rule. `error` ends those that were not finished."""
    latest = {row.rule: (row, False) for row in open_rows(file, plan)}
    latest |= {row.rule: (row, finished) for row, finished in parts}
    error = InputError(str(error)) if isinstance(error, WorkerLostError) else error
    return [row if finished or not error else stopped(row, error) for row, finished in latest.values()]


def _on_cluster(files: Sequence[str], plan: SurveySettings, scheduler: str) -> Finished:
    """Workers need not share our file system, so each gets the contents of its file."""
    weights = plan.reading.get("weights")
    with at(file=weights):
        weights_data = None if weights is None else read_bytes(weights)

    def tasks() -> Iterator[Callable[[], list[SurveyRow]]]:
        for file in files:
            try:
                yield partial(_from_contents, file, read_bytes(file), weights_data, plan)
            except InputError as error:
                yield partial(_rows, file, plan, error)

    position = 0
    try:
        with closing(in_order(tasks(), WorkLimit(), scheduler=scheduler)) as results:
            for rows in results:
                yield position, rows
                position += 1
    except WorkerLostError as error:
        for left in range(position, len(files)):
            yield left, _rows(files[left], plan, error)


def _from_contents(
    file: str, data: bytes, weights_data: bytes | None, plan: SurveySettings
) -> list[SurveyRow]:
    """On a Dask worker, whose threads can neither be killed nor fork safely."""
    with TemporaryDirectory(prefix="ejrm-") as folder:
        copy, weights = Path(folder, "file", Path(file).name), Path(folder, "weights.dat")
        copy.parent.mkdir()
        copy.write_bytes(data)
        sent = plan
        if weights_data is not None:
            weights.write_bytes(weights_data)
            sent = replace(plan, reading={**plan.reading, "weights": str(weights)})
        worker = Worker(spawned)
        try:
            ended = worker.run(partial(examine, str(copy), sent), _seconds(plan))
        finally:
            worker.kill()

    def renamed(message: str) -> str:
        return message.replace(str(copy), file).replace(str(weights), str(plan.reading.get("weights")))

    return [
        replace(
            row, file=file, error=row.error and renamed(row.error), warnings=tuple(map(renamed, row.warnings))
        )
        for row in _rows(str(copy), plan, ended.error, worker.parts)
    ]
