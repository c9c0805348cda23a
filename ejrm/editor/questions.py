"""The questions that may take long. A worker answers them, as documents for the page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ejrm.definitions.axiom import Axiom, definition_of
from ejrm.definitions.rule import Rule, rule_named
from ejrm.definitions.verdict import Report, Verdict
from ejrm.editor.degree_view import degree_view
from ejrm.editor.draft import Draft, read_draft
from ejrm.editor.outcome_view import members, outcome_view
from ejrm.editor.request import Request, entry
from ejrm.editor.view import Document, bundle_view, complaint, quick_axioms
from ejrm.engines.outcome import Outcome
from ejrm.model.errors import InputError, UndecidedError, unknown
from ejrm.model.instance import Instance
from ejrm.questions.check import check_all
from ejrm.questions.check_rule import check_rule
from ejrm.questions.degree import degree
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
    work: WorkLimit

    def axioms(self, names: Sequence[Any]) -> list[Any]:
        return [_record(self.request, Axiom, name) for name in names]

    def report(self, names: Sequence[str | Axiom]) -> Report:
        axioms, seconds = self.axioms(names), self.work.remaining()
        if self.rule:
            return check_rule(self.election, self.rule, axioms, time_limit=seconds)
        return check_all(self.election, self.draft.chosen, axioms, time_limit=seconds)

    def outcome(self) -> Outcome | None:
        if not self.rule:
            return None
        outcome = solve(self.election, self.rule, time_limit=self.work.remaining())
        if not outcome.finished:
            raise WorkLimitError("the time limit was reached before the rule finished")
        return outcome


def answer(request: Request, seconds: float) -> Document:
    try:
        if (kind := entry(request, "kind", str)) not in _KINDS:
            raise unknown("question", kind, _KINDS)
        draft = read_draft(entry(request, "text", str))
        rule = rule_named(_record(request, Rule, name)) if (name := entry(request, "rule", str)) else None
        return _KINDS[kind](_Question(request, draft, draft.election(), rule, WorkLimit(seconds)))
    except InputError as error:
        return {"error": complaint(error)}
    except UndecidedError as error:
        return {"undecided": str(error)}
    except MemoryError:
        return {"undecided": "memory ran out"}


def _record(request: Request, kind: type[Axiom | Rule], name: object) -> Any:
    """The user's own record of that name, or else the name."""
    own = request.get("own", ())
    return next((each for each in own if isinstance(each, kind) and each.name == name), name)


def _quick(question: _Question) -> Document:
    outcome = question.outcome()
    report = question.report(quick_axioms(question.election))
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
    result = satisfy(question.election, axioms, time_limit=question.work.remaining())
    if (found := result.allocation) is None:
        lines = satisfaction_lines(question.election, result, None, None)
        return {"status": result.status, "text": "\n".join(lines)}
    text = f"Found {bundle_text(found)}, of size {number(found.size)}. It is now your allocation."
    return {"status": result.status, "text": printable(text), "bundle": found.to_dict()}


def _picture(question: _Question) -> Document:
    kind, axiom = (entry(question.request, key, str) for key in ("format", "axiom"))
    if axiom:
        return {"text": draw(question.election, None, question.report([axiom]), format=kind)}
    allocation = outcome.allocation if (outcome := question.outcome()) else question.draft.allocation
    return {"text": draw(question.election, allocation, format=kind)}


_KINDS: dict[str, Callable[[_Question], Document]] = {
    "quick": _quick,
    "axiom": _one_axiom,
    "degree": _degree,
    "satisfy": _satisfy,
    "picture": _picture,
}
