"""Linear programs in floats, by HiGHS. Its answers are proposals, which callers check exactly."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from ejrm.support.work_limit import WorkLimit


class Constraint(NamedTuple):
    """lower <= the sum of coefficient * x[variable] <= upper."""

    coefficients: Mapping[int, float]
    lower: float = -math.inf
    upper: float = math.inf


class FloatSolution(NamedTuple):
    """Where HiGHS stopped. After a failure the numbers are arbitrary, but finite and complete."""

    optimal: bool
    point: list[float]
    duals: list[float]


class FloatProgram:
    """Minimise costs . x over x >= 0. Each solution starts from the basis of the one before."""

    def __init__(self, costs: Sequence[float], rows: Sequence[Constraint], **options: str) -> None:
        import highspy

        self._library: Any = highspy  # Its own annotations are incomplete.
        self._highs = highs = self._library.Highs()
        self._width, self._height = len(costs), 0
        for name, value in {"output_flag": False, **options}.items():
            highs.setOptionValue(name, value)
        highs.addVars(len(costs), [0.0] * len(costs), [math.inf] * len(costs))
        highs.changeColsCost(len(costs), list(range(len(costs))), costs)
        self.add_rows(rows)

    def add_rows(self, rows: Sequence[Constraint]) -> None:
        self._height += len(rows)
        coefficients, lower, upper = zip(*rows)
        *starts, entries = accumulate(map(len, coefficients), initial=0)
        variables = [variable for row in coefficients for variable in row]
        values = [value for row in coefficients for value in row.values()]
        self._highs.addRows(len(rows), lower, upper, entries, starts, variables, values)

    def set_bounds(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        self._highs.changeColsBounds(self._width, list(range(self._width)), lower, upper)

    def solve(self, work: WorkLimit) -> FloatSolution:
        """Raises `WorkLimitError` if time is up. Any other failure only gives a poor proposal."""
        highs = self._highs
        if (seconds := work.remaining()) is not None:
            # The limit applies to the time of all runs together.
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        work.check()
        solution = highs.getSolution()
        return FloatSolution(
            highs.getModelStatus() == self._library.HighsModelStatus.kOptimal,
            _finite(solution.col_value, self._width),
            _finite(solution.row_dual, self._height),
        )

    def active_rows(self) -> list[int]:
        """The rows that the last basis holds at a bound."""
        basic = self._library.HighsBasisStatus.kBasic
        return [row for row, status in enumerate(self._highs.getBasis().row_status) if status != basic]


def _finite(values: Sequence[float], size: int) -> list[float]:
    return [value if math.isfinite(value) else 0.0 for value in values[:size]] + [0.0] * (size - len(values))
