"""Exact payments from a guess at which options are used and which limits are reached."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from ejrm.engines.priceability.program import PaymentProgram, Spending
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.work_limit import WorkLimit

# Coefficients by unknown, whose sum is 0. Unknown 0 stands for the number 1, and unknown 1 is the budget.
_Equation = dict[int, fmpq]
_CONSTANT, _BUDGET = 0, 1


def exact_vertex(
    program: PaymentProgram, used: Sequence[Sequence[int]], reached: Sequence[int], work: WorkLimit
) -> Spending | None:
    """None if the guess is wrong. The row after the program's last one is the budget's lower limit."""
    equations: list[_Equation] = [{_CONSTANT: -limit} for limit in (*program.limits, program.index.share)]
    equations[-1][_BUDGET] = ONE

    def add(ballot: int, option: int, unknown: int, sign: int) -> None:
        for row in program.rows_of(ballot, option):
            equations[row][unknown] = equations[row].get(unknown, ZERO) + sign * program.index.counts[ballot]

    # A ballot's first option takes what the others leave, so most ballots need no unknown.
    unknowns: dict[tuple[int, int], int] = {}
    for ballot, (first, *others) in enumerate(used):
        add(ballot, first, _BUDGET, 1)
        for option in others:
            unknown = unknowns[ballot, option] = _BUDGET + 1 + len(unknowns)
            add(ballot, option, unknown, 1)
            add(ballot, first, unknown, -1)
    values = _eliminate([equations[row] for row in reached], work)
    money = []
    for ballot, (first, *others) in enumerate(used):
        own = {option: values[unknowns[ballot, option]] for option in others}
        money.append({first: values[_BUDGET] - sum(own.values(), ZERO), **own})
    spending = Spending(values[_BUDGET], money)
    return spending if program.allows(spending) else None


def _eliminate(equations: list[_Equation], work: WorkLimit) -> defaultdict[int, fmpq]:
    """A solution, if there is one. The system is nearly a forest, so taking short equations first keeps it sparse."""
    waiting = {number: {k: v for k, v in equation.items() if v} for number, equation in enumerate(equations)}
    places: defaultdict[int, set[int]] = defaultdict(set)
    for number, equation in waiting.items():
        for unknown in equation:
            places[unknown].add(number)
    queue = sorted((len(equation), number) for number, equation in waiting.items())
    solved = []
    while queue:
        work.check()
        length, number = heapq.heappop(queue)
        if number not in waiting or len(waiting[number]) != length:
            continue
        equation = waiting.pop(number)
        if not (unknowns := equation.keys() - {_CONSTANT}):
            continue
        pivot = min(unknowns, key=lambda unknown: (unknown == _BUDGET, len(places[unknown]), unknown))
        divisor = -equation.pop(pivot)
        formula = {unknown: factor / divisor for unknown, factor in equation.items()}
        solved.append((pivot, formula))
        for other in places.pop(pivot):
            if (changed := waiting.get(other)) and (times := changed.pop(pivot, None)):
                for unknown, factor in formula.items():
                    if total := changed.pop(unknown, ZERO) + times * factor:
                        changed[unknown] = total
                        places[unknown].add(other)
                heapq.heappush(queue, (len(changed), other))
    values = defaultdict(fmpq, {_CONSTANT: ONE})
    for pivot, formula in reversed(solved):
        values[pivot] = sum((factor * values[unknown] for unknown, factor in formula.items()), ZERO)
    return values
