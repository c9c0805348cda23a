"""Laying out a connected acyclic graph in columns, so that few of its lines cross."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from random import Random
from statistics import fmean
from typing import NamedTuple

import networkx

Edge = tuple[str, str]

_SWEEPS = 6
_MOST_STARTS = 40
# A large graph gets fewer starts, so that they compare about so many pairs of lines in a sweep.
_PAIRS = 20_000


class Slot(NamedTuple):
    """A place in a column: that of a node, or one kept free for an edge that passes."""

    column: int
    owner: str | Edge


class Layers:
    """`routes` has a slot for each edge in every column that it meets. `rows` says how far down each slot is."""

    def __init__(self, edges: Sequence[Edge]) -> None:
        depth = _depths(edges)
        self.routes = [
            [
                Slot(depth[start], start),
                *(Slot(column, (start, end)) for column in range(depth[start] + 1, depth[end])),
                Slot(depth[end], end),
            ]
            for start, end in edges
        ]
        self._left: dict[Slot, list[Slot]] = defaultdict(list)
        self._right: dict[Slot, list[Slot]] = defaultdict(list)
        for route in self.routes:
            for left, right in pairwise(route):
                self._right[left].append(right)
                self._left[right].append(left)
        self.columns: list[list[Slot]] = [[] for _ in range(max(depth.values()) + 1)]
        for slot in dict.fromkeys(slot for route in self.routes for slot in route):
            self.columns[slot.column].append(slot)
        self.rows: dict[Slot, float] = {}
        self._reduce_crossings()
        self._straighten()

    def _reduce_crossings(self) -> None:
        """The barycentre heuristic, in both directions and from several starts."""
        pairs = sum(sum(len(self._right[slot]) for slot in column) ** 2 for column in self.columns)
        random, tried = Random(0), []
        for _ in range(min(_MOST_STARTS, 1 + _PAIRS // pairs)):
            for sweep in range(_SWEEPS):
                self._sweep(backwards=sweep % 2 == 1)
                tried.append((self._crossings(), [list(column) for column in self.columns]))
            fewest, best = min(tried, key=lambda attempt: attempt[0])
            if not fewest:
                break
            for column in self.columns:
                random.shuffle(column)
        self.columns = best
        for column in best:
            self._number(column)

    def _number(self, column: Sequence[Slot]) -> None:
        self.rows.update((slot, row) for row, slot in enumerate(column))

    def _sweep(self, backwards: bool) -> None:
        behind = self._right if backwards else self._left
        for column in self.columns[:: -1 if backwards else 1]:
            movable = sorted(filter(behind.get, column), key=lambda slot: self._barycentre(behind[slot]))[
                ::-1
            ]
            column[:] = [movable.pop() if behind[slot] else slot for slot in column]
            self._number(column)

    def _barycentre(self, slots: Sequence[Slot]) -> float:
        return sum(self.rows[slot] for slot in slots) / len(slots)

    def _crossings(self) -> int:
        gaps = ([(self.rows[a], self.rows[b]) for a in c for b in self._right[a]] for c in self.columns)
        return sum((a - c) * (b - d) < 0 for lines in gaps for (a, b), (c, d) in combinations(lines, 2))

    def _straighten(self) -> None:
        """Move each slot towards its neighbours, without changing any order."""
        for column in [*self.columns, *reversed(self.columns)] * _SWEEPS:
            targets = [self._barycentre(self._left[slot] + self._right[slot]) for slot in column]
            self.rows.update(zip(column, _spaced(targets)))
        top = min(self.rows.values())
        self.rows = {slot: row - top for slot, row in self.rows.items()}


def _depths(edges: Sequence[Edge]) -> dict[str, int]:
    graph: networkx.DiGraph[str] = networkx.DiGraph(edges)
    generations = enumerate(networkx.topological_generations(graph))
    depth = {node: column for column, nodes in generations for node in nodes}
    for node in reversed(depth):
        # Moving right shortens more of its lines than it lengthens.
        if graph.out_degree(node) > graph.in_degree(node):
            depth[node] = min(depth[user] for user in graph.successors(node)) - 1
    return depth


def _spaced(targets: Sequence[float]) -> list[float]:
    """The nearest places that are in order and at least 1 apart: slots that collide move as one block."""
    blocks: list[list[float]] = []
    for row, target in enumerate(targets):
        blocks.append([target - row])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    shifts = [shift for block in blocks for shift in [fmean(block)] * len(block)]
    return [row + shift for row, shift in enumerate(shifts)]
