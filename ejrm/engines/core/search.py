"""Branch and bound over boxes of bundles. What halving the cake leaves open is decided by z3."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ejrm.engines.core.groups import blocking_among_few
from ejrm.engines.core.prices import STEPS, Prices, Pricing
from ejrm.engines.core.problem import BlockingProblem, Box, Floats, Integers, divided_up, ratios
from ejrm.engines.smt import BundleTerms, Solver
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.work_limit import WorkLimit

_ROUNDS = 12
_FIRST_ROUNDS = 40
_HEURISTIC_ROUNDS = (1, 4, 12)
_SMOOTHING = 0.1
_TRIED_STEPS = np.array([1, 2, 4, 8, 16, 32, STEPS])


@dataclass(frozen=True)
class _Node:
    box: Box
    # A guess at how much of each atom a blocking bundle takes.
    demand: Floats
    prices: Prices | None = None


class Search:
    def __init__(self, problem: BlockingProblem, work: WorkLimit) -> None:
        self.problem, self.work = problem, work
        self.found: Integers | None = None

    def is_pruned_at_root(self) -> bool:
        """Whether the bounds show, without branching, that nothing blocks."""
        return self._root() is None and self.found is None

    def run(self) -> list[fmpq] | None:
        """The amounts of a blocking bundle, if there is one."""
        problem = self.problem
        root = self._root()
        if root and self._is_small(root.box):
            return solve_with_z3(problem, root.box, self.work)
        stack = [root] if root else []
        # Halving cells never ends at a tie, so the solver takes over after a while.
        halvings = len(root.box.rows) ** 2 // 8 if root else 0
        while root and stack and self.found is None:
            top = stack.pop()
            if not (node := top if top is root else self._tightened(top, _ROUNDS)):
                continue
            atom = self._branching_atom(node)
            if problem.is_cake[atom] and ((halvings := halvings - 1) < 0 or node.box.width[atom] == 1):
                return solve_with_z3(problem, root.box, self.work)
            stack += self._children(node, atom)
        return None if self.found is None else [int(steps) * problem.ballots.step for steps in self.found]

    def _root(self) -> _Node | None:
        problem = self.problem
        box = problem.everything()
        if not (narrowed := problem.narrowed(box, box.low, box.width)):
            return None
        for cell in np.flatnonzero(problem.is_cake & (narrowed.width > 0)).tolist():
            self.work.check()
            if self._try_cell(narrowed, cell):
                return None
        held = np.array([amount > 0 for amount in problem.ballots.allocation.amounts])
        root = _Node(narrowed, 0.01 + 0.01 * held)
        if not self._is_small(narrowed):
            return self._tightened(root, _FIRST_ROUNDS)
        is_decided, self.found = blocking_among_few(problem, narrowed, self.work)
        return None if is_decided else root

    def _is_small(self, box: Box) -> bool:
        return len(box.rows) <= THRESHOLDS.core_few_ballots and bool(box.width[self.problem.is_cake].any())

    def _try(self, box: Box, extra: Integers) -> bool:
        if blocks := self.problem.blocks(box, extra):
            self.found = box.low + extra
        return blocks

    def _try_cell(self, box: Box, cell: int) -> bool:
        """The poorest approvers may block with a part of the cell that halving would take long to find."""
        problem = self.problem
        rows = np.flatnonzero(problem.approves[box.rows, cell] & (box.deficits <= box.width[cell]))
        rows = rows[np.argsort(box.deficits[rows])]
        enough = np.cumsum(problem.money[box.rows[rows]]) >= box.deficits[rows] * problem.parts
        if not enough.any():
            return False
        extra = box.width * 0
        extra[cell] = box.deficits[rows[enough][-1]]
        return self._try(box, extra)

    def _tightened(self, node: _Node, rounds: int) -> _Node | None:
        """The node with all that prices rule out removed. None if that is everything, or a bundle blocks."""
        while True:
            self.work.check()
            box = node.box
            if (box.satisfied and self._try(box, box.width * 0)) or not len(box.rows):
                return None
            pricing = Pricing(self.problem, box)
            prices, demand = self._priced(pricing, node, rounds)
            if self.found is not None or (surplus := prices.surplus(box)) < 0:
                return None
            # How far each atom can be from its more profitable end.
            loss = np.abs(prices.profits)
            reduced = np.minimum(box.width, divided_up(surplus, np.maximum(loss, 1)))
            reduced = np.where(loss * box.width <= surplus, box.width, reduced * self.problem.is_cake)
            if reduced.any() and self._try(box, pricing.best_prefix(demand[pricing.atoms])):
                return None
            if not (2 * reduced < box.width).any():
                return _Node(box, demand, prices)
            low = box.low + (box.width - reduced) * (prices.profits > 0)
            if not (narrowed := self.problem.narrowed(box, low, reduced)):
                return None
            node = _Node(narrowed, demand, prices)

    def _priced(self, pricing: Pricing, node: _Node, rounds: int) -> tuple[Prices, Floats]:
        """Lower the surplus by Frank-Wolfe steps on a smoothed version of it."""
        box, atoms, problem = node.box, pricing.atoms, self.problem
        total = int(pricing.width.sum())
        weights = ratios(pricing.width, total)

        def in_floats(prices: Prices) -> tuple[float, Floats]:
            limit = total * problem.parts
            fixed = max(-1000 * limit, min(1000 * limit, prices.at_lower_corner(box))) / limit
            return fixed, ratios(np.minimum(prices.profits[atoms], problem.parts << 10), problem.parts)

        demand = node.demand[atoms]
        prices = pricing.prices(demand)
        other = node.prices
        for done in range(rounds):
            self.work.check()
            smoothing = _SMOOTHING * 4 / (4 + done)
            fixed, profits = in_floats(prices)
            if other:
                other_fixed, other_profits = in_floats(other)
                shares = _TRIED_STEPS / STEPS
                mixed = profits + shares[:, None] * (other_profits - profits)
                values = smoothing * np.logaddexp(0, mixed / smoothing) @ weights + shares * (
                    other_fixed - fixed
                )
                best = int(np.argmin(values))
                prices, profits = prices.towards(other, int(_TRIED_STEPS[best])), mixed[best]
            demand = np.exp(-np.logaddexp(0, -profits / smoothing))
            if prices.surplus(box) < 0 or (profits.max() < 0 and prices.surplus(box) == 0):
                break
            # A large violation shows long before the prices converge.
            if (
                done in _HEURISTIC_ROUNDS
                and node.prices is None
                and self._try(box, pricing.best_prefix(demand))
            ):
                break
            other = pricing.prices(demand)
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
        pieces = ((0, half), (half, whole - half)) if self.problem.is_cake[atom] else ((0, 0), (whole, 0))
        for start, length in pieces:
            low, width = box.low.copy(), box.width.copy()
            low[atom] += start
            width[atom] = length
            if narrowed := self.problem.narrowed(box, low, width):
                children.append(_Node(narrowed, node.demand, node.prices))
        return children


def solve_with_z3(problem: BlockingProblem, box: Box, work: WorkLimit) -> list[fmpq] | None:
    """The amounts of a blocking bundle in the box, if there is one."""
    solver, index, step = Solver(work), problem.ballots.index, problem.ballots.step
    widths = {atom: width for atom, width in enumerate(box.width.tolist()) if width}
    extra, share = BundleTerms(solver, widths, len(index.goods)), index.share / step
    budgets = [solver.number(box.satisfied * share)]
    for row, deficits in zip(box.rows.tolist(), box.deficits.tolist(), strict=True):
        gain = extra.size(np.flatnonzero(problem.approves[row] & (box.width > 0)).tolist())
        is_member = solver.new_boolean()
        solver.add(solver.some([~is_member, solver.at_most(solver.number(deficits - 1), gain, strict=True)]))
        budgets.append(solver.number_if(is_member, int(problem.counts[row]) * share))
    budget = solver.total(budgets)
    solver.add(budget > 0, extra.size(widths) + solver.number(int(box.low.sum())) <= budget)
    if not solver.is_satisfiable():
        return None
    added = extra.values()
    return [(steps + added.get(atom, 0)) * step for atom, steps in enumerate(box.low.tolist())]
