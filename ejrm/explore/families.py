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


class _Draft:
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
        """Agents who approve nothing make room for the allocation, and idle goods for alpha."""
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
    draft, scale = _Draft(), random.choice((1, 1, 3, 50))
    lists = [draft.fresh(random.randint(1, 5)) for _ in range(random.randint(2, 4))]
    for atoms in lists:
        draft.approve(atoms, random.randint(1, 6 * scale))
    for _ in range(random.randint(0, 3)):
        draft.approve(_some(random, lists, 0.6), random.randint(1, 3 * scale))
    n = sum(copies for _, copies in draft.ballots)
    return draft.finish(fmpq(2 * n, random.randint(2, 2 * draft.goods - 1)))


def crowd_and_loners(random: Random) -> ApprovalMatrix:
    """A large bloc with a long list, and agents who each want a good of their own."""
    draft, length = _Draft(), random.randint(2, 8)
    draft.approve(draft.fresh(length), random.choice((length, length**2, 100, 1000, 10_000)))
    loners = random.randint(1, 4)
    for _ in range(loners):
        draft.approve(draft.fresh(1), random.choice((1, 1, 2)))
    n = sum(copies for _, copies in draft.ballots)
    return draft.finish(fmpq(n, random.randint(2, length + loners - 1)))


def layers(random: Random) -> ApprovalMatrix:
    """A cohesive group whose j-th layer is served with j goods, as part of another party."""
    draft, depth, rate = _Draft(), random.randint(2, 5), random.choice((1, 2, 3, 40, 100))
    own = [draft.fresh(size) for size in range(depth + 1)]
    common, surplus = draft.fresh(depth + random.randint(0, 1)), random.randint(0, 1)
    for size, atoms in enumerate(own):
        members = rate - 1 if not size else random.choice((1, 1, rate // 2 + 1)) if size == depth else rate
        draft.approve(common | atoms, members)
        # With a surplus, the party is the larger group, and so wins a tie.
        draft.approve(atoms, size and (size + surplus) * rate - members)
    return draft.finish(rate, sum(own))


def poor_payers(random: Random) -> ApprovalMatrix:
    """Small blocs spend most of their money in a crowd, and then share goods with richer ones."""
    draft = _Draft()
    popular, later = draft.fresh(random.randint(1, 3)), [draft.fresh(1) for _ in range(random.randint(2, 4))]
    draft.approve(popular, random.randint(3, 12))
    for _ in range(random.randint(1, 2)):
        draft.approve(popular >> random.randint(0, 1) | _some(random, later, 0.7), random.randint(2, 4))
    for _ in range(random.randint(1, 2)):
        draft.approve(_some(random, later, 0.7), random.randint(2, 6))
    n = sum(copies for _, copies in draft.ballots)
    return draft.finish(fmpq(4 * n, 4 * popular.bit_count() + random.randint(2, 8)))


def deep_bundle(random: Random) -> ApprovalMatrix:
    """A group whose common bundle shows only once, good by good, those who lack one are set aside."""
    draft, depth, rate = _Draft(), random.randint(4, 6), random.choice((4, 6, 200))
    served = depth - random.choice((0, 1, 1, 1))
    sides, common = [draft.fresh(served), draft.fresh(served)], draft.fresh(depth)
    for side in sides:
        draft.approve(common | side, depth * rate // 2 - (random.random() < 0.1))
    for missing in range(depth):
        draft.approve((common ^ 1 << (draft.goods - 1 - missing)) | sides[missing % 2])
    return draft.finish(rate, sum(sides))


def near_agreement(random: Random) -> ApprovalMatrix:
    """Each bloc approves all but one list, and alpha falls just short of a whole number."""
    draft, number, length = _Draft(), random.randint(2, 4), random.randint(1, 4)
    lists, scale = [draft.fresh(length) for _ in range(number)], random.choice((1, 4, 20))
    for atoms in lists:
        draft.approve(sum(lists) - atoms, scale)
    draft.approve(sum(lists), random.randint(0, 2 * scale))
    n = sum(copies for _, copies in draft.ballots)
    return draft.finish(n / (random.randint(2, draft.goods) - fmpq(random.randint(0, 1), 10)))


def tempting_cake(random: Random) -> ApprovalMatrix:
    """Blocs that each want whole goods, and a cake that uses up part of their share."""
    draft = _Draft()
    lists = [draft.fresh(random.choice((1, 1, 2, 3, 9))) for _ in range(random.randint(2, 3))]
    cake = 1 << draft.goods
    for position, atoms in enumerate(lists):
        likes_cake = not position or random.random() < 0.6
        draft.approve(atoms | cake * likes_cake, max(1, atoms.bit_count() + random.randint(-2, 0)))
    length = fmpq(random.randint(1, 19), 20) + random.choice((0, 0, 2))
    alpha = draft.goods + random.choice((ZERO, length - ONE, ZERO - ONE, -length / 4))
    return ApprovalMatrix(draft.goods, (length,), tuple(draft.ballots), alpha)


def lopsided(random: Random) -> ApprovalMatrix:
    """A small random instance whose counts differ by orders of magnitude."""
    matrix = random_matrix(random, random.choice(("goods", "mixed")))
    counts = (1, 1, 7, 100, 999, 5000)
    return replace(matrix, ballots=tuple((atoms, random.choice(counts)) for atoms, _ in matrix.ballots))


FAMILIES: tuple[Callable[[Random], ApprovalMatrix], ...] = (
    parties,
    crowd_and_loners,
    layers,
    poor_payers,
    deep_bundle,
    near_agreement,
    tempting_cake,
    lopsided,
)
