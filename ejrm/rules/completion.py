"""Spending the budget that a rule leaves. Every axiom here survives adding resource."""

from __future__ import annotations

from dataclasses import replace

from ejrm.model.bundle import EMPTY, part_of_size, size_of
from ejrm.model.holding import Enclosure
from ejrm.rules.outcome import Outcome, Task


def completed(task: Task, outcome: Outcome) -> Outcome:
    """Add what has most approvers and still fits, until nothing does."""
    index, table = task.index, task.index.table
    room, added = index.alpha - size_of(outcome.allocation), EMPTY
    for atom in sorted(
        range(len(index.sizes)), key=lambda a: (-table.weigh(table.approvers[a]), task.ranks[a])
    ):
        if not room:
            break
        part = part_of_size(index.whole([atom]) - outcome.allocation, room)
        added |= part
        room -= size_of(part)
    if not added:
        return outcome
    resource = index.whole(range(len(index.sizes)))
    # Upper bounds on the rule's outcome say nothing about its completion.
    enclosures = tuple(Enclosure(bounds.lower, None) for bounds in outcome._enclosures)
    allocation = resource & (outcome.allocation | added)
    return replace(outcome, allocation=allocation, added=resource & added, _enclosures=enclosures)
