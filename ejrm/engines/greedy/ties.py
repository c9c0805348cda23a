"""Every run of GreedyEJR-M: any group with the largest t may leave, with any common bundle of that size."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial

from ejrm.engines.cohesive.exact_size import Amounts
from ejrm.engines.greedy import run as greedy
from ejrm.engines.greedy.choices import Counts, bundles, marked, spare_copies, strongest, who_stays
from ejrm.engines.greedy.planned_runs import planned_outcomes
from ejrm.engines.greedy.plans import planner_for
from ejrm.engines.greedy.rounds import Copies, RunColours, Taken
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.sequential.orbits import one_of_each_orbit
from ejrm.engines.sequential.runs import settled_by, walk
from ejrm.engines.symmetry import Symmetry
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.bitsets import positions

# The cost of a round after which three agents, or two copies of one ballot, could stay.
_MANY_WAYS = 100


@dataclass(frozen=True)
class _Run:
    counts: Counts
    taken: Taken
    rounds: tuple[tuple[Copies, Amounts], ...] = ()
    # What the last round counts towards switching to the integer program.
    cost: int = 0

    def key(self) -> Hashable:
        return self.counts, self.taken.key()

    def colouring(self) -> RunColours:
        return self.taken.colouring(self.counts)


def run_all(task: Task) -> Iterator[Outcome]:
    index = task.index
    first = greedy.run(task)
    if not first.finished:
        task.work.check()
    yield first
    symmetric = task.up_to_symmetry and first.met_tie and not Symmetry(index).is_trivial()
    start = _Run(tuple(index.counts), Taken.nothing(index))
    is_new = one_of_each_orbit(task, _Run.colouring) if symmetric else None
    is_settled: Callable[[_Run], bool] | None = settled_by(task, lambda run: run.taken.floor(index))
    rounds = partial(_rounds, task, symmetric=symmetric)
    runs = walk(start, rounds, _Run.key, task.work, is_new, is_settled)
    with task.work.attempt(
        THRESHOLDS.greedy_steps_before_program - 1 if task.with_solver else math.inf
    ) as listing:
        for run, final in runs:
            if final:
                yield run.taken.outcome(task, run.rounds)
            listing.check(run.cost)
        return
    if planner := planner_for(task):
        yield from planned_outcomes(task, planner, symmetric)
    else:
        yield from (run.taken.outcome(task, run.rounds) for run, final in runs if final)


def _rounds(task: Task, run: _Run, symmetric: bool) -> Iterator[_Run]:
    colours = run.colouring() if symmetric else None
    t, groups = strongest(task, run.counts, colours)
    for group in groups:
        largest = max(run.counts[ballot] for ballot in positions(group.members))
        spare = spare_copies(task, run.counts, group, t)
        cost = _MANY_WAYS if spare > 2 or min(largest, spare) > 1 else 1
        with_group = colours and marked(colours, group.members)
        for number, counts in enumerate(who_stays(task, run.counts, group, t, with_group)):
            leaving = [(b, old - new) for b, (old, new) in enumerate(zip(run.counts, counts)) if old > new]
            with_stayers = with_group and (with_group[0], list(zip(with_group[1], counts)))
            settled = bool(spare) and not number
            for amounts in bundles(task, group, t, with_stayers):
                taken = run.taken.after(task.index.table, group, amounts)
                yield _Run(counts, taken, (*run.rounds, (leaving, amounts)), cost if number else 0)
                settled = settled and task.suffices is not None and task.suffices(taken.floor(task.index))
            if settled:
                break  # Each of the group's bundles suffices, whoever stays.
