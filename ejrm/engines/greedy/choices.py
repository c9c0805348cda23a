"""The choices in a round of GreedyEJR-M: a group, who of it stays, and a bundle.

Where a choice has `colours`, which describe the run so far, one of each orbit is enough. It is then built up
an atom or an agent at a time, so that its renamed copies are never listed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice

from ejrm.engines.cohesive.exact_size import Amounts, exact_claim, fill
from ejrm.engines.cohesive.subset_sum import subsets_between
from ejrm.engines.greedy.rounds import Group, RunColours
from ejrm.engines.greedy.run import strongest_groups, with_counts
from ejrm.engines.index import Table
from ejrm.engines.outcome import Task
from ejrm.engines.sequential.orbits import Colouring, Orbits, State
from ejrm.engines.sequential.runs import walk
from ejrm.support.bitsets import positions

Colours = RunColours | None
Counts = tuple[int, ...]
# Leaves out the atoms that would only grow a state into renamed copies.
_Unlike = Callable[[State, list[int]], list[int]]


def strongest(task: Task, counts: Counts, colours: Colours) -> tuple[int, Iterable[Group]]:
    """The largest t that the remaining agents can claim, and the closed groups that can."""
    table, remaining = with_counts(task.index, counts)
    t, nodes = strongest_groups(table, remaining, task.work, largest_only=colours is not None)
    if colours is None or not t:
        return t, (Group(node.members, tuple(node.atoms)) for node in nodes)
    return t, (
        group
        for group in closed_groups(task, table, remaining, t, colours)
        if exact_claim(table, list(group.atoms), t, task.work) == t
    )


def closed_groups(task: Task, table: Table, remaining: int, t: int, colours: Colours) -> Iterator[Group]:
    """The sets of all remaining approvers of some atoms, if they have a quota of t and share that much."""

    def parts(members: int, unlike: _Unlike[int]) -> Iterator[int]:
        shared = enumerate(members & approvers for approvers in table.approvers)
        viable = {atom: part for atom, part in shared if table.weigh(part) * table.share >= t}
        if sum(table.sizes[atom] for atom in viable) >= t:
            smaller = [atom for atom, part in viable.items() if part != members]
            yield from (viable[atom] for atom in unlike(members, smaller))

    for members in _grown(task, remaining, parts, colours and (lambda members: marked(colours, members))):
        atoms = tuple(atom for atom, who in enumerate(table.approvers) if who & members == members)
        if min(table.weigh(members) * table.share, sum(table.sizes[atom] for atom in atoms)) >= t:
            yield Group(members, atoms)


def marked(colours: RunColours, members: int) -> RunColours:
    atoms, ballots = colours
    return atoms, [(colour, members >> ballot & 1) for ballot, colour in enumerate(ballots)]


def spare_copies(task: Task, counts: Counts, group: Group, t: int) -> int:
    """How many agents the group has beyond those that t needs."""
    return sum(counts[ballot] for ballot in positions(group.members)) + t // -task.index.table.share


def who_stays(task: Task, counts: Counts, group: Group, t: int, colours: Colours) -> Iterator[Counts]:
    """The counts after each large enough part of a group has left, the whole group first."""
    members = positions(group.members)
    spare = spare_copies(task, counts, group, t)
    most, fewest = list(counts), list(counts)
    for ballot in members:
        most[ballot], fewest[ballot] = min(counts[ballot], spare), 0
    yield tuple(fewest)
    if not spare or not strongest_groups(*with_counts(task.index, most), task.work)[0]:
        return  # Nobody can claim anything afterwards, whoever stays.

    def one_more(staying: Counts, _: object) -> Iterator[Counts]:
        if sum(staying) - sum(fewest) < spare:
            for ballot in members:
                if staying[ballot] < most[ballot]:
                    yield (*staying[:ballot], staying[ballot] + 1, *staying[ballot + 1 :])
                if staying[ballot] and colours is None:
                    return  # The other orders lead to the same counts.

    colouring = colours and (lambda staying: (colours[0], list(zip(colours[1], staying))))
    yield from islice(_grown(task, tuple(fewest), one_more, colouring), 1, None)


def bundles(task: Task, group: Group, t: int, colours: Colours) -> Iterator[Amounts]:
    """Common bundles of size t, goods first. Cake choices are the extreme ones: at most one cell in part."""
    table = task.index.table
    atoms = sorted(group.atoms, key=task.ranks.__getitem__)
    goods = [atom for atom in atoms if atom < table.goods]
    cells = [atom for atom in atoms if atom >= table.goods]
    if colours is None:
        wholes: Iterable[list[int]] = (
            [*chosen, *piece]
            for chosen in _subsets(task, goods, t - group.cake(table), t)
            for piece in _whole_cells(task, cells, t - sum(table.sizes[good] for good in chosen))
        )
    else:
        least = t - max((table.sizes[cell] - 1 for cell in cells), default=0)
        wholes = _subsets_up_to_renaming(task, goods + cells, least, t, colours)
    for whole in wholes:
        missing = t - sum(table.sizes[atom] for atom in whole)
        if not missing:
            yield fill(table, whole, t)
            continue
        for cell in cells:
            if table.sizes[cell] > missing and cell not in whole:
                yield fill(table, [*whole, cell], t)


def _subsets(task: Task, goods: list[int], least: int, most: int) -> Iterator[Sequence[int]]:
    table = task.index.table
    if table.sized:
        for chosen in subsets_between([table.sizes[good] for good in goods], least, most, task.work):
            yield [goods[position] for position in chosen]
    else:
        for number in range(min(len(goods), most // table.unit), max(0, -(-least // table.unit)) - 1, -1):
            yield from combinations(goods, number)


def _whole_cells(task: Task, cells: list[int], length: int) -> Iterator[list[int]]:
    """The sets of cells of at most this length."""
    sizes = task.index.table.sizes
    stack: list[tuple[int, list[int], int]] = [(0, [], length)]
    while stack:
        task.work.check()
        start, whole, missing = stack.pop()
        yield whole
        for position in reversed(range(start, len(cells))):
            if sizes[cells[position]] <= missing:
                stack.append((position + 1, [*whole, cells[position]], missing - sizes[cells[position]]))


def _subsets_up_to_renaming(
    task: Task, atoms: list[int], least: int, most: int, colours: RunColours
) -> Iterator[list[int]]:
    sizes = task.index.table.sizes
    total = sum(sizes[atom] for atom in atoms)
    # Pick what to leave out where that is less.
    leave_out = total - least < most
    low, high = (total - most, total - least) if leave_out else (least, most)

    def larger(picked: frozenset[int], unlike: _Unlike[frozenset[int]]) -> Iterator[frozenset[int]]:
        room = high - sum(sizes[atom] for atom in picked)
        fitting = [atom for atom in atoms if sizes[atom] <= room and atom not in picked]
        return (picked | {atom} for atom in unlike(picked, fitting))

    def colouring(picked: frozenset[int]) -> Colouring:
        return [(colour, atom in picked) for atom, colour in enumerate(colours[0])], colours[1]

    for picked in _grown(task, frozenset[int](), larger, colouring):
        if low <= sum(sizes[atom] for atom in picked) <= high:
            yield [atom for atom in atoms if (atom in picked) != leave_out]


def _grown(
    task: Task,
    start: State,
    moves: Callable[[State, _Unlike[State]], Iterator[State]],
    colouring: Callable[[State], Colouring] | None,
) -> Iterator[State]:
    orbits = Orbits(task.index, colouring) if colouring and task.up_to_symmetry else None
    unlike: _Unlike[State] = orbits.unlike if orbits else lambda _, atoms: atoms
    is_new = orbits.is_new if orbits else None
    states = walk(start, lambda state: moves(state, unlike), lambda state: state, task.work, is_new)
    return (state for state, _ in states)
