"""Small instances: all of them up to symmetry, random ones, and mutations.

A sketch is an instance as a matrix: a row for each ballot, with a bit for each good and each cell of cake.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations_with_replacement, pairwise, permutations, product
from random import Random

from flint import fmpq

from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.cake import merged
from ejrm.model.errors import unknown
from ejrm.model.instance import Instance
from ejrm.model.numbers import ONE, ZERO

KINDS = ("goods", "cake", "mixed")
HALF = fmpq(1, 2)


def check_kind(kind: str | None) -> str | None:
    if kind is not None and str(kind).lower() not in KINDS:
        raise unknown("kind", kind, KINDS)
    return kind and kind.lower()


@dataclass(frozen=True)
class Sketch:
    goods: int
    lengths: tuple[fmpq, ...]
    # (atoms as bits, count); the goods are the low bits.
    ballots: tuple[tuple[int, int], ...]
    alpha: fmpq
    # For an allocation that is part of the case: the selected fraction of each atom.
    selected: tuple[fmpq, ...] | None = None

    @property
    def sizes(self) -> tuple[fmpq, ...]:
        return (ONE,) * self.goods + self.lengths

    @property
    def n(self) -> int:
        return sum(count for _, count in self.ballots)

    def is_valid(self, kind: str | None) -> bool:
        own_kind = "mixed" if self.goods and self.lengths else "goods" if self.goods else "cake"
        if kind not in (None, own_kind) or not self.ballots or min(self.sizes, default=ZERO) <= 0:
            return False
        chosen = sum((size * part for size, part in zip(self.sizes, self.selected or ())), ZERO)
        return 0 < self.alpha <= sum(self.sizes, ZERO) and chosen <= self.alpha

    def instance(self) -> Instance:
        agents = [
            make_agent("", self._bundle([fmpq(atoms >> atom & 1) for atom in range(len(self.sizes))]), count)
            for atoms, count in self.ballots
        ]
        allocation = None if self.selected is None else self._bundle(self.selected)
        cake = sum(self.lengths, ZERO)
        return Instance(alpha=self.alpha, goods=self.goods, cake=cake, agents=agents, allocation=allocation)

    def _bundle(self, parts: Sequence[fmpq]) -> Bundle:
        goods = tuple(f"g{good + 1}" for good in range(self.goods) if parts[good])
        cells = zip(pairwise(accumulate(self.lengths, initial=ZERO)), parts[self.goods :])
        return make_bundle(
            goods, merged((start, start + part * (end - start)) for (start, end), part in cells if part)
        )

    def without_atom(self, atom: int) -> Sketch:
        low = (1 << atom) - 1
        ballots = tuple((atoms & low | atoms >> 1 & ~low, count) for atoms, count in self.ballots)
        selected = self.selected and self.selected[:atom] + self.selected[atom + 1 :]
        lengths = tuple(length for cell, length in enumerate(self.lengths, self.goods) if cell != atom)
        return Sketch(self.goods - (atom < self.goods), lengths, ballots, self.alpha, selected)

    def with_idle_good(self) -> Sketch:
        """One more good, listed last, that nobody approves."""
        low = (1 << self.goods) - 1
        ballots = tuple((atoms & low | (atoms & ~low) << 1, count) for atoms, count in self.ballots)
        selected = self.selected and (*self.selected[: self.goods], ZERO, *self.selected[self.goods :])
        return Sketch(self.goods + 1, self.lengths, ballots, self.alpha, selected)

    def with_ballot(self, position: int, atoms: int, count: int) -> Sketch:
        """Replace, add (at the end) or, with a count of zero, remove a ballot."""
        middle = ((atoms, count),) if count else ()
        return replace(self, ballots=self.ballots[:position] + middle + self.ballots[position + 1 :])

    def with_length(self, cell: int, length: fmpq) -> Sketch:
        return replace(self, lengths=(*self.lengths[:cell], length, *self.lengths[cell + 1 :]))

    def with_selected(self, atom: int, part: fmpq) -> Sketch:
        selected = self.selected or ()
        return replace(self, selected=(*selected[:atom], part, *selected[atom + 1 :]))


def describe_grid(kind: str | None, allocated: bool) -> str:
    """What `all_sketches` varies, besides the ballots."""
    parts = ["alpha a multiple of 1/2"] + ([] if kind == "goods" else ["cells of length 1/2 or 1"])
    if allocated:
        parts.append("every allocation" + ("" if kind == "goods" else " of whole and half cells"))
    return ", ".join(parts)


def atoms_noun(kind: str | None) -> str:
    return {"goods": "goods", "cake": "cells of cake"}.get(kind or "", "goods and cells of cake")


def all_sketches(
    agents: int, atoms: int, kind: str | None, *, allocated: bool = False, ordered: bool = False
) -> Iterator[Sketch]:
    """Every instance with exactly so many agents and atoms, once up to renaming agents and reordering atoms.

    With `allocated`, each comes with every allocation of whole goods and of whole or half cells. With
    `ordered`, every order of the atoms counts, as it does for a rule that breaks ties by it.
    """
    for goods in {"goods": [atoms], "cake": [0], "mixed": range(atoms - 1, 0, -1)}.get(
        kind or "", range(atoms, -1, -1)
    ):
        cells = atoms - goods
        for lengths in (
            product((ONE, HALF), repeat=cells)
            if ordered
            else combinations_with_replacement((ONE, HALF), cells)
        ):
            halves = int((2 * sum(lengths, fmpq(goods))).p)
            labels = list(map(str, range(atoms))) if ordered else [*["good"] * goods, *map(str, lengths)]
            for rows in _canonical_profiles(agents, labels):
                for alpha in range(1, halves + 1):
                    sketch = Sketch(goods, lengths, tuple(Counter(rows).items()), fmpq(alpha, 2))
                    yield from _allocated(sketch) if allocated else [sketch]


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


def _allocated(sketch: Sketch) -> Iterator[Sketch]:
    for selected in product(*[(ZERO, ONE)] * sketch.goods, *[(ZERO, HALF, ONE)] * len(sketch.lengths)):
        if (candidate := replace(sketch, selected=selected)).is_valid(None):
            yield candidate


def random_sketch(random: Random, kind: str | None, *, allocated: bool = False, scale: int = 5) -> Sketch:
    """`scale` bounds the number of ballots and of goods."""
    kind = kind or random.choice(("mixed", *KINDS))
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
    grain, reach = random.choice((1, 2, denominator)), fmpq(random.choice((2, 5, 5)), 6)
    alpha = min(total, fmpq(random.randint(1, int((total * grain * reach).ceil())), grain))
    sketch = Sketch(goods, lengths, ballots, alpha)
    return _with_random_allocation(random, sketch) if allocated else sketch


def _random_ballot(random: Random, atoms: int, density: float, most: int) -> tuple[int, int]:
    approved = sum(1 << atom for atom in range(atoms) if random.random() < density)
    # Empty ballots matter, as they count towards n, but they should be rare.
    if not approved and random.random() < 0.8:
        approved = 1 << random.randrange(atoms)
    return approved, random.randint(1, most)


def _with_random_allocation(random: Random, sketch: Sketch) -> Sketch:
    selected, room = [ZERO] * len(sketch.sizes), sketch.alpha
    for atom in random.sample(range(len(selected)), len(selected)):
        size = sketch.sizes[atom]
        if atom < sketch.goods:
            selected[atom] = fmpq(int(room >= 1 and random.random() < 0.8))
        else:
            selected[atom] = min(room / size, random.choice((ZERO, HALF, ONE, ONE, ONE)))
        room -= selected[atom] * size
    return replace(sketch, selected=tuple(selected))


def mutated(random: Random, sketch: Sketch) -> Sketch:
    """A neighbour, which may be invalid."""
    position, atom = random.randrange(len(sketch.ballots)), random.randrange(len(sketch.sizes))
    atoms, count = sketch.ballots[position]
    nudge = fmpq(random.choice((-1, 1)), random.choice((1, 2, 4)))
    neighbours = [
        sketch.with_ballot(position, atoms ^ 1 << atom, count),
        sketch.with_ballot(position, atoms ^ 1 << atom, count),
        sketch.with_ballot(position, atoms, count + random.choice((-1, 1))),
        sketch.with_ballot(position, atoms, count - 1).with_ballot(len(sketch.ballots), atoms ^ 1 << atom, 1),
        replace(sketch, alpha=sketch.alpha + nudge),
    ]
    if atom >= sketch.goods:
        neighbours.append(sketch.with_length(atom - sketch.goods, sketch.sizes[atom] + nudge))
    if sketch.selected:
        neighbours.append(sketch.with_selected(atom, 1 - sketch.selected[atom]))
    return random.choice(neighbours)
