"""Pabulib's .pb files. The paper has no costs, so projects become goods of size one."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from flint import fmpq

from ejrm.formats.election import COSTS_IGNORED, Approval, Ballots, Election, Options, expect_total
from ejrm.formats.text import trim
from ejrm.model import limits
from ejrm.model.bundle import Bundle
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, unknown, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import exact, positive, spell

Section = list[tuple[int, str]]

_SECTIONS = ("META", "PROJECTS", "VOTES")
_SETS = ("approval", "choose-1")
_GRADED = {"ordinal": "top:K", "cumulative": "points:P", "scoring": "points:P"}


def read(text: str, options: Options) -> Election:
    sections = _sections(text)
    meta = _meta(sections.get("META", []))
    goods = _projects(sections["PROJECTS"])
    ballots = Ballots(goods)
    _votes(sections["VOTES"], ballots, meta.get("vote_type", "").lower(), options.approve)
    expect_total("num_projects", meta.get("num_projects"), len(goods))
    expect_total("num_votes", meta.get("num_votes"), len(sections["VOTES"]) - 1)
    if "alpha" in meta:
        return ballots.election(alpha=meta["alpha"])
    warn(COSTS_IGNORED)
    return ballots.election()


def write(instance: Instance, with_alpha: bool) -> str:
    if instance.n > limits.EXPANDED_VOTERS:
        raise InputError(
            f"a .pb file has a line for each voter, and the limit is {limits.EXPANDED_VOTERS:,}; use .cat"
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";", lineterminator="\n")
    meta = {"num_projects": len(instance.goods), "num_votes": instance.n, "vote_type": "approval"}
    meta |= {"budget": int(instance.alpha)} | ({"alpha": spell(instance.alpha)} if with_alpha else {})
    writer.writerows([["META"], ["key", "value"], *meta.items(), ["PROJECTS"], ["project_id", "cost"]])
    writer.writerows([*([good, 1] for good in instance.goods), ["VOTES"], ["voter_id", "vote"]])
    named = all(agent.count == 1 and agent.name.isprintable() for agent in instance.agents)
    voters = (agent for agent in instance.agents for _ in range(agent.count))
    writer.writerows([agent.name if named else n, ",".join(agent.goods)] for n, agent in enumerate(voters, 1))
    return text.getvalue()


def _cells(line: str) -> list[str]:
    if '"' not in line:
        return line.split(";")
    try:
        # One line at a time, and not strictly: real files have stray quotes in project names.
        return next(csv.reader([line], delimiter=";", skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"unreadable row: {error}") from None


def _sections(text: str) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    current: Section = []
    for number, line in enumerate(text.split("\n"), 1):
        bare = line.strip(' \t;"\xa0')
        # Only the last section has rows that may look like a title: a voter with an empty ballot.
        if len(bare) <= 8 and bare.upper() in _SECTIONS and not ("VOTES" in sections and ";" in line):
            if bare.upper() in sections:
                raise InputError(f"a second {bare.upper()} section", line=number)
            current = sections[bare.upper()] = []
        elif bare:
            current.append((number, line))
    for name in _SECTIONS[1:]:
        if not sections.get(name):
            raise InputError(
                f"the {name} section is missing or empty; a .pb file has META, PROJECTS and VOTES"
            )
    return sections


def _meta(section: Section) -> dict[str, str]:
    meta: dict[str, str] = {}
    for number, line in section:
        with at(line=number):
            key, value, *_ = [*map(trim, _cells(line) if ";" in line else line.split(":", 1)), ""]
            if key.lower() in ("vote_type", "alpha") and key.lower() in meta:
                raise InputError(f"duplicate key {quoted(key)}")
            if key.lower() == "vote_type" and value.lower() not in (*_SETS, *_GRADED):
                raise unknown("vote_type", value, [*_SETS, *_GRADED])
        meta[key.lower()] = value
    return meta


def _columns(section: Section, required: str) -> list[str]:
    number, line = section[0]
    with at(line=number):
        columns = [trim(cell).lower() for cell in _cells(line)]
        if columns.count(required) != 1:
            raise InputError(f"the header row needs one column {required!r}, with semicolons between columns")
    return columns


def _projects(section: Section) -> list[str]:
    columns = _columns(section, "project_id")
    column = columns.index("project_id")
    goods: dict[str, None] = {}
    for number, line in section[1:]:
        with at(line=number):
            cells = _cells(line)
            if len(cells) <= max(column, columns.index("cost") if "cost" in columns else 0):
                raise InputError("the row has too few columns for a project's id and cost")
            if (name := read_name(trim(cells[column]))) in goods:
                raise InputError(f"the project {quoted(name)} is listed twice")
            goods[name] = None
    return list(goods)


def _votes(section: Section, ballots: Ballots, vote_type: str, approve: Approval | None) -> None:
    columns = _columns(section, "vote")
    vote, points, voter, weight = (
        columns.index(name) if name in columns else None for name in ("vote", "points", "voter_id", "weight")
    )
    _check_approval(
        vote_type or ("approval" if points is None else "cumulative"), approve, points is not None
    )
    if approve is None or (vote_type == "ordinal" and approve.points is None):
        points = None
    needed = max(vote or 0, points or 0, voter or 0, weight or 0)
    known: dict[tuple[str, str | None], Bundle] = {}
    for number, line in section[1:]:
        try:
            cells = _cells(line)
            if len(cells) <= needed or (len(cells) > len(columns) and any(map(trim, cells[len(columns) :]))):
                raise InputError(f"the row has {len(cells)} columns, but the header has {len(columns)}")
            key = cells[vote or 0], None if points is None else cells[points]
            if (bundle := known.get(key)) is None:
                bundle = known[key] = ballots.bundle(_approved(*key, approve), f"line {number}")
            name = "" if voter is None else cells[voter].strip()
            ballots.add(bundle, 1 if weight is None else positive(cells[weight]), name and read_name(name))
        except InputError as error:
            error.line = number
            raise


def _check_approval(vote_type: str, approve: Approval | None, has_points: bool) -> None:
    if approve is None:
        if vote_type in _GRADED:
            raise InputError(
                f"the votes are {vote_type}, not approval; say what counts as approval with "
                f"--approve all or --approve {_GRADED[vote_type]}"
            )
    elif approve.top and vote_type != "ordinal":
        raise InputError(f"--approve top:K needs ordinal votes, and these are {vote_type}")
    elif approve.points and not has_points:
        raise InputError("--approve points:P needs a points column, and this file has none")


def _approved(vote: str, points: str | None, approve: Approval | None) -> Iterator[str] | list[str]:
    names = list(filter(None, map(str.strip, vote.split(","))))
    if not vote.isascii():
        names = [read_name(trim(name)) for name in names]
    if approve is None or points is None:
        return names[: approve.top if approve else None]
    scores = [exact(score) for score in points.split(",") if score.strip()]
    if len(scores) != len(names):
        raise InputError(f"the vote lists {len(names)} projects but {len(scores)} points")
    totals: dict[str, fmpq] = {}
    for name, score in zip(names, scores):
        totals[name] = totals.get(name, 0) + score
    return (name for name in names if totals[name] > 0 and totals[name] >= (approve.points or 0))
