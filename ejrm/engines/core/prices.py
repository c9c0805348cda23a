"""Lagrangian upper bounds on a group's money, from prices.

Each agent names a payment for each atom, such that she pays all her money for any bundle that exceeds her
threshold. Then no group has more money than its bundle collects. Floats choose the payments; integers, rounded
up, add them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ejrm.engines.core.problem import BlockingProblem, Box, Floats, Integers, divided_up, ratios

STEPS = 64


@dataclass(frozen=True)
class Prices:
    """Within a box, a group's money less its bundle's size is at most `fixed + profits @ amounts`."""

    fixed: int
    profits: Integers

    def at_lower_corner(self, box: Box) -> int:
        return self.fixed + int(self.profits @ box.low)

    def surplus(self, box: Box) -> int:
        """If this is negative, nothing in the box blocks."""
        return self.at_lower_corner(box) + int(np.maximum(self.profits, 0) @ box.width)

    def towards(self, other: Prices, steps: int) -> Prices:
        """A weighted mean of two bounds is a bound."""
        if steps == STEPS:
            return other
        return Prices(
            self.fixed + divided_up(other.fixed - self.fixed, STEPS) * steps,
            self.profits + divided_up(other.profits - self.profits, STEPS) * steps,
        )


class Pricing:
    """The ballots of a box that have yet to exceed their thresholds. There must be one."""

    def __init__(self, problem: BlockingProblem, box: Box) -> None:
        self.problem, self.box = problem, box
        self.atoms = np.flatnonzero(box.width)
        self.approves = problem.approves[box.rows][:, self.atoms]
        self.width, self.is_cake = box.width[self.atoms], problem.is_cake[self.atoms]
        self.money = problem.money[box.rows]
        self.has_cake = bool(self.is_cake.any())
        # With cake, the last step need not be whole.
        self.deficits = box.deficits - self.approves[:, self.is_cake].any(axis=1).astype(problem.dtype)
        lengths = self.approves.sum(axis=1)
        self.ends = np.cumsum(lengths)
        self.starts = self.ends - lengths
        self.owner = np.repeat(np.arange(len(lengths)), lengths)

    def _entries(self, order: Integers) -> tuple[Integers, Integers, Integers]:
        """Each ballot's atoms in this order: their numbers, their widths, and the width that comes before."""
        atoms = order[np.flatnonzero(self.approves[:, order]) - self.owner * len(order)]
        widths = self.width[atoms]
        before = np.cumsum(widths) - widths
        return atoms, widths, before - before[self.starts][self.owner]

    def _suffix_sums(self, values: Floats) -> Floats:
        sums = np.cumsum(values)
        return np.asarray(sums[self.ends - 1][self.owner] - sums + values)

    def prices(self, demand: Floats) -> Prices:
        """Payments that collect little from the bundle with the fraction `demand` of each free atom.

        An agent takes her most demanded atoms for nothing, and spreads her money over what she then lacks.
        """
        problem, owner = self.problem, self.owner
        atoms, widths, before = self._entries(np.argsort(-demand, kind="stable"))
        deficits = self.deficits[owner]
        left, wanted = deficits - before, demand[atoms]
        capped = np.minimum(widths, deficits)
        if self.has_cake:
            capped = np.where(self.is_cake[atoms], widths, capped)
        costs = self._suffix_sums(ratios(capped, problem.total) * wanted)
        costs /= np.maximum(ratios(left, problem.total), 1e-300)
        if not self.has_cake:
            costs = np.minimum(costs, self._suffix_sums(wanted))
        costs[left <= 0] = np.inf
        least = np.minimum.reduceat(costs, self.starts)
        places = np.arange(len(owner))
        first = np.minimum.reduceat(np.where(costs > least[owner], len(owner), places), self.starts)
        # The others pay everything in advance.
        paying = (least < 1) & (left[first] > 0)
        left = np.where(paying, left[first], 1)
        rates = divided_up(self.money, left) * paying
        counted = np.minimum(widths, left[owner])
        if self.has_cake:
            counted = np.where(self.is_cake[atoms], widths, counted)
        collected = np.zeros(len(self.atoms), problem.dtype)
        np.add.at(collected, atoms, rates[owner] * counted * (places >= first[owner]))
        prices = np.zeros(len(self.box.width), problem.dtype)
        prices[self.atoms] = divided_up(collected, self.width)
        advance = problem.budget_of(self.box.satisfied) + int(self.money[~paying].sum())
        return Prices(advance - int(prices @ self.box.low), prices - problem.parts)

    def best_prefix(self, demand: Floats) -> Integers:
        """The most demanded atoms, as many as leave their group the most money for their size."""
        problem, order = self.problem, np.argsort(-demand, kind="stable")
        atoms, widths, before = self._entries(order)
        left = self.box.deficits[self.owner] - before
        decisive = (left > 0) & (left <= widths)
        gained = np.zeros(len(order), problem.dtype)
        np.add.at(gained, atoms[decisive], self.money[self.owner[decisive]])
        taken = self.atoms[order[: np.argmax(np.cumsum((gained - self.width * problem.parts)[order])) + 1]]
        extra = self.box.width * 0
        extra[taken] = self.box.width[taken]
        return extra
