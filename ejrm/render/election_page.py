"""The HTML page for an election: its projects by cost and support, and how voters fared."""

from __future__ import annotations

from collections import Counter
from pathlib import PurePath
from typing import Any

from flint import fmpq

from ejrm.definitions.axiom import definition_of
from ejrm.definitions.verdict import Report
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ONE
from ejrm.render import audit
from ejrm.render.html import page
from ejrm.render.projects import CityElection, percent
from ejrm.render.remarks import remark, verdict_title
from ejrm.render.words import count_text, counted, instance_text

_MOST_BANDS = 10


def election_page(name: str, election: CityElection, report: Report, source: str, notes: list[str]) -> str:
    allocation, has_costs = report.allocation, election.city.has_costs
    verdicts = [
        {
            "title": verdict_title(verdict),
            "status": verdict.status,
            "reason": (has_costs and audit.meaning(verdict)) or verdict.reason,
            "remark": audit.complaint(election, allocation, verdict)
            if has_costs
            else remark(election.instance, allocation, verdict),
        }
        for verdict in report.verdicts.values()
    ]
    dearest = max(project.cost for project in election.projects)
    return page(
        "election",
        name=PurePath(name).name,
        description=election.city.description,
        summary=election.summary if has_costs else instance_text(election.instance),
        outcome=audit.outcome_text(election, allocation, source),
        notes=[*notes, *report.notes],
        verdicts=verdicts,
        no_winner=audit.no_winner_text(election, allocation),
        bands=_bands(election, allocation),
        projects=_projects(election, report, dearest),
        costs_differ=any(project.cost != dearest for project in election.projects),
        dearest=election.money(dearest),
        most_votes=count_text(election.projects[0].votes),
    )


def _projects(election: CityElection, report: Report, dearest: fmpq) -> list[dict[str, Any]]:
    allocation, most_votes = report.allocation, election.projects[0].votes or 1
    # A witness against another tied outcome says nothing about the one that is drawn.
    claims = {
        definition_of(verdict).title: audit.claimed(election, allocation, verdict)
        for verdict in report.verdicts.values()
        if verdict.allocation is None
    }
    rows = []
    for project in election.projects:
        part = project.part(allocation)
        rows.append(
            {
                "name": project.name,
                "title": project.title,
                "cost": election.money(project.cost),
                "votes": counted(project.votes, "vote"),
                "funding": audit.funding(election, project, allocation),
                "kind": "funded" if part == project.cost else "partly" if part else "unfunded",
                "violations": [title for title, bundle in claims.items() if project.part(bundle)],
                "x": _length(project.cost / dearest),
                "y": _length(fmpq(project.votes, most_votes)),
            }
        )
    return rows


def _bands(election: CityElection, allocation: Bundle) -> list[dict[str, str]]:
    """Voters by what they got, in bands of a round width. Getting nothing is a band of its own."""
    utility_counts = election.utility_counts(allocation)
    step, counts = _round_step(max(utility_counts) / _MOST_BANDS), Counter[int]()
    for amount, count in utility_counts.items():
        counts[int((amount / step).ceil())] += count
    return [
        {
            "label": f"up to {election.money(band * step)}" if band else "nothing",
            "voters": f"{count_text(counts[band])} ({percent(counts[band], election.instance.n)})",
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
