"""Running a rule by its definition alone: following its steps, trying every bundle, or calling a user's function."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile
from typing import Any

from flint import fmpq

from ejrm.definitions.completions import CONTINUATIONS, RAISES, add1
from ejrm.definitions.election import Election
from ejrm.definitions.rule import Function, Moves, Objective, Run, Sequential, State
from ejrm.definitions.steps import Step
from ejrm.engines.outcome import Extent, Outcome, Task, unfinished
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.sequential.runs import final_states
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import EMPTY, Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import rational
from ejrm.support.work_limit import WorkLimit, WorkLimitError


def run(task: Task, completions: tuple[str, ...]) -> Outcome:
    """The outcome in the tie-breaking order. UndecidedError if the definition cannot reach it."""
    rule = task.definition
    runner = _Runner(task, completions, every=not rule.sequential)
    try:
        outcome = next(outcomes := runner.outcomes())
    except WorkLimitError as error:
        if error.limit is runner.work:
            raise
        return unfinished(task, EMPTY, [])
    if rule.sequential:
        return outcome
    if rule.maximises:
        # Equal scores do not count as `tied`: only the completions of this optimum do.
        own = outcome.allocation - outcome.added
        outcomes = takewhile(lambda other: other.allocation - other.added == own, outcomes)
    # The second outcome is sought at once, as another call of a user's function need not repeat the first.
    tied, search = None, task.work.limited(THRESHOLDS.tie_search_steps)
    with suppress(WorkLimitError):
        for other in outcomes:
            search.check()
            if other.allocation != outcome.allocation:
                tied = True
                break
        else:
            tied = False
    return replace(outcome, met_tie=tied is not False, _tied=lambda: tied)


def run_all(task: Task, completions: tuple[str, ...]) -> Iterator[Outcome]:
    if completions and completions[0] in RAISES:
        # Runs of a smaller raise would come first.
        yield next(_Runner(task, completions, every=False).outcomes())
    yield from _Runner(task, completions, every=True).outcomes()


def definition_limit(work: WorkLimit, rule: str) -> WorkLimit:
    most = THRESHOLDS.rule_definition_steps
    return work.limited(
        most, f"the instance is too large for the definition of {rule}, which gets {most:,} steps"
    )


class _Runner:
    """With `every` false, each step is the first legal one."""

    def __init__(self, task: Task, completions: tuple[str, ...], every: bool) -> None:
        self.task, self.completions, self.every = task, completions, every
        self.work = definition_limit(task.work, task.rule)
        self.election = Election(task.instance, self.work.check, task.ranks)
        self.met_tie = False

    def outcomes(self) -> Iterator[Outcome]:
        continuations = [CONTINUATIONS[name] for name in self.completions if name in CONTINUATIONS]
        for own in self._runs():
            for end in self._continued(own.state, continuations):
                yield self._outcome(own, end)

    def _runs(self) -> Iterator[Run]:
        definition, election = self.task.definition.definition, self.election
        if isinstance(definition, Objective):
            yield from self._maximisers(definition)
        elif isinstance(definition, Function):
            self.work.check()
            for bundle in definition.bundles(self.task.rule, election.instance):
                yield Run(State(bundle))
                self.work.check()
        elif self.completions and self.completions[0] in RAISES:
            yield from add1(election, lambda by: self._raised(definition, by), RAISES[self.completions[0]])
        else:
            yield from self._ends(Run(definition.start(election)), definition.moves)

    def _maximisers(self, objective: Objective) -> Iterator[Run]:
        election = self.election
        if election.instance.cake:
            raise UndecidedError(
                f"with cake, the definition of {self.task.rule} has infinitely many bundles to try"
            )
        scores = {}
        for goods in election.subsets([good for good in election.items if election.support[good]]):
            if len(goods) <= election.alpha or not objective.within_alpha:
                bundle = election.union(goods)
                scores[bundle] = objective.score(election, bundle)
        best = max(scores.values())
        return (Run(State(bundle)) for bundle, score in scores.items() if score == best)

    def _raised(self, definition: Sequential, raised: int) -> Iterator[Run]:
        start = definition.start(self.election)
        start = start._replace(budgets=tuple(budget + raised for budget in start.budgets))
        return self._ends(Run(start, raised=raised), definition.moves)

    def _continued(
        self, state: State, rules: Sequence[Callable[[Election, State], Moves]]
    ) -> Iterator[State]:
        if not rules:
            yield state
            return
        for end in self._ends(Run(state), rules[0]):
            yield from self._continued(end.state, rules[1:])

    def _ends(self, start: Run, moves: Callable[[Election, State], Moves]) -> Iterator[Run]:
        def following(run: Run) -> Iterator[Run]:
            legal = moves(self.election, run.state)
            if not self.every:
                first = list(islice(legal, 2))
                self.met_tie |= len(first) > 1
                legal = iter(first[:1])
            return (Run(state, (*run.steps, step), run.raised) for step, state in legal)

        return final_states(start, following, lambda run: run.state, self.work)

    def _outcome(self, own: Run, end: State) -> Outcome:
        task, election = self.task, self.election
        allocation = election.resource & end.allocation
        added = allocation - own.state.allocation
        # Any other part of a cell would do as well, where the rule chose only its length.
        chosen = allocation if task.definition.fixes_lengths else added
        split = any(item & chosen and not item <= allocation for item in election.items)
        # Where the rule chose among lengths too, only the goods are common to all that the run stands for.
        floor = partial(
            ScaledAllocation.of, task.index, task.index.amounts(Bundle(own.state.allocation.goods))
        )
        return Outcome(
            task.rule,
            allocation,
            task.index,
            tuple(map(_published, own.steps)),
            continuum=own.state.continuum or split,
            added=added,
            met_tie=self.met_tie,
            extent=Extent(floor=floor if own.state.continuum else None),
            budget=None if own.raised is None else rational(election.alpha / election.n + own.raised),
        )


def _published(step: Step) -> Step:
    """With the numbers and mappings of the public API."""

    def public(value: Any) -> Any:
        if isinstance(value, dict):
            return FrozenMap({name: public(entry) for name, entry in value.items()})
        return rational(value) if isinstance(value, fmpq) else value

    return replace(step, **{name: public(value) for name, value in vars(step).items()})
