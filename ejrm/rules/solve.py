"""The table of rules, and running one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from ejrm.model.bundle import Bundle
from ejrm.model.errors import at, unknown
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import Number, positive, whole
from ejrm.rules import greedy, greedy_ties, mes, mnw, pav, priced_pav
from ejrm.rules.completion import completed, every_completion
from ejrm.rules.deciding_ties import tie_decided
from ejrm.rules.outcome import Outcome, Task
from ejrm.rules.ties import tie_ranks
from ejrm.support.deadline import Deadline

DEFAULT_GAP = "1e-30"


@dataclass(frozen=True)
class Rule:
    """`run` gives one outcome, and `run_all` the tied ones."""

    name: str
    title: str
    run: Callable[[Task], Outcome]
    run_all: Callable[[Task], Iterator[Outcome]]
    sequential: bool = False


RULES = {
    rule.name: rule
    for rule in (
        Rule("greedy-ejr-m", "GreedyEJR-M", greedy.run, greedy_ties.run_all, sequential=True),
        Rule("mes", "Generalized MES", mes.run, mes.run_all, sequential=True),
        Rule("pav", "Generalized PAV", pav.run, pav.run_all),
        Rule("mnw", "Maximum Nash welfare", mnw.run, mnw.run_all),
        Rule("priced-pav", "Priced PAV", priced_pav.run, priced_pav.run_all),
    )
}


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
    return Task(rule_named(rule).name, index, tie_ranks(index, tie_break), tolerance, deadline)


def solve(
    instance: Instance,
    rule: str,
    *,
    tie_break: str | Iterable[str] = "listed",
    complete: bool = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
) -> Outcome:
    """Run a rule. At the time limit the outcome is the best so far, with `finished` false."""
    return one_outcome(make_task(instance, rule, tie_break, gap, Deadline(time_limit)), complete)


def solve_all(
    instance: Instance,
    rule: str,
    *,
    limit: int | None = None,
    tie_break: str | Iterable[str] = "listed",
    complete: bool = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
) -> Iterator[Outcome]:
    """The rule's tied outcomes, lazily, starting with that of `solve`.

    If the list cannot be finished, as at the time limit, iterating raises UndecidedError.
    """
    task = make_task(instance, rule, tie_break, gap, Deadline(time_limit))
    with at("limit"):
        most = None if limit is None else min(whole(limit), 2**62)
    return islice(_distinct(every_outcome(task, complete)), most)


def one_outcome(task: Task, complete: bool) -> Outcome:
    outcome = RULES[task.rule].run(task)
    if complete and outcome.finished:
        outcome = completed(task, outcome)
    if not (outcome.finished and RULES[task.rule].sequential):
        return outcome
    return replace(
        outcome, _tied=partial(tie_decided, task, outcome, partial(every_outcome, complete=complete))
    )


def every_outcome(task: Task, complete: bool) -> Iterator[Outcome]:
    """An allocation may come more than once, standing for different continua."""
    for outcome in RULES[task.rule].run_all(task):
        yield from every_completion(task, outcome) if complete and outcome.finished else [outcome]


def _distinct(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
    seen: set[Bundle] = set()
    for outcome in outcomes:
        if outcome.allocation not in seen:
            seen.add(outcome.allocation)
            yield outcome
