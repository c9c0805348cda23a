"""HiGHS keeps quiet, gets the time that is left, and cannot pass a failure on."""

import math
from types import SimpleNamespace

import highspy
import pytest

from ejrm.engines.highs import Constraint, FloatProgram
from ejrm.support.work_limit import WorkLimit, WorkLimitError


def program():
    return FloatProgram([1.0, 3.0], [Constraint({0: 1.0, 1: 1.0}, lower=2), Constraint({1: 1.0}, upper=5)])


def test_a_program_is_solved_again_under_new_bounds(capfd):
    ours = program()
    assert ours.solve(WorkLimit()) == (True, [2, 0], [1, 0])
    assert ours.active_rows() == [0]
    ours.set_bounds([0, 0], [1, 4])
    assert ours.solve(WorkLimit()) == (True, [1, 1], [3, 0])
    ours.set_bounds([0, 0], [1, 0])
    assert not ours.solve(WorkLimit()).optimal
    assert capfd.readouterr() == ("", "")


def test_each_run_gets_the_time_that_is_left(monkeypatch):
    limits, run = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda h: limits.append(h.getOptions().time_limit) or run(h))
    monkeypatch.setattr(highspy.Highs, "getRunTime", lambda _: 2.0)
    monkeypatch.setattr(WorkLimit, "remaining", lambda _: 7.0)
    program().solve(WorkLimit())
    assert limits == [9]


def test_no_time_is_a_time_limit():
    with pytest.raises(WorkLimitError):
        program().solve(WorkLimit(0))


def test_missing_and_infinite_numbers_become_zero(monkeypatch):
    broken = SimpleNamespace(col_value=[math.nan, math.inf], row_dual=[])
    monkeypatch.setattr(highspy.Highs, "getSolution", lambda _: broken)
    assert program().solve(WorkLimit())[1:] == ([0, 0], [0, 0])
