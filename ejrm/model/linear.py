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
            numerators, denominator = simplex.duals([costs[variable] for variable in simplex.basis])
            duals = [fmpq(numerator, denominator) for numerator in numerators]
            prices = duals + (fmpq_mat(1, height, duals) * matrix).entries()
            reduced_costs = [cost - price for cost, price in zip(costs, prices)]
            if (best := max(reduced_costs, default=ZERO)) <= 0:
                return duals
            on_pivot()
            entering = reduced_costs.index(best)
            simplex.enter(entering, columns[entering])

    if min(bounds, default=0) < 0:
        lowest = min(reversed(range(height)), key=bounds.__getitem__)
        simplex.enter(artificial, [-1] * height, row=lowest)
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

    Variables are numbers. The first basis is 0, 1, 2, ..., whose columns are the unit vectors times `signs`.
    Each of the `perturbations` is added to b infinitesimally, before those of the lexicographic rule.
    """

    def __init__(
        self, bounds: Sequence[fmpq], signs: Sequence[int] = (), perturbations: Sequence[Sequence[int]] = ()
    ) -> None:
        self.size, self._offset = len(bounds), len(perturbations)
        signs = signs or [1] * self.size
        self.basis = list(range(self.size))
        self.values = list(map(mul, signs, bounds))
        self._upper_bounds: dict[int, fmpq | None] = {}
        # The perturbations and the identity, times the inverse of the basis. The determinant keeps it in integers.
        self._tableau = fmpz_mat(self.size, self._offset + self.size)
        self._determinant = fmpz(1)
        for row, sign in enumerate(signs):
            self._tableau[row, self._offset + row] = sign
            for place, perturbation in enumerate(perturbations):
                self._tableau[row, place] = sign * perturbation[row]

    def duals(self, costs: Sequence[fmpq | int]) -> tuple[list[fmpz], fmpz]:
        """The price of each row, given the costs of the basic variables: numerators, and a positive denominator."""
        numerators, denominator = fmpq_mat(1, self.size, costs).numer_denom()
        return (numerators * self._tableau).entries()[self._offset :], denominator * self._determinant

    def enter(
        self,
        variable: int,
        column: Sequence[int | fmpz],
        *,
        upper: fmpq | None = None,
        row: int | None = None,
    ) -> int | None:
        """Raise a variable until the ratio test stops it, or until the basic variable of `row` is 0.

        Returns the variable that reached its `upper` bound, if one did. From then on its number stands for
        upper - x, so the caller must negate its column and its cost.
        """
        padded = fmpz_mat(self._offset + self.size, 1, [*[0] * self._offset, *column])
        rates = (self._tableau * padded).entries()
        if row is None:
            row, step = self._ratio_test(rates, upper)
            at_upper = variable if row is None else self.basis[row] if rates[row] < 0 else None
        else:
            step, at_upper = self.values[row] / rates[row], None
        self.values = [value - step * rate if rate else value for value, rate in zip(self.values, rates)]
        if row is not None:
            self.basis[row], self.values[row] = variable, step * self._determinant
            self._upper_bounds[variable] = upper
            self._pivot(row, rates)
        return at_upper

    def _pivot(self, row: int, rates: list[fmpz]) -> None:
        pivot = rates[row]
        rates[row] -= self._determinant
        pivot_row = fmpz_mat([[self._tableau[row, place] for place in range(self._tableau.ncols())]])
        tableau = self._tableau * pivot - fmpz_mat(self.size, 1, rates) * pivot_row
        self._tableau = tableau / (self._determinant if pivot > 0 else -self._determinant)
        self._determinant = abs(pivot)

    def _ratio_test(self, rates: list[fmpz], upper: fmpq | None) -> tuple[int | None, fmpq]:
        """The row whose variable reaches a bound first, or None for the entering one, and the step to there."""
        steps: dict[int | None, fmpq] = {} if upper is None else {None: upper / self._determinant}
        for position, (variable, value, rate) in enumerate(zip(self.basis, self.values, rates)):
            if rate > 0:
                steps[position] = value / rate
            elif rate and (bound := self._upper_bounds.get(variable)) is not None:
                steps[position] = (value - bound) / rate
        if not steps:
            raise UnboundedError("the linear program is unbounded")
        tied, place = _least(steps), 0
        while len(tied) > 1:
            # Most entries are 0, as are all of the entering variable's. Those rows need no division.
            ratios: dict[int | None, fmpq] = {
                row: fmpq(entry, rates[row])
                for row in tied
                if row is not None and (entry := self._tableau[row, place])
            }
            zeros = [row for row in tied if row not in ratios]
            tied = zeros if zeros and all(ratio > 0 for ratio in ratios.values()) else _least(ratios)
            place += 1
        return tied[0], steps[tied[0]]


def _least(ratios: dict[int | None, fmpq]) -> list[int | None]:
    least = min(ratios.values())
    return [row for row, ratio in ratios.items() if ratio == least]
