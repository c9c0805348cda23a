"""Neighbours of an instance, and the same instance with other goods divisible or with sizes."""

from __future__ import annotations

from dataclasses import replace
from itertools import count as forever
from random import Random

from flint import fmpq

from ejrm.explore.generators import with_random_allocation
from ejrm.explore.matrix import HALF, ApprovalMatrix
from ejrm.model.numbers import ONE, ZERO

# Users' checks may well list every copy of an agent.
MOST_COPIES = 20_000


def neighbour(random: Random, matrix: ApprovalMatrix, kind: str | None) -> ApprovalMatrix:
    return next(near for _ in forever() if (near := _mutated(random, matrix)).is_valid(kind))


def recast(random: Random, matrix: ApprovalMatrix, kind: str | None, allocated: bool) -> ApprovalMatrix:
    """The matrix as one of this kind, with an allocation or without. Cake cannot become goods."""
    if kind == "cake" or (kind == "mixed" and matrix.kind == "goods"):
        matrix = _with_cake(matrix, matrix.goods if kind == "cake" else random.randrange(matrix.goods))
    if kind == "mixed" and not matrix.goods:
        matrix = matrix.with_unapproved_good()
    if kind == "mixed" and not matrix.lengths:
        matrix = replace(matrix, lengths=(HALF,), selected=matrix.selected and (*matrix.selected, ZERO))
    if not allocated:
        return replace(matrix, selected=None)
    return matrix if matrix.selected else with_random_allocation(random, matrix)


def resized(random: Random, matrix: ApprovalMatrix) -> ApprovalMatrix:
    """A sized relative of a matrix with goods. Scaling keeps its boundaries; then a few goods change size."""
    matrix = matrix.scaled(random.choice((fmpq(2), fmpq(2), fmpq(3), HALF)))
    for _ in range(random.randint(0, matrix.goods)):
        good = random.randrange(matrix.goods)
        changed = matrix.with_cost(good, matrix.sizes[good] * random.choice((HALF, 3 * HALF, fmpq(2))))
        matrix = changed if changed.is_valid(None) else matrix
    return matrix


def _with_cake(matrix: ApprovalMatrix, goods: int) -> ApprovalMatrix:
    """The last so many goods become cells."""
    return replace(matrix, goods=matrix.goods - goods, lengths=(ONE,) * goods + matrix.lengths)


def _mutated(random: Random, matrix: ApprovalMatrix) -> ApprovalMatrix:
    """A neighbour, which may be invalid."""
    position, atom = random.randrange(len(matrix.ballots)), random.randrange(len(matrix.sizes))
    atoms, count = matrix.ballots[position]
    nudge = fmpq(random.choice((-1, 1)), random.choice((1, 2, 4, 20)))
    step = random.choice((-1, 1)) * random.choice((1, count // 8 + 1, count // 2 + 1))
    recounted = matrix.with_ballot(position, atoms, min(MOST_COPIES, max(0, count + step)))
    neighbours = [
        matrix.with_ballot(position, atoms ^ 1 << atom, count),
        matrix.with_ballot(position, atoms ^ 1 << atom, count),
        recounted,
        # The other groups keep their quotas.
        replace(recounted, alpha=matrix.alpha * recounted.n / matrix.n),
        matrix.with_ballot(len(matrix.ballots), atoms ^ 1 << atom, 1).with_ballot(position, atoms, count - 1),
        replace(matrix, alpha=matrix.alpha + nudge),
    ]
    if 3 * matrix.n <= MOST_COPIES:
        # Just short of a boundary, where the matrix was on it.
        tripled = replace(matrix, ballots=tuple((row, 3 * copies) for row, copies in matrix.ballots))
        neighbours.append(tripled.with_ballot(position, atoms, 3 * count - 1))
    if atom >= matrix.goods:
        neighbours.append(matrix.with_length(atom - matrix.goods, matrix.sizes[atom] + nudge))
    elif matrix.costs:
        costs = (matrix.sizes[atom] + nudge, random.choice(matrix.costs), matrix.alpha * count / matrix.n)
        neighbours += [matrix.with_cost(atom, cost) for cost in costs]
    if matrix.selected:
        neighbours.append(matrix.with_selected(atom, 1 - matrix.selected[atom]))
    return random.choice(neighbours)
