"""EJR+, which looks at one unselected good or cell at a time, and so takes polynomial time."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.support.work_limit import WorkLimit


def groups_that_afford_an_item(ranking: UtilityOrder, work: WorkLimit) -> Iterator[tuple[int, int]]:
    """Each unselected atom with its largest group whose quota covers every u + size; for cake, more than every u."""
    table = ranking.table
    work.check()
    for atom in ranking.unselected():
        work.check()
        members, needed = table.approvers[atom], table.sizes[atom] if atom < table.goods else 1
        while members and ranking.best(members) > (most := table.weigh(members) * table.share - needed):
            members = ranking.at_most(members, most)
        if members:
            yield atom, members
