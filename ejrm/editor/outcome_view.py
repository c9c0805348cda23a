"""A rule's outcome and its steps, as the page draws them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ejrm.definitions.steps import GreedyStep, Purchase
from ejrm.definitions.verdict import Report
from ejrm.editor.draft import Draft
from ejrm.editor.view import Document, allocation_view, bundle_view
from ejrm.engines.outcome import Outcome
from ejrm.model.bundle import EMPTY
from ejrm.model.instance import Instance
from ejrm.questions.deciding_ties import TIE_ADVICE
from ejrm.render.outcomes import step_text
from ejrm.render.terminal import rule_title
from ejrm.render.words import bundle_text, count_text, number, printable, short

_TIE_ADVICE = "Try another order of ties; ejrm solve --all goes through every outcome."


def outcome_view(draft: Draft, election: Instance, outcome: Outcome, report: Report) -> Document:
    """The allocation is the report's, as judging an inexact optimum may have refined it."""
    judged = any(verdict.status != "undecided" for verdict in report.verdicts.values())
    allocation = report.allocation if judged else outcome.allocation
    sentence = f"{rule_title(outcome.definition)} gives {bundle_text(allocation)}, of size {number(allocation.size)}."
    notes = [note.replace(TIE_ADVICE, _TIE_ADVICE) for note in report.notes]
    if outcome.budget is not None:
        notes.append(f"With completion add1, each agent starts with {number(outcome.budget)}.")
    if outcome.added:
        notes.append(printable(f"Completion added {bundle_text(outcome.added)}."))
    return {
        "sentence": printable(sentence),
        "notes": notes,
        "bundle": allocation.to_dict(),
        "allocation": allocation_view(draft, allocation, outcome.exact),
        "steps": list(_steps(draft, election, outcome)),
    }


def members(draft: Draft, group: Mapping[str, int]) -> list[str | None]:
    """For each agent: None outside the group, and inside it a remark if only some of its copies belong."""
    return [
        None
        if agent.name not in group
        else ""
        if group[agent.name] == agent.count
        else f"{count_text(group[agent.name])} of {count_text(agent.count)}"
        for agent in draft.agents
    ]


def _steps(draft: Draft, election: Instance, outcome: Outcome) -> Iterator[Document]:
    so_far = EMPTY
    budget = election.alpha / election.n if outcome.budget is None else outcome.budget
    money = {agent.name: budget for agent in election.agents}
    for step in outcome.steps:
        item = step.bundle if isinstance(step, GreedyStep) else step.item
        so_far |= item
        if isinstance(step, Purchase):
            paid = step.payments or {}
            money = {name: left - paid.get(name, 0) for name, left in money.items()}
            marks = [f"pays {short(paid[name])}" if paid.get(name) else None for name in money]
            column = {"heading": "money left", "values": [short(left) for left in money.values()]}
        elif isinstance(step, GreedyStep):
            marks, column = members(draft, step.group), None
        else:
            marks, column = ["" if item & agent.approves else None for agent in election.agents], None
        yield bundle_view(draft, item) | {
            "sentence": printable(step_text(step)),
            "allocation": allocation_view(draft, so_far),
            "members": marks,
            "column": column,
        }
