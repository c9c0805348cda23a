"""Every run of GreedyEJR-M, plan by plan, at a cost that does not grow with the counts."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, product

from ejrm.engines.cohesive.exact_size import Amounts
from ejrm.engines.greedy.choices import bundles
from ejrm.engines.greedy.plans import Plan, Planner, Round, plan_key
from ejrm.engines.greedy.rounds import Copies, RunColours, Taken
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.sequential.orbits import one_of_each_orbit
from ejrm.engines.sequential.runs import settled_by, walk

# A check follows so many values of t one by one. More become one outcome, with lower bounds that hold for all.
_FEW_VALUES = 2


@dataclass(frozen=True)
class _Run:
    plan: Plan
    taken: Taken
    # None for a round whose t is open. Its bundle is chosen when the run ends, and is not yet in `taken`.
    bundles: tuple[Amounts | None, ...]

    def key(self) -> Hashable:
        return plan_key(self.plan), self.taken.key()

    def colouring(self) -> RunColours:
        return self.taken.colouring(
            tuple(step.group.members >> ballot & 1 and (step.low, step.high) for step in self.plan)
            for ballot in range(len(self.taken.promised))
        )


def planned_outcomes(task: Task, planner: Planner, symmetric: bool) -> Iterator[Outcome]:
    start = _Run((), Taken.nothing(task.index), ())
    is_new = one_of_each_orbit(task, _Run.colouring) if symmetric else None

    def held(run: _Run) -> ScaledAllocation:
        return run.taken.floor(task.index)

    rounds = partial(_rounds, task, planner, symmetric)
    for run, _ in walk(start, rounds, _Run.key, task.work, is_new, settled_by(task, held)):
        if (leaving := planner.ending(run.plan)) is not None:
            yield from _outcomes(task, run, leaving)


def _rounds(task: Task, planner: Planner, symmetric: bool, run: _Run) -> Iterator[_Run]:
    for option in planner.options(run.plan):
        for step in _cases(task, planner, run, option):
            plan = (*run.plan, step)
            if step.low < step.high:
                yield _Run(plan, run.taken, (*run.bundles, None))
                continue
            colours = _Run(plan, run.taken, ()).colouring() if symmetric else None
            for amounts in bundles(task, step.group, step.low, colours):
                if step.group.is_needed_for(task.index.table, amounts):
                    taken = run.taken.after(task.index.table, step.group, amounts)
                    yield _Run(plan, taken, (*run.bundles, amounts))


def _cases(task: Task, planner: Planner, run: _Run, step: Round) -> Iterator[Round]:
    """The round with each of its values of t, or with t left open where that loses nothing."""
    if step.low == step.high or _adds_nothing(task, run, step):
        yield step
        return
    plan = (*run.plan, step)
    values = planner.values(plan)
    first = list(islice(values, _FEW_VALUES + 1))
    if task.up_to_symmetry and len(first) > _FEW_VALUES:
        yield step._replace(low=planner.least(plan))
    else:
        yield from (Round(step.group, t, t) for t in chain(first, values))


def _adds_nothing(task: Task, run: _Run, step: Round) -> bool:
    sizes = task.index.table.sizes
    return all(run.taken.certain[atom] == sizes[atom] for atom in step.group.atoms)


def _outcomes(task: Task, run: _Run, leaving: list[Copies]) -> Iterator[Outcome]:
    table, choices = task.index.table, []
    for step, amounts, copies in zip(run.plan, run.bundles, leaving, strict=True):
        t = sum(number for _, number in copies) * table.share
        found = iter([amounts]) if amounts else bundles(task, step.group, t, None)
        choices.append([next(found)] if _adds_nothing(task, run, step) else list(found))
    for chosen in product(*choices):
        task.work.check()
        taken = run.taken
        for step, amounts in zip(run.plan, chosen, strict=True):
            if step.low < step.high:
                taken = taken.after(table, step.group, amounts, sum(part for _, part in amounts) - step.low)
        yield taken.outcome(task, zip(leaving, chosen, strict=True))
