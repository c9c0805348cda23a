"""Shrinking a counterexample to few agents, few atoms, small denominators and small whole sizes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from math import gcd, lcm

from flint import fmpq

from ejrm.explore.sketch import HALF, Sketch
from ejrm.model.numbers import ONE, ZERO

# A check on a large instance can be slow, and it has thousands of neighbours.
_LARGE_FROM_ENTRIES = 60
_TRIES = 6000
_COST_OF_A_LARGE_TRY = 20


def shrink(sketch: Sketch, kind: str | None, still_fails: Callable[[Sketch], bool]) -> Sketch:
    """Move to the simplest neighbour that still fails, until none does or the tries are used up."""
    tries = _TRIES
    while True:
        own, large = complexity(sketch), len(sketch.ballots) * len(sketch.sizes) >= _LARGE_FROM_ENTRIES
        nearby = dict.fromkeys(_cuts(sketch) if large else _neighbours(sketch))
        for simpler in sorted(
            (s for s in nearby if s.is_valid(kind) and complexity(s) < own), key=complexity
        ):
            tries -= _COST_OF_A_LARGE_TRY if large else 1
            if tries < 0:
                return sketch
            if still_fails(simpler):
                sketch = simpler
                break
        else:
            return sketch


def complexity(sketch: Sketch) -> tuple[int | fmpq, ...]:
    numbers = [sketch.alpha, *sketch.lengths, *(sketch.selected or ()), *(sketch.costs or ())]
    approvals = sum(atoms.bit_count() for atoms, _ in sketch.ballots)
    denominators = sum(int(number.q) for number in numbers)
    return (
        sketch.n + len(sketch.sizes),
        sketch.n,
        len(sketch.ballots),
        sum(cost.q != 1 for cost in sketch.costs or ()),
        denominators,
        approvals,
        sum(numbers, ZERO),
    )


def _cuts(sketch: Sketch) -> Iterator[Sketch]:
    """The few changes that make an instance much smaller."""
    yield from map(sketch.without_atom, range(len(sketch.sizes)))
    halved = replace(sketch, ballots=tuple((atoms, (count + 1) // 2) for atoms, count in sketch.ballots))
    yield halved
    yield from _rescaled(sketch)
    for position in range(len(sketch.ballots)):
        fewer = sketch.with_ballot(position, 0, 0)
        yield from (fewer, replace(fewer, alpha=sketch.alpha * fewer.n / sketch.n))


def _neighbours(sketch: Sketch) -> Iterator[Sketch]:
    """Cohesion depends on n / alpha, so every change is also tried with other values of alpha."""
    for changed in [sketch, *_changes(sketch)]:
        in_proportion = sketch.alpha * changed.n / sketch.n
        for alpha in (sketch.alpha, in_proportion, *_rounder(in_proportion), sketch.alpha - 1, ONE):
            yield replace(changed, alpha=alpha)
        if changed.n < sketch.n:
            yield from _padded(changed)
    yield from _rescaled(sketch)


def _rescaled(sketch: Sketch) -> Iterator[Sketch]:
    """In another currency, sizes may be whole, or smaller."""
    if sketch.costs:
        whole = fmpq(lcm(*(int(cost.q) for cost in sketch.costs)))
        least = whole / gcd(*(int((cost * whole).p) for cost in sketch.costs))
        yield from map(sketch.scaled, (whole, least, 2 * least, fmpq(sketch.alpha.q), HALF))


def _padded(sketch: Sketch) -> Iterator[Sketch]:
    """Trade the agent just dropped for a good that nobody approves, which lets the rest be smaller than alpha."""
    padded = sketch.with_idle_good()
    for cell, length in enumerate(sketch.lengths):
        for shorter, alpha in product((length, HALF), (sketch.alpha, fmpq(sketch.n))):
            yield replace(padded.with_length(cell, shorter), alpha=alpha)


def _changes(sketch: Sketch) -> Iterator[Sketch]:
    yield replace(sketch, ballots=tuple((atoms, (count + 1) // 2) for atoms, count in sketch.ballots))
    yield replace(sketch, ballots=tuple((atoms, max(1, count - 1)) for atoms, count in sketch.ballots))
    for atom in range(len(sketch.sizes)):
        yield sketch.without_atom(atom)
        if sketch.selected:
            yield from (sketch.with_selected(atom, part) for part in (ZERO, ONE))
    for position, (atoms, count) in enumerate(sketch.ballots):
        yield from (sketch.with_ballot(position, atoms, fewer) for fewer in (0, count // 2, count - 1))
        for atom in range(len(sketch.sizes)):
            if atoms >> atom & 1:
                yield sketch.with_ballot(position, atoms ^ 1 << atom, count)
                yield sketch.with_ballot(position, atoms, count - 1).without_atom(atom)
        for other, (other_atoms, other_count) in enumerate(sketch.ballots[:position]):
            yield sketch.with_ballot(other, other_atoms, other_count + count).with_ballot(position, 0, 0)
    for cell, length in enumerate(sketch.lengths):
        yield from (sketch.with_length(cell, rounder) for rounder in (ONE, HALF, *_rounder(length)))
    for good, cost in enumerate(sketch.costs or ()):
        yield from (sketch.with_cost(good, less) for less in (ONE, fmpq(2), cost - 1, *_rounder(cost)))


def _rounder(value: fmpq) -> list[fmpq]:
    return [
        fmpq(end, grain) for grain in (1, 2, 3) for end in ((value * grain).floor(), (value * grain).ceil())
    ]
