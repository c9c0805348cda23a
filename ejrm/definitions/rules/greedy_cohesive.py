"""The greedy cohesive rule, adapted to mixed goods. It is not in the paper, and satisfies FJR (docs/results/own.md).

Step 1. All agents remain, and nothing is selected.
Step 2. Let t be the largest number for which some remaining agents can afford a bundle that gives each at least t.
        Take any such group and bundle, with a bundle of least size. The group leaves, and the bundle is selected.
Step 3. Repeat. Once t = 0, nothing more is selected.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from flint import fmpq

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Moves, Rule, Sequential, State
from ejrm.definitions.rules.greedy_ejr_m import Group, large_enough, quota, start
from ejrm.definitions.steps import CohesiveStep
from ejrm.model.bundle import Bundle
from ejrm.model.linear import maximise, unit_vector
from ejrm.model.numbers import ZERO


class Choice(NamedTuple):
    """A group, goods that it can afford, and the cells from which it may add cake."""

    group: Group
    goods: list[Bundle]
    cells: list[Bundle]


def moves(election: Election, state: State) -> Moves:
    t, size, best = best_choices(election, state)
    # Ties go to the largest group, then to the bundle with most of the first item, and so on.
    best.sort(key=lambda choice: -_members(choice))
    for _, choices in groupby(best, _members):
        options = [(choice.group, *option) for choice in choices for option in _bundles(election, choice)]
        options.sort(key=lambda option: [-election.size(item & option[1]) for item in election.items])
        for group, bundle, continuum in options:
            for leaving in large_enough(election, group, size):
                step = CohesiveStep({election.names[i]: copies for i, copies in leaving.items()}, t, bundle)
                remaining = tuple(copies - leaving.get(i, 0) for i, copies in enumerate(state.remaining))
                after = State(state.allocation | bundle, remaining=remaining)
                yield step, after._replace(continuum=state.continuum or continuum)


def best_choices(election: Election, state: State) -> tuple[fmpq, fmpq, list[Choice]]:
    """The largest t, the least size that gives it, and the choices that attain both. There are none if t = 0."""
    t, size, best = ZERO, ZERO, list[Choice]()
    for choice in _choices(election, state):
        room = quota(election, choice.group) - _size(election, choice.goods)
        if room < 0:
            continue
        least = min(
            _utility(election, i, choice.goods) + min(room, _utility(election, i, choice.cells))
            for i in choice.group
        )
        # That is exact without cake, and otherwise an upper bound.
        if least == 0 or least < t:
            continue
        least, *lengths = _optimum(election, choice) if choice.cells else [least]
        needed = _size(election, choice.goods) + sum(lengths, ZERO)
        if least > t or (least == t and needed < size):
            t, size, best = least, needed, []
        if least == t and needed == size:
            best.append(choice)
    return t, size, best


def _choices(election: Election, state: State) -> Iterator[Choice]:
    """Each set of remaining agents, with all their copies. A smallest bundle holds only what a member approves."""
    present = [i for i, copies in enumerate(state.remaining) if copies]
    wanted = partial(_approved, election)
    # Counted beforehand, so that an instance that is far too large is undecided at once.
    election.count(2 ** len(present) + 2 ** sum(bool(item.goods) for item in wanted(present)))
    for members in filter(None, election.subsets(present)):
        items, group = wanted(members), {i: state.remaining[i] for i in members}
        cells = [item for item in items if not item.goods]
        for goods in election.subsets([item for item in items if item.goods]):
            election.count(len(members))
            yield Choice(group, goods, cells)


def _optimum(election: Election, choice: Choice, then: Sequence[Sequence[int]] = ()) -> tuple[fmpq, ...]:
    """(t, the length of each cell), with the largest t, then the least cake, then the most of each of `then`."""
    group, goods, cells = choice
    width = 1 + len(cells)
    rows: list[tuple[Sequence[int], fmpq]] = [
        ([0, *[1] * len(cells)], quota(election, group) - _size(election, goods)),
        *((unit_vector(k, width), election.size(cell)) for k, cell in enumerate(cells, 1)),
        *(
            ([1, *(-(i in election.approvers[c]) for c in cells)], _utility(election, i, goods))
            for i in group
        ),
    ]
    for objective in (unit_vector(0, width), [0, *[-1] * len(cells)], *then):
        election.count(len(rows) * width)
        solution = maximise(objective, rows, partial(election.count, len(rows)))
        assert solution
        rows.append(([-a for a in objective], -solution.value))
    assert solution
    return solution.point


def _bundles(election: Election, choice: Choice) -> Iterator[tuple[Bundle, bool]]:
    """The first and the last best bundle in the order, each with whether it stands for infinitely many."""
    if not (cells := choice.cells):
        yield election.union(choice.goods), False
        return
    most = [unit_vector(k, 1 + len(cells)) for k in range(1, 1 + len(cells))]
    first, last = (_optimum(election, choice, [[sign * a for a in row] for row in most]) for sign in (1, -1))
    for _, *lengths in dict.fromkeys([first, last]):
        split = any(0 < length < election.size(cell) for cell, length in zip(cells, lengths))
        yield election.union([*choice.goods, *map(election.part, cells, lengths)]), split or first != last


def _approved(election: Election, agents: list[int]) -> list[Bundle]:
    members = set(agents)
    return [item for item in election.items if not members.isdisjoint(election.approvers[item])]


def _members(choice: Choice) -> int:
    return sum(choice.group.values())


def _size(election: Election, items: list[Bundle]) -> fmpq:
    return sum(map(election.size, items), ZERO)


def _utility(election: Election, i: int, items: list[Bundle]) -> fmpq:
    return _size(election, [item for item in items if i in election.approvers[item]])


GREEDY_COHESIVE = Rule(
    "greedy-cohesive",
    "The greedy cohesive rule for mixed goods",
    Sequential(start, moves, CohesiveStep),
    source="docs/results/own.md",
    position=8,
    model_derived=True,
)
