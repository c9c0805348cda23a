"""Exact linear programming, by the revised simplex method with the lexicographic rule.

The rule solves the program as if e, e^2, e^3, ... were added to the bounds of the rows, for an infinitesimal e.
Then no basic variable is ever 0, so each pivot improves the objective and no basis comes twice.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from operator import mul

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from ejrm.model.numbers import ZERO, Number, exact

# The coefficients a and the bound b of a.x <= b.
Constraint = tuple[Sequence[Number], Number]


@dataclass(frozen=True)
class Solution:
    """An optimal point. The duals y >= 0, one for each row, prove it: y.A >= objective and y.b = value."""

    value: fmpq
    point: tuple[fmpq, ...]
    duals: tuple[fmpq, ...]


@dataclass(frozen=True)
class Infeasible:
    """Farkas multipliers y >= 0, one for each row, with y.A >= 0 and y.b < 0."""

    multipliers: tuple[fmpq, ...]


class UnboundedError(ArithmeticError):
    """The objective has no maximum."""


def maximise(
    objective: Sequence[Number], rows: Iterable[Constraint], on_pivot: Callable[[], object] = lambda: None
) -> Solution | None:
    """The maximum of objective.x over x >= 0 with a.x <= b for each row (a, b), or None if there is no such x.

    >>> maximise([1, 1], [([2, 1], 2), ([1, 3], 3)])
    Solution(value=7/5, point=(3/5, 4/5), duals=(2/5, 1/5))
    """
    answer = solve(objective, rows, on_pivot)
    return answer if isinstance(answer, Solution) else None


def solve(
    objective: Sequence[Number], rows: Iterable[Constraint], on_pivot: Callable[[], object] = lambda: None
) -> Solution | Infeasible:
    """As `maximise`, with a certificate for an infeasible program too.

    >>> solve([1], [([1], 1), ([-1], -2)])
    Infeasible(multipliers=(1/2, 1/2))
    """
    rows, costs = list(rows), [exact(cost) for cost in objective]
    height, width = len(rows), len(costs)
    if any(len(coefficients) != width for coefficients, _ in rows):
        raise ValueError("each row needs one coefficient for each variable")
    bounds = [exact(bound) for _, bound in rows]
    matrix, scale = fmpq_mat(height, width, [exact(a) for row, _ in rows for a in row]).numer_denom()
    # The variables are the slacks, then x, then an artificial one that relaxes every row.
    columns = [unit_vector(row, height) for row in range(height)] + matrix.transpose().tolist()
    artificial = len(columns)
    simplex = Simplex([bound * scale for bound in bounds])

    def optimise(costs: list[fmpq]) -> list[fmpq]:
        while True:
            duals = simplex.duals([costs[variable] for variable in simplex.basis])
            prices = duals + (fmpq_mat(1, height, duals) * matrix).entries()
            reduced_costs = [cost - price for cost, price in zip(costs, prices)]
            if (best := max(reduced_costs, default=ZERO)) <= 0:
                return duals
            on_pivot()
            entering = reduced_costs.index(best)
            simplex.enter(entering, columns[entering])

    if min(bounds, default=0) < 0:
        lowest = min(reversed(range(height)), key=bounds.__getitem__)
        simplex.enter(artificial, [-1] * height, lowest)
        multipliers = optimise([ZERO] * artificial + [fmpq(-1)])
        # A feasible program stays feasible under the perturbation, and then this variable has left the basis.
        if artificial in simplex.basis:
            return Infeasible(tuple(multipliers))
    duals = optimise([ZERO] * height + costs)
    values = dict(zip(simplex.basis, simplex.values))
    point = tuple(values.get(variable, ZERO) for variable in range(height, artificial))
    return Solution(sum(map(mul, costs, point), ZERO), point, tuple(dual * scale for dual in duals))


def unit_vector(position: int, size: int) -> list[int]:
    return [int(other == position) for other in range(size)]


class Simplex:
    """A basis of A x = b, x >= 0, for integer A. The caller chooses the entering columns, so it may generate them.

    Variables are numbers. The first basis is 0, 1, 2, ..., whose columns are the unit vectors.
    """

    def __init__(self, bounds: Sequence[fmpq]) -> None:
        self.size = len(bounds)
        self.basis = list(range(self.size))
        self.values = list(bounds)
        # The inverse of the basis is adjugate / determinant, which avoids a gcd for each entry.
        self._adjugate = fmpz_mat(self.size, self.size)
        for row in range(self.size):
            self._adjugate[row, row] = 1
        self._determinant = fmpz(1)

    def duals(self, costs: Sequence[fmpq | int]) -> list[fmpq]:
        """The price of each row, given the costs of the basic variables."""
        numerators, denominator = fmpq_mat(1, self.size, costs).numer_denom()
        denominator *= self._determinant
        return [fmpq(entry, denominator) for entry in (numerators * self._adjugate).entries()]

    def enter(self, variable: int, column: Sequence[int], row: int | None = None) -> None:
        """Pivot a variable into the basis, in the row of the ratio test unless one is given."""
        rates = (self._adjugate * fmpz_mat(self.size, 1, column)).entries()
        row = self._ratio_test(rates) if row is None else row
        pivot, step = rates[row], self.values[row] / rates[row]
        self.values = [value - step * rate for value, rate in zip(self.values, rates)]
        self.values[row] = step * self._determinant
        rates[row] -= self._determinant
        pivot_row = fmpz_mat([[self._adjugate[row, place] for place in range(self.size)]])
        adjugate = self._adjugate * pivot - fmpz_mat(self.size, 1, rates) * pivot_row
        self._adjugate = adjugate / (self._determinant if pivot > 0 else -self._determinant)
        self._determinant, self.basis[row] = abs(pivot), variable

    def _ratio_test(self, rates: list[fmpz]) -> int:
        ratios = {row: self.values[row] / rate for row, rate in enumerate(rates) if rate > 0}
        if not ratios:
            raise UnboundedError("the linear program is unbounded")
        for place in range(self.size):
            least = min(ratios.values())
            tied = [row for row, ratio in ratios.items() if ratio == least]
            if len(tied) == 1:
                return tied[0]
            ratios = {row: fmpq(self._adjugate[row, place], rates[row]) for row in tied}
        return min(ratios, key=ratios.__getitem__)
