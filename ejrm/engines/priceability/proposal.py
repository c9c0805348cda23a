"""A guess in floats, by HiGHS, at the payments or the weights. It decides nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul

from flint import fmpq

from ejrm.engines.highs import Constraint, FloatProgram
from ejrm.engines.priceability.program import KEEP, PaymentProgram, Plan
from ejrm.support.work_limit import WorkLimit

_NOISE = 1e-11
_LARGEST = fmpq(10**15)


@dataclass(frozen=True)
class Proposal:
    """Each ballot's money by option, the rows at their limits, and the rows' weights if money is short."""

    money: list[dict[int, float]]
    reached: list[int]
    weights: list[float]

    def plans(self) -> list[Plan]:
        """Everybody spends at one pace, option after option. A new plan starts whenever somebody moves on."""
        plan = [next(iter(own)) for own in self.money]
        moves = []
        for ballot, own in enumerate(self.money):
            ends = list(accumulate(own.values()))
            moves += [(end / ends[-1], ballot, option) for end, option in zip(ends, list(own)[1:])]
        plans = [tuple(plan)]
        for _, ballot, option in sorted(moves):
            plan[ballot] = option
            plans.append(tuple(plan))
        return plans

    def whole_weights(self) -> Iterator[list[int]]:
        """Integers in about the proportions of the weights, short ones first."""
        if not (largest := max(map(abs, self.weights), default=0.0)):
            return
        weights = [weight / largest for weight in self.weights]
        fractions = [Fraction(weight).limit_denominator(1000) for weight in weights]
        if (unit := math.lcm(*(fraction.denominator for fraction in fractions))) <= 1000:
            yield [int(fraction * unit) for fraction in fractions]
        for digits in (1, 2, 3, 6, 9, 12):
            yield [round(weight * 10**digits) for weight in weights]
            # Rounding down can make the budgets' weight negative where it was 0.
            yield [math.ceil(weight * 10**digits) for weight in weights]


def propose(program: PaymentProgram, work: WorkLimit) -> Proposal | None:
    """None if HiGHS fails. Money is in units of the least budget of the most frequent ballot."""
    index, selected_rows = program.index, program.selected_rows
    most = max(index.counts)
    limits = [float(min(limit / (index.share * most), _LARGEST)) for limit in program.limits]
    # The variables: each ballot's options, each selected row's shortfall, the budget, and its shortfall.
    options = [
        (ballot, option)
        for ballot, payable in enumerate(program.approved_selected)
        for option in (*payable, KEEP)
    ]
    budget = len(options) + selected_rows
    received = [{len(options) + row: 1.0} if row < selected_rows else {} for row in range(len(limits))]
    spent = [{budget: -count / most} for count in index.counts]
    for variable, (ballot, option) in enumerate(options):
        spent[ballot][variable] = 1.0
        for row in program.rows_of(ballot, option):
            received[row][variable] = 1.0
    rows = [
        Constraint(received[row], limit if row < selected_rows else -math.inf, limit)
        for row, limit in enumerate(limits)
    ]
    rows += [Constraint({budget: 1.0, budget + 1: 1.0}, lower=1.0), *(Constraint(own, 0, 0) for own in spent)]
    costs = [0.0] * len(options) + [1.0] * selected_rows + [0.0, index.n / most]
    highs = FloatProgram(costs, rows, solver="ipm")
    optimal, point, duals = highs.solve(work)
    if not optimal:
        return None
    money: list[dict[int, float]] = [{} for _ in spent]
    for (ballot, option), amount in zip(options, point):
        if amount > _NOISE:
            money[ballot][option] = amount
    reached = [
        *range(selected_rows),
        *(row for row in highs.active_rows() if selected_rows <= row <= len(limits)),
    ]
    weights = [
        -(dual if row < selected_rows else min(dual, 0.0)) for row, dual in enumerate(duals[: len(limits)])
    ]
    is_short = sum(map(mul, costs, point)) > _NOISE
    return Proposal([own or {KEEP: 1.0} for own in money], reached, weights if is_short else [])
