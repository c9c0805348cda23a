"""Small instances: all of them up to symmetry, and random ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, permutations, product
from random import Random

from flint import fmpq

from ejrm.explore.matrix import HALF, KINDS, SIZED_KINDS, ApprovalMatrix
from ejrm.model.numbers import ONE, ZERO, brief

_GRID_COSTS = (ONE, fmpq(2), HALF)


def describe_grid(kind: str | None, allocated: bool, sized: bool = False, alpha: fmpq | None = None) -> str:
    """What `all_matrices` varies, besides the ballots."""
    parts = ["alpha a multiple of 1/2"] + ([] if kind == "goods" else ["cells of length 1/2 or 1"])
    if sized:
        parts[:1] = [f"{parts[0]} up to 1 above the total size", "goods of size 1/2, 1 or 2 and not all 1"]
    if alpha:
        parts[0] = f"alpha {brief(alpha)}"
    if allocated:
        parts.append("every allocation" + ("" if kind == "goods" else " of whole and half cells"))
    return ", ".join(parts)


def atoms_noun(kind: str | None) -> str:
    return {"goods": "goods", "cake": "cells of cake"}.get(kind or "", "goods and cells of cake")


def all_matrices(
    agents: int,
    atoms: int,
    kind: str | None,
    *,
    allocated: bool = False,
    ordered: bool = False,
    sized: bool = False,
    only_goods: int | None = None,
    only_alpha: fmpq | None = None,
) -> Iterator[ApprovalMatrix]:
    """Every instance with exactly so many agents and atoms, once up to renaming agents and reordering atoms.

    With `allocated`, each comes with every allocation of whole goods and of whole or half cells. With
    `ordered`, every order of the atoms counts, as it does for a rule that breaks ties by it.
    """
    for goods in {"goods": [atoms], "cake": [0], "mixed": range(atoms - 1, 0, -1)}.get(
        kind or "", range(atoms, -1, -1)
    ):
        if only_goods not in (None, goods):
            continue
        for costs, lengths in product(
            _choices(_GRID_COSTS if sized else (ONE,), goods, ordered),
            _choices((ONE, HALF), atoms - goods, ordered),
        ):
            if sized and all(cost == 1 for cost in costs):
                continue
            halves = int((2 * sum(costs + lengths, ONE if sized else ZERO)).p)
            if only_alpha and not sized and 2 * only_alpha > halves:
                continue
            alphas = [only_alpha] if only_alpha else [fmpq(step, 2) for step in range(1, halves + 1)]
            labels = [*(f"good {cost}" for cost in costs), *map(str, lengths)]
            labels = list(map(str, range(atoms))) if ordered else labels
            for rows in _canonical_profiles(agents, labels):
                for alpha in alphas:
                    ballots = tuple(Counter(rows).items())
                    matrix = ApprovalMatrix(goods, lengths, ballots, alpha, costs=costs if sized else None)
                    yield from _allocated(matrix) if allocated else [matrix]


def _choices(values: tuple[fmpq, ...], number: int, ordered: bool) -> Iterator[tuple[fmpq, ...]]:
    return product(values, repeat=number) if ordered else combinations_with_replacement(values, number)


def _canonical_profiles(agents: int, labels: list[str]) -> Iterator[tuple[int, ...]]:
    """Profiles that no swap of atoms with equal labels makes smaller."""
    atoms = range(len(labels))
    renamings = [
        [sum((row >> atom & 1) << order[atom] for atom in atoms) for row in range(2 ** len(labels))]
        for order in permutations(atoms)
        if [labels[atom] for atom in order] == labels
    ]
    for rows in combinations_with_replacement(range(2 ** len(labels)), agents):
        if all(tuple(sorted(renamed[row] for row in rows)) >= rows for renamed in renamings):
            yield rows


def _allocated(matrix: ApprovalMatrix) -> Iterator[ApprovalMatrix]:
    for selected in product(*[(ZERO, ONE)] * matrix.goods, *[(ZERO, HALF, ONE)] * len(matrix.lengths)):
        if (candidate := replace(matrix, selected=selected)).is_valid(None):
            yield candidate


def random_matrix(
    random: Random, kind: str | None, *, allocated: bool = False, scale: int = 5, sized: bool = False
) -> ApprovalMatrix:
    """`scale` bounds the number of ballots and of goods."""
    kind = kind or random.choice(SIZED_KINDS if sized else ("mixed", *KINDS))
    goods = 0 if kind == "cake" else random.randint(1, scale + (kind == "goods"))
    denominator = random.choice((1, 2, 2, 3, 5, 10, 12))
    cells = 0 if kind == "goods" else random.randint(1, scale)
    # Cells much shorter than a good show up what goods that nearly fit can do.
    longest = random.choice((min(3, denominator + 1), denominator + 1))
    lengths = tuple(fmpq(random.randint(1, longest), denominator) for _ in range(cells))
    most = random.choice((1, 1, 2, 3, 9))
    # In a skewed profile, one large bloc faces small groups with narrow tastes.
    skewed = random.random() < 0.3
    density = 0.2 if skewed else random.choice((0.3, 0.5, 0.7, 0.8))
    ballots = tuple(
        _random_ballot(
            random,
            goods + cells,
            *((0.6, 3 * scale) if skewed and not number else (density, 1 if skewed else most)),
        )
        for number in range(random.randint(2, scale))
    )
    total = sum(lengths, fmpq(goods))
    steps_per_unit, reach = random.choice((1, 2, denominator)), fmpq(random.choice((2, 5, 5)), 6)
    alpha = min(total, fmpq(random.randint(1, int((total * steps_per_unit * reach).ceil())), steps_per_unit))
    matrix = ApprovalMatrix(goods, lengths, ballots, alpha)
    if sized:
        matrix = _with_random_costs(random, matrix)
    return with_random_allocation(random, matrix) if allocated else matrix


def _with_random_costs(random: Random, matrix: ApprovalMatrix) -> ApprovalMatrix:
    """Often some ballots' quota is then exactly the size of some goods."""
    steps_per_unit, most = random.choice((1, 1, 2, 3)), random.choice((3, 5, 9))
    costs = [fmpq(random.randint(1, most), steps_per_unit) for _ in range(matrix.goods)]
    if all(cost == 1 for cost in costs):
        costs[0] += 1
    if random.random() < 0.5:
        group = sum(
            count for _, count in random.sample(matrix.ballots, random.randint(1, len(matrix.ballots)))
        )
        quota = sum(random.sample(costs, random.randint(1, (len(costs) + 1) // 2)), ZERO)
        alpha = quota * matrix.n / group
    else:
        total = sum((*costs, *matrix.lengths), ZERO)
        alpha = fmpq(random.randint(1, int((total * steps_per_unit).ceil()) + 1), steps_per_unit)
    return replace(matrix, costs=tuple(costs), alpha=alpha)


def _random_ballot(random: Random, atoms: int, density: float, most: int) -> tuple[int, int]:
    approved = sum(1 << atom for atom in range(atoms) if random.random() < density)
    # Empty ballots matter, as they count towards n, but they should be rare.
    if not approved and random.random() < 0.8:
        approved = 1 << random.randrange(atoms)
    return approved, random.randint(1, most)


def with_random_allocation(random: Random, matrix: ApprovalMatrix) -> ApprovalMatrix:
    selected, room = [ZERO] * len(matrix.sizes), matrix.alpha
    for atom in random.sample(range(len(selected)), len(selected)):
        size = matrix.sizes[atom]
        if atom < matrix.goods:
            selected[atom] = fmpq(int(room >= size and random.random() < 0.8))
        else:
            selected[atom] = min(room / size, random.choice((ZERO, HALF, ONE, ONE, ONE)))
        room -= selected[atom] * size
    return replace(matrix, selected=tuple(selected))
