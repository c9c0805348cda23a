"""The exact decision: the simplex method, generating plans as columns (Dantzig and Wolfe).

Any system of payments is a sum of plans, each followed with some money per agent, and those amounts add up to the
budget. So the basis has a row for each part and one for the budget, however many ballots there are.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat

from ejrm.engines.priceability.market import Market, Plan, Spending
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit


class _Basis:
    """Starts with a slack for each row. A `short` slack is what a row still lacks, and has to reach 0."""

    def __init__(self, limits: list[fmpq], short: list[int]) -> None:
        self.size = len(limits)
        self.values = limits
        self.short = short
        self.plans: list[Plan | None] = [None] * self.size
        # The inverse times the determinant, which keeps it in integers.
        self.inverse = fmpz_mat(self.size, self.size)
        for row in range(self.size):
            self.inverse[row, row] = 1
        self.determinant = fmpz(1)

    def is_feasible(self) -> bool:
        return not any(value for value, short in zip(self.values, self.short, strict=True) if short)

    def gains(self) -> fmpz_mat:
        """How much a unit in each row would lower the shortfall."""
        return fmpz_mat([self.short]) * self.inverse

    def enter(self, column: list[int], plan: Plan | None) -> None:
        rates = (self.inverse * fmpz_mat(self.size, 1, column)).entries()
        row = self._leaving(rates)
        pivot, step = rates[row], self.values[row] / rates[row]
        self.values = [value - step * rate for value, rate in zip(self.values, rates, strict=True)]
        self.values[row] = step * self.determinant
        rates[row] -= self.determinant
        own = fmpz_mat([[self.inverse[row, place] for place in range(self.size)]])
        self.inverse = (self.inverse * pivot - fmpz_mat(self.size, 1, rates) * own) / self.determinant
        self.determinant, self.short[row], self.plans[row] = pivot, 0, plan

    def _leaving(self, rates: list[fmpz]) -> int:
        """The lexicographic rule, under which no basis comes twice."""
        ratios = {row: self.values[row] / rate for row, rate in enumerate(rates) if rate > 0}
        for place in range(self.size):
            least = min(ratios.values())
            tied = [row for row, ratio in ratios.items() if ratio == least]
            if len(tied) == 1:
                return tied[0]
            ratios = {row: fmpq(self.inverse[row, place], rates[row]) for row in tied}
        return min(ratios, key=ratios.__getitem__)


def solve(market: Market, proposed: Sequence[Plan], work: WorkLimit) -> Spending | list[int]:
    """Payments, or weights that refute them. The proposed plans are tried first, and only save time."""
    rows = len(market.limits)
    basis = _Basis(
        [*market.limits, market.index.share], [int(row < market.sold) for row in range(rows)] + [1]
    )
    columns = []
    for plan in proposed:
        work.check()
        columns.append([*market.column(plan), 1])
    pool = fmpz_mat(columns).transpose() if columns else fmpz_mat(rows + 1, 0)
    while not basis.is_feasible():
        work.check()
        gains = basis.gains()
        *weights, budget_weight = (-int(gain) for gain in gains.entries())
        offers = (gains * pool).entries()
        if (slack := next((row for row in range(market.sold, rows) if weights[row] < 0), None)) is not None:
            basis.enter([int(row == slack) for row in range(rows + 1)], None)
        elif budget_weight > 0:
            basis.enter([0] * rows + [-1], None)
        elif (best := max(offers, default=fmpz(0))) > 0:
            number = offers.index(best)
            basis.enter(columns[number], proposed[number])
        else:
            plan, least = market.lightest(weights)
            # Either they refute, or this plan lowers the shortfall.
            if market.refuted_by(weights, least):
                return weights
            basis.enter([*market.column(plan), 1], plan)
    used = [(plan, value) for plan, value in zip(basis.plans, basis.values, strict=True) if plan and value]
    money: list[dict[int, fmpq]] = [{} for _ in market.index.counts]
    for plan, value in used:
        work.check()
        for own, option in zip(money, plan, strict=True):
            own[option] = own.get(option, ZERO) + value
    return Spending(sum((value for _, value in used), ZERO), money)
