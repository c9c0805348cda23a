"""Shrinking a counterexample to few agents, few atoms, small denominators and small whole sizes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import gcd, lcm

from flint import fmpq

from ejrm.explore.matrix import HALF, ApprovalMatrix
from ejrm.explore.shape import ANY_SHAPE, Shape
from ejrm.model.numbers import ONE, ZERO

# A check on a large instance can be slow, and it has thousands of neighbours.
_LARGE_FROM_ENTRIES = 60
_TRIES = 6000
_COST_OF_A_LARGE_TRY = 20


def shrink(
    matrix: ApprovalMatrix,
    kind: str | None,
    still_fails: Callable[[ApprovalMatrix], bool],
    shape: Shape = ANY_SHAPE,
) -> ApprovalMatrix:
    """Move to the simplest neighbour that still fails, until none does or the tries are used up."""
    tries = _TRIES
    while True:
        own, large = complexity(matrix), len(matrix.ballots) * len(matrix.sizes) >= _LARGE_FROM_ENTRIES
        nearby = dict.fromkeys(_large_reductions(matrix) if large else _neighbours(matrix))
        for simpler in sorted(
            (s for s in nearby if shape.fits(s) and s.is_valid(kind) and complexity(s) < own), key=complexity
        ):
            tries -= _COST_OF_A_LARGE_TRY if large else 1
            if tries < 0:
                return matrix
            if still_fails(simpler):
                matrix = simpler
                break
        else:
            return matrix


def complexity(matrix: ApprovalMatrix) -> tuple[int | fmpq, ...]:
    numbers = [matrix.alpha, *matrix.lengths, *(matrix.selected or ()), *(matrix.costs or ())]
    approvals = sum(atoms.bit_count() for atoms, _ in matrix.ballots)
    denominators = sum(int(number.q) for number in numbers)
    return (
        matrix.n + len(matrix.sizes),
        matrix.n,
        len(matrix.ballots),
        sum(cost.q != 1 for cost in matrix.costs or ()),
        denominators,
        approvals,
        sum(numbers, ZERO),
    )


def _large_reductions(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    """The few changes that make an instance much smaller."""
    yield from map(matrix.without_atom, range(len(matrix.sizes)))
    halved = replace(matrix, ballots=tuple((atoms, (count + 1) // 2) for atoms, count in matrix.ballots))
    yield halved
    yield from _rescaled(matrix)
    for position in range(len(matrix.ballots)):
        fewer = matrix.with_ballot(position, 0, 0)
        yield from (fewer, replace(fewer, alpha=matrix.alpha * fewer.n / matrix.n))


def _neighbours(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    """Cohesion depends on n / alpha, so every change is also tried with other values of alpha."""
    for changed in [matrix, *_changes(matrix)]:
        in_proportion = matrix.alpha * changed.n / matrix.n
        for alpha in (matrix.alpha, in_proportion, *_rounded(in_proportion), matrix.alpha - 1, ONE):
            yield replace(changed, alpha=alpha)
        if changed.n < matrix.n:
            yield from _padded(changed)
    yield from _rescaled(matrix)


def _rescaled(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    """In another currency, sizes may be whole, or smaller."""
    if matrix.costs:
        whole = fmpq(lcm(*(int(cost.q) for cost in matrix.costs)))
        least = whole / gcd(*(int((cost * whole).p) for cost in matrix.costs))
        yield from map(matrix.scaled, (whole, least, 2 * least, fmpq(matrix.alpha.q), HALF))


def _padded(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    """Trade the agent just dropped for a good that nobody approves, which lets the rest be smaller than alpha."""
    padded = matrix.with_unapproved_good()
    for cell, length in enumerate(matrix.lengths):
        for shorter, alpha in product((length, HALF), (matrix.alpha, fmpq(matrix.n))):
            yield replace(padded.with_length(cell, shorter), alpha=alpha)


def _changes(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    yield replace(matrix, ballots=tuple((atoms, (count + 1) // 2) for atoms, count in matrix.ballots))
    yield replace(matrix, ballots=tuple((atoms, max(1, count - 1)) for atoms, count in matrix.ballots))
    for atom in range(len(matrix.sizes)):
        yield matrix.without_atom(atom)
        if matrix.selected:
            yield from (matrix.with_selected(atom, part) for part in (ZERO, ONE))
    for position, (atoms, count) in enumerate(matrix.ballots):
        yield from (matrix.with_ballot(position, atoms, fewer) for fewer in (0, count // 2, count - 1))
        for atom in range(len(matrix.sizes)):
            if atoms >> atom & 1:
                yield matrix.with_ballot(position, atoms ^ 1 << atom, count)
                yield matrix.with_ballot(position, atoms, count - 1).without_atom(atom)
        for other, (other_atoms, other_count) in enumerate(matrix.ballots[:position]):
            yield matrix.with_ballot(other, other_atoms, other_count + count).with_ballot(position, 0, 0)
    for cell, length in enumerate(matrix.lengths):
        yield from (matrix.with_length(cell, rounded) for rounded in (ONE, HALF, *_rounded(length)))
    for good, cost in enumerate(matrix.costs or ()):
        yield from (matrix.with_cost(good, less) for less in (ONE, fmpq(2), cost - 1, *_rounded(cost)))


def _rounded(value: fmpq) -> list[fmpq]:
    return [fmpq(end, q) for q in (1, 2, 3) for end in ((value * q).floor(), (value * q).ceil())]
