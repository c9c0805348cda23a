"""The picture of an instance: agents against goods and cake, with the allocation and a violating group."""

from __future__ import annotations

from itertools import pairwise
from typing import Literal

from flint import fmpq

from ejrm.definitions.axiom import definition_of
from ejrm.definitions.verdict import Verdict
from ejrm.engines.index import index_of
from ejrm.model.bundle import Bundle, size_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import exact
from ejrm.render import scene as palette
from ejrm.render.labels import SLOTS
from ejrm.render.remarks import verdict_title
from ejrm.render.scene import Box, Disc, Label, Line, Scene, clipped, text_width
from ejrm.render.summary import PictureRow, agent_rows, bundle_row, omissions, shown_goods
from ejrm.render.words import bundle_text, instance_text, short

_MARGIN = 12
_ROW = 26
_COLUMN = 28
_CAKE = 240


def picture(instance: Instance, allocation: Bundle | None, verdict: Verdict | None) -> Scene:
    witness = None if verdict is None else verdict.witness
    goods = shown_goods(instance, allocation, witness)
    rows = [(row, palette.APPROVED) for row in agent_rows(instance, goods, allocation, witness)]
    captions = [(note, palette.MUTED) for note in omissions(instance, goods)]
    if allocation is not None:
        rows.append(
            (
                bundle_row(instance, goods, "allocation", allocation, f"size {short(size_of(allocation))}"),
                palette.CHOSEN,
            )
        )
    if verdict is not None and witness:
        label = "better bundle" if definition_of(verdict).blocking else "common bundle"
        rows.append(
            (
                bundle_row(instance, goods, label, witness.bundle, f"t = {short(exact(witness.t))}"),
                palette.VIOLATION,
            )
        )
        captions.insert(
            0,
            (f"The marked group violates {verdict_title(verdict).replace('The', 'the')}.", palette.VIOLATION),
        )
    elif verdict is not None and verdict.status == "violated":
        captions.insert(0, (f"{verdict_title(verdict)} is violated.", palette.VIOLATION))
    if SLOTS.get():
        named = [("Allocation", allocation), ("The group's bundle", witness.bundle if witness else None)]
        captions += [(f"{name}: {bundle_text(part, 4)}", palette.MUTED) for name, part in named if part]
    canvas = _Canvas(instance, goods, [row for row, _ in rows])
    canvas.draw_headings(allocation is not None)
    for row, colour in rows:
        canvas.draw_row(row, colour)
    return canvas.finish(captions)


class _Canvas:
    def __init__(self, instance: Instance, goods: list[str], rows: list[PictureRow]) -> None:
        self.instance = instance
        self.names = [clipped(good, 18) for good in goods]
        self.scene = Scene(instance_text(instance))
        labels = [row.label for row in rows] + ["size"] * instance.sized
        self.goods_x = _MARGIN + max(text_width(label) for label in labels) + 14
        self.sizes = [short(instance.sizes[good]) for good in goods] if instance.sized else []
        self.column = max([_COLUMN, *(text_width(size) + 8 for size in self.sizes)])
        self.cake_x = self.goods_x + self.column * len(goods) + 14
        self.notes_x = self.cake_x + (_CAKE + 24 if instance.cake else 0)
        self.right = self.notes_x + max(text_width("utility"), *(text_width(row.note) for row in rows)) + 6
        widest = max(map(text_width, self.names), default=0)
        self.slanted = widest > self.column - 2
        self.overhang = self.cake_x + 0.7 * widest
        self.y = _MARGIN + 36 + (0.7 * widest if self.slanted else 0)
        self.rows = len(rows)
        self.times = self._times()
        if self.times:
            reach = 0.7 * max(text_width(text) for _, text in self.times)
            self.y = max(self.y, _MARGIN + 36 + reach)
            self.overhang = max(self.overhang, self.times[-1][0] + reach)

    def draw_headings(self, with_utilities: bool) -> None:
        shapes, y = self.scene.shapes, self.y
        shapes.append(Label(_MARGIN, _MARGIN + 6, self.scene.title))
        for column, name in enumerate(self.names):
            x = self.goods_x + self.column * (column + 0.5)
            shapes.append(Label(x, y, name, "start" if self.slanted else "middle", slanted=self.slanted))
        if self.sizes:
            self.y = y = y + 18
            shapes.append(Label(_MARGIN, y, "size", colour=palette.MUTED))
            for column, size in enumerate(self.sizes):
                x = self.goods_x + self.column * (column + 0.5)
                shapes.append(Label(x, y, size, "middle", palette.MUTED))
        for x, text in self.times or self._ticks():
            anchor: Literal["start", "middle"] = "start" if self.times else "middle"
            shapes.append(Label(x, y, text, anchor, palette.MUTED, slanted=bool(self.times)))
            shapes.append(Line([(x, y + 9), (x, y + _ROW * (self.rows + 0.5))], dashed=True))
        if with_utilities:
            shapes.append(Label(self.notes_x, y, "utility", colour=palette.MUTED))

    def draw_row(self, row: PictureRow, colour: str) -> None:
        self.y += _ROW
        shapes, y = self.scene.shapes, self.y
        band = (
            palette.VIOLATION_BAND
            if row.in_group
            else palette.CHOSEN_BAND
            if colour == palette.CHOSEN
            else None
        )
        if band:
            shapes.insert(0, Box(_MARGIN - 5, y - _ROW / 2 + 1, self.right - _MARGIN + 5, _ROW - 2, band))
        ink = palette.VIOLATION if row.in_group else palette.INK if colour == palette.APPROVED else colour
        shapes += [Label(_MARGIN, y, row.label, colour=ink), Label(self.notes_x, y, row.note, colour=ink)]
        for column, share in enumerate(row.goods):
            x = self.goods_x + self.column * (column + 0.5)
            shapes.append(
                Disc(x, y, 8, colour if share else None, palette.FAINT if share < 1 else None, share**0.5)
            )
        if self.instance.cake:
            shapes.append(Box(self.cake_x, y - 6, _CAKE, 12, stroke=palette.FAINT))
            for start, end, share in row.cake:
                if share:
                    width = max(0.8, _CAKE * (end - start))
                    shapes.append(
                        Box(self.cake_x + _CAKE * start, y - 6, width, 12, colour, opacity=share**0.5)
                    )

    def finish(self, captions: list[tuple[str, str]]) -> Scene:
        self.y += 8
        for text, colour in captions:
            self.y += 18
            self.scene.shapes.append(Label(_MARGIN, self.y, text, colour=colour))
        texts = [self.scene.title, *(text for text, _ in captions)]
        self.scene.width = (
            max(self.right, self.overhang, _MARGIN + 0.92 * max(map(text_width, texts))) + _MARGIN
        )
        self.scene.height = self.y + 8 + _MARGIN
        return self.scene

    def _times(self) -> list[tuple[float, str]]:
        """The clock times from each tick to the next. The starts of days get room first."""
        if (slots := SLOTS.get()) is None:
            return []
        cuts = index_of(self.instance).cuts
        kept: list[fmpq] = []
        for cut in [*(period.offset for period in slots.periods), *cuts[:-1]]:
            if all(abs(cut - other) * _CAKE >= 20 * cuts[-1] for other in kept):
                kept.append(cut)
        names = [(part[0], slots.names(part)) for part in pairwise([*sorted(kept), cuts[-1]])]
        return [
            (self.cake_x + _CAKE * float(cut / cuts[-1]), clipped(own[0], 40) + ", ..." * (len(own) > 1))
            for cut, own in names
        ]

    def _ticks(self) -> list[tuple[float, str]]:
        """The cake's ends, and as many endpoints between them as have room."""
        if not self.instance.cake:
            return []
        cuts = index_of(self.instance).cuts
        if len(cuts) > 12:
            step = fmpq((cuts[-1] / 4).ceil()) if cuts[-1] >= 8 else cuts[-1] / 4
            cuts = [*(step * quarter for quarter in range(4)), cuts[-1]]
        ticks: list[tuple[float, str]] = []
        for cut in [cuts[0], cuts[-1], *cuts[1:-1]]:
            x, text = self.cake_x + _CAKE * float(cut / cuts[-1]), short(cut)
            if all(abs(x - other) > (text_width(text) + text_width(label)) / 2 + 4 for other, label in ticks):
                ticks.append((x, text))
        return ticks
