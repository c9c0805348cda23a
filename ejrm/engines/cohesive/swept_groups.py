"""The few groups that stand for all others, found by a sweep."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import reduce
from itertools import compress, groupby
from operator import and_

from ejrm.engines.cohesive.search import Narrow, Node
from ejrm.engines.cohesive.sweep import Effort, SweepRow, TooWideError, best_choices
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.index import Table
from ejrm.support.bitsets import flags, positions, transpose
from ejrm.support.work_limit import WorkLimit


def heaviest_groups(
    table: Table,
    members: int,
    narrow: Narrow,
    effort: Effort,
    seeds: Collection[int] | None = None,
    ranks: Sequence[int] | None = None,
) -> list[Node]:
    """For each amount of goods and of cake, the largest group that shares a bundle of those amounts with a seed.

    Among equals, it is the group of the bundle that `ranks` prefers.
    """
    atoms = [atom for atom, approvers in enumerate(table.approvers) if members & approvers]
    atoms.sort(key=ranks.__getitem__ if ranks else None, reverse=True)
    # A mark is goods * wide + 2 * cake + 1, if seeded: every seed rules out one imaginary ballot.
    wide = 2 * sum(table.sizes[table.goods :]) + 2
    imaginary = 1 << len(table.order)
    rows = [
        SweepRow(
            members & ~table.approvers[atom] | imaginary * (seeds is not None and atom in seeds),
            table.sizes[atom] * (wide if atom < table.goods else 2),
            0,
        )
        for atom in atoms
    ]
    choices = best_choices(rows, lambda lost: (int(lost >= imaginary), -table.weigh(lost & members)), effort)
    groups: dict[int, None] = {}
    for mark, chosen in choices.items():
        goods, rest = divmod(mark, wide)
        if mark and (seeds is None or rest % 2):
            effort.spend(len(atoms))
            group = reduce(and_, (table.approvers[atom] for atom in compress(atoms, flags(chosen))), members)
            if group and narrow(group, goods, rest // 2, 0):
                groups[group] = None
    return [_closed(table, group) for group in groups]


def poorest_groups(by_utility: UtilityOrder, counts: list[int], effort: int, work: WorkLimit) -> list[Node]:
    """For each size of bundle and each k, a group that shares as much, and whose k worst-off have the least."""
    table = by_utility.table
    if len(counts) * len(table.sizes) > effort:
        raise TooWideError
    missed = transpose([positions(table.everyone & ~approvers) for approvers in table.approvers], len(counts))
    ways = [_by_totals] if len(set(counts)) == 1 else [_by_levels, _by_totals]
    for way in ways:
        with suppress(TooWideError):
            wide, groups = way(by_utility, counts, missed, Effort(effort // len(ways), work))
            size = sum(table.sizes)
            return [
                Node(group, [], 0, size - mark // wide, [], []) for mark, group in groups.items() if group
            ]
    raise TooWideError


def _by_totals(
    by_utility: UtilityOrder, counts: list[int], missed: list[int], effort: Effort
) -> tuple[int, dict[int, int]]:
    """Groups of one weight compete by total utility.

    The best-off ballot may count only in part, so they must agree on its utility and count too. For that, a
    ballot rules out an imaginary atom for its own kind and for each lower one.
    """
    sizes = by_utility.table.sizes
    ballots = list(zip(by_utility.utilities, counts))
    kinds = sorted(set(ballots)) if max(counts) > 1 else []
    weight = sum(counts) + 1
    wide = weight * (len(kinds) + 1)
    worth = [size * wide for size in sizes] + [weight] * len(kinds)
    rows = [
        SweepRow(
            atoms | (1 << bisect_left(kinds, (utility, count))) - 1 << len(sizes), count, -utility * count
        )
        for atoms, (utility, count) in zip(missed, ballots)
    ]
    return wide, best_choices(rows, lambda lost: (sum(compress(worth, flags(lost))), 0), effort)


def _by_levels(
    by_utility: UtilityOrder, counts: list[int], missed: list[int], effort: Effort
) -> tuple[int, dict[int, int]]:
    """A group outdoes another if, for every utility, it has as many agents with at most that much.

    A mark holds those numbers side by side, each under a spare bit, so that one subtraction compares them all.
    """
    sizes, levels, width = (
        by_utility.table.sizes,
        sorted(set(by_utility.utilities)),
        sum(counts).bit_length() + 1,
    )
    effort.spend(len(levels) ** 2)
    ones = {
        level: sum(1 << width * place for place in range(len(levels) - n)) for n, level in enumerate(levels)
    }
    wide, spare = 1 << width * len(levels), ones[levels[0]] << width - 1

    def thin(choices: dict[int, int]) -> dict[int, int]:
        kept = {}
        for _, marks in groupby(sorted(choices, reverse=True), lambda mark: mark // wide):
            front: list[int] = []
            for mark in marks:
                effort.spend(2 + len(front) // 8)
                for rival in reversed(front):
                    if (rival - mark) & spare == spare:
                        break
                else:
                    front.append(mark | spare)
                    kept[mark] = choices[mark]
        return kept

    rows = [
        SweepRow(atoms, count * ones[u], 0) for atoms, count, u in zip(missed, counts, by_utility.utilities)
    ]
    return wide, best_choices(rows, lambda lost: (sum(compress(sizes, flags(lost))) * wide, 0), effort, thin)


def _closed(table: Table, members: int) -> Node:
    atoms = [atom for atom, approvers in enumerate(table.approvers) if members & approvers == members]
    goods = sum(table.sizes[atom] for atom in atoms if atom < table.goods)
    return Node(members, atoms, goods, sum(table.sizes[atom] for atom in atoms) - goods, [], [])
