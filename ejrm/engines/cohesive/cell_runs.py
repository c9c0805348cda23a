"""Bundles that are one stretch of cake."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.engines.cohesive.search import Narrow
from ejrm.engines.index import Table
from ejrm.support.work_limit import WorkLimit


def runs_of_cells(table: Table, members: int, narrow: Narrow, work: WorkLimit) -> Iterator[tuple[int, int]]:
    """The approvers and length of runs of neighbouring cells.

    Agents approve intervals, so these are often the best bundles, and give a search a strong start.
    """
    goods, cells = sum(table.sizes[: table.goods]), range(table.goods, len(table.sizes))
    cake = sum(table.sizes[cell] for cell in cells)
    for first in cells:
        if first > table.goods and not members & table.approvers[first] & ~table.approvers[first - 1]:
            continue
        group, length = members, 0
        for cell in cells[first - table.goods :]:
            work.check()
            if not (group := group & table.approvers[cell]) or not narrow(group, goods, cake, length):
                break
            length += table.sizes[cell]
            yield group, length
