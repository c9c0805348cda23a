"""Verdicts about a rule's true outcome, which a rounded allocation could get wrong."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Report, Verdict, worst_status
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.scaled_allocation import Enclosure
from ejrm.engines.sequential.completion import every_completion
from ejrm.model.bundle import EMPTY, Bundle
from ejrm.model.errors import UndecidedError, at
from ejrm.model.family import Family
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, rounded_up, whole
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.questions.check import decide_each, resolve
from ejrm.questions.deciding_ties import tie_note
from ejrm.questions.distinct_outcomes import DistinctOutcomes, worth_renaming
from ejrm.questions.partial_runs import PartialRunChecker
from ejrm.questions.solve import DEFAULT_GAP, completions_for, every_outcome, make_task, one_outcome
from ejrm.support.work_limit import WorkLimit

DEFAULT_LIMIT = 1000
# An undecided verdict is tried again with these gaps, which also uncover rational optima with long digits.
_FINER_GAPS = (fmpq(10) ** -30, fmpq(10) ** -120, fmpq(10) ** -480)


def check_rule(
    instance: Instance | Family,
    rule: str | Rule,
    axioms: str | Axiom | Iterable[str | Axiom] | None = None,
    *,
    quota: str = "hare",
    all_outcomes: bool = False,
    limit: int = DEFAULT_LIMIT,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
    method: str = "fast",
) -> Report:
    """Run a rule on an instance, and decide axioms for its true outcome.

    With cake, the optimum of PAV or MNW can be irrational. Each verdict is then proven over bounds on that
    optimum, where `check` would judge the rounded allocation.

    Args:
        instance: The instance, or a `Family` to answer for all its members.
        rule: A name, as for `solve`.
        axioms: A name or several, as for `check_all`.
        quota: "hare" or "droop", as for `check`.
        all_outcomes: Whether an axiom must hold for every tied outcome.
        limit: The most tied outcomes to judge. With more, an axiom that none of them violates is undecided.
        tie_break: As for `solve`.
        complete: As for `solve`.
        gap: As for `solve`. It is tightened while a verdict is undecided.
        time_limit: Seconds for the rule and the axioms together. Those left open are undecided.
        method: "fast", or "definition" to use only the definitions of the rule and the axioms.

    Returns:
        A `Report`, which is true if every axiom holds.

    PAV satisfies EJR-1 (Theorem 3.18), but not EJR-M (Proposition 3.16):

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> report = ejrm.check_rule(instance, "pav", ["ejr-1", "ejr-m"], all_outcomes=True)
    >>> report.verdicts["ejr-1"].status, report.verdicts["ejr-m"].status
    ('holds', 'violated')
    """
    if isinstance(instance, Family):
        from ejrm.questions.family import check_family

        settings: dict[str, Any] = {
            "tie_break": tie_break,
            "complete": complete,
            "gap": gap,
            "method": method,
        }
        work = time_limited(time_limit)
        return check_family(
            instance, axioms, work, rule=rule, every=all_outcomes, quota=quota, limit=limit, **settings
        )
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit), method)
    completions = completions_for(task, complete)
    wanted = resolve(instance, axioms, quota, method)
    with at("limit"):
        most = whole(limit)
    for tolerance in [task.gap, *(finer for finer in _FINER_GAPS if finer < task.gap)]:
        task = replace(task, gap=tolerance)
        if all_outcomes:
            report, rounded = _check_every(task, wanted, completions, most)
        else:
            report, rounded = _check_one(task, wanted, completions)
        undecided = any(verdict.status == "undecided" for verdict in report.verdicts.values())
        if not (rounded and undecided) or task.work.remaining() == 0:
            break
    return report


def check_outcome(instance: Instance, outcome: Outcome, axioms: list[Axiom], work: WorkLimit) -> Report:
    if not outcome.finished:
        return _undecided(outcome.allocation, axioms, "the time limit was reached before the rule finished")
    checker = AxiomChecker(instance, outcome.allocation, outcome.extent.enclosures)
    known = _guaranteed(outcome, axioms) if outcome.extent.enclosures else {}
    found = decide_each(checker, [axiom for axiom in axioms if axiom.name not in known], work) | known
    return _report(outcome.allocation, {axiom.name: found[axiom.name] for axiom in axioms}, _notes(outcome))


def _guaranteed(outcome: Outcome, axioms: list[Axiom]) -> dict[str, Verdict]:
    """What holds by construction. No bounds on an irrational optimum could show that it is Pareto optimal."""
    reasons = dict(outcome.definition.guarantees)
    # Only a built-in axiom has a source.
    return {a.name: a.verdict("holds", reasons[a.name]) for a in axioms if a.source and a.name in reasons}


def _check_one(task: Task, axioms: list[Axiom], completions: tuple[str, ...]) -> tuple[Report, bool]:
    """The report, and whether the outcome was rounded."""
    try:
        outcome = one_outcome(task, completions)
    except UndecidedError as error:
        return _undecided(EMPTY, axioms, str(error)), False
    report = check_outcome(task.instance, outcome, axioms, task.work)
    if note := tie_note(outcome):
        report = replace(report, notes=(*report.notes, note))
    return report, bool(outcome.extent.enclosures)


def _check_every(
    task: Task, axioms: list[Axiom], completions: tuple[str, ...], limit: int
) -> tuple[Report, bool]:
    symmetric = not task.by_definition and all(axiom.symmetric for axiom in axioms)
    task = replace(task, up_to_symmetry=symmetric and worth_renaming(task.index))
    seen = DistinctOutcomes(task)
    verdicts: dict[str, Verdict] = {}
    notes: list[str] = []
    if (
        task.definition.maximises
        and not all(axiom.monotone for axiom in axioms)
        and not all(task.index.table.approvers)
    ):
        notes.append("The rule leaves out what nobody approves, so no tied outcome holds any of that.")
    rounded = False

    def still_open() -> list[Axiom]:
        return [a for a in axioms if a.name not in verdicts or verdicts[a.name].status != "violated"]

    partial_runs = PartialRunChecker(task.instance, still_open, task.work)
    if task.up_to_symmetry:
        # The first run is followed to its end, as the report shows its outcome.
        task = replace(task, suffices=lambda held: seen.count > 0 and partial_runs.suffices(held))
    try:
        for outcome in _outcomes_to_check(task, axioms, completions):
            if not seen.add(outcome):
                continue
            if seen.count > limit:
                raise UndecidedError(
                    f"there are more tied outcomes than the limit of {limit:,}{seen.caveat()}"
                )
            if not still_open():
                break
            rounded |= bool(outcome.extent.enclosures)
            notes += _notes(outcome)
            for name, verdict in _check_continuum(task, outcome, still_open()).items():
                if verdict.status != "holds":
                    other = verdict.status == "violated" and outcome.allocation != seen.first
                    verdicts[name] = replace(verdict, allocation=outcome.allocation if other else None)
        checked = f"{seen.count:,} checked{partial_runs.remark()}{seen.caveat(partial_runs.bundles)}"
        rest = {
            axiom.name: axiom.verdict("holds", f"every tied outcome passes; {checked}") for axiom in axioms
        }
    except UndecidedError as error:
        rest = {axiom.name: axiom.verdict("undecided", str(error)) for axiom in axioms}
    return _report(seen.first, rest | verdicts, notes), rounded


def _outcomes_to_check(task: Task, axioms: list[Axiom], completions: tuple[str, ...]) -> Iterator[Outcome]:
    """Where an outcome passes axioms that survive adding resource, one completion by approvals stands for all."""
    if task.by_definition or "approvals" not in completions or not all(axiom.monotone for axiom in axioms):
        yield from every_outcome(task, completions)
        return
    for outcome in every_outcome(task, completions[:-1]):
        if not outcome.finished:
            yield outcome
            continue
        passes = worst_status(_check_continuum(task, outcome, axioms).values()) == "holds"
        yield from islice(every_completion(task, outcome), 1 if passes else None)


def _check_continuum(task: Task, outcome: Outcome, axioms: list[Axiom]) -> dict[str, Verdict]:
    """A representative's violation is real, but its pass must be shown for all that it stands for."""
    verdicts = dict(check_outcome(task.instance, outcome, axioms, task.work).verdicts)
    floor, guaranteed = outcome.extent.floor, _guaranteed(outcome, axioms)
    at_floor = AxiomChecker(task.instance, outcome.allocation, [Enclosure(floor(), None)]) if floor else None
    for axiom in (a for a in axioms if verdicts[a.name].status == "holds" and a.name not in guaranteed):
        if at_floor:
            shown = at_floor.decide(axiom, task.work).status == "holds"
        else:
            # The others differ only in which part of a cell they hold.
            shown = axiom.symmetric or not outcome.continuum
        if not shown:
            reason = "the ties form a continuum: its representatives pass, but that does not prove the rest"
            verdicts[axiom.name] = axiom.verdict("undecided", reason)
    return verdicts


def _undecided(allocation: Bundle, axioms: list[Axiom], reason: str) -> Report:
    return _report(allocation, {axiom.name: axiom.verdict("undecided", reason) for axiom in axioms}, [])


def _notes(outcome: Outcome) -> list[str]:
    notes = []
    if not outcome.exact and outcome.gap is not None:
        notes.append(
            f"The allocation shown is within {rounded_up(outcome.gap, 2)} of the best score. "
            "Each verdict is about the true optimum, proven over bounds on it."
        )
    if not outcome.separated:
        notes.append(
            "Some scores could be neither told apart nor proven equal; a verdict covers all of them."
        )
    return notes


def _report(allocation: Bundle, verdicts: dict[str, Verdict], notes: list[str]) -> Report:
    return Report(
        allocation, FrozenMap(verdicts), worst_status(verdicts.values()), tuple(dict.fromkeys(notes))
    )
