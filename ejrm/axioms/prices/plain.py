"""Refutations that can be said in a sentence: their weights are all 1, or a single -1."""

from __future__ import annotations

from collections.abc import Sequence

from ejrm.axioms.prices.market import Market
from ejrm.support.deadline import Deadline


def unapproved_part(market: Market) -> list[int] | None:
    """Something is selected that nobody may pay for."""
    if 0 not in market.approvers:
        return None
    unpaid = market.approvers.index(0)
    return [-(row == unpaid) for row in range(len(market.limits))]


def rich_group(market: Market, order: Sequence[int], deadline: Deadline) -> list[int] | None:
    """Approvers of an unselected part keep too much, even if they alone pay for all that they approve.

    The groups tried are those that approve, of the selected rows, only some first ones in `order`.
    """
    share, weigh = market.index.share, market.index.table.weigh
    elsewhere = [0]
    for row in reversed(order):
        elsewhere.append(elsewhere[-1] | market.approvers[row])
    for missed in range(market.sold, len(market.limits)):
        deadline.check()
        wanting, room = market.approvers[missed], market.limits[missed]
        all_money = share * weigh(wanting)
        for taken, others in enumerate(reversed(elsewhere)):
            if taken and market.approvers[order[taken - 1]] & wanting:
                room += market.limits[order[taken - 1]]
            if room >= all_money:
                break
            group = wanting & ~others
            if share * weigh(group) > room:
                rows = {missed, *(row for row in order[:taken] if market.approvers[row] & group)}
                return [int(row in rows) for row in range(len(market.limits))]
    return None
