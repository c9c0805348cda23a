"""The audit of a city in a resident's terms: projects by title, voters, and money."""

from __future__ import annotations

from collections.abc import Iterator

from ejrm.definitions.axiom import Axiom, case_of, definition_of
from ejrm.definitions.group import Group
from ejrm.definitions.rule import Rule
from ejrm.definitions.verdict import Report, Verdict, Witness
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import exact
from ejrm.render.prices import price_rows
from ejrm.render.projects import CityElection, Project
from ejrm.render.remarks import new_utilities, verdict_title
from ejrm.render.terminal import MOST_ROWS, rule_title, wrapped
from ejrm.render.words import count_text, counted, listing

_MOST_TITLES = 12


def source_text(rule: str | Rule | None, official: bool) -> str:
    return rule_title(rule) if rule else "The official outcome" if official else "The allocation"


def audit_lines(election: CityElection, report: Report, source: str) -> Iterator[str]:
    allocation = report.allocation
    yield from wrapped(outcome_text(election, allocation, source))
    funded = sorted(election.within(allocation), key=lambda project: project.part(allocation) == project.cost)
    for project in funded[:MOST_ROWS]:
        text = f"{project.label}: {_portion(election, project, allocation)}, {counted(project.votes, 'vote')}"
        yield from wrapped(text, "  ", "    ")
    if len(funded) > MOST_ROWS:
        yield f"  and {len(funded) - MOST_ROWS:,} more; --html lists all"
    for note in (no_winner_text(election, allocation), *report.notes):
        yield from wrapped(note)
    yield ""
    for verdict in report.verdicts.values():
        reason = "" if verdict.witness or meaning(verdict) else f" ({verdict.reason})"
        yield f"{verdict_title(verdict)}: {verdict.status}{reason}"
        rows = complaint(election, allocation, verdict)
        if not rows:
            yield from wrapped(meaning(verdict), "  ")
        for heading, sentence in rows:
            yield from wrapped(sentence, f"  {heading:<10}")


def outcome_text(election: CityElection, allocation: Bundle, source: str) -> str:
    funded = election.within(allocation)
    partly = sum(project.part(allocation) < project.cost for project in funded)
    count = counted(len(funded), "project") + (f", {count_text(partly)} of them in part," if partly else "")
    spent = election.money(allocation.size)
    return f"{source} funds {count} " + (
        f"for {spent}." if election.city.has_costs else f"of total size {spent}."
    )


def no_winner_text(election: CityElection, allocation: Bundle) -> str:
    return f"{election.voters(election.without_winner(allocation))} got nothing that they voted for."


def meaning(verdict: Verdict) -> str:
    wording = definition_of(verdict).wording
    # The Droop quota lets a group spend more than its share.
    if verdict.status == "violated" and verdict.quota != "droop":
        return wording.city_violated
    if verdict.status != "holds" or not wording.city_holds:
        return ""
    ties = f" {verdict.reason.capitalize()}." if verdict.reason.startswith("every tied outcome") else ""
    return wording.city_holds + ties


def claimed(election: CityElection, allocation: Bundle, verdict: Verdict) -> Bundle:
    """What a violation is about."""
    if verdict.witness is None:
        return Bundle()
    if (wording := definition_of(verdict).wording).witness == "unselected":
        judged = allocation if verdict.allocation is None else verdict.allocation
        return wording.owed(*case_of(election.instance, judged, verdict.witness)).part
    return verdict.witness.bundle


def complaint(election: CityElection, allocation: Bundle, verdict: Verdict) -> list[tuple[str, str]]:
    """Headings and sentences. There are none unless the verdict has a witness or a certificate."""
    witness = verdict.witness
    if witness is None and verdict.certificate is None:
        return []
    instance, axiom = election.instance, definition_of(verdict)
    rows = [("Meaning", meaning(verdict))] if meaning(verdict) else []
    if verdict.allocation is not None:
        allocation = verdict.allocation
        labels = [project.label for project in election.within(allocation)]
        rows.append(("Outcome", f"a tied one, which funds {listing(labels, _MOST_TITLES) or 'nothing'}"))
    if witness is None:
        return rows + price_rows(election, verdict.certificate)
    group, t, bundle = case_of(instance, allocation, witness)
    size, wanted, kind = group.size, claimed(election, allocation, verdict), axiom.wording.witness
    share = exact(instance.alpha) * size / instance.n
    if kind == "improvement":
        changes = [*_more(election, "Add", wanted, allocation), *_more(election, "Drop", allocation, wanted)]
        return [
            *rows,
            ("Who", election.voters(size)),
            *changes,
            ("Gains", _gains(election, axiom, group, witness)),
        ]
    rows.append(("Who", f"{election.voters(size)}, whose share of the budget is {election.money(share)}"))
    projects = election.within(wanted)
    if axiom.blocking:
        projects.sort(key=lambda project: project.part(wanted) <= project.part(allocation))
    for position, project in enumerate(projects[:_MOST_TITLES]):
        text = f"{project.label}: {election.money(project.cost)}, {funding(election, project, allocation)}"
        if kind != "unselected" and project.part(wanted) < project.cost:
            text += f"; they claim {election.money(project.part(wanted))} of it"
        rows.append(("" if position else "Prefer" if axiom.blocking else "All chose", text))
    if len(projects) > _MOST_TITLES:
        rows.append(("", f"and {len(projects) - _MOST_TITLES:,} more"))
    best = group.best
    if axiom.blocking:
        return [*rows, ("Gains", _gains(election, axiom, group, witness))]
    if axiom.pooled:
        got = f"{election.money((group.approved & allocation).size)} went to what any of them voted for"
    elif best:
        got = f"the best-off of them got {election.money(best)} in projects that they voted for"
    else:
        got = "none of them got anything that they voted for"
    if kind == "group":
        return [*rows, ("Got", got)]
    if kind != "unselected":
        amount, strict, *_ = axiom.wording.owed(group, t, bundle)
        whom = "all of them together" if axiom.pooled else "one of them"
        owed = f"{'more than' if strict else 'at least'} {election.money(amount)} for {whom}"
    elif wanted.goods:
        total = election.money(best + wanted.size)
        owed = f"more: with this project the best-off would have {total}, within their share"
    else:
        owed = "more: all have less than their share, and what they chose can be funded in part"
    return [*rows, ("Got", got), ("Owed", owed)]


def _more(election: CityElection, heading: str, bundle: Bundle, other: Bundle) -> list[tuple[str, str]]:
    """The projects of which `bundle` has more than `other`."""
    texts = []
    for project in election.within(bundle):
        if (more := project.part(bundle) - project.part(other)) > 0:
            whole = "" if more == project.cost else f" of its {election.money(project.cost)}"
            texts.append(f"{project.label}: {election.money(more)}{whole}")
    if len(texts) > _MOST_TITLES:
        texts[_MOST_TITLES:] = [f"and {len(texts) - _MOST_TITLES:,} more"]
    return [("" if position else heading, text) for position, text in enumerate(texts)]


def _gains(election: CityElection, axiom: Axiom, group: Group, witness: Witness) -> str:
    new, old = new_utilities(group, witness.bundle), witness.utilities
    gain = min(new[name] - old[name] for name in old)
    amounts = {"cost": witness.t, "gain": gain, "least": min(new.values()), "best": group.best}
    return axiom.wording.city_gains.format_map(
        {key: election.money(amount) for key, amount in amounts.items()}
    )


def funding(election: CityElection, project: Project, allocation: Bundle) -> str:
    part = project.part(allocation)
    return "funded" if part == project.cost else f"{election.money(part)} funded" if part else "not funded"


def _portion(election: CityElection, project: Project, bundle: Bundle) -> str:
    part, cost = project.part(bundle), election.money(project.cost)
    return cost if part == project.cost else f"{election.money(part)} of {cost}"
