"""Spending the budget that a rule leaves: add what has most approvers and still fits, until nothing does."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby
from operator import or_

from ejrm.engines.outcome import Extent, Outcome, Task
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.engines.sequential.orbits import Colouring, one_of_each_orbit
from ejrm.engines.sequential.runs import final_states, settled_by
from ejrm.model.bundle import EMPTY, Bundle, part_of_size, size_of


def completed(task: Task, outcome: Outcome) -> Outcome:
    """`met_tie` becomes that of the completion alone. It proves a tie: the loser could have come first."""
    room, added, tied = task.index.alpha - size_of(outcome.allocation), EMPTY, False
    for tier in _tiers(task, outcome):
        if not room:
            break
        fitted = [missing for missing in tier if part_of_size(missing, room)]
        for missing in fitted:
            part = part_of_size(missing, room)
            added |= part
            room -= size_of(part)
            tied |= len(fitted) > 1 and part != missing
    return replace(_with_added(task, outcome, added), met_tie=tied)


def every_completion(task: Task, outcome: Outcome) -> Iterator[Outcome]:
    """For every order of the equally approved goods and cells, starting with that of `completed`."""
    tiers, spare = list(_tiers(task, outcome)), task.index.alpha - size_of(outcome.allocation)

    def additions(added: Bundle) -> Iterator[Bundle]:
        room = spare - size_of(added)
        for tier in tiers:
            fitted = [rest for missing in tier if part_of_size(rest := missing - added, room)]
            if fitted:
                at_once, parts = reduce(or_, fitted), (part_of_size(rest, room) for rest in fitted)
                # Where they all fit together, their order is of no account.
                yield from [added | at_once] if size_of(at_once) <= room else (added | part for part in parts)
                return

    def colouring(added: Bundle) -> Colouring:
        return list(zip(task.index.amounts(outcome.allocation), task.index.amounts(added))), None

    def held(added: Bundle) -> ScaledAllocation:
        return ScaledAllocation.of(task.index, task.index.amounts(outcome.allocation | added))

    is_new = one_of_each_orbit(task, colouring)
    # An allocation that stands for others is no lower bound on them.
    is_settled = settled_by(task, held) if outcome.exact and outcome.extent == Extent() else None
    shown = (lambda: True) if completed(task, outcome).met_tie else None
    for added in final_states(EMPTY, additions, lambda added: added, task.work, is_new, is_settled):
        yield replace(_with_added(task, outcome, added), _tied=shown)


def by_support(task: Task) -> tuple[list[int], list[int]]:
    """Each atom's number of approvers, and the atoms with the most first."""
    table = task.index.table
    support = [table.weigh(approvers) for approvers in table.approvers]
    return support, sorted(range(len(support)), key=lambda atom: (-support[atom], task.ranks[atom]))


def _tiers(task: Task, outcome: Outcome) -> Iterator[list[Bundle]]:
    """What is unselected of each atom, grouped by the number of approvers, the most first."""
    index, (support, ranked) = task.index, by_support(task)
    for _, atoms in groupby(ranked, support.__getitem__):
        yield [missing for atom in atoms if (missing := index.whole([atom]) - outcome.allocation)]


def _with_added(task: Task, outcome: Outcome, added: Bundle) -> Outcome:
    if not added:
        return outcome
    resource = task.index.whole(range(len(task.index.sizes)))
    # Upper bounds on the rule's outcome say nothing about its completion.
    enclosures = tuple(Enclosure(bounds.lower, None) for bounds in outcome.extent.enclosures)
    allocation = resource & (outcome.allocation | added)
    # Any other part of a partly selected cell would do as well.
    amounts = zip(task.index.amounts(allocation), task.index.amounts(added), task.index.sizes)
    fixed = task.definition.fixes_lengths
    split = any(0 < amount < size and (new or fixed) for amount, new, size in amounts)
    return replace(
        outcome,
        allocation=allocation,
        added=resource & (outcome.added | added),
        continuum=split or (outcome.continuum and not fixed),
        extent=replace(outcome.extent, enclosures=enclosures),
    )
