"""What a survey asks of each file, and the rows that answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from ejrm.definitions.axiom import Axiom, axiom_named
from ejrm.definitions.quota import is_droop
from ejrm.definitions.rule import Rule
from ejrm.questions.check import by_definition

# Worst first.
STATUSES = ("violated", "error", "undecided", "holds")


@dataclass(frozen=True)
class SurveySettings:
    """`rules` maps each rule to the arguments of `check_rule`. The rule None is the file's own allocation."""

    rules: Mapping[Rule | None, Mapping[str, Any]]
    axioms: Sequence[Axiom | str] | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    seconds: float | None = None
    quota: str = "hare"
    method: str = "fast"

    def __post_init__(self) -> None:
        is_droop(self.quota)
        by_definition(self.method)

    @property
    def named_axioms(self) -> list[str]:
        """Those that are asked of every file, whatever it holds."""
        return list(dict.fromkeys(axiom_named(each).name for each in self.axioms or () if each != "all"))

    def blank_rows(self, file: str) -> list[SurveyRow]:
        return [
            SurveyRow(
                file, rule.name if rule else None, completion=",".join(settings.get("complete", ())) or None
            )
            for rule, settings in self.rules.items()
        ]


@dataclass(frozen=True)
class SurveyRow:
    """One file under one rule. `reason` says why something is undecided. Sizes are exact, as text."""

    file: str
    rule: str | None
    verdicts: dict[str, str] = field(default_factory=dict)
    error: str | None = None
    reason: str | None = None
    completion: str | None = None
    voters: int | None = None
    goods: int | None = None
    budget: str | None = None
    spent: str | None = None
    voters_with_nothing: int | None = None
    share_with_nothing: str | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        return worst([*self.verdicts.values(), *(["error"] if self.error else [])])

    def to_dict(self) -> dict[str, Any]:
        return {**asdict(self), "status": self.status}


def worst(statuses: Iterable[str]) -> str:
    return min(statuses, key=STATUSES.index, default="undecided")


def axioms_of(rows: Sequence[SurveyRow], plan: SurveySettings) -> list[str]:
    return list(dict.fromkeys([*plan.named_axioms, *(axiom for row in rows for axiom in row.verdicts)]))


def summary(rows: Sequence[SurveyRow], plan: SurveySettings) -> list[dict[str, Any]]:
    """For each rule and axiom, how many files end each way. A row without verdicts is an error for each."""
    lines, axioms, named = [], axioms_of(rows, plan), plan.named_axioms
    for rule in (each.name if each else None for each in plan.rules):
        for axiom in axioms:
            counts = Counter(
                row.verdicts.get(axiom, "error")
                for row in rows
                if row.rule == rule and (axiom in row.verdicts or axiom in named or not row.verdicts)
            )
            decided = {status: counts[status] for status in ("holds", "violated", "undecided")}
            lines.append({"rule": rule, "axiom": axiom, **decided, "errors": counts["error"]})
    return lines
