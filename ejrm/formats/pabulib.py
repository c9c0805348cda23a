"""Reading Pabulib's .pb files, with their costs or as goods of size one."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from flint import fmpq

from ejrm.formats import pabulib_costs
from ejrm.formats.city import City
from ejrm.formats.election import COSTS_IGNORED, Account, Approval, Ballots, Election, Options, expect_total
from ejrm.formats.line_runs import line_runs
from ejrm.formats.pabulib_costs import Project
from ejrm.formats.pabulib_sections import Section, cells_of, lines_of, read_sections, split_merged_rows
from ejrm.formats.text import trim
from ejrm.model.bundle import Bundle
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, unknown, warn
from ejrm.model.numbers import exact

_SETS = ("approval", "choose-1")
_GRADED = {"ordinal": "top:K", "cumulative": "points:P", "scoring": "points:P"}
_SINGLE_KEYS = ("vote_type", "alpha", "default_score")
_META_ROW = re.compile(r"^ *(?:vote_type|alpha|default_score|budget|num_projects|num_votes) *;", re.I | re.M)


@dataclass(frozen=True)
class _Reading:
    """How a vote becomes a set of approved goods."""

    approve: Approval | None
    left_out: frozenset[str]
    approved_unless_listed: list[str]

    def approved(self, vote: str, points: str | None) -> list[str]:
        names = list(filter(None, map(str.strip, vote.split(","))))
        if not vote.isascii():
            names = [read_name(trim(name)) for name in names]
        if self.approve and points is not None:
            totals = _totals(names, points)
            names = [name for name in names if _is_enough(totals[name], self.approve)]
            names += [name for name in self.approved_unless_listed if name not in totals]
        if self.left_out:
            names = [name for name in names if name not in self.left_out]
        return names[: self.approve.top] if self.approve else names


def read(text: str, options: Options) -> Election:
    sections = read_sections(text)
    has_costs = options.costs
    meta, budget_lines = _meta(sections.get("META", []))
    if has_costs is None:
        has_costs = "alpha" not in meta
    projects = _projects(split_merged_rows(sections["PROJECTS"], "num_projects", meta.get("num_projects")))
    votes = split_merged_rows(sections["VOTES"], "num_votes", meta.get("num_votes"))
    withdrawn, free = pabulib_costs.left_out(projects, has_costs)
    eligible = [project for project in projects if project.name not in withdrawn]
    ballots = Ballots([project.name for project in eligible if project.name not in free])
    by_default = ballots.goods if _default_approves(meta, options.approve) else []
    reading = _Reading(options.approve, withdrawn | free, by_default)
    vote_lines, vote_columns = _votes(votes, ballots, meta.get("vote_type", "").lower(), reading)
    expect_total("num_projects", meta.get("num_projects"), len(projects))
    expect_total("num_votes", meta.get("num_votes"), len(votes) - 1)
    titles = {project.name: project.title for project in eligible if project.title}
    city = City(titles, meta.get("description", ""))
    left_out = dict.fromkeys(withdrawn, "left out: withdrawn") | dict.fromkeys(free, "left out: cost 0")
    lines = [(project.line or 0, left_out.get(project.name, "goods")) for project in projects]
    account = _account(sections, lines + vote_lines, vote_columns, has_costs)
    if has_costs:
        costs = pabulib_costs.read_costs([project for project in eligible if project.name not in free])
        budget = options.alpha or _budget(meta, budget_lines)
        pabulib_costs.check_budget(costs, budget)
        outcome, cause = pabulib_costs.official_outcome(eligible, costs, budget)
        city = replace(city, currency=meta.get("currency", ""), has_costs=True, no_outcome=cause, free=free)
        return ballots.election(alpha=budget, sizes=costs, allocation=outcome, city=city, account=account)
    if "alpha" in meta:
        return ballots.election(alpha=meta["alpha"], city=city, account=account)
    warn(COSTS_IGNORED)
    return ballots.election(city=city, account=account)


def _account(
    sections: dict[str, Section], lines: list[tuple[int, str]], vote_columns: dict[str, str], has_costs: bool
) -> Account:
    keys = {*_SINGLE_KEYS, "description", "num_projects", "num_votes"}
    project_columns = {
        "project_id": "names the good",
        "name": "titles",
        "cost": "only marks withdrawn projects",
    }
    if has_costs:
        keys |= {"budget", "currency"}
        project_columns |= {"cost": "sizes", "selected": "the official outcome"}
    uses = [(number, "left out: before the first section") for number, _ in sections["preface"]]
    uses += [
        (number, "headings")
        for number, _ in (*sections["titles"], sections["PROJECTS"][0], sections["VOTES"][0])
    ]
    for row in sections.get("META", []):
        key = next(iter(_meta([row])[0]))
        uses.append(
            (row[0], "headings" if key == "key" else f"META: {key}" if key in keys else "left out: META")
        )
    columns = [
        (f"{title} column {position} {quoted(name)}", used.get(name, "left out"))
        for title, required, used in (
            ("PROJECTS", "project_id", project_columns),
            ("VOTES", "vote", vote_columns),
        )
        for position, name in enumerate(_columns(sections[title], required), 1)
    ]
    return Account(line_runs(uses + lines), tuple(columns))


def _budget(meta: dict[str, str], lines: list[int]) -> fmpq:
    if len(lines) > 1:
        raise InputError("duplicate key 'budget'", line=lines[1])
    return pabulib_costs.read_budget(meta.get("alpha", meta.get("budget")), lines[0] if lines else None)


def _meta(section: Section) -> tuple[dict[str, str], list[int]]:
    """The values by key, and the lines that state a budget."""
    meta: dict[str, str] = {}
    budget_lines = []
    for start, row in section:
        # A stray quote must not swallow a key that matters.
        for number, line in lines_of(start, row) if _META_ROW.search(row) else [(start, row)]:
            with at(line=number):
                key, value, *_ = [*map(trim, cells_of(line) if ";" in line else line.split(":", 1)), ""]
                if key.lower() in _SINGLE_KEYS and key.lower() in meta:
                    raise InputError(f"duplicate key {quoted(key)}")
                if key.lower() == "vote_type" and value.lower() not in (*_SETS, *_GRADED):
                    raise unknown("vote_type", value, [*_SETS, *_GRADED])
            meta[key.lower()] = value
            if key.lower() == "budget":
                budget_lines.append(number)
    return meta, budget_lines


def _default_approves(meta: dict[str, str], approve: Approval | None) -> bool:
    score = meta.get("default_score")
    if not approve or not score or meta.get("vote_type", "").lower() in (*_SETS, "ordinal"):
        return False
    with at("default_score"):
        approves = _is_enough(exact(score), approve)
    if approves:
        warn(f"default_score is {quoted(score)}, so a voter approves every project that the vote omits")
    return approves


def _columns(section: Section, required: str) -> list[str]:
    number, line = section[0]
    with at(line=number):
        columns = [trim(cell).lower() for cell in cells_of(line)]
        if columns.count(required) != 1:
            raise InputError(f"the header row needs one column {required!r}, with semicolons between columns")
    return columns


def _projects(section: Section) -> list[Project]:
    columns = _columns(section, "project_id")
    needed = max(columns.index(name) for name in ("project_id", "cost") if name in columns)
    projects: dict[str, Project] = {}
    for number, line in section[1:]:
        with at(line=number):
            cells = cells_of(line)
            if len(cells) <= needed:
                raise InputError("the row has too few columns for a project's id and cost")
            row = dict(zip(columns, map(trim, cells)))
            if (name := read_name(row["project_id"])) in projects:
                raise InputError(f"the project {quoted(name)} is listed twice")
            selected = row.get("selected", "") if "selected" in columns else None
            projects[name] = Project(name, row.get("cost"), row.get("name", ""), selected, number)
    return list(projects.values())


def _votes(
    section: Section, ballots: Ballots, vote_type: str, reading: _Reading
) -> tuple[list[tuple[int, str]], dict[str, str]]:
    """Add the ballots. Returns the use of each line, and of the columns that have one."""
    columns, approve = _columns(section, "vote"), reading.approve
    vote, points, voter, weight = (
        columns.index(name) if name in columns else None for name in ("vote", "points", "voter_id", "weight")
    )
    _check_approval(
        vote_type or ("approval" if points is None else "cumulative"), approve, points is not None
    )
    if reading.approved_unless_listed and points is None:
        raise InputError("default_score needs a points column, and this file has none")
    if approve is None or (vote_type == "ordinal" and approve.points is None):
        points = None
    needed = max(vote or 0, points or 0, voter or 0, weight or 0)
    known: dict[tuple[str, str | None], Bundle] = {}
    lines = []
    for number, line in section[1:]:
        try:
            cells = cells_of(line)
            if len(cells) <= needed or (len(cells) > len(columns) and any(map(trim, cells[len(columns) :]))):
                raise InputError(f"the row has {len(cells)} columns, but the header has {len(columns)}")
            key = cells[vote or 0], None if points is None else cells[points]
            if (bundle := known.get(key)) is None:
                bundle = known[key] = ballots.bundle(reading.approved(*key), f"line {number}")
            name = "" if voter is None else cells[voter].strip()
            name = name and read_name(name)
            if weight is None:
                ballots.add(bundle, 1, name)
            else:
                ballots.add_weighted(bundle, cells[weight], name, f"line {number}")
            lines.append(
                (number, "ballots" if weight is None or exact(cells[weight]) else "left out: weight 0")
            )
        except InputError as error:
            error.line = number
            raise
    used = {"vote": "lists of projects", "voter_id": "names the voter", "weight": "weights"}
    return lines, used | ({} if points is None else {"points": "decide which listed projects are approved"})


def _check_approval(vote_type: str, approve: Approval | None, has_points: bool) -> None:
    if approve is None:
        if vote_type in _GRADED:
            graded = f" or --approve {_GRADED[vote_type]}" if has_points or vote_type == "ordinal" else ""
            raise InputError(
                f"the votes are {vote_type}, not approval; say what counts as approval with "
                f"--approve all{graded}"
            )
    elif approve.top and vote_type != "ordinal":
        raise InputError(f"--approve top:K needs ordinal votes, and these are {vote_type}")
    elif approve.points and not has_points:
        raise InputError("--approve points:P needs a points column, and this file has none")


def _totals(names: list[str], points: str) -> dict[str, fmpq]:
    scores = [exact(score) for score in points.split(",") if score.strip()]
    if len(scores) != len(names):
        raise InputError(f"the vote lists {len(names)} projects but {len(scores)} points")
    totals: dict[str, fmpq] = {}
    for name, score in zip(names, scores):
        totals[name] = totals.get(name, 0) + score
    return totals


def _is_enough(score: fmpq, approve: Approval) -> bool:
    return bool(score > 0 and score >= (approve.points or 0))
