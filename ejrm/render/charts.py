"""The plot of the degree bounds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from sympy import Rational

from ejrm.definitions import bounds
from ejrm.render import scene as palette
from ejrm.render.scene import Box, Disc, Label, Line, Scene

_CURVES = {
    "any rule at best (B.1, B.2)": (bounds.optimal_bound, "6b3fa0"),
    "Generalized PAV (4.8)": (bounds.pav_bound, palette.MUTED),
    "Generalized MES at most": (bounds.mes_upper_bound, "1e7a3c"),
    "Generalized MES exactly (ours*)": (bounds.mes_bound, "1e7a3c"),
    "EJR-M (4.3, 4.7)": (bounds.ejr_m_bound, palette.CHOSEN),
    "EJR-1 (4.5, 4.6)": (bounds.ejr_1_bound, palette.VIOLATION),
}
_LARGEST_T = 5


def degree_plot(points: Mapping[object, Sequence[tuple[Rational, Rational]]]) -> Scene:
    """The bounds against t. `points` gives measured (t, average) pairs for some of the bound functions."""
    scene = Scene("Bounds on the average satisfaction of a t-cohesive group", 520, 390)

    def place(t: Rational, average: Rational) -> tuple[float, float]:
        return 44 + 114 * (float(t) - 1), 345 - 78 * float(average)

    for k in range(_LARGEST_T):
        scene.shapes += [Line([place(1, k), place(_LARGEST_T, k)]), Label(34, place(1, k)[1], str(k), "end")]
        scene.shapes.append(Label(place(k + 1, 0)[0], 360, str(k + 1), "middle"))
    scene.shapes += [Label(272, 378, "t", "middle"), Label(10, 14, "average satisfaction")]
    scene.shapes.append(Box(46, 36, 224, 141, palette.PAPER))
    values = [1 + Rational(step, 100) for step in range(100 * (_LARGEST_T - 1) + 1)]
    for position, (name, (bound, colour)) in enumerate(_CURVES.items()):
        y, dashed = 48 + 19 * position, bound in (bounds.pav_bound, bounds.mes_upper_bound)
        scene.shapes.append(Line([place(t, bound(t)) for t in values], colour, 1.6, dashed))
        scene.shapes += [Line([(52, y), (74, y)], colour, 1.6, dashed), Label(80, y, name)]
        scene.shapes += [Disc(*place(*point), 3.5, palette.PAPER, colour) for point in points.get(bound, ())]
    scene.shapes += [
        Disc(63, 162, 3.5, palette.PAPER, palette.INK),
        Label(80, 162, "measured on a construction"),
        Label(510, 14, "* model-derived, not peer-reviewed", "end"),
    ]
    return scene
