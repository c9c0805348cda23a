"""Neighbours of an instance, and the same instance with other goods divisible or with sizes."""

from __future__ import annotations

from dataclasses import replace
from itertools import count as forever
from random import Random

from flint import fmpq

from ejrm.explore.generators import with_random_allocation
from ejrm.explore.sketch import HALF, Sketch
from ejrm.model.numbers import ONE, ZERO

# Users' checks may well list every copy of an agent.
MOST_COPIES = 20_000


def neighbour(random: Random, sketch: Sketch, kind: str | None) -> Sketch:
    return next(near for _ in forever() if (near := _mutated(random, sketch)).is_valid(kind))


def recast(random: Random, sketch: Sketch, kind: str | None, allocated: bool) -> Sketch:
    """The sketch as one of this kind, with an allocation or without. Cake cannot become goods."""
    if kind == "cake" or (kind == "mixed" and sketch.kind == "goods"):
        sketch = _with_cake(sketch, sketch.goods if kind == "cake" else random.randrange(sketch.goods))
    if kind == "mixed" and not sketch.goods:
        sketch = sketch.with_idle_good()
    if kind == "mixed" and not sketch.lengths:
        sketch = replace(sketch, lengths=(HALF,), selected=sketch.selected and (*sketch.selected, ZERO))
    if not allocated:
        return replace(sketch, selected=None)
    return sketch if sketch.selected else with_random_allocation(random, sketch)


def resized(random: Random, sketch: Sketch) -> Sketch:
    """A sized relative of a sketch with goods. Scaling keeps its boundaries; then a few goods change size."""
    sketch = sketch.scaled(random.choice((fmpq(2), fmpq(2), fmpq(3), HALF)))
    for _ in range(random.randint(0, sketch.goods)):
        good = random.randrange(sketch.goods)
        changed = sketch.with_cost(good, sketch.sizes[good] * random.choice((HALF, 3 * HALF, fmpq(2))))
        sketch = changed if changed.is_valid(None) else sketch
    return sketch


def _with_cake(sketch: Sketch, goods: int) -> Sketch:
    """The last so many goods become cells."""
    return replace(sketch, goods=sketch.goods - goods, lengths=(ONE,) * goods + sketch.lengths)


def _mutated(random: Random, sketch: Sketch) -> Sketch:
    """A neighbour, which may be invalid."""
    position, atom = random.randrange(len(sketch.ballots)), random.randrange(len(sketch.sizes))
    atoms, count = sketch.ballots[position]
    nudge = fmpq(random.choice((-1, 1)), random.choice((1, 2, 4, 20)))
    step = random.choice((-1, 1)) * random.choice((1, count // 8 + 1, count // 2 + 1))
    recounted = sketch.with_ballot(position, atoms, min(MOST_COPIES, max(0, count + step)))
    neighbours = [
        sketch.with_ballot(position, atoms ^ 1 << atom, count),
        sketch.with_ballot(position, atoms ^ 1 << atom, count),
        recounted,
        # The other groups keep their quotas.
        replace(recounted, alpha=sketch.alpha * recounted.n / sketch.n),
        sketch.with_ballot(len(sketch.ballots), atoms ^ 1 << atom, 1).with_ballot(position, atoms, count - 1),
        replace(sketch, alpha=sketch.alpha + nudge),
    ]
    if 3 * sketch.n <= MOST_COPIES:
        # Just short of a boundary, where the sketch was on it.
        tripled = replace(sketch, ballots=tuple((row, 3 * copies) for row, copies in sketch.ballots))
        neighbours.append(tripled.with_ballot(position, atoms, 3 * count - 1))
    if atom >= sketch.goods:
        neighbours.append(sketch.with_length(atom - sketch.goods, sketch.sizes[atom] + nudge))
    elif sketch.costs:
        costs = (sketch.sizes[atom] + nudge, random.choice(sketch.costs), sketch.alpha * count / sketch.n)
        neighbours += [sketch.with_cost(atom, cost) for cost in costs]
    if sketch.selected:
        neighbours.append(sketch.with_selected(atom, 1 - sketch.selected[atom]))
    return random.choice(neighbours)
