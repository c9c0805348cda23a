"""Workers that die, overrun or cannot load their task, under each way of starting them."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

import ejrm
from ejrm.explore.pool import WorkerLostError, as_they_end
from ejrm.support.work_limit import WorkLimitError
from tests.locations import ROOT


@pytest.fixture(params=[m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def start_method(request):
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method(request.param, force=True)
    yield
    multiprocessing.set_start_method(before, force=True)
    assert not multiprocessing.active_children()


def exits(_):
    os._exit(7)


def is_killed(_):
    os.kill(os.getpid(), signal.SIGTERM)


def cannot_tell(*_):
    raise ejrm.UndecidedError


def test_only_the_task_that_dies_or_overruns_fails(start_method):
    tasks = [partial(time.sleep, 600), partial(os._exit, 7), partial(int, "x"), partial(abs, -4)]
    ended = sorted(as_they_end(tasks * 2, 2, seconds_each=0.5), key=lambda one: one.position)
    assert [type(one.error) for one in ended] == [WorkLimitError, WorkerLostError, ValueError, type(None)] * 2
    assert ended[7].result() == 4


@pytest.mark.parametrize(("rule", "message"), [(exits, "exited with code 7"), (is_killed, "signal 15")])
def test_a_lost_worker_is_an_error(start_method, rule, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search(rule, "jr", jobs=2, time_limit=100)


@pytest.mark.parametrize("cases", [150, 700])
def test_processes_give_the_result_of_one(start_method, cases):
    assert ejrm.search("mes", "ejr-m", cases=cases, jobs=2) == ejrm.search("mes", "ejr-m", cases=cases)


def test_reproduce_on_processes(start_method, command):
    arguments = ("reproduce", "prop-3.2", "--jobs")
    result = command(*arguments, 2)
    assert (result.returncode, result.stdout) == (0, command(*arguments, 1).stdout)


SCRIPT = """
import multiprocessing, ejrm
multiprocessing.set_start_method("spawn", force=True)
def rule(instance): return ejrm.Bundle()
ejrm.search(rule, "jr", cases=10, jobs=2)
"""


@pytest.mark.parametrize(("source", "hint"), [(["-c", SCRIPT], "notebook"), (["script.py"], "__main__")])
def test_a_rule_that_spawned_workers_cannot_load(folder, source, hint):
    (folder / "script.py").write_text(SCRIPT)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    options = {"capture_output": True, "text": True, "timeout": 120, "env": environment}
    last = subprocess.run([sys.executable, *source], check=False, **options).stderr.splitlines()[-1]
    assert "WorkerLostError" in last
    assert hint in last


@pytest.mark.slow
def test_a_task_that_kills_dask_workers():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=1, scheduler_kwargs={"allowed_failures": 0}, **options) as cluster,
        pytest.raises(WorkerLostError, match="Dask"),
    ):
        ejrm.search(exits, "jr", cases=1, scheduler=cluster.scheduler_address)


@pytest.mark.parametrize(
    "arguments", [{"time_limit": 0}, {"time_limit": 0, "jobs": 2}, {"axiom": cannot_tell, "cases": 20}]
)
def test_no_decided_case_is_no_result(arguments):
    with pytest.raises(ejrm.UndecidedError):
        ejrm.search("mes", **arguments)
