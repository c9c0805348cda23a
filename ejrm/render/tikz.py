"""Scenes as a LaTeX document with one TikZ picture, which can be copied into a paper as it is."""

from __future__ import annotations

import unicodedata

from ejrm.render.scene import Box, Disc, Label, Line, Scene, Shape
from ejrm.render.words import printable

_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r'\texttt{"}',
    "`": r"\`{}",
    "-": "-{}",
    **dict(
        zip(
            "\u0142\u0141\xf8\xd8\xdf\xe6\xc6\u0153",
            (rf"\{name}{{}}" for name in ("l", "L", "o", "O", "ss", "ae", "AE", "oe")),
        )
    ),
}
# The default font encoding has no ogonek, so it borrows the cedilla.
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", "`'^~=u.\"rHvcc")
)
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


def latex_text(text: str) -> str:
    """Text for pdflatex. A character that it has no glyph for is shown by its code."""
    return "".join(map(_character, printable(text)))


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(character):04X}]"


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
