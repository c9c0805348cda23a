"""Writing .pb files that mean the same in pabutools, a piece at a time."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from itertools import chain

from flint import fmpq

from ejrm.formats.output import check_size
from ejrm.formats.pabulib_costs import WITHDRAWN_COST
from ejrm.formats.pabulib_sections import PADDING, TITLES
from ejrm.formats.text import trim
from ejrm.model import limits
from ejrm.model.errors import InputError, quoted, warn
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief, exact, spell

# pabutools takes a title in a row's first cell for a new section, and "none" for a missing value.
_RESERVED = {*map(str.lower, TITLES), "none"}
_PIECE_CHARACTERS = 2**20


def pieces(instance: Instance, with_alpha: bool) -> Iterator[str]:
    """The file's text. Whatever is refused is refused by this call, before the first piece."""
    _check(instance, with_alpha)
    head = _head(instance)
    votes = {ballot: _vote(ballot.goods) for ballot in {agent.approves for agent in instance.agents}}
    endings = [votes[agent.approves] for agent in instance.agents]
    named = all(agent.count == 1 and _is_voter_id(agent.name) for agent in instance.agents)
    if named:
        names = [_cell(agent.name) for agent in instance.agents]
        rows: Iterator[str] = map(str.__add__, names, endings)
        size = sum(len(name.encode()) for name in names)
    else:
        rows = _numbered_rows(instance, endings)
        size = sum(instance.n + 1 - 10**power for power in range(len(str(instance.n))))
    size += sum(agent.count * len(ending.encode()) for agent, ending in zip(instance.agents, endings))
    check_size(len(head.encode()) + size, "; a .cat file counts equal ballots")
    if not named and not all(agent.name.isdigit() for agent in instance.agents):
        unfit = next(agent for agent in instance.agents if agent.count > 1 or not _is_voter_id(agent.name))
        cause = "stands for several voters" if unfit.count > 1 else "cannot be a voter_id"
        warn(f"voters are numbered in order, because {quoted(unfit.name)} {cause}")
    if not instance.alpha.is_integer and not instance.sized:
        warn(f"the budget is {brief(instance.alpha)}: pabutools reads it exactly, abcvoting rounds it down")
    return chain([head], rows)


def _check(instance: Instance, with_alpha: bool) -> None:
    if instance.n > limits.EXPANDED_VOTERS:
        raise InputError(
            f"a .pb file has a line for each voter, and the limit is {limits.EXPANDED_VOTERS:,}; "
            f"use {'.yaml' if instance.sized else '.cat'}"
        )
    if not with_alpha:
        raise InputError("a .pb file needs a budget; pass --alpha, or use .cat, which needs none")
    for good in instance.goods:
        if instance.sizes[good] == WITHDRAWN_COST:
            raise InputError(
                f"{quoted(good)} would be lost: a cost of {WITHDRAWN_COST} marks a withdrawn project; "
                "use yaml or json"
            )
        if "," in good or not _is_id(good):
            raise InputError(
                f"a name would be lost: readers of .pb files cannot take {quoted(good)} as a project_id; "
                "rename the good, or use yaml or json"
            )


def _is_id(name: str) -> bool:
    fits = "\0" not in name and len(name) <= csv.field_size_limit()
    return fits and name.splitlines() == [trim(name)] and name == trim(name) and name.lower() not in _RESERVED


def _is_voter_id(name: str) -> bool:
    return _is_id(name) and name.isprintable() and bool(name.strip(PADDING))


def _cell(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if '"' in text or ";" in text else text


def _vote(goods: tuple[str, ...]) -> str:
    vote = ",".join(goods)
    if len(vote) > csv.field_size_limit():
        raise InputError(f"a ballot of {len(goods):,} goods is too long for readers of .pb files; use .yaml")
    return f";{_cell(vote)}\n"


def _head(instance: Instance) -> str:
    meta = {
        "num_projects": len(instance.goods),
        "num_votes": instance.n,
        "vote_type": "approval",
        "budget": _decimal(exact(instance.alpha)),
    }
    # This line marks goods of size 1, so a file with costs goes without.
    if not instance.sized:
        meta["alpha"] = spell(instance.alpha)
    lines = ["META", "key;value", *(f"{key};{value}" for key, value in meta.items())]
    return "\n".join([*lines, "PROJECTS", *_projects(instance), "VOTES", "voter_id;vote", ""])


def _projects(instance: Instance) -> list[str]:
    rows = {good: f"{_cell(good)};{_decimal(exact(size))}" for good, size in instance.sizes.items()}
    if instance.allocation is None:
        return ["project_id;cost", *rows.values()]
    winners = set(instance.allocation.goods)
    return ["project_id;cost;selected", *(f"{row};{int(good in winners)}" for good, row in rows.items())]


def _decimal(amount: fmpq) -> str:
    """A decimal, as in Pabulib's own files, where one is exact. Otherwise a fraction."""
    places = int(amount.q).bit_length()
    shifted = amount * 10**places
    if shifted.q != 1:
        return spell(amount)
    digits = spell(shifted).zfill(places + 1)
    return f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def _numbered_rows(instance: Instance, endings: list[str]) -> Iterator[str]:
    first = 1
    for agent, ending in zip(instance.agents, endings):
        numbers = range(first, first + agent.count)
        step = 1 + _PIECE_CHARACTERS // (len(ending) + 8)
        for start in range(0, agent.count, step):
            yield ending.join(map(str, numbers[start : start + step])) + ending
        first = numbers.stop
