"""The dependency graph of claims, and the plot of the degree bounds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import mean

import networkx
from sympy import Rational

from ejrm.axioms import bounds
from ejrm.render import scene as palette
from ejrm.render.scene import Box, Disc, Label, Line, Scene, clipped, text_width

_STANDING_COLOURS = {
    "proved": ("9fd8b0", "1e7a3c"),
    "computed": ("c9ebd3", "1e7a3c"),
    "tested": ("e4eefa", "2f62a3"),
    "failed": (palette.VIOLATION_BAND, palette.VIOLATION),
}
_CURVES = {
    "any rule at best (B.1, B.2)": (bounds.optimal_bound, "6b3fa0"),
    "Generalized PAV (4.8)": (bounds.pav_bound, palette.MUTED),
    "Generalized MES at most": (bounds.mes_upper_bound, "1e7a3c"),
    "EJR-M (4.3, 4.7)": (bounds.ejr_m_bound, palette.CHOSEN),
    "EJR-1 (4.5, 4.6)": (bounds.ejr_1_bound, palette.VIOLATION),
}
_LARGEST_T = 5


def dependency_graph(uses: Mapping[str, Sequence[str]], standings: Mapping[str, str]) -> Scene:
    """Each claim stands to the right of those that it uses. Its standing is its strength, or "failed"."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(standings)
    graph.add_edges_from((used, claim) for claim in standings for used in uses[claim] if used in standings)
    layers = list(networkx.topological_generations(graph))
    scene = Scene("Which claim uses which", 10, 30 * max(map(len, layers)) + 10)
    boxes: dict[str, Box] = {}
    for layer in layers:
        layer.sort(key=lambda claim: mean([boxes[used].y for used in graph.predecessors(claim)] or [0]))
        width, spacing = (
            max(text_width(clipped(claim)) for claim in layer) + 12,
            (scene.height - 10) / len(layer),
        )
        for position, claim in enumerate(layer):
            colours = _STANDING_COLOURS.get(standings[claim], (palette.PAPER, palette.MUTED))
            boxes[claim] = Box(scene.width, spacing * (position + 0.5) - 6, width, 22, *colours)
        scene.width += width + 44
    for used, claim in sorted(networkx.transitive_reduction(graph).edges):
        start, end = boxes[used], boxes[claim]
        scene.shapes.append(Line([(start.x + start.width, start.y + 11), (end.x, end.y + 11)]))
    for claim, box in boxes.items():
        scene.shapes += [box, Label(box.x + box.width / 2, box.y + 11, clipped(claim), "middle", link=claim)]
    scene.width -= 34
    return scene


def degree_plot(points: Mapping[object, Sequence[tuple[Rational, Rational]]]) -> Scene:
    """The bounds against t. `points` gives measured (t, average) pairs for some of the bound functions."""
    scene = Scene("Bounds on the average satisfaction of a t-cohesive group", 520, 390)

    def place(t: Rational, average: Rational) -> tuple[float, float]:
        return 44 + 114 * (float(t) - 1), 345 - 78 * float(average)

    for k in range(_LARGEST_T):
        scene.shapes += [Line([place(1, k), place(_LARGEST_T, k)]), Label(34, place(1, k)[1], str(k), "end")]
        scene.shapes.append(Label(place(k + 1, 0)[0], 360, str(k + 1), "middle"))
    scene.shapes += [Label(272, 378, "t", "middle"), Label(10, 14, "average satisfaction")]
    scene.shapes.append(Box(46, 36, 200, 122, palette.PAPER))
    values = [1 + Rational(step, 100) for step in range(100 * (_LARGEST_T - 1) + 1)]
    for position, (name, (bound, colour)) in enumerate(_CURVES.items()):
        y, dashed = 48 + 19 * position, bound in (bounds.pav_bound, bounds.mes_upper_bound)
        scene.shapes.append(Line([place(t, bound(t)) for t in values], colour, 1.6, dashed))
        scene.shapes += [Line([(52, y), (74, y)], colour, 1.6, dashed), Label(80, y, name)]
        scene.shapes += [Disc(*place(*point), 3.5, palette.PAPER, colour) for point in points.get(bound, ())]
    scene.shapes += [
        Disc(63, 143, 3.5, palette.PAPER, palette.INK),
        Label(80, 143, "measured on a construction"),
    ]
    return scene
