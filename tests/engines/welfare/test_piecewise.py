"""The bounded-variable method for piecewise-linear functions, against the same program written out."""

from random import Random

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from ejrm.engines.welfare.piecewise import Breakpoint, maximise, maximise_with_lines
from ejrm.model import linear
from ejrm.support.work_limit import WorkLimit


def written_out(caps, breakpoints, objectives):
    """A variable for the excess at each breakpoint. Each optimum is a constraint for the next objective."""
    size, extra = len(caps), len(breakpoints)
    rows = [(linear.unit_vector(cell, size + extra), cap) for cell, cap in enumerate(caps)]
    for number, (cells, sign, level, _) in enumerate(breakpoints):
        excess = [-unit for unit in linear.unit_vector(number, extra)]
        rows.append(([sign * (cell in cells) for cell in range(size)] + excess, sign * level))
    penalties = [-weight for *_, weight in breakpoints]
    for objective in objectives:
        costs, penalties = [*objective, *penalties], [0] * extra
        best = linear.maximise(costs, rows)
        rows.append(([-cost for cost in costs], -best.value))
    return list(best.point[:size])


@given(st.integers(0, 10**6))
def test_the_lexicographic_optimum_with_any_lines_and_with_none(seed):
    random = Random(seed)
    size, count = random.randint(1, 4), random.randint(0, 9)
    caps = [fmpq(random.randint(1, 4), 2) for _ in range(size)]
    breakpoints = [
        Breakpoint(
            tuple(random.sample(range(size), random.randint(1, size))),
            random.choice([1, 1, -1]),
            fmpq(random.randint(0, 4), 2),
            fmpq(random.randint(1, 4), 2),
        )
        for _ in range(count)
    ]
    objectives = [[random.randint(-1, 3) for _ in caps], [random.randint(-1, 1) for _ in caps]]
    objectives += [linear.unit_vector(cell, size) for cell in range(size)]
    lines = {number: fmpq(random.randint(-1, 3), 2) for number in random.sample(range(count), count // 2)}
    expected = written_out(caps, breakpoints, objectives)
    assert maximise(caps, breakpoints, objectives, WorkLimit()) == expected
    assert maximise_with_lines(caps, breakpoints, objectives, lines, WorkLimit()) == expected
