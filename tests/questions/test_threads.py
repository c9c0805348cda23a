"""Threads give the results of one thread, and leave global settings as they were."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from flint import ctx

import ejrm
from ejrm.support.global_state import precision, without_collection
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.locations import SAMPLES


def solved(instance, rule, gap):
    return ejrm.solve(instance.replace(), rule, gap=gap).to_dict()


def test_threads_agree_with_one_thread():
    instance = ejrm.load(SAMPLES / "mixed.yaml")
    tasks = [partial(solved, instance, rule, gap) for rule in ("pav", "mnw") for gap in ("1e-5", "1e-80")]
    tasks += [partial(ejrm.harmonic, "1/3", digits) for digits in range(5, 300, 15)]
    before, interval = ctx.prec, sys.getswitchinterval()
    expected = [task() for task in tasks]
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(lambda task: task(), tasks * 10)) == expected * 10
    finally:
        sys.setswitchinterval(interval)
    assert (ctx.prec, gc.isenabled()) == (before, True)


def test_settings_are_restored_after_an_error():
    before = ctx.prec
    with pytest.raises(WorkLimitError), without_collection(), precision(999):
        WorkLimit(0).check()
    assert (ctx.prec, gc.isenabled()) == (before, True)


def test_a_waiting_thread_keeps_its_time_limit():
    def wait():
        with precision(64, WorkLimit(0)):
            pass

    with ThreadPoolExecutor(1) as pool, precision(999):
        assert isinstance(pool.submit(wait).exception(60), WorkLimitError)
