"""A guess in floats, by HiGHS, at the plans or the weights. It decides nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from flint import fmpq

from ejrm.axioms.prices.market import KEEP, Market, Plan
from ejrm.support.deadline import Deadline

_NOISE = 1e-11
_LARGEST = fmpq(10**15)


def propose(market: Market, deadline: Deadline) -> tuple[list[Plan], list[list[int]]]:
    """Plans that may add up to payments, and lists of weights that may refute them."""
    import highspy

    index, rows = market.index, len(market.limits)
    ballots, most = len(index.counts), max(index.counts)
    limits = [float(min(limit / (index.share * most), _LARGEST)) for limit in market.limits]
    # The columns: each ballot's options, each selected row's shortfall, the budget, and its shortfall.
    columns = [
        [rows + ballot, *(missed if option == KEEP else [option])]
        for ballot, (bought, missed) in enumerate(zip(market.buys, market.misses, strict=True))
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
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "ipm")
    if (left := deadline.remaining()) is not None:
        solver.setOptionValue("time_limit", left)
    solver.passModel(program)
    solver.run()
    deadline.check()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return [], []
    solution = solver.getSolution()
    weights = [-dual for dual in solution.row_dual[:rows]]
    short = solver.getObjectiveValue() > _NOISE
    return _plans(market, iter(solution.col_value)), list(_roundings(market, weights)) if short else []


def _plans(market: Market, spent: Iterator[float]) -> list[Plan]:
    """Everybody spends at one pace, option after option. A new plan starts whenever somebody moves on."""
    plan, moves = [], []
    for ballot, bought in enumerate(market.buys):
        used = [(option, money) for option, money in zip((*bought, KEEP), spent) if money > _NOISE]
        plan.append(used[0][0] if used else KEEP)
        ends = list(accumulate(money for _, money in used))
        moves += [(end / ends[-1], ballot, option) for end, (option, _) in zip(ends, used[1:])]
    plans = [tuple(plan)]
    for _, ballot, option in sorted(moves):
        plan[ballot] = option
        plans.append(tuple(plan))
    return plans


def _roundings(market: Market, weights: list[float]) -> Iterator[list[int]]:
    """Whole weights in about these proportions, short ones first."""
    largest = max(map(abs, weights), default=0.0) or 1.0
    weights = [
        (weight if row < market.sold else max(weight, 0.0)) / largest for row, weight in enumerate(weights)
    ]
    fractions = [Fraction(weight).limit_denominator(1000) for weight in weights]
    if (unit := math.lcm(*(fraction.denominator for fraction in fractions))) <= 1000:
        yield [int(fraction * unit) for fraction in fractions]
    for digits in (1, 2, 3, 6, 9, 12):
        yield [round(weight * 10**digits) for weight in weights]
        # Rounding down can make the budgets' weight negative where it was 0.
        yield [math.ceil(weight * 10**digits) for weight in weights]
