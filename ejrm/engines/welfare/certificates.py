"""Solving a leaf with a smooth objective: a proven optimum if it is rational, otherwise a proven gap."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, fmpq

from ejrm.engines.welfare.face import Face
from ejrm.engines.welfare.newton import evenly, polish, repaired
from ejrm.engines.welfare.objectives import Smooth
from ejrm.engines.welfare.problem import Leaf
from ejrm.model.harmonic import centre, lower, upper
from ejrm.model.numbers import ZERO, common_denominator, exact
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit

_ATTEMPTS = 8


def solve_leaf(
    leaf: Leaf, objective: Smooth, start: list[fmpq], gap: fmpq, work: WorkLimit
) -> tuple[list[fmpq], fmpq]:
    """Lengths, and how much more than them the leaf can score: zero if they are proven optimal."""
    if not leaf.budget or leaf.budget == sum(leaf.caps, ZERO):
        return evenly(leaf), ZERO
    ends = {ZERO, *leaf.caps, *(run.stop for run in leaf.runs)}
    grid = common_denominator([leaf.budget, *ends])
    weight = sum(group.weight for group in leaf.groups)
    digits = int((weight * leaf.budget.ceil() / gap).ceil().bit_length()) * 3 // 10 + 3
    bits = max(160, 5 * digits) + 2 * (grid * weight).bit_length()
    lengths = start
    for _ in range(_ATTEMPTS):
        lengths = polish(leaf, objective, lengths, bits, work)
        work.check()
        vertex = Face.with_utilities_of(leaf, lengths).first(work)
        guess = _recognised(leaf, vertex, grid, bits)
        if guess and is_optimal(leaf, objective, guess):
            return guess, ZERO
        decimals = [x if x in ends else rounded(x, digits) for x in vertex]
        decimals = repaired(leaf, decimals)
        if (
            _is_in_domain(leaf, objective, decimals)
            and (proven := proven_gap(leaf, objective, decimals, bits)) <= gap
        ):
            return decimals, max(proven, gap / 2**bits)
        bits, digits = 2 * bits, 2 * digits
    raise AssertionError("bug in ejrm: Newton's method did not reach the requested gap")


def rounded(value: fmpq, digits: int, *, up: bool = False) -> fmpq:
    """A positive number to about so many significant decimal digits."""
    magnitude = (int(value.p.bit_length()) - int(value.q.bit_length())) * 30103 // 100000
    scale = fmpq(10) ** (digits - magnitude)
    return ((value * scale).ceil() if up else (value * scale + fmpq(1, 2)).floor()) / scale


def cell_prices(leaf: Leaf, objective: Smooth, utilities: Sequence[fmpq]) -> list[arb]:
    """The derivative of the score by each cell's length."""
    prices = [arb(0)] * len(leaf.caps)
    for group, utility in zip(leaf.cake_groups, utilities):
        slope = group.weight * objective.slope(utility)
        for cell in group.cells:
            prices[cell] += slope
    return prices


def proven_gap(leaf: Leaf, objective: Smooth, lengths: list[fmpq], bits: int) -> fmpq:
    """By concavity no lengths gain more than at the present prices, which may all be lowered by one threshold."""
    with precision(bits):
        prices = cell_prices(leaf, objective, leaf.utilities(lengths))
    threshold = min(centre(price) for price, length in zip(prices, lengths) if length)
    gains = (
        max(ZERO, (upper(price) - threshold) * (cap - length), (threshold - lower(price)) * length)
        for price, length, cap in zip(prices, lengths, leaf.caps)
    )
    return sum(gains, ZERO)


def is_optimal(leaf: Leaf, objective: Smooth, lengths: list[fmpq]) -> bool:
    """Whether it is proven that no cell that could grow has a higher price than one that could shrink."""
    if not _is_in_domain(leaf, objective, lengths):
        return False
    prices: list[Counter[fmpq]] = [Counter() for _ in lengths]
    for group, utility in zip(leaf.cake_groups, leaf.utilities(lengths)):
        for cell in group.cells:
            prices[cell][utility] += group.weight
    with precision(64):
        balls = cell_prices(leaf, objective, leaf.utilities(lengths))

    def is_at_least(cell: int, other: int) -> bool:
        if cell == other or balls[cell] > balls[other]:
            return True
        difference = prices[cell].copy()
        difference.subtract(prices[other])
        return objective.sign(difference, of_slopes=True) in (0, 1)

    shrinking = [cell for cell, length in enumerate(lengths) if length]
    growing = [cell for cell, length in enumerate(lengths) if length < leaf.caps[cell]]
    if pivots := set(shrinking) & set(growing):
        pivot = min(pivots)
        return all(is_at_least(c, pivot) for c in shrinking) and all(is_at_least(pivot, c) for c in growing)
    return all(is_at_least(cell, other) for cell in shrinking for other in growing)


def _is_in_domain(leaf: Leaf, objective: Smooth, lengths: list[fmpq]) -> bool:
    return all(utility + objective.shift > 0 for utility in leaf.utilities(lengths))


def _recognised(leaf: Leaf, lengths: list[fmpq], grid: int, bits: int) -> list[fmpq] | None:
    """Feasible lengths with short denominators that are too close to these for it to be chance."""
    bits -= grid.bit_length()
    guess = []
    for length in lengths:
        fine = length * grid
        near = exact(Fraction(int(fine.p), int(fine.q)).limit_denominator(2 ** (bits // 3)))
        if abs(near - fine) * 2 ** (3 * bits // 4) > 1 + fine:
            return None
        guess.append(near / grid)
    return guess if repaired(leaf, guess) == guess else None
