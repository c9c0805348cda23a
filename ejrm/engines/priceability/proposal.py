"""A guess in floats, by HiGHS, at the payments or the weights. It decides nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any

from flint import fmpq

from ejrm.engines.priceability.market import KEEP, Market, Plan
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


def propose(market: Market, work: WorkLimit) -> Proposal | None:
    import highspy

    index, rows = market.index, len(market.limits)
    ballots, most = len(index.counts), max(index.counts)
    limits = [float(min(limit / (index.share * most), _LARGEST)) for limit in market.limits]
    # The columns: each ballot's options, each selected row's shortfall, the budget, and its shortfall.
    columns = [
        [rows + ballot, *market.rows_of(ballot, option)]
        for ballot, bought in enumerate(market.buys)
        for option in (*bought, KEEP)
    ]
    options, last = len(columns), rows + ballots
    columns += [[row] for row in range(market.sold)]
    values = [1.0] * sum(map(len, columns)) + [-count / most for count in index.counts] + [1.0, 1.0]
    columns += [list(range(rows, last + 1)), [last]]

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(columns), last + 1
    program.col_cost_ = [0.0] * options + [1.0] * market.sold + [0.0, index.n / most]
    program.col_lower_, program.col_upper_ = [0.0] * len(columns), [math.inf] * len(columns)
    program.row_lower_ = limits[: market.sold] + [-math.inf] * (rows - market.sold) + [0.0] * ballots + [1.0]
    program.row_upper_ = limits + [0.0] * ballots + [math.inf]
    program.a_matrix_.start_ = [0, *accumulate(map(len, columns))]
    program.a_matrix_.index_ = [row for column in columns for row in column]
    program.a_matrix_.value_ = values
    library: Any = highspy  # Its own annotations are incomplete.
    solver = library.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "ipm")
    if (left := work.remaining()) is not None:
        solver.setOptionValue("time_limit", left)
    solver.passModel(program)
    solver.run()
    work.check()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution, status = solver.getSolution(), solver.getBasis().row_status
    spent = iter(solution.col_value)
    money = [
        {option: amount for option, amount in zip((*bought, KEEP), spent) if amount > _NOISE} or {KEEP: 1.0}
        for bought in market.buys
    ]
    loose = [state == highspy.HighsBasisStatus.kBasic for state in (*status[:rows], *status[last:])]
    reached = [row for row, slack in enumerate(loose) if row < market.sold or not slack]
    duals = solution.row_dual[:rows] if solver.getObjectiveValue() > _NOISE else []
    return Proposal(
        money, reached, [-(dual if row < market.sold else min(dual, 0.0)) for row, dual in enumerate(duals)]
    )
