"""Random instances with the structure that refutes statements in this field.

Ballots drawn bit by bit almost never hold a group that is cohesive for a large t and also badly served.
Each family here plants one, often with an allocation that only just serves it, or only just fails to.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from random import Random

from flint import fmpq

from ejrm.explore.generators import random_matrix, with_random_allocation
from ejrm.explore.matrix import SIZED_KINDS, ApprovalMatrix
from ejrm.explore.perturb import neighbour, recast, resized
from ejrm.model.numbers import ONE, ZERO

_KINDS = ("goods", "goods", "goods", "mixed", "mixed", "cake")


def structured_matrix(
    random: Random, kind: str | None, *, allocated: bool = False, sized: bool = False
) -> ApprovalMatrix:
    if sized:
        return resized(
            random, structured_matrix(random, kind or random.choice(SIZED_KINDS), allocated=allocated)
        )
    matrix = random.choice(FAMILIES)(random)
    if kind == "goods" or not matrix.lengths:
        matrix = recast(random, _goods_only(matrix), kind or random.choice(_KINDS), allocated)
    else:
        matrix = recast(random, matrix, kind, allocated)
    if allocated and random.random() < 0.2:
        matrix = with_random_allocation(random, matrix)
    for _ in range(random.choice((0, 0, 1, 2))):
        matrix = neighbour(random, matrix, kind)
    return matrix


def cyclic_matrix(
    random: Random, kind: str | None, *, allocated: bool = False, sized: bool = False
) -> ApprovalMatrix:
    """Agents on a cycle, where axioms tend to conflict.

    Each run of neighbours shares a good, and each run of another length a cell.
    """
    if sized:
        return resized(random, cyclic_matrix(random, kind or random.choice(SIZED_KINDS), allocated=allocated))
    n = random.choice((3, 3, 4, 5))
    good_run, cell_run = random.randint(1, n - 1), random.randint(1, n - 1)

    def runs(agent: int, length: int) -> int:
        return sum(1 << (agent - back) % n for back in range(length))

    ballots = tuple((runs(agent, good_run) | runs(agent, cell_run) << n, 1) for agent in range(n))
    length, alpha = fmpq(random.randint(1, 6), 4), fmpq(random.randint(11, 10 * n), 10)
    if kind == "goods":
        return recast(random, ApprovalMatrix(2 * n, (), ballots, alpha), kind, allocated)
    return recast(random, ApprovalMatrix(n, (length,) * n, ballots, alpha), kind, allocated)


class _Builder:
    """Goods are handed out as sets of bits, in the order that ties prefer."""

    def __init__(self) -> None:
        self.goods = 0
        self.ballots: list[tuple[int, int]] = []

    def fresh(self, number: int) -> int:
        self.goods += number
        return ((1 << number) - 1) << (self.goods - number)

    def approve(self, atoms: int, copies: int = 1) -> None:
        if copies > 0:
            self.ballots.append((atoms, copies))

    def finish(self, agents_per_unit: int | fmpq, selected: int | None = None) -> ApprovalMatrix:
        """Agents who approve nothing make room for the allocation, and unapproved goods for alpha."""
        n = sum(copies for _, copies in self.ballots)
        self.approve(0, int(fmpq((selected or 0).bit_count() * agents_per_unit).ceil()) - n)
        alpha = fmpq(sum(copies for _, copies in self.ballots)) / agents_per_unit
        goods = max(self.goods, int(alpha.ceil()))
        parts = None if selected is None else tuple(fmpq(selected >> good & 1) for good in range(goods))
        return ApprovalMatrix(goods, (), tuple(self.ballots), alpha, parts)


def _some(random: Random, sets: Iterable[int], chance: float) -> int:
    return sum(atoms for atoms in sets if random.random() < chance)


def _goods_only(matrix: ApprovalMatrix) -> ApprovalMatrix:
    if not matrix.lengths:
        return matrix
    goods = len(matrix.sizes)
    return ApprovalMatrix(goods, (), matrix.ballots, min(matrix.alpha, fmpq(goods)))


def parties(random: Random) -> ApprovalMatrix:
    """Party lists, and blocs that back several lists."""
    builder, scale = _Builder(), random.choice((1, 1, 3, 50))
    lists = [builder.fresh(random.randint(1, 5)) for _ in range(random.randint(2, 4))]
    for atoms in lists:
        builder.approve(atoms, random.randint(1, 6 * scale))
    for _ in range(random.randint(0, 3)):
        builder.approve(_some(random, lists, 0.6), random.randint(1, 3 * scale))
    n = sum(copies for _, copies in builder.ballots)
    return builder.finish(fmpq(2 * n, random.randint(2, 2 * builder.goods - 1)))


def bloc_and_singletons(random: Random) -> ApprovalMatrix:
    """A large bloc with a long list, and agents who each want a good of their own."""
    builder, length = _Builder(), random.randint(2, 8)
    builder.approve(builder.fresh(length), random.choice((length, length**2, 100, 1000, 10_000)))
    singletons = random.randint(1, 4)
    for _ in range(singletons):
        builder.approve(builder.fresh(1), random.choice((1, 1, 2)))
    n = sum(copies for _, copies in builder.ballots)
    return builder.finish(fmpq(n, random.randint(2, length + singletons - 1)))


def layers(random: Random) -> ApprovalMatrix:
    """A cohesive group whose j-th layer is served with j goods, as part of another party."""
    builder, depth, rate = _Builder(), random.randint(2, 5), random.choice((1, 2, 3, 40, 100))
    own = [builder.fresh(size) for size in range(depth + 1)]
    common, surplus = builder.fresh(depth + random.randint(0, 1)), random.randint(0, 1)
    for size, atoms in enumerate(own):
        members = rate - 1 if not size else random.choice((1, 1, rate // 2 + 1)) if size == depth else rate
        builder.approve(common | atoms, members)
        # With a surplus, the party is the larger group, and so wins a tie.
        builder.approve(atoms, size and (size + surplus) * rate - members)
    return builder.finish(rate, sum(own))


def poor_payers(random: Random) -> ApprovalMatrix:
    """Small blocs spend most of their money in a large group, and then share goods with richer ones."""
    builder = _Builder()
    popular, later = (
        builder.fresh(random.randint(1, 3)),
        [builder.fresh(1) for _ in range(random.randint(2, 4))],
    )
    builder.approve(popular, random.randint(3, 12))
    for _ in range(random.randint(1, 2)):
        builder.approve(popular >> random.randint(0, 1) | _some(random, later, 0.7), random.randint(2, 4))
    for _ in range(random.randint(1, 2)):
        builder.approve(_some(random, later, 0.7), random.randint(2, 6))
    n = sum(copies for _, copies in builder.ballots)
    return builder.finish(fmpq(4 * n, 4 * popular.bit_count() + random.randint(2, 8)))


def deep_bundle(random: Random) -> ApprovalMatrix:
    """A group whose common bundle shows only once, good by good, those who lack one are set aside."""
    builder, depth, rate = _Builder(), random.randint(4, 6), random.choice((4, 6, 200))
    served = depth - random.choice((0, 1, 1, 1))
    sides, common = [builder.fresh(served), builder.fresh(served)], builder.fresh(depth)
    for side in sides:
        builder.approve(common | side, depth * rate // 2 - (random.random() < 0.1))
    for missing in range(depth):
        builder.approve((common ^ 1 << (builder.goods - 1 - missing)) | sides[missing % 2])
    return builder.finish(rate, sum(sides))


def near_agreement(random: Random) -> ApprovalMatrix:
    """Each bloc approves all but one list, and alpha falls just short of a whole number."""
    builder, number, length = _Builder(), random.randint(2, 4), random.randint(1, 4)
    lists, scale = [builder.fresh(length) for _ in range(number)], random.choice((1, 4, 20))
    for atoms in lists:
        builder.approve(sum(lists) - atoms, scale)
    builder.approve(sum(lists), random.randint(0, 2 * scale))
    n = sum(copies for _, copies in builder.ballots)
    return builder.finish(n / (random.randint(2, builder.goods) - fmpq(random.randint(0, 1), 10)))


def goods_and_shared_cake(random: Random) -> ApprovalMatrix:
    """Blocs that each want whole goods, and a cake that uses up part of their share."""
    builder = _Builder()
    lists = [builder.fresh(random.choice((1, 1, 2, 3, 9))) for _ in range(random.randint(2, 3))]
    cake = 1 << builder.goods
    for position, atoms in enumerate(lists):
        likes_cake = not position or random.random() < 0.6
        builder.approve(atoms | cake * likes_cake, max(1, atoms.bit_count() + random.randint(-2, 0)))
    length = fmpq(random.randint(1, 19), 20) + random.choice((0, 0, 2))
    alpha = builder.goods + random.choice((ZERO, length - ONE, ZERO - ONE, -length / 4))
    return ApprovalMatrix(builder.goods, (length,), tuple(builder.ballots), alpha)


def lopsided(random: Random) -> ApprovalMatrix:
    """A small random instance whose counts differ by orders of magnitude."""
    matrix = random_matrix(random, random.choice(("goods", "mixed")))
    counts = (1, 1, 7, 100, 999, 5000)
    return replace(matrix, ballots=tuple((atoms, random.choice(counts)) for atoms, _ in matrix.ballots))


FAMILIES: tuple[Callable[[Random], ApprovalMatrix], ...] = (
    parties,
    bloc_and_singletons,
    layers,
    poor_payers,
    deep_bundle,
    near_agreement,
    goods_and_shared_cake,
    lopsided,
)
