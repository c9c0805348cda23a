"""Groups that must keep too much money: a short refutation. Where none is found, there may still be no payments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq

from ejrm.definitions.prices.refutations import RichGroup
from ejrm.engines.priceability.program import PaymentProgram
from ejrm.model.numbers import ZERO, rational
from ejrm.support.work_limit import WorkLimit


def rich_group(program: PaymentProgram, costliest_first: Sequence[int], work: WorkLimit) -> RichGroup | None:
    """Look among the first selected rows for a high budget, and among the last for all that a group approves."""
    for costly, payers, budget in _budgets(program, costliest_first):
        for unselected in range(program.selected_rows, len(program.limits)):
            work.check()
            if group := _group(program, unselected, costliest_first, budget):
                rows = [row for row in costliest_first if program.approvers[row] & group]
                members = program.index.table.weigh(group)
                parts = program.part([unselected]), program.part(rows)
                return RichGroup(program.part(costly), payers, rational(budget), members, *parts)
    return None


def _budgets(program: PaymentProgram, order: Sequence[int]) -> Iterator[tuple[Sequence[int], int, fmpq]]:
    """Lower bounds on the budget: alpha / n, then the most that some rows cost each of their approvers."""
    index = program.index
    yield (), index.n, index.share
    approvers, cost, highest, taken, payers = 0, ZERO, index.share, 0, 0
    for number, row in enumerate(order, 1):
        approvers, cost = approvers | program.approvers[row], cost + program.limits[row]
        if cost > highest * (copies := index.table.weigh(approvers)):
            highest, taken, payers = cost / copies, number, copies
    if taken:
        yield order[:taken], payers, highest


def _group(program: PaymentProgram, unselected: int, order: Sequence[int], budget: fmpq) -> int:
    """Approvers of an unselected row who keep too much, even if they alone pay for all that they approve."""
    wanting, weigh = program.approvers[unselected], program.index.table.weigh
    rows = [row for row in order if program.approvers[row] & wanting]
    groups = [wanting]
    for row in rows:
        groups.append(groups[-1] & ~program.approvers[row])
    room = program.limits[unselected]
    while budget * weigh(group := groups.pop()) <= room:
        if not groups:
            return 0
        room += program.limits[rows.pop()]
    return group
