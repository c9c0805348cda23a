"""GreedyEJR-M (Section 3.1)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from flint import fmpq

from ejrm.definitions.steps import GreedyStep, Step
from ejrm.engines.cohesive.cell_runs import runs_of_cells
from ejrm.engines.cohesive.demands import any_size, exact_size
from ejrm.engines.cohesive.exact_size import Amounts, exact_claim, first_part
from ejrm.engines.cohesive.search import Node, closed_bundles
from ejrm.engines.cohesive.shortcuts import Shortcuts
from ejrm.engines.cohesive.sweep import Effort
from ejrm.engines.cohesive.swept_groups import heaviest_groups
from ejrm.engines.index import Index, Table
from ejrm.engines.outcome import Outcome, Task, unfinished
from ejrm.model.bundle import EMPTY
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import rational
from ejrm.support.bitsets import MaskWeight, mask_of, positions
from ejrm.support.work_limit import WorkLimit, WorkLimitError


def run(task: Task) -> Outcome:
    index, table = task.index, task.index.table
    remaining, allocation = table.everyone, EMPTY
    steps: list[Step] = []
    met_tie = continuum = False
    try:
        while True:
            shortcuts = _shortcuts(task)
            (t, weight), nodes = _strongest(table, remaining, task.work, shortcuts)
            if not nodes:
                break
            choices = [(first_bundle(task, node, t), node.members) for node in nodes]
            amounts, members = min(choices, key=lambda choice: [task.ranks[atom] for atom, _ in choice[0]])
            continuum = continuum or _leaves_cake(table, members, amounts)
            # A group that could do without a member is as good as that part of it, and as any smaller group.
            has_spare = (weight - 1) * table.share >= t
            met_tie = met_tie or continuum or has_spare or len(nodes) > 1 or _has_choice(table, nodes[0], t)
            if not met_tie and shortcuts and shortcuts.taken:
                met_tie = _has_equal_group(task, remaining, nodes[0], (t, weight))
            step = make_step(
                index, [(ballot, index.counts[ballot]) for ballot in positions(members)], amounts
            )
            steps.append(step)
            allocation |= step.bundle
            remaining &= ~members
    except WorkLimitError:
        return unfinished(task, allocation, steps)
    allocation = index.whole(range(len(index.sizes))) & allocation
    return Outcome(task.rule, allocation, index, tuple(steps), continuum=continuum, met_tie=met_tie)


def _leaves_cake(table: Table, members: int, amounts: Amounts) -> bool:
    """Whether the group takes some of its common cake but not all, so that it could take another piece."""
    taken = sum(amount for atom, amount in amounts if atom >= table.goods)
    cells = range(table.goods, len(table.sizes))
    return 0 < taken < sum(table.sizes[cell] for cell in cells if table.approvers[cell] & members == members)


def _has_choice(table: Table, node: Node, t: int) -> bool:
    usable = [atom for atom in node.atoms if atom >= table.goods or table.sizes[atom] <= t]
    return len(usable) > 1 and sum(table.sizes[atom] for atom in usable) > t


def _has_equal_group(task: Task, remaining: int, node: Node, strength: tuple[int, int]) -> bool:
    """Whether another group is as strong. It would share an atom that this one does not."""
    table = task.index.table
    seeds = set(range(len(table.sizes))).difference(node.atoms)
    shortcuts = Shortcuts(table, task.index)
    return bool(_strongest(table, remaining, task.work, shortcuts, best=strength, seeds=seeds)[1])


def _shortcuts(task: Task) -> Shortcuts | None:
    """The shortcuts that are sure to keep the group whose bundle comes first."""
    table = task.index.table
    mixed = 0 < table.goods < len(table.sizes)
    if mixed and table.sized and task.ranks[-1] < task.ranks[0]:
        return None  # With cake first, the fewest goods are taken, and not the earliest.
    # Renaming a bundle's good to an earlier one only helps if the earlier one is then taken.
    return Shortcuts(table, None if mixed or table.sized else task.index, ranks=task.ranks)


def strongest_groups(
    table: Table, remaining: int, work: WorkLimit, *, largest_only: bool = True
) -> tuple[int, list[Node]]:
    """The largest t > 0 that a remaining group can claim, and some largest groups that can, or else all that can."""
    shortcuts = Shortcuts(table) if largest_only else None
    (t, _), nodes = _strongest(table, remaining, work, shortcuts, largest_only=largest_only)
    return t if nodes else 0, nodes


def _strongest(
    table: Table,
    remaining: int,
    work: WorkLimit,
    shortcuts: Shortcuts | None,
    *,
    largest_only: bool = True,
    best: tuple[int, int] = (1, 0),
    seeds: set[int] | None = None,
) -> tuple[tuple[int, int], list[Node]]:
    """The largest claim and group size, if they reach `best`, and groups that have them."""
    found: dict[int, Node] = {}
    # With sizes this only bounds the claim, which is then a subset sum.
    claim = any_size if table.sized else exact_size

    def strength(members: int, goods: int, cake: int) -> tuple[int, int]:
        weight = table.weigh(members)
        return claim(weight * table.share, goods, cake, table.unit), weight if largest_only else 0

    def narrow(members: int, goods: int, cake: int, _held: int) -> int:
        return members if strength(members, goods, cake) >= best else 0

    def sweep(allowed: int) -> list[Node]:
        ranks = shortcuts.ranks if shortcuts else None
        return heaviest_groups(table, remaining, narrow, Effort(allowed, work), seeds, ranks)

    for members, length in runs_of_cells(table, remaining, narrow, work):
        best = max(best, strength(members, 0, length))
    walk = partial(closed_bundles, table, remaining, narrow, work, seeds, paid_for=table.sized)
    for node in shortcuts.nodes(walk, sweep) if shortcuts else walk():
        own = strength(node.members, node.goods, node.cake)
        if table.sized and own >= best:
            own = exact_claim(table, node.atoms, table.weigh(node.members) * table.share, work), own[1]
        if own > best:
            best, found = own, {node.members: node}
        elif own == best:
            found.setdefault(node.members, node)
    return best, list(found.values())


def with_counts(index: Index, counts: Sequence[int]) -> tuple[Table, int]:
    """The table and the remaining ballots after some copies have left."""
    remaining = mask_of((ballot for ballot, copies in enumerate(counts) if copies), len(counts))
    return replace(index.table, weigh=MaskWeight(counts)), remaining


def first_bundle(task: Task, node: Node, t: int) -> Amounts:
    """The part of size exactly t of a common bundle that the tie-breaking order prefers."""
    ranks = task.ranks
    part = first_part(task.index.table, sorted(node.atoms, key=ranks.__getitem__), t, task.work)
    return sorted(part, key=lambda pair: ranks[pair[0]])


def make_step(index: Index, copies: list[tuple[int, int]], amounts: Amounts) -> GreedyStep:
    bundle = index.bundle((atom, fmpq(amount, index.unit)) for atom, amount in amounts)
    t = fmpq(sum(amount for _, amount in amounts), index.unit)
    return GreedyStep(FrozenMap(lambda: index.group(copies)), rational(t), bundle)
