"""The HTML page for an election: its projects by cost and support, and how voters fared."""

from __future__ import annotations

from collections import Counter
from typing import Any

from flint import fmpq

from ejrm.definitions.axiom import axiom_named
from ejrm.definitions.verdict import Report
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ONE
from ejrm.render import audit
from ejrm.render.html import page
from ejrm.render.projects import Poll, percent
from ejrm.render.remarks import remark, verdict_title
from ejrm.render.words import counted, instance_text, tally

_MOST_BANDS = 10


def election_page(name: str, poll: Poll, report: Report, source: str, notes: list[str]) -> str:
    allocation, has_costs = report.allocation, poll.city.has_costs
    verdicts = [
        {
            "title": verdict_title(verdict),
            "status": verdict.status,
            "reason": (has_costs and audit.meaning(verdict)) or verdict.reason,
            "remark": audit.complaint(poll, allocation, verdict)
            if has_costs
            else remark(poll.instance, allocation, verdict),
        }
        for verdict in report.verdicts.values()
    ]
    dearest = max(project.cost for project in poll.projects)
    return page(
        "election",
        name=name,
        description=poll.city.description,
        summary=poll.summary if has_costs else instance_text(poll.instance),
        outcome=audit.outcome_text(poll, allocation, source),
        notes=[*notes, *report.notes],
        verdicts=verdicts,
        no_winner=audit.no_winner_text(poll, allocation),
        bands=_bands(poll, allocation),
        projects=_projects(poll, report, dearest),
        costs_differ=any(project.cost != dearest for project in poll.projects),
        dearest=poll.money(dearest),
        most_votes=tally(poll.projects[0].votes),
    )


def _projects(poll: Poll, report: Report, dearest: fmpq) -> list[dict[str, Any]]:
    allocation, most_votes = report.allocation, poll.projects[0].votes or 1
    # A witness against another tied outcome says nothing about the one that is drawn.
    claims = {
        axiom_named(verdict.axiom).title: audit.claimed(poll, allocation, verdict)
        for verdict in report.verdicts.values()
        if verdict.allocation is None
    }
    rows = []
    for project in poll.projects:
        part = project.part(allocation)
        rows.append(
            {
                "name": project.name,
                "title": project.title,
                "cost": poll.money(project.cost),
                "votes": counted(project.votes, "vote"),
                "funding": audit.funding(poll, project, allocation),
                "kind": "funded" if part == project.cost else "partly" if part else "unfunded",
                "violations": [title for title, bundle in claims.items() if project.part(bundle)],
                "x": _length(project.cost / dearest),
                "y": _length(fmpq(project.votes, most_votes)),
            }
        )
    return rows


def _bands(poll: Poll, allocation: Bundle) -> list[dict[str, str]]:
    """Voters by what they got, in bands of a round width. Getting nothing is a band of its own."""
    receipts = poll.receipts(allocation)
    step, counts = _round_step(max(receipts) / _MOST_BANDS), Counter[int]()
    for amount, count in receipts.items():
        counts[int((amount / step).ceil())] += count
    return [
        {
            "label": f"up to {poll.money(band * step)}" if band else "nothing",
            "voters": f"{tally(counts[band])} ({percent(counts[band], poll.instance.n)})",
            "length": _length(fmpq(counts[band], max(counts.values()))),
        }
        for band in range(max(counts) + 1)
    ]


def _round_step(least: fmpq) -> fmpq:
    power = ONE
    while 5 * power < least:
        power *= 10
    return next(power * factor for factor in (1, 2, 5) if power * factor >= least)


def _length(share: fmpq) -> str:
    return f"{int((share * 1000).ceil()) / 10:g}%"
