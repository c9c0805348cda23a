"""The table of rules, and running one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from ejrm.engines.greedy import run as greedy
from ejrm.engines.greedy import ties as greedy_ties
from ejrm.engines.index import index_of
from ejrm.engines.mes import add1
from ejrm.engines.mes import run as mes
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.sequential import phragmen, utilitarian
from ejrm.engines.sequential.completion import completed, every_completion
from ejrm.engines.tie_breaking import tie_ranks
from ejrm.engines.welfare import mnw, pav, priced_pav
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, at, unknown
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, positive, whole
from ejrm.questions.completion_order import Complete, completions_named
from ejrm.questions.deciding_ties import tie_decided
from ejrm.support.work_limit import WorkLimit

# Up to numbers of this length, the solver behind GreedyEJR-M's ties is quick.
_FEW_BITS = 256
DEFAULT_GAP = "1e-30"


@dataclass(frozen=True)
class Rule:
    """`run` gives one outcome, and `run_all` the tied ones."""

    name: str
    title: str
    run: Callable[[Task], Outcome]
    run_all: Callable[[Task], Iterator[Outcome]]
    sequential: bool = False
    takes_sizes: bool = True
    takes_cake: bool = True


RULES = {
    rule.name: rule
    for rule in (
        Rule("greedy-ejr-m", "GreedyEJR-M", greedy.run, greedy_ties.run_all, sequential=True),
        Rule("mes", "Generalized MES", mes.run, mes.run_all, sequential=True),
        Rule("pav", "Generalized PAV", pav.run, pav.run_all, takes_sizes=False),
        Rule("mnw", "Maximum Nash welfare", mnw.run, mnw.run_all, takes_sizes=False),
        Rule("priced-pav", "Priced PAV", priced_pav.run, priced_pav.run_all, takes_sizes=False),
        Rule("utilitarian", "The utilitarian rule", utilitarian.run, utilitarian.run_all, sequential=True),
        Rule(
            "phragmen",
            "Sequential Phragmen",
            phragmen.run,
            phragmen.run_all,
            sequential=True,
            takes_cake=False,
        ),
    )
}
# These run MES anew, so they take the place of the rule.
_RAISED_MES = {
    name: replace(
        RULES["mes"], run=partial(add1.run, exhaustive=stop), run_all=partial(add1.run_all, exhaustive=stop)
    )
    for name, stop in (("add1", False), ("add1-exhaustive", True))
}


def rule_named(name: str) -> Rule:
    if (key := str(name).strip().lower()) not in RULES:
        raise unknown("rule", name, RULES)
    return RULES[key]


def make_task(
    instance: Instance, rule: str, tie_break: str | Iterable[str], gap: Number, work: WorkLimit
) -> Task:
    index = index_of(instance)
    with at("gap"):
        tolerance = positive(gap)
    chosen = rule_named(rule)
    if instance.sized and not chosen.takes_sizes:
        raise InputError(
            f"{chosen.name} needs goods of size 1, as its result would depend on the unit of size; "
            "with sizes, use mes, greedy-ejr-m, utilitarian or phragmen"
        )
    if instance.cake and not chosen.takes_cake:
        raise InputError(f"{chosen.name} is for instances without cake; with cake, use mes")
    return Task(chosen.name, index, tie_ranks(index, tie_break), tolerance, work)


def completions_for(task: Task, complete: Complete) -> tuple[str, ...]:
    """The completions that were asked for, in order. They must apply to the task."""
    names = completions_named(complete)
    if names and names[0] != "approvals" and task.rule != "mes":
        raise InputError(f"the completion {names[0]} is for mes only; complete {task.rule} by approvals")
    if "phragmen" in names and task.index.cuts[-1]:
        raise InputError("the completion phragmen is for instances without cake; use add1 or approvals")
    return names


def solve(
    instance: Instance,
    rule: str,
    *,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
) -> Outcome:
    """Run a rule on an instance. The rules are:

        "greedy-ejr-m"  Serve the remaining group with the largest exact claim, and repeat (Section 3.1).
        "mes"           Give each agent alpha / n, and buy what costs least per unit of utility (Section 3.2).
        "pav"           Maximise the sum of the harmonic numbers of the utilities (Definition 3.15).
        "mnw"           Give as many agents as possible some utility, and maximise their product (Section 2).
        "priced-pav"    This project's rule for `optimal_bound`; model-derived and not peer-reviewed.
        "utilitarian"   Take what has most approvers and still fits.
        "phragmen"      Sequential Phragmen, for instances without cake.

    PAV, MNW and Priced PAV need goods of size 1. They and GreedyEJR-M can take exponential time.

    Args:
        instance: The instance.
        rule: One of the names above.
        tie_break: "listed" (goods in order, then cake from the left), "reversed", "cake-first", or the goods
            to prefer.
        complete: How to spend what the rule leaves: "approvals" (or True), or for MES "phragmen", "add1",
            "add1u" or "add1-exhaustive". A list of them applies in order.
        gap: How far below the best score a rounded outcome of PAV or MNW may be.
        time_limit: Seconds, after which the outcome is the best so far, with `finished` false.

    Returns:
        An `Outcome`.

    Raises:
        InputError: The rule or the completion is unknown or does not apply, or the completions are in an
            order in which one cannot take effect.

    Examples 3.7 and 3.9:

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.solve(instance, "greedy-ejr-m").allocation
    Bundle(goods=['g1', 'g2'])
    >>> ejrm.solve(instance, "mes").allocation
    Bundle(cake=[('0', '9/10')])
    """
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit))
    return one_outcome(task, completions_for(task, complete))


def solve_all(
    instance: Instance,
    rule: str,
    *,
    limit: int | None = None,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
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
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit))
    with at("limit"):
        most = None if limit is None else min(whole(limit), 2**62)
    return islice(_distinct(task, completions_for(task, complete)), most)


def one_outcome(task: Task, complete: Complete | None) -> Outcome:
    names, counter = completions_named(complete), task.work.limited()
    outcome = _run(replace(task, work=counter), names)
    if outcome._tied or not (outcome.finished and RULES[task.rule].sequential):
        return outcome
    small = max(task.index.n, task.index.unit).bit_length() <= _FEW_BITS
    run, run_all = (
        partial(_run, names=names),
        partial(every_outcome, complete=names, in_small_steps=not small),
    )
    return replace(outcome, _tied=partial(tie_decided, task, outcome, counter.steps, run, run_all))


def every_outcome(
    task: Task, complete: Complete | None, *, in_small_steps: bool = False
) -> Iterator[Outcome]:
    """An allocation may come more than once, standing for different continua.

    `in_small_steps` is for a caller that gives up after a number of steps: it keeps to walks without a solver.
    """
    names = completions_named(complete)
    run_all = _runner(task, names).run_all
    if in_small_steps and run_all is greedy_ties.run_all:
        run_all = partial(greedy_ties.run_all, with_plans=False)
    outcomes = run_all(task)
    if "phragmen" in names:
        outcomes = _continued(task, outcomes, phragmen.every_completion)
    yield from _continued(task, outcomes, every_completion) if "approvals" in names else outcomes


def _run(task: Task, names: tuple[str, ...]) -> Outcome:
    outcome = _runner(task, names).run(task)
    # Among equally approved items, whichever lost could have come first. So such a tie needs no search.
    decided = outcome.met_tie and task.rule == "utilitarian"
    if "phragmen" in names and outcome.finished:
        outcome = phragmen.completed(task, outcome)
    if "approvals" in names and outcome.finished:
        full = completed(task, outcome)
        decided |= full.met_tie
        outcome = replace(full, met_tie=outcome.met_tie or full.met_tie)
    return replace(outcome, _tied=lambda: True) if decided else outcome


def _runner(task: Task, names: tuple[str, ...]) -> Rule:
    return _RAISED_MES.get(names[0] if names else "", RULES[task.rule])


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
            yield replace(outcome, _tied=decided) if RULES[task.rule].sequential else outcome
    ended = True
