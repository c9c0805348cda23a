"""Drawings as shapes, which SVG and TikZ both render. Units are points, and y runs downwards."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field
from typing import Literal

from ejrm.render.words import printable

INK = "1f2933"
FAINT = "c5ccd3"
MUTED = "66727f"
APPROVED = "7b8794"
CHOSEN = "1769aa"
CHOSEN_BAND = "e2eefa"
VIOLATION = "c2410c"
VIOLATION_BAND = "fde8d9"
PAPER = "ffffff"

# What an HTML page in the dark scheme shows for each colour of its drawings.
DARK = {
    INK: "e4e9ee",
    FAINT: "5b6875",
    MUTED: "a3afbb",
    APPROVED: "8f9ba8",
    CHOSEN: "72b7f2",
    CHOSEN_BAND: "1b3349",
    VIOLATION: "ffa06b",
    VIOLATION_BAND: "45271a",
    PAPER: "1a2027",
    # The curves of charts.py and the standings of dependencies.py.
    "1e7a3c": "6fd08f",
    "6b3fa0": "c3a1f0",
    "9fd8b0": "1f6339",
    "e6f6ea": "1b3024",
    "e9defa": "372a52",
    "6941a5": "c3a1f0",
    "d6e6f9": "1f3a5a",
    "2f62a3": "72b7f2",
    "fdf3cf": "40360f",
    "6b5200": "ecd06f",
}

FONT_SIZE = 12


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    fill: str | None = None
    stroke: str | None = None
    opacity: float = 1


@dataclass(frozen=True)
class Disc:
    x: float
    y: float
    radius: float
    fill: str | None = None
    stroke: str | None = None
    opacity: float = 1


@dataclass(frozen=True)
class Line:
    points: list[tuple[float, float]]
    stroke: str = FAINT
    thickness: float = 1
    dashed: bool = False


@dataclass(frozen=True)
class Label:
    """`y` is the middle of the text. Slanted text rises from its anchor."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    colour: str = INK
    slanted: bool = False
    link: str | None = None


Shape = Box | Disc | Line | Label


@dataclass
class Scene:
    title: str
    width: float = 0
    height: float = 0
    shapes: list[Shape] = field(default_factory=list)


def text_width(text: str) -> float:
    """An estimate on the wide side, as no font is measured."""
    ems = (
        1.0
        if unicodedata.east_asian_width(c) in "WF" or c in "mwMW%@"
        else 0.74
        if c.isupper()
        else 0.38
        if c in " .,:;il[]()/"
        else 0.62
        for c in printable(text)
    )
    return FONT_SIZE * sum(ems)


def clipped(text: str, most: int = 28) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."
