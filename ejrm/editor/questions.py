"""The questions that may take long. A worker answers them, as documents for the page."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ejrm.definitions.axiom import Axiom, definition_of
from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Report, Verdict
from ejrm.editor.degree_view import degree_view
from ejrm.editor.draft import Draft
from ejrm.editor.family_view import ranges_view
from ejrm.editor.outcome_view import members, outcome_view
from ejrm.editor.request import Request, draft_of, entry, record, rule_of
from ejrm.editor.settings import Settings
from ejrm.editor.view import Document, bundle_view, complaint
from ejrm.engines.outcome import Outcome
from ejrm.model.errors import InputError, UndecidedError, unknown
from ejrm.model.instance import Instance
from ejrm.questions.certify import Claims, check_built_in
from ejrm.questions.check import check_all, resolve
from ejrm.questions.check_rule import check_rule
from ejrm.questions.degree import degree
from ejrm.questions.family import check_family
from ejrm.questions.satisfy import satisfy
from ejrm.questions.solve import solve
from ejrm.render.draw import draw
from ejrm.render.remarks import remark
from ejrm.render.satisfaction import satisfaction_lines
from ejrm.render.words import bundle_text, number, printable, short
from ejrm.support.work_limit import WorkLimit, WorkLimitError


@dataclass(frozen=True)
class _Question:
    request: Request
    draft: Draft
    election: Instance
    # Without one, the question is about the draft's own allocation.
    rule: Rule | None
    settings: Settings
    work: WorkLimit

    def axioms(self, names: Sequence[Any]) -> list[Any]:
        return [record(self.request, Axiom, name) for name in names]

    def report(self, names: Sequence[str | Axiom]) -> Report:
        options: dict[str, Any] = {"quota": self.settings.quota, "time_limit": self.work.remaining()}
        if self.rule:
            return check_rule(
                self.election, self.rule, self.axioms(names), **options, **self.settings.for_rule()
            )
        return check_all(self.election, self.draft.chosen, self.axioms(names), **options)

    def outcome(self) -> Outcome | None:
        if not self.rule:
            return None
        outcome = solve(
            self.election, self.rule, time_limit=self.work.remaining(), **self.settings.for_rule()
        )
        if not outcome.finished:
            raise WorkLimitError("the time limit was reached before the rule finished")
        return outcome


def answer(request: Request, seconds: float) -> Document:
    try:
        if (kind := entry(request, "kind", str)) not in _KINDS:
            raise unknown("question", kind, _KINDS)
        draft, rule = draft_of(request), rule_of(request)
        election = draft.election()
        settings = Settings(request, election, rule)
        return _KINDS[kind](_Question(request, draft, election, rule, settings, WorkLimit(seconds)))
    except InputError as error:
        return {"error": complaint(error)}
    except UndecidedError as error:
        return {"undecided": str(error)}
    except MemoryError:
        return {"undecided": "memory ran out"}


def _quick(question: _Question) -> Document:
    outcome = question.outcome()
    report = question.report([*resolve(question.election, None, question.settings.quota), "all"])
    shown = outcome and outcome_view(question.draft, question.election, outcome, report)
    return _verdicts(question, report) | {"outcome": shown}


def _one_axiom(question: _Question) -> Document:
    return _verdicts(question, question.report([entry(question.request, "axiom", str)]))


def _verdicts(question: _Question, report: Report) -> Document:
    return {"verdicts": {name: _verdict(question, report, each) for name, each in report.verdicts.items()}}


def _verdict(question: _Question, report: Report, verdict: Verdict) -> Document:
    rows = remark(question.election, report.allocation, verdict)
    document: Document = {
        "status": verdict.status,
        "reason": "" if verdict.witness else printable(verdict.reason),
        "rows": [[heading, printable(sentence)] for heading, sentence in rows],
    }
    if witness := verdict.witness:
        document["witness"] = bundle_view(question.draft, witness.bundle) | {
            "label": "better bundle" if definition_of(verdict).blocking else "common bundle",
            "note": f"t = {short(witness.t)}",
            "members": members(question.draft, witness.group),
        }
    return document


def _degree(question: _Question) -> Document:
    outcome = question.outcome()
    allocation = outcome.allocation if outcome else question.draft.chosen
    curve = degree(question.election, allocation, time_limit=question.work.remaining())
    return degree_view(curve, question.election.sized, rounded=bool(outcome and not outcome.exact))


def _satisfy(question: _Question) -> Document:
    axioms = question.axioms(entry(question.request, "axioms", list))
    result = satisfy(
        question.election, axioms, quota=question.settings.quota, time_limit=question.work.remaining()
    )
    if (found := result.allocation) is None:
        # The terminal's lines, joined again: a sentence, and then the numbered demands.
        lines = "\n".join(satisfaction_lines(question.election, result, None, None))
        lines = lines.replace("  --json lists", "  ejrm satisfy --json lists")
        text, *demands = (re.sub(r"\n *", " ", part) for part in re.split(r"\n[ \d]{2}\d\. ", lines))
        return {"status": result.status, "text": text, "demands": demands}
    text = f"Found {bundle_text(found)}, of size {number(found.size)}."
    if question.draft.family:
        return {"status": result.status, "text": printable(f"{text} It is for this member only.")}
    text += " It is now your allocation."
    return {"status": result.status, "text": printable(text), "bundle": found.to_dict()}


def _picture(question: _Question) -> Document:
    kind, axiom = (entry(question.request, key, str) for key in ("format", "axiom"))
    if axiom:
        return {"text": draw(question.election, None, question.report([axiom]), format=kind)}
    allocation = outcome.allocation if (outcome := question.outcome()) else question.draft.allocation
    return {"text": draw(question.election, allocation, format=kind)}


def _certificate(question: _Question) -> Document:
    """It is about the allocation as written, which for an inexact optimum is rounded."""
    election, work, quota = question.election, question.work, question.settings.quota
    check_built_in(
        axioms := resolve(election, question.axioms(entry(question.request, "axioms", list)), quota)
    )
    shown = question.report(axioms)
    written = check_all(election, shown.allocation, axioms, quota=quota, time_limit=work.remaining())
    claims = Claims(election, shown.allocation, work, quota)
    claims.add_verdicts(written.verdicts.values())
    certificate = claims.certificate()
    notes = [f"No certificate for {name}: {reason}." for name, reason in claims.missing.items()]
    if certificate is None:
        return {"notes": notes}
    covered = ", ".join(f"{name} ({status})" for name, status in certificate.verdicts.items())
    notes.insert(0, f"The certificate covers {covered}. Check it with ejrm verify.")
    if question.rule:
        notes.append(
            f"It is about the written allocation, and does not show that {question.rule.name} chooses it."
        )
    notes += [
        f"The written allocation is rounded. The verdict on {name} for the true optimum, "
        f"{shown.verdicts[name].status}, has no certificate."
        for name, status in certificate.verdicts.items()
        if status != shown.verdicts[name].status
    ]
    if question.draft.family:
        notes.append("It is about this member of the family only.")
    return {"text": certificate.text, "notes": list(map(printable, notes))}


def _ranges(question: _Question) -> Document:
    if (family := question.draft.family) is None:
        raise InputError("only a family has ranges")
    if not question.rule and family.allocation is None:
        family = family.replace(allocation={"goods": []})
    axioms, settings = question.axioms([entry(question.request, "axiom", str)]), question.settings
    try:
        of_rule = settings.for_rule() if question.rule else {}
        report = check_family(
            family, axioms, question.work, rule=question.rule, quota=settings.quota, **of_rule
        )
    except InputError as error:
        error.cause = error.cause.partition("; pass --param")[0]
        raise
    (verdict,) = report.verdicts.values()
    return {"ranges": ranges_view(verdict)}


_KINDS: dict[str, Callable[[_Question], Document]] = {
    "quick": _quick,
    "axiom": _one_axiom,
    "degree": _degree,
    "satisfy": _satisfy,
    "picture": _picture,
    "certificate": _certificate,
    "ranges": _ranges,
}
