"""Running a rule, with its engine or by its definition."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pkgutil import resolve_name

from ejrm.definitions.completions import RAISES, Complete, completions_named
from ejrm.definitions.rule import Rule, built_in_rules
from ejrm.definitions.rule import rule_named as rule_named
from ejrm.engines.index import index_of
from ejrm.engines.mes import add1
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.sequential import phragmen
from ejrm.engines.sequential.completion import completed, every_completion
from ejrm.engines.tie_breaking import tie_ranks
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, at
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, positive, whole
from ejrm.questions import literal_runs
from ejrm.questions.check import by_definition
from ejrm.questions.deciding_ties import tie_decided
from ejrm.support.work_limit import WorkLimit

# Up to numbers of this length, the solver behind GreedyEJR-M's ties is quick.
_FEW_BITS = 256
DEFAULT_GAP = "1e-30"
RULES = built_in_rules()


def make_task(
    instance: Instance,
    rule: str | Rule,
    tie_break: str | Iterable[str],
    gap: Number,
    work: WorkLimit,
    method: str = "fast",
) -> Task:
    index = index_of(instance)
    with at("gap"):
        tolerance = positive(gap)
    chosen = rule_named(rule)
    if cause := chosen.objection(instance):
        raise InputError(cause)
    if tie_break != "listed" and not chosen.takes_tie_break:
        raise InputError(f"a tie-break has no effect on {chosen.name}, whose function orders its own ties")
    literal = by_definition(method) or chosen.engine is None
    return Task(chosen, instance, index, tie_ranks(index, tie_break), tolerance, work, literal)


def completions_for(task: Task, complete: Complete) -> tuple[str, ...]:
    """The completions that were asked for, in order. They must apply to the task."""
    names = completions_named(complete)
    for name in names:
        if name not in task.definition.completions:
            takers = ", ".join(rule.name for rule in RULES.values() if name in rule.completions)
            raise InputError(f"the completion {name} is for {takers} only; complete {task.rule} by approvals")
    if "phragmen" in names and task.instance.cake:
        raise InputError("the completion phragmen is for instances without cake; use add1 or approvals")
    return names


def solve(
    instance: Instance,
    rule: str | Rule,
    *,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
    method: str = "fast",
) -> Outcome:
    """Run a rule on an instance. The rules are:

        "greedy-ejr-m"  Serve the remaining group with the largest exact claim, and repeat (Section 3.1).
        "mes"           Give each agent alpha / n, and buy what costs least per unit of utility (Section 3.2).
        "pav"           Maximise the sum of the harmonic numbers of the utilities (Definition 3.15).
        "mnw"           Give as many agents as possible some utility, and maximise their product (Section 2).
        "priced-pav"    This project's rule for `optimal_bound`; model-derived and not peer-reviewed.
        "utilitarian"   Take what has most approvers and still fits.
        "phragmen"      Sequential Phragmen, for instances without cake.
        "greedy-cohesive"  Serve the remaining group that can afford most for each member, and repeat. It satisfies
                        FJR, and is for small instances; model-derived and not peer-reviewed.

    PAV, MNW and Priced PAV need goods of size 1. They and GreedyEJR-M can take exponential time.

    Args:
        instance: The instance.
        rule: One of the names above, or what `ejrm.rule` made.
        tie_break: "listed" (goods in order, then cake from the left), "reversed", "cake-first", or the goods
            to prefer.
        complete: How to spend what the rule leaves: "approvals" (or True), or for MES "phragmen", "add1",
            "add1u" or "add1-exhaustive". A list of them applies in order.
        gap: How far below the best score a rounded outcome of PAV or MNW may be.
        time_limit: Seconds, after which the outcome is the best so far, with `finished` false.
        method: "fast", or "definition" to follow the rule's definition literally.

    Returns:
        An `Outcome`.

    Raises:
        InputError: The rule or the completion is unknown or does not apply, or the completions are in an
            order in which one cannot take effect.
        UndecidedError: The instance is too large for the definition, or that would have to try all cake.

    Examples 3.7 and 3.9:

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.solve(instance, "greedy-ejr-m").allocation
    Bundle(goods=['g1', 'g2'])
    >>> ejrm.solve(instance, "mes").allocation
    Bundle(cake=[('0', '9/10')])
    """
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit), method)
    return one_outcome(task, completions_for(task, complete))


def solve_all(
    instance: Instance,
    rule: str | Rule,
    *,
    limit: int | None = None,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
    method: str = "fast",
) -> Iterator[Outcome]:
    """List the outcomes that a rule can give under any way of breaking ties.

    Args:
        instance: The instance.
        rule: A name, as for `solve`.
        limit: Stop, without an error, after so many outcomes.
        tie_break: As for `solve`. It decides which outcome comes first.
        complete: As for `solve`. Every completion of each outcome is listed.
        gap: As for `solve`.
        time_limit: Seconds for the whole list, counted from this call.
        method: As for `solve`.

    Returns:
        A lazy iterator of `Outcome`s with distinct allocations, starting with that of `solve`. Where ties form
        a continuum, it gives representatives, with `continuum` true.

    Raises:
        UndecidedError: While iterating, if the list cannot be finished, as at the time limit.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> [str(outcome.allocation) for outcome in ejrm.solve_all(instance, "pav")]
    ['{g1, [0, 9/10]}', '{g2, [0, 9/10]}']
    """
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit), method)
    with at("limit"):
        most = None if limit is None else min(whole(limit), 2**62)
    return islice(_distinct(task, completions_for(task, complete)), most)


def one_outcome(task: Task, complete: Complete | None) -> Outcome:
    names, counter = completions_named(complete), task.work.limited()
    outcome = replace(_run(replace(task, work=counter), names), _definition=task.definition)
    if outcome._tied or not (outcome.finished and task.definition.sequential):
        return outcome
    small = max(task.index.n, task.index.unit).bit_length() <= _FEW_BITS
    run, run_all = partial(_run, names=names), partial(every_outcome, complete=names)
    search = partial(tie_decided, replace(task, with_solver=small), outcome, counter.steps, run, run_all)
    return replace(outcome, _tied=search)


def every_outcome(task: Task, complete: Complete | None) -> Iterator[Outcome]:
    """An allocation may come more than once, standing for different continua."""
    names = completions_named(complete)
    if task.by_definition:
        outcomes = literal_runs.run_all(task, names)
    else:
        outcomes = _engine(task, names)[1](task)
        if "phragmen" in names:
            outcomes = _continued(task, outcomes, phragmen.every_completion)
        if "approvals" in names:
            outcomes = _continued(task, outcomes, every_completion)
    for outcome in outcomes:
        yield replace(outcome, _definition=task.definition)


def _run(task: Task, names: tuple[str, ...]) -> Outcome:
    if task.by_definition:
        return literal_runs.run(task, names)
    outcome = _engine(task, names)[0](task)
    decided = outcome.met_tie and task.definition.every_tie_decides
    if "phragmen" in names and outcome.finished:
        outcome = phragmen.completed(task, outcome)
    if "approvals" in names and outcome.finished:
        full = completed(task, outcome)
        # Among equally approved items, whichever lost could have come first. So such a tie needs no search.
        decided |= full.met_tie
        outcome = replace(full, met_tie=outcome.met_tie or full.met_tie)
    return replace(outcome, _tied=lambda: True) if decided else outcome


def _engine(
    task: Task, names: tuple[str, ...]
) -> tuple[Callable[[Task], Outcome], Callable[[Task], Iterator[Outcome]]]:
    if names and names[0] in RAISES:
        exhaustive = RAISES[names[0]]
        return partial(add1.run, exhaustive=exhaustive), partial(add1.run_all, exhaustive=exhaustive)
    run, run_all = map(resolve_name, task.definition.engine or ())
    return run, run_all


def _continued(
    task: Task, outcomes: Iterator[Outcome], completions: Callable[[Task, Outcome], Iterator[Outcome]]
) -> Iterator[Outcome]:
    for outcome in outcomes:
        yield from completions(task, outcome) if outcome.finished else [outcome]


def _distinct(task: Task, names: tuple[str, ...]) -> Iterator[Outcome]:
    seen: set[Bundle] = set()
    ended = False

    def decided() -> bool | None:
        """The list itself tells, if it has been read far enough."""
        return len(seen) > 1 if ended or len(seen) > 1 else one_outcome(task, names)._tie_decided

    for outcome in every_outcome(task, names):
        if outcome.allocation not in seen:
            seen.add(outcome.allocation)
            yield outcome if task.definition.maximises else replace(outcome, _tied=decided)
    ended = True
