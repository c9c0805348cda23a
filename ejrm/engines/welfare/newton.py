"""An active-set Newton method for a leaf's lengths, at any precision. Its result is still only a proposal."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from ejrm.engines.welfare.objectives import Smooth
from ejrm.engines.welfare.problem import Leaf
from ejrm.model.harmonic import centre
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit


def repaired(leaf: Leaf, lengths: Sequence[fmpq]) -> list[fmpq]:
    """Nearby lengths that respect the caps and use the budget exactly."""
    lengths = [max(ZERO, min(length, cap)) for length, cap in zip(lengths, leaf.caps)]
    if leaf.budget is not None:
        missing = leaf.budget - sum(lengths, ZERO)
        # A length at the end of a run stays there if it can, or the next run would get a sliver.
        slack = [min(length, cap - length) for length, cap in zip(lengths, leaf.caps)]
        for cell, _, stop in leaf.runs:
            slack[cell] = min(slack[cell], abs(lengths[cell] - stop))
        for cell in sorted(range(len(lengths)), key=lambda c: -slack[c]):
            change = max(-lengths[cell], min(missing, leaf.caps[cell] - lengths[cell]))
            lengths[cell] += change
            missing -= change
    return lengths


def evenly(leaf: Leaf) -> list[fmpq]:
    """The budget spread over all cells, which gives every approver of cake some utility."""
    fraction = leaf.budget / sum(leaf.caps, ZERO) if leaf.budget else ZERO
    return [cap * fraction for cap in leaf.caps]


def polish(leaf: Leaf, objective: Smooth, start: list[fmpq], bits: int, work: WorkLimit) -> list[fmpq]:
    """Lengths that should be optimal to about `bits` binary digits."""
    method = _ActiveSet(leaf, objective, start, bits)
    settled = fmpq(1, 2 ** (2 * bits // 3))
    for _ in range(2 * bits + 20 * len(start)):
        work.check()
        change = method.step()
        if change is not None and not method.release(max(16 * change, settled)) and change < settled:
            break
    return repaired(leaf, method.lengths)


class _ActiveSet:
    def __init__(self, leaf: Leaf, objective: Smooth, start: list[fmpq], bits: int) -> None:
        self.leaf = leaf
        self.objective = objective
        self.bits = bits
        self.lengths = list(start)
        # One cell always counts as free, even at a bound, to carry the budget's multiplier.
        self.free = [cell for cell, cap in enumerate(leaf.caps) if 0 < start[cell] < cap] or [0]
        self.approves = [
            [int(cell in own) for cell in range(len(start))]
            for own in (set(r.cells) for r in leaf.cake_groups)
        ]
        self.prices: list[fmpq] = []
        self.threshold = ZERO

    def step(self) -> fmpq | None:
        """Take a damped step on the free cells. Returns its relative size, or None if a bound stopped it."""
        utilities = self.leaf.utilities(self.lengths)
        moves, rises = self._direction(utilities)
        relative = [rise / (u + self.objective.shift) for rise, u in zip(rises, utilities)]
        # Within a halving of the distance to the pole, the curvature changes too little to overshoot.
        length, blocker = 1 / max(ONE, -2 * min(relative)), None
        for cell, move in zip(self.free, moves):
            room = self.leaf.caps[cell] - self.lengths[cell] if move > 0 else self.lengths[cell]
            if len(self.free) > 1 and room < length * abs(move):
                length, blocker = room / abs(move), cell
        with precision(self.bits + 32):
            for cell, move in zip(self.free, moves):
                if cell == blocker:
                    self.lengths[cell] = self.leaf.caps[cell] if move > 0 else ZERO
                else:
                    moved = centre(arb(self.lengths[cell] + length * move))
                    self.lengths[cell] = max(ZERO, min(moved, self.leaf.caps[cell]))
        if blocker is None:
            return max(map(abs, relative))
        self.free.remove(blocker)
        return None

    def release(self, tolerance: fmpq) -> bool:
        """Free the cell whose price most clearly wants it off its bound."""
        excesses = [
            ((price - self.threshold) * (-1 if self.lengths[cell] else 1), cell)
            for cell, price in enumerate(self.prices)
            if cell not in self.free
        ]
        if not excesses or max(excesses)[0] <= tolerance * abs(self.threshold):
            return False
        self.free.append(max(excesses)[1])
        return True

    def _direction(self, utilities: list[fmpq]) -> tuple[list[fmpq], list[fmpq]]:
        groups, size = self.leaf.cake_groups, len(self.free)
        with precision(self.bits):
            slopes = [(group.weight * self.objective.slope(u)).mid() for group, u in zip(groups, utilities)]
        with precision(self.bits // 3 + 8):
            curvatures = [
                (group.weight * self.objective.curvature(u)).mid() for group, u in zip(groups, utilities)
            ]
        # Cells can be linearly dependent. A tiny ridge copes, as long as the algebra is far more precise.
        with precision(3 * self.bits):
            prices = (arb_mat([slopes]) * arb_mat(self.approves)).entries()
            columns = arb_mat([[row[cell] for cell in self.free] for row in self.approves])
            weighted = arb_mat(
                [
                    [curvature if row[cell] else 0 for row, curvature in zip(self.approves, curvatures)]
                    for cell in self.free
                ]
            )
            system = [[*row, arb(1)] for row in (weighted * columns).tolist()] + [[arb(1)] * size + [arb(0)]]
            for position in range(size):
                system[position][position] *= 1 + arb(2) ** -self.bits
            missing = (self.leaf.budget or ZERO) - sum(self.lengths, ZERO)
            wanted = arb_mat([[prices[cell]] for cell in self.free] + [[arb(missing)]])
            *moves, threshold = arb_mat(system).solve(wanted, algorithm="approx").entries()
            rises = (columns * arb_mat([[move] for move in moves])).entries()
            self.prices, self.threshold = list(map(centre, prices)), centre(threshold)
            return list(map(centre, moves)), list(map(centre, rises))
