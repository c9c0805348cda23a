"""A survey's work on one file."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import is_droop
from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Report
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.formats.city import default_axioms
from ejrm.formats.load import Loaded, load_election
from ejrm.model.errors import InputError, InputWarning, UndecidedError
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import spell
from ejrm.questions.check import check_all, resolve
from ejrm.questions.check_rule import check_rule
from ejrm.questions.deciding_ties import for_one_run
from ejrm.questions.survey.rows import SurveyRow, SurveySettings
from ejrm.support.work_limit import WorkLimit

# How the readers refuse an option that is meant for another kind of file.
_OTHER_KIND = re.compile(r"--([\w-]+) is for .* only|--(approve) (?:top:K|points:P) (?:needs|takes)")


def open_rows(file: str, plan: SurveySettings) -> list[SurveyRow]:
    """The rows of a file that has not been read yet."""
    # Every default has this axiom, and so has "all".
    always_asked = "ejr" if is_droop(plan.quota) else "ejr-m"
    verdicts = dict.fromkeys(plan.named_axioms or [always_asked], "undecided")
    return [replace(row, verdicts=verdicts) for row in plan.blank_rows(file)]


def stopped(row: SurveyRow, error: BaseException) -> SurveyRow:
    """An open row, once `error` has ended the work on it."""
    if isinstance(error, UndecidedError | MemoryError):
        return replace(row, reason="memory ran out" if isinstance(error, MemoryError) else str(error))
    if isinstance(error, InputError):
        # The row names the file already.
        other_file = None if error.file == row.file else error.file
        message = str(InputError(error.cause, keys=error.keys, line=error.line, file=other_file))
    else:
        message = f"bug in ejrm: {type(error).__name__}: {error}"
    return replace(row, verdicts={}, error=message)


def examine(file: str, plan: SurveySettings) -> Iterator[tuple[SurveyRow, bool]]:
    """Each row as far as it is known, and whether it is finished. Raises if the file cannot be read."""
    work = time_limited(plan.seconds)
    loaded, said = _read(file, plan.reading)
    instance = loaded.instance
    axioms, refusal = _applicable(instance, plan.axioms or default_axioms(loaded.city), plan.quota)
    rows = [
        replace(
            row,
            verdicts=dict.fromkeys(axioms, "undecided"),
            error=refusal,
            voters=instance.n,
            goods=len(instance.goods),
            budget=spell(instance.alpha),
            warnings=said,
        )
        for row in plan.blank_rows(file)
    ]
    yield from ((row, not axioms) for row in rows)
    for row, rule in zip(rows, plan.rules, strict=True) if axioms else ():
        try:
            yield _checked(row, instance, rule, list(axioms.values()), plan, work), True
        except Exception as error:
            yield stopped(row, error), True


def _read(file: str, reading: Mapping[str, Any]) -> tuple[Loaded, tuple[str, ...]]:
    """The instance and its warnings. Options for other kinds of file are left out, as folders are mixed."""
    options = dict(reading)
    refused: dict[str, InputError] = {}
    while True:
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", InputWarning)
                loaded = load_election(file, **options)
            break
        except InputError as error:
            match = _OTHER_KIND.search(error.cause)
            if match and (name := (match[1] or match[2]).replace("-", "_")) in options:
                refused[name] = error
                del options[name]
            elif "approve" in refused and "--approve" in error.cause:
                raise refused["approve"] from None
            else:
                raise
    said = [f"--{name.replace('_', '-')} does not apply to this file, and was left out" for name in refused]
    said += [str(warning.message) for warning in caught if warning.category is InputWarning]
    return loaded, tuple(dict.fromkeys(said))


def _applicable(
    instance: Instance, asked_for: Sequence[Axiom | str] | None, quota: str
) -> tuple[dict[str, Axiom], str | None]:
    """The axioms that can be asked of this instance, and why the others cannot."""
    axioms: dict[str, Axiom] = {}
    refusals = []
    for asked in asked_for or (None,):
        try:
            axioms |= {axiom.name: axiom for axiom in resolve(instance, asked, quota)}
        except InputError as error:
            refusals.append(str(error))
    return axioms, "; ".join(dict.fromkeys(refusals)) or None


def _checked(
    row: SurveyRow,
    instance: Instance,
    rule: Rule | None,
    axioms: list[Axiom],
    plan: SurveySettings,
    work: WorkLimit,
) -> SurveyRow:
    arguments = {
        "quota": plan.quota,
        "method": plan.method,
        "time_limit": work.remaining(),
        **plan.rules[rule],
    }
    if rule is not None:
        work.check()
        report = for_one_run(check_rule(instance, rule, axioms, **arguments))
    elif instance.allocation is not None:
        report = check_all(instance, instance.allocation, axioms, **arguments)
    else:
        raise InputError("the file has no allocation; pass --rule")
    reasons = [verdict.reason for verdict in report.verdicts.values() if verdict.status == "undecided"]
    row = replace(
        row,
        verdicts={name: verdict.status for name, verdict in report.verdicts.items()},
        reason="; ".join(dict.fromkeys(reasons)) or None,
        notes=report.notes,
    )
    # What a rule had chosen when it was stopped is not its outcome.
    cut_short = row.rule is not None and len(reasons) == len(axioms) and work.remaining() == 0
    return row if cut_short else _measured(row, instance, report)


def _measured(row: SurveyRow, instance: Instance, report: Report) -> SurveyRow:
    index = index_of(instance)
    utilities = ScaledAllocation.of(index, index.amounts(report.allocation)).utilities
    served = sum(count for count, utility in zip(index.counts, utilities, strict=True) if utility)
    unserved = instance.n - served
    return replace(
        row,
        spent=spell(instance.size(report.allocation)),
        voters_with_nothing=unserved,
        share_with_nothing=spell(fmpq(unserved, instance.n)),
    )
