"""Finding an EJR-M allocation is NP-hard. Model-derived, not peer-reviewed; docs/results/own.md has the proof."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

import networkx

from counterexamples import Construction, FalseClaimError, ejr_m_hardness
from counterexamples.hardness import Edge, cliques, reduction
from proofs.claims import Claim, Evidence
from proofs.formal.sources import stated
from proofs.symbolic.evidence import for_all, identity

Reduction = Callable[[list[Edge], int, int], Construction]

# The steps hold for real p and k, which is more than the proof needs and is decidable.
_RANGE = ["k >= 2", "k <= p - 1"]
_R, _K = {"r": "p**4"}, {"K": "k * (k - 1) / 2"}
_W0 = "(r + 1 - 2 * (p - k))"
_INEQUALITY_1 = "(p * (2 * k + 1) + 1) / r < 1 / K"


def small_graphs(most: int) -> Iterator[tuple[list[Edge], int, int]]:
    """(edges, k, vertices) for each graph up to isomorphism, and each k that the reduction takes."""
    for graph in networkx.graph_atlas_g():
        if len(graph) <= most:
            edges = sorted((min(edge) + 1, max(edge) + 1) for edge in graph.edges)
            yield from ((edges, k, len(graph)) for k in range(2, len(graph)))


def decode_small_graphs(build: Reduction, most: int) -> str:
    answers: Counter[bool] = Counter()
    for edges, k, vertices in small_graphs(most):
        try:
            build(edges, k, vertices).verify()
        except FalseClaimError as error:
            raise FalseClaimError(f"on the edges {edges}, {error}") from None
        answers[bool(cliques(edges, k, vertices))] += 1
    if len(answers) < 2:
        raise FalseClaimError("graphs with a k-clique and graphs without one must both occur")
    return (
        f"all graphs with 3 to {most} vertices, up to isomorphism, and each k: {answers.total():,} cases, "
        f"{answers[True]:,} with a k-clique and {answers[False]:,} without"
    )


def _wrong_reductions_are_caught(_: bool) -> str:
    # A 4-clique without one edge, and a fifth vertex.
    edges = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4)]
    wrong = {
        "r = 4, which breaks (1)": reduction(edges, 4, 4, [3, *[2] * 5]),
        "w0 lower by 1": reduction(edges, 3, 625, [621, *[2] * 5]),
        "w0 higher by 2": reduction([(1, 2), (2, 3), (3, 4)], 3, 625, [624, *[2] * 5]),
    }
    for change, construction in wrong.items():
        try:
            construction.verify()
        except FalseClaimError:
            continue
        raise FalseClaimError(f"the check accepts {change}")
    return "refuted: " + "; ".join(wrong)


CLAIMS = (
    Claim(
        "ejr-m-hardness",
        stated("ejr-m-hardness"),
        [
            identity("the weights add up to r + 1 + 2k", f"{_W0} + 2 * p", "r + 1 + 2 * k"),
            for_all("each weight is in [1, r)", f"1 <= {_W0} and {_W0} < r and 2 < r", _RANGE, where=_R),
            for_all("inequality (1)", _INEQUALITY_1, _RANGE, where=_R | _K),
            identity(
                "the quota of the linked agents outside a clique is the length of its cells",
                f"({_W0} + 2 * (p - k)) / r",
                "K * ((1 + 1 / r) / K)",
                _RANGE,
                where=_R | _K,
            ),
            for_all(
                "o omitted goods of weight w leave room for x >= 1 in cells only if w >= r, and x is near 1",
                "w >= r and x - 1 <= (2 * k + 1) / r",
                ["r > 0", "x >= 1", "w <= r + 1 + 2 * k", "(p + 1 - o) + (o - w / r) + x <= p + 1"],
            ),
            for_all(
                "so at most k vertices keep their goods",
                "d <= k",
                ["w >= r", "w + 2 * d <= r + 1 + 2 * k"],
                integers="d k",
            ),
            for_all(
                "by (1), the length y selected between those vertices is more than K - 1 cells hold",
                "y > (K - 1) * (1 + 1 / r) / K",
                [
                    *_RANGE,
                    "r > 0",
                    "K >= 1",
                    _INEQUALITY_1,
                    "x >= 1",
                    "x - 1 <= (2 * k + 1) / r",
                    "y >= x - p * (x - 1)",
                ],
            ),
            for_all(
                "at most k vertices with at least K edges are a k-clique",
                "d >= k and e >= d * (d - 1) / 2",
                ["k >= 2", "d >= 0", "d <= k", "e >= K", "e <= d * (d - 1) / 2"],
                where=_K,
            ),
            Evidence(
                "exhaustive",
                "GreedyEJR-M's outcome decodes to the answer of a brute-force clique search",
                lambda thorough: decode_small_graphs(ejr_m_hardness, 5 + thorough),
            ),
            Evidence("instance", "that check refutes wrong reductions", _wrong_reductions_are_caught),
        ],
        ["def-3.3", "thm-3.8"],
    ),
)
