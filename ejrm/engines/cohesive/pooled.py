"""A polynomial bound for PJR, which measures what any member of a group approves."""

from __future__ import annotations

from ejrm.engines.cohesive.utility_order import UtilityOrder


def least_pooled_claim(by_utility: UtilityOrder, members: int, shortfall: int) -> int:
    """No part of the group violates PJR with a smaller t.

    A group for t has an approver of each selected atom whose other agents cannot afford t.
    """
    table, counted = by_utility.table, 0
    least = max(1, by_utility.best(members & -members) + shortfall)
    selected = [pair for pair in zip(by_utility.amounts, table.approvers) if pair[0]]
    for quota, amount in sorted((table.weigh(members & ~who) * table.share, x) for x, who in selected):
        if quota < least:
            counted += amount
            least = max(least, counted + shortfall)
    return least
