"""Symbolic numbers, and what cannot be followed."""

import itertools
from fractions import Fraction

import pytest
from flint import fmpq
from sympy import Rational

from ejrm.engines.symbolic.numbers import at_most, below, unknown, value_in
from ejrm.engines.symbolic.paths import Paths
from ejrm.support.work_limit import UndecidedError, WorkLimit


@pytest.fixture
def x():
    number = unknown(Paths(WorkLimit()), "x")
    number.paths.assume(below(0, number), at_most(number, 3))
    return number


@pytest.mark.parametrize("half", [Fraction(1, 2), fmpq(1, 2), Rational(1, 2)])
def test_each_path_agrees_with_ordinary_numbers(x, half):
    def function(x, half):
        return half < x, half == x, half - x >= -1, half / x > x * half, int(half + x), x.is_integer

    found = list(x.paths.explore(lambda: function(x, half)))
    for path in found:
        assert path.value == function(value_in(path.model, x), Rational(1, 2))
    assert {path.value for path in found} == {function(Rational(k, 4), Rational(1, 2)) for k in range(1, 13)}


def test_a_negative_denominator_turns_a_comparison(x):
    assert {path.value for path in x.paths.explore(lambda: x != 1 and (x > 1, 1 / (x - 1) > 0))} == {
        False,
        (True, True),
        (False, False),
    }


def swallowing(x):
    try:
        return float(x) > 0
    except BaseException:
        return True


@pytest.mark.parametrize(
    "function", [float, hash, str, round, swallowing, lambda x: x.p, lambda x: x < 0.5, lambda x: x / (x - x)]
)
def test_what_is_not_exact_is_undecided(x, function):
    (path,) = x.paths.explore(lambda: function(x))
    assert path.value is None
    assert "cannot be followed exactly" in path.reason


def test_a_function_that_changes_is_noticed(x):
    calls = itertools.count(1)
    with pytest.raises(UndecidedError, match="different steps"):
        list(x.paths.explore(lambda: x < next(calls)))
