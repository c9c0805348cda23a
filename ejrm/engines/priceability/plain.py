"""Reasons that can be said in a few sentences. Where none is found, there may still be no payments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq

from ejrm.definitions.prices.refutations import RichGroup
from ejrm.engines.priceability.market import Market
from ejrm.model.numbers import ZERO, rational
from ejrm.support.work_limit import WorkLimit


def rich_group(market: Market, dearest_first: Sequence[int], work: WorkLimit) -> RichGroup | None:
    """Look among the first selected rows for a high budget, and among the last for all that a group approves."""
    for dear, payers, budget in _budgets(market, dearest_first):
        for missed in range(market.sold, len(market.limits)):
            work.check()
            if group := _group(market, missed, dearest_first, budget):
                rows = [row for row in dearest_first if market.approvers[row] & group]
                members = market.index.table.weigh(group)
                parts = market.part([missed]), market.part(rows)
                return RichGroup(market.part(dear), payers, rational(budget), members, *parts)
    return None


def _budgets(market: Market, order: Sequence[int]) -> Iterator[tuple[Sequence[int], int, fmpq]]:
    """Lower bounds on the budget: alpha / n, then the most that some rows cost each of their approvers."""
    index = market.index
    yield (), index.n, index.share
    approvers, cost, highest, taken, payers = 0, ZERO, index.share, 0, 0
    for number, row in enumerate(order, 1):
        approvers, cost = approvers | market.approvers[row], cost + market.limits[row]
        if cost > highest * (copies := index.table.weigh(approvers)):
            highest, taken, payers = cost / copies, number, copies
    if taken:
        yield order[:taken], payers, highest


def _group(market: Market, missed: int, order: Sequence[int], budget: fmpq) -> int:
    """Approvers of an unselected row who keep too much, even if they alone pay for all that they approve."""
    wanting, weigh = market.approvers[missed], market.index.table.weigh
    rows = [row for row in order if market.approvers[row] & wanting]
    groups = [wanting]
    for row in rows:
        groups.append(groups[-1] & ~market.approvers[row])
    room = market.limits[missed]
    while budget * weigh(group := groups.pop()) <= room:
        if not groups:
            return 0
        room += market.limits[rows.pop()]
    return group
