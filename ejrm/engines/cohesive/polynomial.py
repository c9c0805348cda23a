"""Tests in polynomial time: EJR+, which looks at one unselected good or cell at a time, and a bound for PJR."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.support.work_limit import WorkLimit


def groups_that_afford_an_item(by_utility: UtilityOrder, work: WorkLimit) -> Iterator[tuple[int, int]]:
    """Each unselected atom with its largest group whose quota covers every u + size; for cake, more than every u."""
    table = by_utility.table
    work.check()
    for atom in by_utility.unselected():
        work.check()
        members, needed = table.approvers[atom], table.sizes[atom] if atom < table.goods else 1
        while members and by_utility.best(members) > (most := table.weigh(members) * table.share - needed):
            members = by_utility.at_most(members, most)
        if members:
            yield atom, members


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
