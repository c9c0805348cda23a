"""The parts of a bundle that the axioms speak of: goods, cake, and cells of cake."""

from __future__ import annotations

from collections.abc import Iterable
from functools import singledispatch
from itertools import pairwise

from ejrm.model.bundle import Bundle, make_bundle, part_of_size, piece_of
from ejrm.model.numbers import Number, exact


def single_goods(bundle: Bundle) -> list[Bundle]:
    return [make_bundle((good,)) & bundle for good in bundle.goods]


def cake_of(bundle: Bundle) -> Bundle:
    return bundle - make_bundle(bundle.goods)


# Symbolic bundles register their own form of the two functions that read endpoints.
@singledispatch
def cells_of(bundle: Bundle, ballots: Iterable[Bundle]) -> list[Bundle]:
    """Its cake, cut into intervals of which each ballot has all or nothing."""
    ends = sorted(end for part in (bundle, *ballots) for interval in piece_of(part) for end in interval)
    cells = (bundle & make_bundle((), ((start, end),)) for start, end in pairwise(ends) if start < end)
    return list(filter(None, cells))


@singledispatch
def first_of(cake: Bundle, length: Number) -> Bundle:
    """Its leftmost part of that length, or all of it."""
    return part_of_size(cake, exact(length))
