"""Bounds on the utilities and lengths at a leaf's true optimum, from lengths with a proven gap."""

from __future__ import annotations

from flint import arb, fmpq, fmpq_mat

from ejrm.engines.welfare.certificates import cell_prices, rounded
from ejrm.engines.welfare.objectives import Smooth
from ejrm.engines.welfare.problem import Leaf
from ejrm.model.harmonic import lower, upper
from ejrm.model.numbers import ZERO
from ejrm.support.global_state import precision

Range = tuple[fmpq, fmpq]


def enclose(leaf: Leaf, objective: Smooth, lengths: list[fmpq], gap: fmpq) -> tuple[list[Range], list[Range]]:
    """A range for each cake group's utility and for each cell's length. They hold for every optimum."""
    utilities = leaf.utilities(lengths)
    radii = utility_radii(leaf, objective, gap)
    with precision(64 + int((1 / gap).ceil().bit_length())):
        cells = _cell_ranges(leaf, objective, lengths, radii)
    lows, highs = zip(*cells)
    budget, groups = leaf.budget or ZERO, []
    surplus, shortage = sum(highs, ZERO) - budget, budget - sum(lows, ZERO)
    for group, utility, radius in zip(leaf.cake_groups, utilities, radii):
        low, high = (sum((ends[cell] for cell in group.cells), ZERO) for ends in (lows, highs))
        # The budget is spent in full, so the other cells' ranges bound this group too.
        low, high = max(low, high - surplus), min(high, low + shortage)
        groups.append((max(group.base + low, utility - radius), min(group.base + high, utility + radius)))
    return groups, cells


def utility_radii(leaf: Leaf, objective: Smooth, gap: fmpq) -> list[fmpq]:
    """By strong concavity, weight * curvature * distance**2 / 2 is at most the gap."""
    radii = []
    with precision(64):
        for group, most in zip(leaf.cake_groups, leaf.utilities(leaf.caps)):
            curvature = objective.curvature(min(most, group.base + (leaf.budget or ZERO)))
            radii.append(rounded(upper((arb(2 * gap) / (group.weight * curvature)).sqrt()), 2, up=True))
    return radii


def _cell_ranges(leaf: Leaf, objective: Smooth, lengths: list[fmpq], radii: list[fmpq]) -> list[Range]:
    ranges = [(ZERO, cap) for cap in leaf.caps]
    settled = _settled_cells(leaf, objective, lengths, radii)
    for cell in settled:
        ranges[cell] = (lengths[cell], lengths[cell])
    others = [cell for cell in range(len(lengths)) if cell not in settled]
    for cell, radius in zip(others, _cell_radii(leaf, others, radii)):
        ranges[cell] = (max(ZERO, lengths[cell] - radius), min(leaf.caps[cell], lengths[cell] + radius))
    return ranges


def _cell_radii(leaf: Leaf, cells: list[int], radii: list[fmpq]) -> list[fmpq]:
    """If the utilities and the budget determine these cells, a left inverse carries the radii over.

    Any groups that determine them will do, so a large election uses only its best-known ones.
    """
    sums = sorted([(ZERO, tuple(cells)), *zip(radii, (group.cells for group in leaf.cake_groups))])
    taken = 0
    while cells and taken < len(sums):
        taken = 2 * taken + 8 * len(cells)
        matrix = fmpq_mat([[int(cell in own) for cell in cells] for _, own in sums[:taken]])
        if matrix.rank() == len(cells):
            inverse = (matrix.transpose() * matrix).solve(matrix.transpose()).tolist()
            totals = (sum((abs(entry) * own for entry, (own, _) in zip(row, sums)), ZERO) for row in inverse)
            return [total and rounded(total, 2, up=True) for total in totals]
    return []


def _settled_cells(leaf: Leaf, objective: Smooth, lengths: list[fmpq], radii: list[fmpq]) -> set[int]:
    """The cells that are full, or empty, both here and in every optimum: an optimum fills by falling price."""
    utilities = leaf.utilities(lengths)
    least = [max(ZERO, utility - radius) for utility, radius in zip(utilities, radii)]
    if min(least) + objective.shift <= 0:
        return set()
    highest = list(map(upper, cell_prices(leaf, objective, least)))
    lowest = list(
        map(lower, cell_prices(leaf, objective, [u + radius for u, radius in zip(utilities, radii)]))
    )
    budget, settled = leaf.budget or ZERO, set()
    for cell, length in enumerate(lengths):
        surely_before = sum((cap for cap, price in zip(leaf.caps, lowest) if price > highest[cell]), ZERO)
        not_after = sum((cap for cap, price in zip(leaf.caps, highest) if price >= lowest[cell]), ZERO)
        if (not length and surely_before >= budget) or (length == leaf.caps[cell] and not_after <= budget):
            settled.add(cell)
    return settled
