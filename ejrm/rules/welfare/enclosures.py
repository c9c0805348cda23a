"""Bounds on the utilities and lengths at a leaf's true optimum, from lengths with a proven gap."""

from __future__ import annotations

from flint import arb, ctx, fmpq, fmpq_mat

from ejrm.model.harmonic import lower, upper
from ejrm.model.numbers import ZERO
from ejrm.rules.welfare.certificates import cell_prices, rounded
from ejrm.rules.welfare.objectives import Smooth
from ejrm.rules.welfare.problem import Leaf

Range = tuple[fmpq, fmpq]


def enclose(leaf: Leaf, objective: Smooth, lengths: list[fmpq], gap: fmpq) -> tuple[list[Range], list[Range]]:
    """A range for each cake row's utility and for each cell's length. They hold for every optimum."""
    utilities = leaf.utilities(lengths)
    radii = _radii(leaf, objective, gap)
    with ctx.workprec(64 + int((1 / gap).ceil().bit_length())):
        cells = _cell_ranges(leaf, objective, lengths, radii)
    lows, highs = zip(*cells)
    budget, rows = leaf.budget or ZERO, []
    for row, utility, radius in zip(leaf.cake_rows, utilities, radii):
        low, high = (sum((ends[cell] for cell in row.cells), ZERO) for ends in (lows, highs))
        # The budget is spent in full, so the other cells' ranges bound this row too.
        low, high = max(low, budget - sum(highs, ZERO) + high), min(high, budget - sum(lows, ZERO) + low)
        rows.append((max(row.base + low, utility - radius), min(row.base + high, utility + radius)))
    return rows, cells


def _radii(leaf: Leaf, objective: Smooth, gap: fmpq) -> list[fmpq]:
    """By strong concavity, weight * bend * distance**2 / 2 is at most the gap."""
    radii = []
    with ctx.workprec(64):
        for row, most in zip(leaf.cake_rows, leaf.utilities(leaf.caps)):
            bend = objective.bend(min(most, row.base + (leaf.budget or ZERO)))
            radii.append(rounded(upper((arb(2 * gap) / (row.weight * bend)).sqrt()), 2, up=True))
    return radii


def _cell_ranges(leaf: Leaf, objective: Smooth, lengths: list[fmpq], radii: list[fmpq]) -> list[Range]:
    ranges = [(ZERO, cap) for cap in leaf.caps]
    settled = _settled_cells(leaf, objective, lengths, radii)
    for cell in settled:
        ranges[cell] = (lengths[cell], lengths[cell])
    # If the utilities and the budget determine the other cells, a left inverse carries the radii over.
    others = [cell for cell in range(len(lengths)) if cell not in settled]
    matrix = fmpq_mat(
        [[int(cell in row.cells) for cell in others] for row in leaf.cake_rows] + [[1] * len(others)]
    )
    if others and matrix.rank() == len(others):
        inverse = (matrix.transpose() * matrix).solve(matrix.transpose())
        for cell, row in zip(others, inverse.tolist()):
            radius = sum((abs(entry) * own for entry, own in zip(row, radii)), ZERO)
            radius = radius and rounded(radius, 2, up=True)
            ranges[cell] = (max(ZERO, lengths[cell] - radius), min(leaf.caps[cell], lengths[cell] + radius))
    return ranges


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
