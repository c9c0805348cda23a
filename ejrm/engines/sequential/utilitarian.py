"""The utilitarian rule: most approvers first, skipping goods that do not fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from flint import fmpq

from ejrm.definitions.steps import Selection, Step
from ejrm.engines.outcome import Outcome, Task, unfinished
from ejrm.engines.sequential.completion import by_support, every_completion
from ejrm.model.bundle import EMPTY
from ejrm.support.work_limit import WorkLimitError


def run(task: Task) -> Outcome:
    index, (support, ranked) = task.index, by_support(task)
    room, met_tie = index.alpha, False
    taken: list[tuple[int, fmpq]] = []
    steps: list[Step] = []

    def fitting(atom: int) -> fmpq:
        size = index.sizes[atom]
        return fmpq(0) if index.is_good(atom) and size > room else min(size, room)

    try:
        for approvers, tier in groupby(ranked, support.__getitem__):
            candidates = list(filter(fitting, tier))
            for atom in candidates:
                task.work.check()
                amount = fitting(atom)
                met_tie |= len(candidates) > 1 and amount < index.sizes[atom]
                if amount:
                    room -= amount
                    taken.append((atom, amount))
                    steps.append(Selection(index.bundle(taken[-1:]), approvers))
    except WorkLimitError:
        return unfinished(task, index.bundle(taken), steps)
    partial = any(amount < index.sizes[atom] for atom, amount in taken)
    return Outcome(task.rule, index.bundle(taken), index, tuple(steps), continuum=partial, met_tie=met_tie)


def run_all(task: Task) -> Iterator[Outcome]:
    index, (support, ranked) = task.index, by_support(task)
    for outcome in every_completion(task, Outcome(task.rule, index.whole([]), index)):
        amounts = index.amounts(outcome.allocation)
        # A cell that is taken in part ends the run.
        order = sorted(filter(amounts.__getitem__, ranked), key=lambda a: amounts[a] < index.sizes[a])
        steps = tuple(Selection(index.bundle([(atom, amounts[atom])]), support[atom]) for atom in order)
        yield replace(outcome, steps=steps, added=EMPTY)
