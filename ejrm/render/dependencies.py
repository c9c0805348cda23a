"""Which claim uses which, as one drawing for each connected part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import networkx

from ejrm.render.layers import Edge, Layers
from ejrm.render.scene import (
    MUTED,
    PAPER,
    VIOLATION,
    VIOLATION_BAND,
    Box,
    Label,
    Line,
    Scene,
    clipped,
    text_width,
)

# The fill and the border of a claim, by its standing.
COLOURS = {
    "proved": ("9fd8b0", "1e7a3c"),
    "computed": ("e6f6ea", "1e7a3c"),
    "bounded": ("e9defa", "6941a5"),
    "tested": ("d6e6f9", "2f62a3"),
    "cited": (PAPER, MUTED),
    "undecided": ("fdf3cf", "6b5200"),
    "failed": (VIOLATION_BAND, VIOLATION),
}
_BOX_HEIGHT, _ROW_HEIGHT, _GAP, _MARGIN = 22, 32, 36, 1

Point = tuple[float, float]


def dependency_drawings(
    uses: Mapping[str, Sequence[str]], labels: Mapping[str, str]
) -> tuple[list[Scene], list[str]]:
    """The parts of the graph among the keys of `uses`, largest first, and the claims that have no line."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_edges_from((used, claim) for claim in uses for used in uses[claim] if used in uses)
    direct = networkx.transitive_reduction(graph)
    edges = [edge for edge in graph.edges if direct.has_edge(*edge)]
    parts = sorted(networkx.weakly_connected_components(graph), key=len, reverse=True)
    scenes = [_drawing([edge for edge in edges if edge[0] in part], labels) for part in parts]
    return scenes, [claim for claim in labels if claim not in graph]


def _drawing(edges: Sequence[Edge], labels: Mapping[str, str]) -> Scene:
    """Lines bend only in the gaps between columns, and pass a column in a slot of their own."""
    layers = Layers(edges)
    widths = [
        12
        + max((text_width(clipped(slot.owner)) for slot in column if isinstance(slot.owner, str)), default=0)
        for column in layers.columns
    ]
    # Steep lines need a wider gap to be told apart.
    gap = _GAP + 3 * min(max(map(len, layers.columns)), 20)
    lefts = list(accumulate((width + gap for width in widths), initial=float(_MARGIN)))
    middles = {slot: _MARGIN + _BOX_HEIGHT / 2 + _ROW_HEIGHT * row for slot, row in layers.rows.items()}
    scene = Scene(
        "Which claim uses which", lefts[-1] - gap + _MARGIN, max(middles.values()) + _BOX_HEIGHT / 2 + _MARGIN
    )
    for route in layers.routes:
        points: list[Point] = []
        for left, right in pairwise(route):
            x = lefts[right.column]
            points += _bend((x - gap, middles[left]), (x, middles[right]))
        scene.shapes.append(Line(points, MUTED))
    for slot, y in middles.items():
        if isinstance(claim := slot.owner, str):
            x, width = lefts[slot.column], widths[slot.column]
            scene.shapes += [
                Box(x, y - _BOX_HEIGHT / 2, width, _BOX_HEIGHT, *COLOURS[labels[claim]]),
                Label(x + width / 2, y, clipped(claim), "middle", link=claim),
            ]
    return scene


def _bend(start: Point, end: Point) -> list[Point]:
    """All lines in a gap bend alike, so two of them cross only if their ends swap order."""
    (x, y), (to_x, to_y) = start, end
    parts = [step / 12 for step in range(13)]
    return [(x + (to_x - x) * part, y + (to_y - y) * part**2 * (3 - 2 * part)) for part in parts]
