"""The money in a Pabulib election: costs, the budget and the official outcome."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.errors import InputError, quoted, warn
from ejrm.model.numbers import ZERO, brief, exact

WITHDRAWN_COST = 999_999_999

_HINT = "; --alpha without --costs reads the ballots alone"


@dataclass(frozen=True)
class Project:
    """A row of PROJECTS, with its cells as they are written. None stands for a missing column."""

    name: str
    cost: str | None
    title: str
    selected: str | None
    line: int | None = None


def stated_number(cell: str | None) -> fmpq | None:
    try:
        # A comma before three digits may separate thousands, so it is left unread.
        return exact(re.sub(r",(?=\d\d?$)", ".", cell or ""))
    except InputError:
        return None


def left_out(projects: Sequence[Project], has_costs: bool) -> tuple[frozenset[str], frozenset[str]]:
    """The withdrawn projects and, where costs count, the free ones. A warning names them."""
    withdrawn = [project.name for project in projects if stated_number(project.cost) == WITHDRAWN_COST]
    free = [project.name for project in projects if has_costs and stated_number(project.cost) == 0]
    if free and len(free) + len(withdrawn) == len(projects):
        raise InputError(f"no project has a positive cost{_HINT}")
    if withdrawn:
        warn(
            f"a cost of {WITHDRAWN_COST} marks a withdrawn project; "
            f"left out, also from the ballots: {_listed(withdrawn)}"
        )
    if free:
        warn(
            "a project of cost 0 adds nothing to any utility; "
            f"left out, also from the ballots and the allocation: {_listed(free)}"
        )
    return frozenset(withdrawn), frozenset(free)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:5])) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def read_costs(projects: Sequence[Project]) -> dict[str, fmpq]:
    if any(project.cost is None for project in projects):
        raise InputError(f"PROJECTS has no column 'cost'{_HINT}")
    return {p.name: _amount(p.cost, f"the cost of project {quoted(p.name)}", p.line) for p in projects}


def read_budget(cell: str | None, line: int | None = None) -> fmpq:
    if cell is None:
        raise InputError("the election states no budget; pass --alpha, with --costs to keep the costs")
    return _amount(cell, "the budget", line)


def check_budget(costs: Mapping[str, fmpq], budget: fmpq) -> None:
    if budget > len(costs) and all(cost == 1 for cost in costs.values()):
        raise InputError(
            f"every project costs 1, so the budget of {brief(budget)} is more than all {len(costs):,} "
            "together; pass --alpha with the number of projects that may win"
        )


def official_outcome(
    projects: Sequence[Project], costs: Mapping[str, fmpq], budget: fmpq
) -> tuple[Bundle | None, str]:
    """The projects with `selected` = 1, or else why there is no outcome. That never stops a rule from running."""
    if not any(project.selected for project in projects):
        state = "is empty" if any(p.selected is not None for p in projects) else "is missing"
        return None, f"the file has no official outcome: the column 'selected' of PROJECTS {state}"
    marks = {project.name: stated_number(project.selected or "0") for project in projects}
    for project in projects:
        if marks[project.name] not in (0, 1, 2, 3):
            place = f" on line {project.line}" if project.line else ""
            return _unusable(f"'selected' is {quoted(project.selected)}{place}, and not 0, 1, 2 or 3")
    if others := [name for name, mark in marks.items() if mark in (2, 3)]:
        warn(
            "selected = 2 or 3 marks a project paid from other funds; "
            f"left out of the official outcome: {_listed(others)}"
        )
    winners = tuple(name for name, mark in marks.items() if mark == 1 and name in costs)
    if (spent := sum(map(costs.__getitem__, winners), ZERO)) > budget:
        return _unusable(f"it costs {brief(spent)}, which is more than the budget of {brief(budget)}")
    return make_bundle(winners), ""


def _unusable(cause: str) -> tuple[None, str]:
    message = f"the official outcome is left out: {cause}"
    warn(message)
    return None, message


def _amount(cell: str | None, what: str, line: int | None) -> fmpq:
    if (amount := stated_number(cell)) is None:
        found = quoted(cell) if cell else "empty"
        raise InputError(f"{what} is {found}, and not a number such as 4000 or 4000.50{_HINT}", line=line)
    if amount <= 0:
        raise InputError(f"{what} must be positive, not {brief(amount)}{_HINT}", line=line)
    return amount
