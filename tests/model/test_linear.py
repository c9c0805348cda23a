"""The exact simplex method, against its own certificates and against scipy."""

from operator import mul

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from ejrm.model.errors import InputError
from ejrm.model.linear import Infeasible, Simplex, UnboundedError, maximise, solve

NUMBERS = st.builds(fmpq, st.integers(-2, 3), st.sampled_from([1, 1, 2, 3]))


@st.composite
def programs(draw):
    """Small numbers, so that many are degenerate. The last row keeps them bounded."""
    width = draw(st.integers(1, 4))
    vectors = st.lists(NUMBERS, min_size=width, max_size=width)
    rows = draw(st.lists(st.tuples(vectors, NUMBERS), max_size=5))
    rows += [([-a for a in row], -bound) for row, bound in rows[: draw(st.integers(0, 2))]]
    return draw(vectors), [*rows, ([1] * width, 5)]


def dot(left, right):
    return sum(map(mul, left, right))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(programs())
def test_each_answer_has_a_certificate_and_agrees_with_scipy(program):
    objective, rows = program
    matrix, bounds = zip(*rows)
    answer = solve(objective, rows)
    floats = [[float(a) for a in row] for row in (objective, bounds, *matrix)]
    theirs = linprog([-cost for cost in floats[0]], floats[2:], floats[1])
    if isinstance(answer, Infeasible):
        assert min(answer.multipliers) >= 0 > dot(answer.multipliers, bounds)
        assert all(dot(answer.multipliers, column) >= 0 for column in zip(*matrix))
        assert theirs.status == 2
        assert maximise(objective, rows) is None
    else:
        assert min(answer.point + answer.duals) >= 0
        assert all(dot(row, answer.point) <= bound for row, bound in rows)
        assert all(dot(answer.duals, column) >= cost for column, cost in zip(zip(*matrix), objective))
        assert dot(objective, answer.point) == answer.value == dot(answer.duals, bounds)
        assert float(answer.value) == pytest.approx(-theirs.fun, abs=1e-7)


def test_beales_cycling_example_ends():
    rows = [(["1/4", -8, -1, 9], 0), (["1/2", -12, "-1/2", 3], 0), ([0, 0, 1, 0], 1)]
    pivots = iter(range(20))
    assert maximise(["3/4", -20, "1/2", -6], rows, pivots.__next__).value == fmpq(5, 4)
    assert next(pivots) > 0


def test_a_gap_too_small_for_floats_is_infeasible():
    assert maximise([1], [([1], 1), ([-1], -1 - fmpq(1, 10**40))]) is None


def test_programs_without_rows_or_variables():
    assert maximise([], []).value == maximise([-1], []).value == maximise([], [([], 0)]).value == 0
    assert maximise([], [([], -1)]) is None


def test_unbounded_and_malformed_programs_raise():
    with pytest.raises(UnboundedError):
        maximise([1, 0], [([1, -1], 1)])
    with pytest.raises(ValueError, match="one coefficient"):
        maximise([1, 1], [([1], 1), ([1, 1, 1], 1)])
    with pytest.raises(InputError, match="float"):
        maximise([0.5], [([1], 1)])


def test_ties_in_the_ratio_test_follow_the_perturbations_and_then_the_unit_vectors():
    for perturbations, row in (([], 1), ([[0, 1, 0]], 0), ([[1, 2, 0], [-1, 0, 0]], 0)):
        simplex = Simplex([fmpq(2), fmpq(4), fmpq(3)], perturbations=perturbations)
        simplex.enter(3, [1, 2, 1])
        assert simplex.basis.index(3) == row


def test_variables_stop_at_their_upper_bounds():
    simplex = Simplex([fmpq(5)])
    assert simplex.enter(1, [2], upper=fmpq(1)) == 1
    assert (simplex.basis, simplex.values) == ([0], [3])
    assert simplex.enter(2, [2], upper=fmpq(2)) is None
    assert simplex.enter(3, [-3]) == 2
    assert (simplex.basis, simplex.values) == ([3], [fmpq(1, 3)])
