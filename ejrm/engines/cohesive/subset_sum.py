"""Which totals goods of different sizes can make. It is NP-hard, so memory is bounded and time is checked."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.work_limit import WorkLimit

_MOST_BIT_OPERATIONS = 2**31
# Lists of totals this short settle most cases at once; the longest take 8 MB each, or more for huge sizes.
_SHORT_LIST, _LONG_LIST = 2**12, 2**20


def largest_sum(sizes: Sequence[int], most: int, work: WorkLimit, enough: int | None = None) -> int:
    """The largest total of some of the sizes that is at most `most`. A hard search may stop at `enough`.

    >>> largest_sum([7, 5, 4], 10, WorkLimit())
    9
    """
    usable = sorted((size for size in sizes if size <= most), reverse=True)
    if (total := sum(usable)) <= most or not usable:
        return total
    divisor = math.gcd(*usable)
    usable, most = [size // divisor for size in usable], most // divisor
    enough = most if enough is None else min(most, -(-enough // divisor))
    filled = 0
    for size in usable:
        filled += size * (filled + size <= most)
    if filled == most:
        return divisor * filled
    if len(usable) <= THRESHOLDS.subset_sum_few_goods:
        return divisor * _by_halves(usable, most)
    if filled >= enough:
        return divisor * filled
    best = _by_lists(usable, most, enough, _SHORT_LIST, THRESHOLDS.subset_sum_first_tries, work)
    if best >= enough or len(usable) <= 2 * (_SHORT_LIST.bit_length() - 1):
        return divisor * best
    if most <= min(THRESHOLDS.subset_sum_most_bits, _MOST_BIT_OPERATIONS // len(usable)):
        return divisor * _by_bits(usable, most, work)
    longest = _LONG_LIST // max(1, most.bit_length() // 256)
    return divisor * _by_lists(usable, most, enough, longest, None, work)


def subsets_between(sizes: Sequence[int], least: int, most: int, work: WorkLimit) -> Iterator[list[int]]:
    """The positions of each subset whose total is in this range. Those with earlier positions come first."""
    stack: list[tuple[int, list[int], int]] = [(0, [], 0)]
    while stack:
        work.check()
        start, taken, total = stack.pop()
        if total > most or largest_sum(sizes[start:], most - total, work, least - total) < least - total:
            continue
        if start == len(sizes):
            yield taken
        else:
            stack += [(start + 1, taken, total), (start + 1, [*taken, start], total + sizes[start])]


def first_subset(sizes: Sequence[int], least: int, most: int, work: WorkLimit) -> list[int]:
    """The first of `subsets_between`, which must exist."""
    taken, total = [], 0
    for position, size in enumerate(sizes):
        if total + size <= most:
            taken.append(position)
            total += size
    return taken if total >= least else next(subsets_between(sizes, least, most, work))


def _by_halves(sizes: list[int], most: int) -> int:
    def totals(part: list[int]) -> set[int]:
        found = {0}
        for size in part:
            found |= {total + size for total in found if total + size <= most}
        return found

    second = sorted(totals(sizes[1::2]))
    return max(total + second[bisect_right(second, most - total) - 1] for total in totals(sizes[::2]))


def _by_bits(sizes: list[int], most: int, work: WorkLimit) -> int:
    """Bit k says that a total leaves exactly k spare."""
    spare = 1 << most
    for size in sizes:
        work.check()
        spare |= spare >> size
    return most - ((spare & -spare).bit_length() - 1)


def _by_lists(
    sizes: list[int], most: int, enough: int, longest: int, tries: int | None, work: WorkLimit
) -> int:
    """Meet in the middle on the smallest sizes, and branch on the rest. With `tries`, only a lower bound."""
    import numpy as np

    rest, lists = list(sizes), []
    for share in (len(sizes) // 2, len(sizes)):
        totals: Any = np.zeros(1, np.int64 if most < 2**62 else object)
        for _ in range(share):
            if not rest or 2 * len(totals) > longest:
                break
            work.check()
            more = totals + rest.pop()
            totals = np.sort(np.concatenate([totals, more[more <= most]]), kind="stable")
            totals = totals[np.append(True, totals[1:] != totals[:-1])]
        lists.append(totals)
    first, second = lists
    reach = list(accumulate(reversed(rest), initial=sum(sizes[len(rest) :])))[::-1]
    best, stack = 0, [(0, 0)]
    while stack and best < enough and tries != 0:
        work.check()
        start, total = stack.pop()
        if total > most or total + reach[start] <= best:
            continue
        if start < len(rest):
            # Aim to leave the lists half of what they can make, where their totals lie closest together.
            branches = [(start + 1, total), (start + 1, total + rest[start])]
            stack += branches if 2 * (most - total - rest[start]) >= reach[-1] else branches[::-1]
            continue
        fitting = first[first <= most - total]
        partners = second[second.searchsorted(most - total - fitting, "right") - 1]
        best = max(best, total + int((fitting + partners).max()))
        tries = tries and tries - 1
    return best
