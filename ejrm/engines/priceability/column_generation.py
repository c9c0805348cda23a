"""The exact decision: the simplex method, generating plans as columns (Dantzig and Wolfe).

Any system of payments is a sum of plans, each followed with some money per agent, and those amounts add up to the
budget. So the basis has a row for each part and one for the budget, however many ballots there are.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat

from ejrm.engines.priceability.program import PaymentProgram, Plan, Spending
from ejrm.model.linear import Simplex, unit_vector
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit


def solve(program: PaymentProgram, proposed: Sequence[Plan], work: WorkLimit) -> Spending | list[int]:
    """Payments, or weights that refute them. The proposed plans are tried first, and only save time."""
    rows = len(program.limits)
    simplex = Simplex([*program.limits, program.index.share])
    # The variables are a slack for each row and for the budget, the budget's surplus, and then the plans.
    # The slacks of the selected rows and of the budget are artificial: their sum is minimised, and must reach 0.
    artificial, surplus = {*range(program.selected_rows), rows}, rows + 1
    plans = dict(enumerate(proposed, surplus + 1))
    columns = []
    for plan in proposed:
        work.check()
        columns.append([*program.column(plan), 1])
    pool = fmpz_mat(columns).transpose() if columns else fmpz_mat(rows + 1, 0)
    while any(value for variable, value in zip(simplex.basis, simplex.values) if variable in artificial):
        work.check()
        duals, _ = simplex.duals([int(variable in artificial) for variable in simplex.basis])
        *weights, budget_weight = (-int(dual) for dual in duals)
        gains = (fmpz_mat([duals]) * pool).entries()
        if (
            slack := next((row for row in range(program.selected_rows, rows) if weights[row] < 0), None)
        ) is not None:
            simplex.enter(slack, unit_vector(slack, rows + 1))
        elif budget_weight > 0:
            simplex.enter(surplus, [0] * rows + [-1])
        elif (best := max(gains, default=fmpz(0))) > 0:
            simplex.enter(surplus + 1 + gains.index(best), columns[gains.index(best)])
        else:
            plan, least = program.least_weight_plan(weights)
            # Either they refute, or this plan lowers the sum.
            if program.refuted_by(weights, least):
                return weights
            variable = surplus + 1 + len(plans)
            plans[variable] = plan
            simplex.enter(variable, [*program.column(plan), 1])
    used = [(plans[v], value) for v, value in zip(simplex.basis, simplex.values) if v in plans and value]
    money: list[dict[int, fmpq]] = [{} for _ in program.index.counts]
    for plan, value in used:
        work.check()
        for own, option in zip(money, plan, strict=True):
            own[option] = own.get(option, ZERO) + value
    return Spending(sum((value for _, value in used), ZERO), money)
