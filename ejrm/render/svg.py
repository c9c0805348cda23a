"""Scenes as SVG."""

from __future__ import annotations

from html import escape

from ejrm.render.scene import FONT_SIZE, PAPER, Box, Disc, Label, Line, Scene, Shape
from ejrm.render.words import printable


def to_svg(scene: Scene) -> str:
    width, height = round(scene.width), round(scene.height)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}">',
        f"<title>{escape(printable(scene.title))}</title>",
        *map(_element, [Box(0, 0, width, height, PAPER), *scene.shapes]),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _element(shape: Shape) -> str:
    match shape:
        case Box(x, y, width, height):
            return (
                f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" {_paint(shape)}/>'
            )
        case Disc(x, y, radius):
            return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {_paint(shape)}/>'
        case Line(points, stroke, thickness, dashed):
            path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
            dashes = ' stroke-dasharray="4 3"' if dashed else ""
            return f'<polyline points="{path}" fill="none" stroke="#{stroke}" stroke-width="{thickness}"{dashes}/>'
        case Label(x, y, text, anchor, colour, slanted, link):
            turn = f' transform="rotate(-45 {x:.1f} {y:.1f})"' if slanted else ""
            place = f'x="{x:.1f}" y="{y:.1f}" dy="0.35em" text-anchor="{anchor}"{turn}'
            element = f'<text {place} fill="#{colour}">{escape(printable(text))}</text>'
            return f'<a href="#{escape(link)}">{element}</a>' if link else element


def _paint(shape: Box | Disc) -> str:
    paint = f'fill="#{shape.fill}"' if shape.fill else 'fill="none"'
    paint += f' stroke="#{shape.stroke}"' if shape.stroke else ""
    return paint + (f' fill-opacity="{shape.opacity:.2f}"' if shape.opacity < 1 else "")
