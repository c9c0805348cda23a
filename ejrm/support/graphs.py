"""Graphs from igraph, which loads on first use: it imports pyplot where that is installed."""

from __future__ import annotations

from functools import cache
from typing import Any


def graph_type() -> Any:
    """The base class, whose methods return plain lists."""
    import igraph

    return igraph.GraphBase


def canonical_places(graph: Any, colours: list[int]) -> list[int]:
    """Each vertex's place in the canonical form."""
    permutation: list[int] = graph.canonical_permutation(color=colours)
    return permutation if _lists_places() else sorted(range(len(colours)), key=permutation.__getitem__)


@cache
def _lists_places() -> bool:
    """Releases of igraph differ in whether a permutation lists each vertex's place or each place's vertex."""
    return bool(graph_type()(3, [(0, 1)]).permute_vertices([1, 2, 0]).degree(0) == 0)
