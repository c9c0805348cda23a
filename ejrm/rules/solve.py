"""The table of rules, and running one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, at, unknown
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import Number, positive, whole
from ejrm.rules import greedy, mes, mnw, pav, phragmen, priced_pav, utilitarian
from ejrm.rules.completion import completed, every_completion
from ejrm.rules.deciding_ties import tie_decided
from ejrm.rules.greedy import ties as greedy_ties
from ejrm.rules.mes import add1
from ejrm.rules.outcome import Outcome, Task
from ejrm.rules.ties import tie_ranks
from ejrm.support.deadline import Deadline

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
# These need the agents' money, so they run MES themselves. Completion by approvals needs only an allocation.
_COMPLETED_MES = {
    "phragmen": replace(
        RULES["mes"], run=phragmen.run_after_mes, run_all=phragmen.run_all_after_mes, takes_cake=False
    ),
    "add1": replace(RULES["mes"], run=add1.run, run_all=add1.run_all),
}
COMPLETIONS = ("approvals", *_COMPLETED_MES)


def rule_named(name: str) -> Rule:
    if (key := str(name).strip().lower()) not in RULES:
        raise unknown("rule", name, RULES)
    return RULES[key]


def make_task(
    instance: Instance, rule: str, tie_break: str | Iterable[str], gap: Number, deadline: Deadline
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
    return Task(chosen.name, index, tie_ranks(index, tie_break), tolerance, deadline)


def completion_for(task: Task, complete: bool | str) -> str | None:
    """The name of the completion that was asked for, if any. It must apply to the task."""
    if not complete:
        return None
    name = complete.strip().lower() if isinstance(complete, str) else "approvals"
    if name not in COMPLETIONS:
        raise unknown("completion", complete, COMPLETIONS)
    if name in _COMPLETED_MES:
        if task.rule != "mes":
            raise InputError(f"the completion {name} is for mes only; complete {task.rule} by approvals")
        if task.index.cuts[-1] and not _COMPLETED_MES[name].takes_cake:
            raise InputError(f"the completion {name} is for instances without cake; use add1 or approvals")
    return name


def solve(
    instance: Instance,
    rule: str,
    *,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str = False,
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
        complete: How to spend what the rule leaves: "approvals" (or True), or for MES "phragmen" or "add1".
        gap: How far below the best score a rounded outcome of PAV or MNW may be.
        time_limit: Seconds, after which the outcome is the best so far, with `finished` false.

    Returns:
        An `Outcome`.

    Raises:
        InputError: The rule or the completion is unknown, or does not apply to the instance.

    Examples 3.7 and 3.9:

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.solve(instance, "greedy-ejr-m").allocation
    Bundle(goods=['g1', 'g2'])
    >>> ejrm.solve(instance, "mes").allocation
    Bundle(cake=[('0', '9/10')])
    """
    task = make_task(instance, rule, tie_break, gap, Deadline(time_limit))
    return one_outcome(task, completion_for(task, complete))


def solve_all(
    instance: Instance,
    rule: str,
    *,
    limit: int | None = None,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str = False,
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
    task = make_task(instance, rule, tie_break, gap, Deadline(time_limit))
    with at("limit"):
        most = None if limit is None else min(whole(limit), 2**62)
    return islice(_distinct(every_outcome(task, completion_for(task, complete))), most)


def one_outcome(task: Task, completion: str | None) -> Outcome:
    outcome = _runner(task, completion).run(task)
    if completion == "approvals" and outcome.finished:
        outcome = completed(task, outcome)
    if not (outcome.finished and RULES[task.rule].sequential):
        return outcome
    index = task.index
    small = max(index.n, index.unit).bit_length() <= _FEW_BITS
    others = partial(every_outcome, completion=completion, in_small_steps=not small)
    return replace(outcome, _tied=partial(tie_decided, task, outcome, others))


def every_outcome(task: Task, completion: str | None, *, in_small_steps: bool = False) -> Iterator[Outcome]:
    """An allocation may come more than once, standing for different continua.

    `in_small_steps` is for a caller that gives up after a number of steps: it keeps to walks without a solver.
    """
    run_all = _runner(task, completion).run_all
    if in_small_steps and run_all is greedy_ties.run_all:
        run_all = partial(greedy_ties.run_all, with_plans=False)
    for outcome in run_all(task):
        yield from (
            every_completion(task, outcome) if completion == "approvals" and outcome.finished else [outcome]
        )


def _runner(task: Task, completion: str | None) -> Rule:
    return _COMPLETED_MES.get(completion or "", RULES[task.rule])


def _distinct(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
    seen: set[Bundle] = set()
    for outcome in outcomes:
        if outcome.allocation not in seen:
            seen.add(outcome.allocation)
            yield outcome
