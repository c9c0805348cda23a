"""Scenes as a LaTeX document with one TikZ picture, which can be copied into a paper as it is."""

from __future__ import annotations

from ejrm.render.latex import latex_text
from ejrm.render.scene import Box, Disc, Label, Line, Scene, Shape

_ANCHORS = {"start": "west", "middle": "center", "end": "east"}


def to_tikz(scene: Scene) -> str:
    lines = [
        r"\IfFileExists{standalone.cls}{\documentclass[border=4pt]{standalone}}{\documentclass{article}}",
        r"\usepackage{tikz}",
        r"\pagestyle{empty}",
        r"\begin{document}\noindent",
        r"\begin{tikzpicture}[x=0.7pt, y=-0.7pt, every node/.style={inner sep=0pt, font=\footnotesize}]",
        *map(_command, scene.shapes),
        r"\end{tikzpicture}",
        "\\end{document}\n",
    ]
    return "\n".join(lines)


def _command(shape: Shape) -> str:
    match shape:
        case Box(x, y, width, height):
            return rf"\path[{_paint(shape)}] ({x:.1f},{y:.1f}) rectangle ++({width:.1f},{height:.1f});"
        case Disc(x, y, radius):
            return rf"\path[{_paint(shape)}] ({x:.1f},{y:.1f}) circle[radius={radius}];"
        case Line(points, stroke, thickness, dashed):
            path = " -- ".join(f"({x:.1f},{y:.1f})" for x, y in points)
            return (
                rf"\path[draw={_colour(stroke)}, line width={thickness / 2}pt{', dashed' * dashed}] {path};"
            )
        case Label(x, y, text, anchor, colour, slanted):
            options = f"anchor={_ANCHORS[anchor]}, text={_colour(colour)}{', rotate=45' * slanted}"
            return rf"\node[{options}] at ({x:.1f},{y:.1f}) {{\strut {latex_text(text)}}};"


def _paint(shape: Box | Disc) -> str:
    options = [f"fill={_colour(shape.fill)}, fill opacity={shape.opacity:.2f}"] if shape.fill else []
    return ", ".join(options + ([f"draw={_colour(shape.stroke)}"] if shape.stroke else []))


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code)
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
