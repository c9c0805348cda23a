"""Parts of a common bundle that have size exactly t, which is what EJR-M and GreedyEJR-M are about."""

from __future__ import annotations

from collections.abc import Iterable

from ejrm.engines.cohesive.subset_sum import first_subset, largest_sum
from ejrm.engines.index import Table
from ejrm.support.work_limit import WorkLimit

# Atoms, each with how much of it is taken.
Amounts = list[tuple[int, int]]


def exact_claim(
    table: Table, atoms: list[int], quota: int, work: WorkLimit, enough: int | None = None
) -> int:
    """The largest part within the quota: whole goods, topped up with cake. A hard search may stop at `enough`."""
    sizes = [table.sizes[atom] for atom in atoms if atom < table.goods]
    cake = sum(table.sizes[atom] for atom in atoms if atom >= table.goods)
    wanted = quota if enough is None else min(quota, enough)
    return min(quota, largest_sum(sizes, quota, work, wanted - cake) + cake)


def first_part(table: Table, atoms: list[int], t: int, work: WorkLimit) -> Amounts:
    """The part of size exactly t that prefers the earlier atoms. If cake comes first, it has as much as it can."""
    goods, cells = [a for a in atoms if a < table.goods], [a for a in atoms if a >= table.goods]
    sizes = [table.sizes[good] for good in goods]
    least, most = t - sum(table.sizes[cell] for cell in cells), t
    if atoms[0] >= table.goods:
        least = most = sum(sizes) - largest_sum(sizes, sum(sizes) - least, work)
    chosen = [(goods[position], sizes[position]) for position in first_subset(sizes, least, most, work)]
    return chosen + fill(table, cells, t - sum(size for _, size in chosen))


def fill(table: Table, cells: Iterable[int], length: int) -> Amounts:
    amounts = []
    for cell in cells:
        if length <= 0:
            break
        amounts.append((cell, min(length, table.sizes[cell])))
        length -= table.sizes[cell]
    return amounts
