"""Every run of GreedyEJR-M: any group with the largest t may leave, with any common bundle of that size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from flint import fmpq

from ejrm.axioms.parts import Amounts, fill
from ejrm.axioms.search import Node
from ejrm.axioms.subset_sum import subsets_between
from ejrm.model.holding import Holding
from ejrm.model.index import Index, Table
from ejrm.rules import greedy
from ejrm.rules.greedy import make_step, strongest_groups, with_counts
from ejrm.rules.outcome import Extent, Outcome, Task
from ejrm.rules.runs import final_states
from ejrm.rules.steps import GreedyStep
from ejrm.support.bitsets import positions
from ejrm.support.frozen import FrozenMap


@dataclass(frozen=True)
class _Run:
    counts: tuple[int, ...]
    selected: tuple[int, ...]
    # Whatever cake the rounds take, each atom has its `certain` amount and each ballot its `promised` utility.
    certain: tuple[int, ...]
    promised: tuple[int, ...]
    continuum: bool
    rounds: tuple[tuple[list[tuple[int, int]], Amounts], ...]

    def key(self) -> Hashable:
        return self.counts, self.selected, self.continuum and (self.certain, self.promised)


def run_all(task: Task) -> Iterator[Outcome]:
    index = task.index
    first = greedy.run(task)
    if not first.finished:
        task.deadline.check()
    yield replace(first, continuum=any(_could_take_other_cake(index, step) for step in first.steps))
    nothing = (0,) * len(index.sizes)
    start = _Run(tuple(index.counts), nothing, nothing, (0,) * len(index.counts), False, ())
    for run in final_states(start, partial(_rounds, task), _Run.key, task.deadline):
        allocation = index.bundle(enumerate(fmpq(amount, index.unit) for amount in run.selected))
        floor = partial(_floor, index, run) if run.continuum else None
        yield Outcome(
            task.rule,
            allocation,
            index,
            _steps(index, run),
            continuum=run.continuum,
            extent=Extent(floor=floor),
        )


def _could_take_other_cake(index: Index, step: object) -> bool:
    if not isinstance(step, GreedyStep) or not step.bundle.cake:
        return False
    members = sum({1 << index.ballot_numbers[name] for name in step.group})
    cells = range(len(index.goods), len(index.sizes))
    common = index.whole(cell for cell in cells if index.table.approvers[cell] & members == members)
    return not common <= step.bundle


def _rounds(task: Task, run: _Run) -> Iterator[_Run]:
    table, remaining = with_counts(task.index, run.counts)
    t, nodes = strongest_groups(table, remaining, task.deadline, largest_only=False)
    for node in nodes:
        members = set(positions(node.members))
        promised = tuple(max(old, t) if ballot in members else old for ballot, old in enumerate(run.promised))
        for counts in _who_stays(task, run.counts, sorted(members), t):
            leaving = [(b, run.counts[b] - counts[b]) for b in members if run.counts[b] > counts[b]]
            for amounts, spare in _bundles(table, node, t, task):
                certain = [
                    (atom, amount if atom < table.goods else table.sizes[atom] - spare)
                    for atom, amount in amounts
                ]
                yield _Run(
                    counts,
                    _union(run.selected, amounts),
                    _union(run.certain, certain),
                    promised,
                    run.continuum or (spare > 0 and amounts[-1][0] >= table.goods),
                    (*run.rounds, (leaving, amounts)),
                )


def _who_stays(task: Task, counts: tuple[int, ...], members: list[int], t: int) -> Iterator[tuple[int, ...]]:
    """The counts after each large enough part of a group has left, the whole group first."""
    spare = sum(counts[ballot] for ballot in members) + t // -task.index.table.share
    most = list(counts)
    staying = list(counts)
    for ballot in members:
        most[ballot], staying[ballot] = min(counts[ballot], spare), 0
    yield tuple(staying)
    if not strongest_groups(*with_counts(task.index, most), task.deadline)[0]:
        return  # Nobody can claim anything afterwards, whoever stays.
    while True:
        for ballot in members:
            if spare and staying[ballot] < most[ballot]:
                staying[ballot] += 1
                spare -= 1
                break
            spare += staying[ballot]
            staying[ballot] = 0
        else:
            return
        yield tuple(staying)


def _bundles(table: Table, node: Node, t: int, task: Task) -> Iterator[tuple[Amounts, int]]:
    """Common bundles of size t, with the common cake that each leaves. Cake choices are the extreme ones."""
    atoms = sorted(node.atoms, key=task.ranks.__getitem__)
    goods = [atom for atom in atoms if atom < table.goods]
    cells = [atom for atom in atoms if atom >= table.goods]
    sizes = [table.sizes[good] for good in goods]
    if table.sized:
        choices: Iterable[Sequence[int]] = subsets_between(sizes, t - node.cake, t, task.deadline)
    else:
        numbers = range(min(len(goods), t // table.unit), max(0, -((node.cake - t) // table.unit)) - 1, -1)
        choices = (chosen for number in numbers for chosen in combinations(range(len(goods)), number))
    for chosen in choices:
        length = t - sum(sizes[position] for position in chosen)
        for cake in _extreme_pieces(table, cells, length, task):
            yield [(goods[position], sizes[position]) for position in chosen] + cake, node.cake - length


def _extreme_pieces(table: Table, cells: list[int], length: int, task: Task) -> Iterator[Amounts]:
    """The pieces of this length that take at most one cell in part."""
    stack: list[tuple[int, list[int], int]] = [(0, [], length)]
    while stack:
        task.deadline.check()
        start, whole, missing = stack.pop()
        if not missing:
            yield fill(table, whole, length)
            continue
        for cell in cells:
            if table.sizes[cell] > missing and cell not in whole:
                yield fill(table, [*whole, cell], length)
        for position in reversed(range(start, len(cells))):
            if table.sizes[cells[position]] <= missing:
                stack.append(
                    (position + 1, [*whole, cells[position]], missing - table.sizes[cells[position]])
                )


def _union(held: tuple[int, ...], amounts: Amounts) -> tuple[int, ...]:
    union = list(held)
    for atom, amount in amounts:
        union[atom] = max(union[atom], amount)
    return tuple(union)


def _steps(index: Index, run: _Run) -> tuple[GreedyStep, ...]:
    """Name the groups so that no copy of an agent leaves twice."""
    gone: Counter[int] = Counter()
    named: Counter[str] = Counter()
    steps = []
    for leaving, amounts in run.rounds:
        gone.update(dict(leaving))
        before, named = named, Counter(index.group(gone.items()))
        steps.append(replace(make_step(index, leaving, amounts), group=FrozenMap(named - before)))
    return tuple(steps)


def _floor(index: Index, run: _Run) -> Holding:
    amounts = [fmpq(amount, index.unit) for amount in run.certain]
    certain = Holding.of(index, amounts)
    utilities = [max(certain.utility(ballot), fmpq(t, index.unit)) for ballot, t in enumerate(run.promised)]
    return Holding.of(index, amounts, utilities)
