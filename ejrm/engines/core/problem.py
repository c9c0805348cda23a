"""The question in integers: can those who exceed their thresholds with some bundle afford it?"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.numbers import ZERO, scaled

# Machine integers where nothing can overflow, and Python's otherwise.
Integers = NDArray[Any]
Floats = NDArray[np.float64]

_CAKE_STEPS = 64
_PRICE_BITS = 14
_FEWEST_PRICE_BITS = 7


def divided_up(dividend: Any, divisor: Any) -> Any:
    return -(-dividend // divisor)


def ratios(dividend: Any, divisor: Any) -> Floats:
    """For proposals only."""
    return np.asarray(dividend / divisor, dtype=float)


class ScaledBallots:
    """What all problems about one allocation share. Sizes are whole numbers of steps, each of size `step`."""

    def __init__(self, index: Index, allocation: ScaledAllocation) -> None:
        self.index, self.allocation = index, allocation
        atoms, goods = len(index.sizes), len(index.goods)
        self.approves = np.zeros((len(index.ballots), atoms), dtype=bool)
        for ballot, approved in enumerate(index.ballot_goods):
            self.approves[ballot, approved] = True
        for ballot, cuts in enumerate(index.ballot_cuts):
            for start, end in zip(cuts[::2], cuts[1::2], strict=True):
                self.approves[ballot, goods + start : goods + end] = True
        self.is_cake = np.arange(atoms) >= goods
        self.approves_cake = np.asarray(self.approves[:, goods:].any(axis=1))
        sizes = [scaled(size, allocation.unit) for size in index.sizes]
        self.goods_gcd = math.gcd(*sizes[:goods]) or 1
        # A step is `coarse / fine` of the allocation's units.
        self.coarse, self.fine = (1, _CAKE_STEPS) if atoms > goods else (self.goods_gcd, 1)
        self.step = fmpq(self.coarse, self.fine * allocation.unit)
        self.sizes = [size * self.fine // self.coarse for size in sizes]

    def need(self, ballot: int, threshold: int) -> int:
        """The least number of whole steps with which the ballot can be above the threshold."""
        if self.approves_cake[ballot]:
            return threshold * self.fine + 1
        return (threshold // self.goods_gcd + 1) * self.goods_gcd * self.fine // self.coarse

    def utility(self, ballot: int, amounts: Sequence[fmpq]) -> fmpq:
        return sum((amounts[atom] for atom in np.flatnonzero(self.approves[ballot]).tolist()), ZERO)


@dataclass(frozen=True)
class Box:
    """The bundles with `low` to `low + width` of each atom, and the ballots that may exceed their thresholds there.

    `satisfied` is the number of agents who do so with `low` already. The others are `rows`, short by `deficits`.
    """

    low: Integers
    width: Integers
    rows: NDArray[np.intp]
    deficits: Integers
    satisfied: int


class BlockingProblem:
    """Some ballots, each with a threshold, in the allocation's units, that its utility must exceed."""

    def __init__(self, ballots: ScaledBallots, thresholds: Mapping[int, int]) -> None:
        self.ballots = ballots
        self.is_cake = ballots.is_cake
        self.approves = ballots.approves[list(thresholds)]
        self.total = sum(ballots.sizes) + 1
        share = ballots.index.share / ballots.step
        self._share = int(share.p), int(share.q)
        counts = [ballots.index.counts[ballot] for ballot in thresholds]
        # A good's price times its size is at most all the money, plus rounding. So is a cell's price alone.
        largest = (self.affordable(sum(counts)) + 2 + self.total) * (len(ballots.sizes) + 1) * len(thresholds)
        largest *= self.total if self.is_cake.any() else 1
        spare_bits = 60 - largest.bit_length()
        fits = spare_bits >= _FEWEST_PRICE_BITS and sum(counts) < 2**60
        self.dtype = np.int64 if fits else object
        # Money is counted in parts of a step, so many that rounding each payment up costs little.
        self.parts = len(thresholds) << (min(spare_bits, _PRICE_BITS) if fits else _PRICE_BITS)
        money = [self.budget_of(count) for count in counts]
        self.counts, self.money = np.array(counts, self.dtype), np.array(money, self.dtype)
        self.needs = np.array(
            [min(ballots.need(*pair), self.total) for pair in thresholds.items()], self.dtype
        )

    def budget_of(self, agents: int) -> int:
        """Rounded up."""
        return int(divided_up(agents * self._share[0] * self.parts, self._share[1]))

    def affordable(self, agents: int) -> int:
        return agents * self._share[0] // self._share[1]

    def everything(self) -> Box:
        sizes = np.array(self.ballots.sizes, self.dtype)
        return Box(sizes * 0, sizes, np.arange(len(self.needs)), self.needs, 0)

    def blocks(self, box: Box, extra: Integers) -> bool:
        """Whether `box.low + extra` blocks."""
        taken = np.flatnonzero(extra)
        exceeding = self.approves[box.rows][:, taken] @ extra[taken] >= box.deficits
        agents = box.satisfied + int(self.counts[box.rows[exceeding]].sum())
        return agents > 0 and int((box.low + extra).sum()) <= self.affordable(agents)

    def narrowed(self, box: Box, low: Integers, width: Integers) -> Box | None:
        """This part of the box, less what is of no use. It holds a blocking bundle if the part does."""
        approves, rows, deficits, satisfied = self.approves[box.rows], box.rows, box.deficits, box.satisfied
        raised = np.flatnonzero(low != box.low)
        if len(raised):
            deficits = deficits - approves[:, raised] @ (low - box.low)[raised]
        satisfied += int(self.counts[rows[deficits <= 0]].sum())
        spent, keep = int(low.sum()), deficits > 0
        while True:
            approves, rows, deficits = approves[keep], rows[keep], deficits[keep]
            agents = satisfied + int(self.counts[rows].sum())
            room = self.affordable(agents) - spent
            if not agents or room < 0:
                return None
            # If an atom costs more than its approvers have, the rest of a group blocks without it and them.
            most = np.minimum(divided_up(self.money[rows] @ approves, self.parts), room + 1)
            width = np.where(self.is_cake, np.minimum(width, most), width * (width <= np.minimum(most, room)))
            # Cake can exceed a threshold by less than a step, so it gets one step more.
            keep = deficits <= np.minimum(approves @ width, room + int(self.is_cake.any()))
            if keep.all():
                return Box(low, width, rows, deficits, satisfied)
