"""Workers that die, overrun or cannot load their task, under each way of starting them."""

import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import pytest

import ejrm
from ejrm.definitions.rule import rule
from ejrm.definitions.user_axiom import axiom
from ejrm.questions.jobs import in_order
from ejrm.support.pool import as_completed
from ejrm.support.processes import forked, spawned
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from ejrm.support.worker import Worker, WorkerLostError
from tests.locations import ROOT


@pytest.fixture(params=[m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def start_method(request):
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


def exits(_):
    os._exit(7)


def is_killed(_):
    os.kill(os.getpid(), signal.SIGTERM)


def cannot_tell(*_):
    raise ejrm.UndecidedError


def test_only_the_task_that_dies_or_overruns_fails(start_method):
    tasks = [partial(time.sleep, 600), partial(os._exit, 7), partial(int, "x"), partial(abs, -4)]
    ended = [one for _, one, _ in sorted(as_completed(tasks * 2, WorkLimit(), 2, seconds_each=0.5))]
    assert [type(one.error) for one in ended] == [WorkLimitError, WorkerLostError, ValueError, type(None)] * 2
    assert ended[7].result() == 4


@pytest.mark.parametrize(("dying", "message"), [(exits, "exited with code 7"), (is_killed, "signal 15")])
def test_a_lost_worker_is_an_error(start_method, dying, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search(dying, "jr", jobs=2, time_limit=100)


def test_processes_give_the_result_of_one(start_method):
    assert ejrm.search("mes", "ejr-m", cases=700, jobs=2) == ejrm.search("mes", "ejr-m", cases=700)


def test_reproduce_on_processes(start_method, command):
    arguments = ("reproduce", "prop-3.2", "--jobs")
    result = command(*arguments, 2)
    assert (result.returncode, result.stdout) == (0, command(*arguments, 1).stdout)


SCRIPT = """
import functools, multiprocessing, sys
from ejrm.support.pool import in_order
from ejrm.support.work_limit import WorkLimit
print("ran")
multiprocessing.set_start_method(sys.argv[1])
@functools.cache
def factorial(n): return n * factorial(n - 1) if n else 1
class Box:
    def value(self): return factorial(4)
method = Box.value
box, number = in_order([Box, lambda: Box().value()], WorkLimit(), 2)
print(type(box) is Box, Box.value is method, number)
"""


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
@pytest.mark.parametrize("source", [["-c", SCRIPT], ["script.py"]], ids=["notebook", "script"])
def test_the_main_module_runs_once_and_keeps_its_classes(folder, source, method):
    (folder / "script.py").write_text(SCRIPT)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    options = {"capture_output": True, "text": True, "timeout": 120, "env": environment}
    done = subprocess.run([sys.executable, *source, method], check=False, **options)
    assert (done.stdout, done.stderr) == ("ran\nTrue True 24\n", "")


@pytest.fixture
def from_a_deleted_file(folder):
    (file := folder / "own.py").write_text("STEP = 3\ndef more(n): return n + STEP")
    function = runpy.run_path(str(file), run_name="own")["more"]
    file.unlink()
    return function


def test_a_function_from_a_file_needs_no_file(from_a_deleted_file, start_method):
    assert list(in_order([partial(from_a_deleted_file, n) for n in range(3)], WorkLimit(), 2)) == [3, 4, 5]


ORPHAN = """
import sys
from ejrm.support import processes
from ejrm.support import worker
def busy():
    print("busy", flush=True)
    sum(range(10**11))
start = processes.ForkServer(int).forked if sys.argv[1] == "server" else getattr(processes, sys.argv[1])
worker.Worker(start).run(busy)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, a call into C delays the end")
@pytest.mark.parametrize("start", ["forked", "spawned", "server"])
def test_a_busy_worker_ends_with_its_killed_parent(start):
    with subprocess.Popen([sys.executable, "-c", ORPHAN, start], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"busy\n"
        parent.kill()
        # The worker holds this pipe too.
        assert parent.communicate(timeout=30)[0] == b""


def test_a_users_records_reach_a_new_interpreter():
    least = 1
    served = axiom("served")(lambda group: max(group.utilities) >= least)
    nothing = rule("nothing")(lambda instance: ejrm.Bundle())
    instance = ejrm.Instance(alpha=1, goods=["a"], agents=[ejrm.Agent(["a"])])
    worker = Worker(spawned)
    ended = worker.run(partial(ejrm.check_rule, instance, nothing, [served]))
    worker.kill()
    assert ended.result().verdicts["served"].status == "violated"


def test_what_cannot_be_sent_is_bad_input():
    lock = threading.Lock()
    with pytest.raises(ejrm.InputError, match=r"cannot be sent.*lock"):
        list(in_order([lambda: lock.locked()], WorkLimit(), 2))


@pytest.mark.parametrize("start", [forked, spawned] if hasattr(os, "fork") else [spawned])
def test_an_unwanted_task_is_killed_and_keeps_its_parts(start):
    def task():
        yield "first"
        time.sleep(600)

    worker = Worker(start)
    assert isinstance(worker.run(task, wanted=lambda: not worker.parts).error, WorkLimitError)
    assert worker.parts == ["first"]
    with pytest.raises(OSError):  # noqa: PT011
        os.kill(worker.pid, 0)


@pytest.mark.slow
def test_dask_runs_a_users_function_and_reports_a_lost_worker(from_a_deleted_file):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(
        n_workers=1, scheduler_kwargs={"allowed_failures": 0}, **options
    ) as cluster:
        address, tasks = cluster.scheduler_address, [partial(from_a_deleted_file, n) for n in range(9)]
        assert list(in_order(tasks, WorkLimit(), scheduler=address)) == list(range(3, 12))
        with pytest.raises(ejrm.InputError, match="Dask"):
            ejrm.search(exits, "jr", cases=1, scheduler=address)


@pytest.mark.parametrize(
    "arguments", [{"time_limit": 0}, {"time_limit": 0, "jobs": 2}, {"axiom": cannot_tell, "cases": 20}]
)
def test_no_decided_case_is_no_result(arguments):
    with pytest.raises(ejrm.UndecidedError):
        ejrm.search("mes", **arguments)
