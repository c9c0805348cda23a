"""Verdicts about a rule's true outcome, which a rounded allocation could get wrong."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.verdict import Report, Verdict, worst_status
from ejrm.engines.outcome import Outcome, Task
from ejrm.engines.scaled_allocation import Enclosure
from ejrm.engines.sequential.completion import every_completion
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError, at
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, rounded_up, whole
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.questions.check import decide_each, resolve
from ejrm.questions.deciding_ties import tie_note
from ejrm.questions.distinct_outcomes import Tally, worth_renaming
from ejrm.questions.partial_runs import EarlyPasses
from ejrm.questions.solve import DEFAULT_GAP, completions_for, every_outcome, make_task, one_outcome
from ejrm.support.frozen import FrozenMap
from ejrm.support.work_limit import WorkLimit

DEFAULT_LIMIT = 1000
# An undecided verdict is tried again with these gaps, which also uncover rational optima with long digits.
_FINER_GAPS = (fmpq(10) ** -30, fmpq(10) ** -120, fmpq(10) ** -480)


def check_rule(
    instance: Instance,
    rule: str,
    axioms: str | Iterable[str] | None = None,
    *,
    quota: str = "hare",
    all_outcomes: bool = False,
    limit: int = DEFAULT_LIMIT,
    tie_break: str | Iterable[str] = "listed",
    complete: bool | str | Sequence[str] = False,
    gap: Number = DEFAULT_GAP,
    time_limit: float | None = None,
) -> Report:
    """Run a rule on an instance, and decide axioms for its true outcome.

    With cake, the optimum of PAV or MNW can be irrational. Each verdict is then proven over bounds on that
    optimum, where `check` would judge the rounded allocation.

    Args:
        instance: The instance.
        rule: A name, as for `solve`.
        axioms: A name or several, as for `check_all`.
        quota: "hare" or "droop", as for `check`.
        all_outcomes: Whether an axiom must hold for every tied outcome.
        limit: The most tied outcomes to judge. With more, an axiom that none of them violates is undecided.
        tie_break: As for `solve`.
        complete: As for `solve`.
        gap: As for `solve`. It is tightened while a verdict is undecided.
        time_limit: Seconds for the rule and the axioms together. Those left open are undecided.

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
    task = make_task(instance, rule, tie_break, gap, time_limited(time_limit))
    completions = completions_for(task, complete)
    wanted = resolve(instance, axioms, quota)
    with at("limit"):
        most = whole(limit)
    for tolerance in [task.gap, *(finer for finer in _FINER_GAPS if finer < task.gap)]:
        task = replace(task, gap=tolerance)
        if all_outcomes:
            report, rounded = _judge_every(instance, task, wanted, completions, most)
        else:
            outcome = one_outcome(task, completions)
            report, rounded = (
                judge_outcome(instance, outcome, wanted, task.work),
                bool(outcome.extent.enclosures),
            )
            if note := tie_note(outcome):
                report = replace(report, notes=(*report.notes, note))
        undecided = any(verdict.status == "undecided" for verdict in report.verdicts.values())
        if not (rounded and undecided) or task.work.remaining() == 0:
            break
    return report


def judge_outcome(instance: Instance, outcome: Outcome, axioms: list[Axiom], work: WorkLimit) -> Report:
    if not outcome.finished:
        reason = "the time limit was reached before the rule finished"
        return _report(outcome.allocation, {a.name: Verdict(a.name, "undecided", reason) for a in axioms}, [])
    judge = AxiomChecker(instance, outcome.allocation, outcome.extent.enclosures)
    known = _known(outcome) if outcome.extent.enclosures else {}
    found = decide_each(judge, [axiom for axiom in axioms if axiom.name not in known], work) | known
    return _report(outcome.allocation, {axiom.name: found[axiom.name] for axiom in axioms}, _notes(outcome))


def _known(outcome: Outcome) -> dict[str, Verdict]:
    """No bounds can show this of an irrational optimum, as anything below it can be improved."""
    reason = "an improvement would have a higher score than the optimum"
    return {"pareto": Verdict("pareto", "holds", reason)} if outcome.rule in ("pav", "mnw") else {}


def _judge_every(
    instance: Instance, task: Task, axioms: list[Axiom], completions: tuple[str, ...], limit: int
) -> tuple[Report, bool]:
    task = replace(task, up_to_symmetry=worth_renaming(task.index))
    seen = Tally(task)
    verdicts: dict[str, Verdict] = {}
    notes: list[str] = []
    rounded = False

    def still_open() -> list[Axiom]:
        return [a for a in axioms if a.name not in verdicts or verdicts[a.name].status != "violated"]

    early = EarlyPasses(instance, still_open, task.work)
    if task.up_to_symmetry:
        # The first run is followed to its end, as the report shows its outcome.
        task = replace(task, suffices=lambda held: seen.count > 0 and early.suffices(held))
    try:
        for outcome in _telling_outcomes(instance, task, axioms, completions):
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
            for name, verdict in _judge_continuum(instance, outcome, still_open(), task.work).items():
                if verdict.status != "holds":
                    other = verdict.status == "violated" and outcome.allocation != seen.first
                    verdicts[name] = replace(verdict, allocation=outcome.allocation if other else None)
        checked = f"{seen.count:,} checked{early.remark()}{seen.caveat(early.bundles)}"
        rest = Verdict("", "holds", f"every tied outcome passes; {checked}")
    except UndecidedError as error:
        rest = Verdict("", "undecided", str(error))
    final = {axiom.name: verdicts.get(axiom.name, replace(rest, axiom=axiom.name)) for axiom in axioms}
    if axioms[0].droop:
        final = {name: replace(verdict, quota="droop") for name, verdict in final.items()}
    return _report(seen.first, final, notes), rounded


def _telling_outcomes(
    instance: Instance, task: Task, axioms: list[Axiom], completions: tuple[str, ...]
) -> Iterator[Outcome]:
    """Where an outcome passes axioms that survive adding resource, one completion by approvals stands for all."""
    if "approvals" not in completions or not all(axiom.monotone for axiom in axioms):
        yield from every_outcome(task, completions)
        return
    for outcome in every_outcome(task, completions[:-1]):
        if not outcome.finished:
            yield outcome
            continue
        passes = worst_status(_judge_continuum(instance, outcome, axioms, task.work).values()) == "holds"
        yield from islice(every_completion(task, outcome), 1 if passes else None)


def _judge_continuum(
    instance: Instance, outcome: Outcome, axioms: list[Axiom], work: WorkLimit
) -> dict[str, Verdict]:
    """A representative's violation is real, but its pass must be shown for all that it stands for."""
    verdicts = dict(judge_outcome(instance, outcome, axioms, work).verdicts)
    if outcome.extent.floor:
        judge = AxiomChecker(instance, outcome.allocation, [Enclosure(outcome.extent.floor(), None)])
        for axiom in (axiom for axiom in axioms if axiom.name not in _known(outcome)):
            if verdicts[axiom.name].status == "holds" and judge.decide(axiom, work).status != "holds":
                reason = (
                    "the ties form a continuum: its representatives pass, but that does not prove the rest"
                )
                verdicts[axiom.name] = Verdict(axiom.name, "undecided", reason)
    return verdicts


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
