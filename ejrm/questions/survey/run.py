"""Running a survey: each file in a process that can be killed, here or on a Dask cluster."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from ejrm.explore.pool import WorkerLostError, as_they_end
from ejrm.explore.workers import in_order
from ejrm.formats.text import read_bytes
from ejrm.model.errors import InputError, at
from ejrm.questions.survey.one_file import examine, open_rows, stopped
from ejrm.questions.survey.rows import SurveyRow, SurveySettings
from ejrm.support.processes import how_it_ended
from ejrm.support.work_limit import WorkLimit

# Work that looks at the clock has so long after the limit to hand in what it has decided.
_SECONDS_TO_STOP = 0.5
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from ejrm.questions.survey.run import serve; serve()"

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
    with closing(_here(files, plan, jobs) if scheduler is None else _away(files, plan, scheduler)) as endings:
        for position, rows in endings:
            done[position] = rows
            on_file(files[position])
    return [row for position in range(len(files)) for row in done[position]]


def _here(files: Sequence[str], plan: SurveySettings, jobs: int) -> Finished:
    tasks = (partial(examine, file, plan) for file in files)
    seconds = None if plan.seconds is None else plan.seconds + _SECONDS_TO_STOP
    with closing(as_they_end(tasks, jobs, seconds_each=seconds)) as endings:
        for ended in endings:
            latest = {row.rule: (row, False) for row in open_rows(files[ended.position], plan)}
            latest |= {row.rule: (row, finished) for row, finished in ended.parts}
            error = ended.error
            rows = [
                row if finished or not error else stopped(row, error) for row, finished in latest.values()
            ]
            yield ended.position, rows


def _failed(file: str, plan: SurveySettings, error: InputError) -> list[SurveyRow]:
    return [stopped(row, error) for row in open_rows(file, plan)]


def _away(files: Sequence[str], plan: SurveySettings, scheduler: str) -> Finished:
    """Workers need not share our file system, so each gets the contents of its file."""
    weights = plan.reading.get("weights")
    with at(file=weights):
        weights_data = None if weights is None else read_bytes(weights)

    def tasks() -> Iterator[Callable[[], list[SurveyRow]]]:
        for file in files:
            try:
                yield partial(_from_contents, file, read_bytes(file), weights_data, plan)
            except InputError as error:
                yield partial(_failed, file, plan, error)

    position = 0
    try:
        with closing(in_order(tasks(), WorkLimit(), scheduler=scheduler)) as results:
            for rows in results:
                yield position, rows
                position += 1
    except WorkerLostError as error:
        for left in range(position, len(files)):
            yield left, _failed(files[left], plan, error)


def _from_contents(
    file: str, data: bytes, weights_data: bytes | None, plan: SurveySettings
) -> list[SurveyRow]:
    """On a Dask worker, whose threads cannot be killed and which may not use multiprocessing."""
    with TemporaryDirectory(prefix="ejrm-") as folder:
        copy, weights = Path(folder, "file", Path(file).name), Path(folder, "weights.dat")
        copy.parent.mkdir()
        copy.write_bytes(data)
        sent = plan
        if weights_data is not None:
            weights.write_bytes(weights_data)
            sent = replace(plan, reading={**plan.reading, "weights": str(weights)})
        done = subprocess.run(
            [sys.executable, "-c", _SERVE, *map(os.fspath, sys.path)],
            input=pickle.dumps((str(copy), sent)),
            stdout=subprocess.PIPE,
            check=False,
        )
    if done.returncode:
        return _failed(file, plan, WorkerLostError(f"a worker process {how_it_ended(done.returncode)}"))

    def renamed(message: str) -> str:
        return message.replace(str(copy), file).replace(str(weights), str(plan.reading.get("weights")))

    return [
        replace(
            row, file=file, error=row.error and renamed(row.error), warnings=tuple(map(renamed, row.warnings))
        )
        for row in pickle.loads(done.stdout)
    ]


def serve() -> None:
    """The other end of `_from_contents`."""
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that a library prints may mix with the answer.
    file, plan = pickle.load(sys.stdin.buffer)
    with answer:
        answer.write(pickle.dumps(survey([file], plan)))
