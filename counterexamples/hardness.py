"""The reduction from CLIQUE to finding an EJR-M allocation. Model-derived, not peer-reviewed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import comb

from sympy import Rational

import ejrm
from counterexamples.construction import Construction, Fact, is_cohesive, named_group
from ejrm import Agent, Bundle, InputError, Instance
from ejrm.model import limits
from ejrm.model.errors import at, quoted
from ejrm.model.numbers import Number, brief, whole

Edge = tuple[int, int]


def ejr_m_hardness(
    edges: str | Iterable[Iterable[Number]] = "1-2,1-3,2-3,3-4", k: Number = 3, vertices: Number | None = None
) -> Construction:
    """Ours: every EJR-M allocation shows whether the graph has a k-clique

    There is a good g0, and one for each vertex. An EJR-M allocation omits a good exactly if there is a k-clique,
    so finding one is NP-hard (docs/results/own.md). This result is model-derived and not peer-reviewed.

    Args:
        edges: Pairs of vertices, numbered from 1, or text such as "1-2,2-3".
        k: The size of the clique: at least 2, and less than the number of vertices.
        vertices: Their number; by default the highest that an edge names.

    >>> import ejrm
    >>> from counterexamples import ejr_m_hardness
    >>> instance = ejr_m_hardness("1-2,2-3,2-4,3-4", k=3).instance
    >>> ejrm.solve(instance, "greedy-ejr-m").allocation.goods
    ('g2', 'g3', 'g4')
    """
    with at("edges"):
        graph = _read_edges(edges)
    highest = max((v for _, v in graph), default=0)
    with at("vertices"):
        p = highest if vertices is None else whole(vertices)
        if p < highest:
            raise InputError(f"an edge names vertex {brief(highest)}, but there are only {brief(p)}")
    with at("k"):
        size = whole(k, 2)
        if size >= p:
            raise InputError(
                f"must be less than the number of vertices, {brief(p)}; raise vertices to add isolated ones"
            )
    if p * (len(graph) + 1) > limits.GOODS:
        raise InputError(f"the graph is too large: vertices x (edges + 1) is limited to {limits.GOODS:,}")
    r = p**4
    return reduction(graph, size, r, [r + 1 - 2 * (p - size), *[2] * p])


def reduction(edges: Sequence[Edge], k: int, r: int, weights: Sequence[int]) -> Construction:
    """The instance for any block size r and weights of blocks 0..p. Its facts need the right ones."""
    p, t = len(weights) - 1, 1 + Rational(1, r)
    cell = t / comb(k, 2)
    cells = {edge: (place * cell, (place + 1) * cell) for place, edge in enumerate(edges)}
    goods, end = [f"g{j}" for j in range(p + 1)], len(edges) * cell
    agents = []
    for j, weight in enumerate(weights):
        start, end = end, end + 1 - Rational(weight, r)
        apart = [piece for edge, piece in cells.items() if j not in edge]
        agents += [
            Agent([goods[j]], cake=apart, name=f"linked{j}", count=weight),
            Agent([goods[j]], cake=[(start, end)], name=f"private{j}", count=r - weight),
        ]
    instance = Instance(alpha=p + 1, goods=goods, cake=end, agents=agents)

    def facts() -> Iterator[Fact]:
        found = cliques(edges, k, p)
        outcome = ejrm.solve(instance, "greedy-ejr-m").allocation
        held = tuple(v for v in range(1, p + 1) if goods[v] in outcome.goods)
        yield "n / alpha is r", instance.n == r * instance.alpha
        yield "GreedyEJR-M's outcome satisfies EJR-M", bool(ejrm.check(instance, outcome, "ejr-m"))
        yield (
            "it omits a good exactly if there is a k-clique",
            (len(outcome.goods) < len(goods)) == bool(found),
        )
        yield (
            "taking all goods violates EJR-M exactly if there is a k-clique",
            (not ejrm.check(instance, Bundle(goods), "ejr-m")) == bool(found),
        )
        if found:
            yield "the vertices whose goods the outcome holds are a k-clique", held in found
            outside = [f"linked{j}" for j in range(p + 1) if j not in held]
            yield (
                "the linked agents outside it claim exactly 1 + 1/r",
                is_cohesive(instance, outside, t) and named_group(instance, outside).common.size == t,
            )

    return Construction(instance, facts, {"vertices": p, "k": k, "r": r})


def cliques(edges: Iterable[Edge], k: int, vertices: int) -> list[tuple[int, ...]]:
    """All k-cliques, by brute force. Each edge names its lower vertex first."""
    present = set(edges)
    subsets = combinations(range(1, vertices + 1), k)
    return [subset for subset in subsets if present.issuperset(combinations(subset, 2))]


def _read_edges(edges: object) -> list[Edge]:
    """Text such as "1-2, 2-3", or pairs. An edge that is given twice counts once."""
    if isinstance(edges, str):
        words = re.findall(r"[^\s,;]+", "-".join(part.strip() for part in edges.split("-")))
        return sorted({_read_edge(word.split("-"), word) for word in words})
    if not isinstance(edges, Iterable):
        raise InputError(f"expected pairs of vertices, or text such as 1-2,2-3; found {quoted(edges)}")
    return sorted({_read_edge(pair, str(pair)) for pair in edges})


def _read_edge(pair: object, written: str) -> Edge:
    ends = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str | bytes) else []
    try:
        low, high = sorted(map(whole, ends))
    except ValueError:
        raise InputError(
            f"an edge joins two vertices, numbered from 1, as in 1-2; found {quoted(written)}"
        ) from None
    if low == high:
        raise InputError(f"the edge {quoted(written)} joins a vertex to itself")
    return low, high
