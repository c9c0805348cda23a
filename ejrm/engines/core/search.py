"""Branch and bound over boxes of bundles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ejrm.engines.core.contest import Box, Contest, Floats, Integers, divided_up, ratios
from ejrm.engines.core.groups import blocking_among_few
from ejrm.engines.core.prices import STEPS, Payers, Prices
from ejrm.engines.core.solver import solve
from ejrm.support.work_limit import WorkLimit

# With cake and so few ballots, trying every group and then the solver is quicker than branching.
_FEW_BALLOTS = 12
_ROUNDS = 12
_FIRST_ROUNDS = 40
_EARLY_TRIES = (1, 4, 12)
_SOFTNESS = 0.1
_TRIED_STEPS = np.array([1, 2, 4, 8, 16, 32, STEPS])


@dataclass(frozen=True)
class _Node:
    box: Box
    # A guess at how much of each atom a blocking bundle takes.
    demand: Floats
    prices: Prices | None = None


class Search:
    def __init__(self, contest: Contest, work: WorkLimit) -> None:
        self.contest, self.work = contest, work
        self.found: Integers | None = None

    def is_hopeless(self) -> bool:
        """Whether the bounds show, without branching, that nothing blocks."""
        return self._root() is None and self.found is None

    def run(self) -> list[fmpq] | None:
        """The amounts of a blocking bundle, if there is one."""
        contest = self.contest
        root = self._root()
        if root and self._is_small(root.box):
            return solve(contest, root.box, self.work)
        stack = [root] if root else []
        # Halving cells never ends at a tie, so the solver takes over after a while.
        halvings = len(root.box.rows) ** 2 // 8 if root else 0
        while root and stack and self.found is None:
            top = stack.pop()
            if not (node := top if top is root else self._tightened(top, _ROUNDS)):
                continue
            atom = self._branching_atom(node)
            if contest.is_cake[atom] and ((halvings := halvings - 1) < 0 or node.box.width[atom] == 1):
                return solve(contest, root.box, self.work)
            stack += self._children(node, atom)
        return None if self.found is None else [int(steps) * contest.ballots.step for steps in self.found]

    def _root(self) -> _Node | None:
        contest = self.contest
        box = contest.everything()
        if not (narrowed := contest.narrowed(box, box.low, box.width)):
            return None
        for cell in np.flatnonzero(contest.is_cake & (narrowed.width > 0)).tolist():
            self.work.check()
            if self._try_cell(narrowed, cell):
                return None
        held = np.array([amount > 0 for amount in contest.ballots.holding.amounts])
        root = _Node(narrowed, 0.01 + 0.01 * held)
        if not self._is_small(narrowed):
            return self._tightened(root, _FIRST_ROUNDS)
        is_decided, self.found = blocking_among_few(contest, narrowed, self.work)
        return None if is_decided else root

    def _is_small(self, box: Box) -> bool:
        return len(box.rows) <= _FEW_BALLOTS and bool(box.width[self.contest.is_cake].any())

    def _try(self, box: Box, extra: Integers) -> bool:
        if blocks := self.contest.blocks(box, extra):
            self.found = box.low + extra
        return blocks

    def _try_cell(self, box: Box, cell: int) -> bool:
        """The poorest approvers may block with a part of the cell that halving would take long to find."""
        contest = self.contest
        rows = np.flatnonzero(contest.approves[box.rows, cell] & (box.lacks <= box.width[cell]))
        rows = rows[np.argsort(box.lacks[rows])]
        enough = np.cumsum(contest.money[box.rows[rows]]) >= box.lacks[rows] * contest.parts
        if not enough.any():
            return False
        extra = box.width * 0
        extra[cell] = box.lacks[rows[enough][-1]]
        return self._try(box, extra)

    def _tightened(self, node: _Node, rounds: int) -> _Node | None:
        """The node with all that prices rule out removed. None if that is everything, or a bundle blocks."""
        while True:
            self.work.check()
            box = node.box
            if (box.sure and self._try(box, box.width * 0)) or not len(box.rows):
                return None
            payers = Payers(self.contest, box)
            prices, demand = self._priced(payers, node, rounds)
            if self.found is not None or (surplus := prices.surplus(box)) < 0:
                return None
            # How far each atom can be from its more profitable end.
            loss = np.abs(prices.profits)
            play = np.minimum(box.width, divided_up(surplus, np.maximum(loss, 1)))
            play = np.where(loss * box.width <= surplus, box.width, play * self.contest.is_cake)
            if play.any() and self._try(box, payers.best_prefix(demand[payers.atoms])):
                return None
            if not (2 * play < box.width).any():
                return _Node(box, demand, prices)
            low = box.low + (box.width - play) * (prices.profits > 0)
            if not (narrowed := self.contest.narrowed(box, low, play)):
                return None
            node = _Node(narrowed, demand, prices)

    def _priced(self, payers: Payers, node: _Node, rounds: int) -> tuple[Prices, Floats]:
        """Lower the surplus by Frank-Wolfe steps on a smoothed version of it."""
        box, atoms, contest = node.box, payers.atoms, self.contest
        total = int(payers.width.sum())
        weights = ratios(payers.width, total)

        def rough(prices: Prices) -> tuple[float, Floats]:
            limit = total * contest.parts
            fixed = max(-1000 * limit, min(1000 * limit, prices.at_least_bundle(box))) / limit
            return fixed, ratios(np.minimum(prices.profits[atoms], contest.parts << 10), contest.parts)

        demand = node.demand[atoms]
        prices = payers.prices(demand)
        other = node.prices
        for done in range(rounds):
            self.work.check()
            softness = _SOFTNESS * 4 / (4 + done)
            fixed, profits = rough(prices)
            if other:
                other_fixed, other_profits = rough(other)
                shares = _TRIED_STEPS / STEPS
                mixed = profits + shares[:, None] * (other_profits - profits)
                values = softness * np.logaddexp(0, mixed / softness) @ weights + shares * (
                    other_fixed - fixed
                )
                best = int(np.argmin(values))
                prices, profits = prices.towards(other, int(_TRIED_STEPS[best])), mixed[best]
            demand = np.exp(-np.logaddexp(0, -profits / softness))
            if prices.surplus(box) < 0 or (profits.max() < 0 and prices.surplus(box) == 0):
                break
            # A plain violation shows long before the prices settle.
            if done in _EARLY_TRIES and node.prices is None and self._try(box, payers.best_prefix(demand)):
                break
            other = payers.prices(demand)
        everywhere = node.demand.copy()
        everywhere[atoms] = demand
        return prices, everywhere

    def _branching_atom(self, node: _Node) -> int:
        width = node.box.width
        scores = ratios(width, width.max()) * (node.demand + 1e-9)
        return int(np.argmax(np.where(width > 0, scores, -1)))

    def _children(self, node: _Node, atom: int) -> list[_Node]:
        """With less of the atom, and with more."""
        box, children = node.box, []
        whole = box.width[atom]
        half = whole // 2
        pieces = ((0, half), (half, whole - half)) if self.contest.is_cake[atom] else ((0, 0), (whole, 0))
        for start, length in pieces:
            low, width = box.low.copy(), box.width.copy()
            low[atom] += start
            width[atom] = length
            if narrowed := self.contest.narrowed(box, low, width):
                children.append(_Node(narrowed, node.demand, node.prices))
        return children
