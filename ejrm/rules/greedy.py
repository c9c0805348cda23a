"""GreedyEJR-M (Section 3.1)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from ejrm.axioms.definitions import any_size, exact_size
from ejrm.axioms.parts import Amounts, exact_claim, first_part
from ejrm.axioms.search import Node, closed_bundles, runs_of_cells
from ejrm.model.bundle import EMPTY
from ejrm.model.index import Index, Table
from ejrm.model.numbers import rational
from ejrm.rules.outcome import Outcome, Task, unfinished
from ejrm.rules.steps import GreedyStep, Step
from ejrm.support.bitsets import Scale, mask_of, positions
from ejrm.support.deadline import Deadline, OutOfTimeError
from ejrm.support.frozen import FrozenMap


def run(task: Task) -> Outcome:
    index, table = task.index, task.index.table
    remaining, allocation = table.everyone, EMPTY
    steps: list[Step] = []
    met_tie = False
    try:
        while True:
            t, nodes = strongest_groups(table, remaining, task.deadline)
            if not nodes:
                break
            choices = [(first_bundle(task, node, t), node.members) for node in nodes]
            amounts, members = min(choices, key=lambda choice: [task.ranks[atom] for atom, _ in choice[0]])
            met_tie = met_tie or len(nodes) > 1 or _has_choice(table, nodes[0], t)
            step = make_step(
                index, [(ballot, index.counts[ballot]) for ballot in positions(members)], amounts
            )
            steps.append(step)
            allocation |= step.bundle
            remaining &= ~members
    except OutOfTimeError:
        return unfinished(task, allocation, steps)
    return Outcome(
        task.rule, index.whole(range(len(index.sizes))) & allocation, index, tuple(steps), met_tie=met_tie
    )


def _has_choice(table: Table, node: Node, t: int) -> bool:
    usable = [atom for atom in node.atoms if atom >= table.goods or table.sizes[atom] <= t]
    return len(usable) > 1 and sum(table.sizes[atom] for atom in usable) > t


def strongest_groups(
    table: Table, remaining: int, deadline: Deadline, *, largest_only: bool = True
) -> tuple[int, list[Node]]:
    """The largest t > 0 that a remaining group can claim, and the (largest) groups that can claim it."""
    best, found = (1, 0), []
    # With sizes this only bounds the claim, which is then a subset sum.
    claim = any_size if table.sized else exact_size

    def strength(members: int, goods: int, cake: int) -> tuple[int, int]:
        weight = table.weigh(members)
        return claim(weight * table.share, goods, cake, table.unit), weight if largest_only else 0

    def narrow(members: int, goods: int, cake: int, _held: int) -> int:
        return members if strength(members, goods, cake) >= best else 0

    for members, length in runs_of_cells(table, remaining, narrow, deadline):
        best = max(best, strength(members, 0, length))
    for node in closed_bundles(table, remaining, narrow, deadline, paid_for=table.sized):
        own = strength(node.members, node.goods, node.cake)
        if table.sized and own >= best:
            own = exact_claim(table, node.atoms, table.weigh(node.members) * table.share, deadline), own[1]
        if own > best:
            best, found = own, [node]
        elif own == best:
            found.append(node)
    return best[0] if found else 0, found


def with_counts(index: Index, counts: Sequence[int]) -> tuple[Table, int]:
    """The table and the remaining ballots after some copies have left."""
    remaining = mask_of((ballot for ballot, copies in enumerate(counts) if copies), len(counts))
    return replace(index.table, weigh=Scale(counts)), remaining


def first_bundle(task: Task, node: Node, t: int) -> Amounts:
    """The part of size exactly t of a common bundle that the tie-breaking order prefers."""
    ranks = task.ranks
    part = first_part(task.index.table, sorted(node.atoms, key=ranks.__getitem__), t, task.deadline)
    return sorted(part, key=lambda pair: ranks[pair[0]])


def make_step(index: Index, copies: list[tuple[int, int]], amounts: Amounts) -> GreedyStep:
    bundle = index.bundle((atom, fmpq(amount, index.unit)) for atom, amount in amounts)
    t = fmpq(sum(amount for _, amount in amounts), index.unit)
    return GreedyStep(FrozenMap(lambda: index.group(copies)), rational(t), bundle)
