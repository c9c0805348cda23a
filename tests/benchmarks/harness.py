"""Timing a job in a process of its own, with its peak memory and a time-out."""

import multiprocessing
import os
import re
import resource
import subprocess
import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

_REPEATS = 5
_SECONDS_OF_REPEATS = 3


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float | None = None
    answer: object = None
    # Why there is no answer: a time-out, or the peer's own error.
    failure: str | None = None

    @property
    def timed_out(self):
        return self.failure == "time-out"

    def __str__(self):
        if self.failure:
            return f"over {self.seconds:.0f} s" if self.timed_out else f"no answer ({self.failure})"
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def measure(prepare, *arguments, timeout):
    """`prepare` loads the input and returns the job to time, so each repeat starts fresh. The best one counts."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(sender, prepare, arguments))
    process.start()
    sender.close()
    runs = []
    try:
        while receiver.recv() == "starting":
            if not receiver.poll(timeout):
                return Measurement(timeout, failure="time-out")
            runs.append(receiver.recv())
    finally:
        process.kill()
        process.join()
    return Measurement(min(run.seconds for run in runs), runs[0].megabytes, runs[0].answer, runs[0].failure)


def measure_process(*arguments, repeats=_REPEATS):
    """A whole Python process; the answer is its exit code. Its memory is never shown below this process's."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        runs.append(Measurement(time.perf_counter() - start, _megabytes(usage), process.returncode))
    return min(runs, key=lambda run: run.seconds)


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(title, *columns):
    print(f"\n### {title}\n")
    print_row(*columns)
    print_row(*["---"] * len(columns))


def _work(sender, prepare, arguments):
    warnings.simplefilter("ignore")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Solvers print banners.
    began = time.perf_counter()
    for _ in range(_REPEATS):
        job = prepare(*arguments)
        sender.send("starting")
        start = time.perf_counter()
        try:
            answer, failure = job(), None
        except Exception as error:
            answer, failure = None, str(error).split(";")[0][:60]
        seconds = time.perf_counter() - start
        sender.send(Measurement(seconds, _own_peak(), answer, failure))
        del job
        if failure or time.perf_counter() - began > _SECONDS_OF_REPEATS + 3 * (seconds < 1):
            break
    sender.send("done")


def _own_peak():
    """On Linux the usual counter starts at the parent's size, so the kernel's own figure is read instead."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 2**10
    return _megabytes(resource.getrusage(resource.RUSAGE_SELF))


def _megabytes(usage):
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
