"""The edits that the picture can make. A row is an agent's position, or "allocation"."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from itertools import count

from ejrm.editor.draft import Draft, check_hand_sized
from ejrm.editor.request import Request, entry, position
from ejrm.editor.snapping import cell_at, snapped
from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import Bundle, make_bundle, piece_of
from ejrm.model.cake import Interval, merged, read_interval
from ejrm.model.documents import read_name
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.numbers import ONE, ZERO, brief, exact, positive, whole

# A press that moves no more pixels than this is a click.
_CLICK = 3
_TYPED_INTERVAL = re.compile(r"[\[(][^\[\]()]*[\])]|[^\s,;][^,;]*")


def apply(draft: Draft, operation: Request) -> None:
    if (name := entry(operation, "name", str)) not in OPERATIONS:
        raise unknown("operation", name, OPERATIONS)
    if draft.family:
        raise InputError(
            "this is a family, and an edit in the picture would lose its parameters; edit the YAML"
        )
    _check_target(operation, "row", [agent.name for agent in draft.agents])
    _check_target(operation, "good", list(draft.goods))
    OPERATIONS[name](draft, operation)
    check_hand_sized(len(draft.agents), len(draft.goods))


def _check_target(operation: Request, key: str, names: list[str]) -> None:
    """An earlier edit may have been on its way, and have put another agent or good where the user clicked."""
    if type(operation.get(key)) is not int or f"seen-{key}s" not in operation:
        return
    seen = entry(operation, f"seen-{key}s", list)
    place = position(operation, key, len(seen))
    renamed = len(names) == len(seen) and names[place] not in seen
    if len(names) < len(seen) or not (renamed or names[place] == seen[place]):
        raise InputError("the picture was about to change; please do that again")


def stroke(draft: Draft, operation: Request) -> tuple[Interval, bool]:
    """The interval of a drag or a click, and whether it adds: it does if it sets out over cake that the row lacks."""
    first, last, width = (entry(operation, key, int) for key in ("from", "to", "width"))
    if not draft.cake or width < 1:
        raise InputError("there is no cake to drag on")
    piece = piece_of(_row(draft, operation))
    if abs(last - first) <= _CLICK:
        start, end = cell_at(draft, first, width)
    else:
        start, end = snapped(draft, first, width), snapped(draft, last, width)
    has = any(low <= start < high if start <= end else low < start <= high for low, high in piece)
    return (min(start, end), max(start, end)), not has


def _row(draft: Draft, operation: Request) -> Bundle:
    if operation.get("row") == "allocation":
        return draft.chosen
    return draft.agents[position(operation, "row", len(draft.agents))].approves


def _set_row(draft: Draft, operation: Request, bundle: Bundle) -> None:
    if operation.get("row") == "allocation":
        draft.allocation = bundle
    else:
        _change_agent(draft, operation, lambda agent: make_agent(agent.name, bundle, agent.count))


def _change_agent(draft: Draft, operation: Request, change: Callable[[Agent], Agent]) -> None:
    row = position(operation, "row", len(draft.agents))
    draft.agents[row] = change(draft.agents[row])


def _change_bundles(draft: Draft, change: Callable[[Bundle], Bundle]) -> None:
    draft.agents = [make_agent(agent.name, change(agent.approves), agent.count) for agent in draft.agents]
    draft.allocation = None if draft.allocation is None else change(draft.allocation)


def _good(draft: Draft, operation: Request) -> str:
    return list(draft.goods)[position(operation, "good", len(draft.goods))]


def _value(operation: Request) -> str:
    return entry(operation, "value", str).strip()


def _unused(prefix: str, first: int, taken: Container[str]) -> str:
    return next(name for number in count(first) if (name := f"{prefix}{number}") not in taken)


def _new_name(operation: Request, old: str, taken: Container[str]) -> str:
    name = read_name(_value(operation))
    if name != old and name in taken:
        raise InputError(f"the name {quoted(name)} is taken")
    return name


def _toggle_good(draft: Draft, operation: Request) -> None:
    row, good = _row(draft, operation), make_bundle((_good(draft, operation),))
    _set_row(draft, operation, row - good if good <= row else row | good)


def _drag(draft: Draft, operation: Request) -> None:
    interval, adds = stroke(draft, operation)
    row, cake = _row(draft, operation), make_bundle((), merged([interval]))
    _set_row(draft, operation, row | cake if adds else row - cake)


def _set_intervals(draft: Draft, operation: Request) -> None:
    piece = merged(read_interval(typed.strip()) for typed in _TYPED_INTERVAL.findall(_value(operation)))
    if piece and piece[-1][1] > draft.cake:
        raise InputError(f"{brief(piece[-1][1])} is outside the cake [0, {brief(draft.cake)}]")
    _set_row(draft, operation, make_bundle(_row(draft, operation).goods, piece))


def _set_allocation(draft: Draft, operation: Request) -> None:
    draft.allocation = draft.election().replace(allocation=entry(operation, "bundle", dict)).allocation


def _add_agent(draft: Draft, operation: Request) -> None:
    draft.agents.append(Agent(name=_unused("", len(draft.agents) + 1, {a.name for a in draft.agents})))


def _remove_agent(draft: Draft, operation: Request) -> None:
    del draft.agents[position(operation, "row", len(draft.agents))]


def _rename_agent(draft: Draft, operation: Request) -> None:
    taken = {agent.name for agent in draft.agents}
    _change_agent(
        draft,
        operation,
        lambda old: make_agent(_new_name(operation, old.name, taken), old.approves, old.count),
    )


def _set_count(draft: Draft, operation: Request) -> None:
    with at("count"):
        copies = whole(_value(operation))
    _change_agent(draft, operation, lambda agent: make_agent(agent.name, agent.approves, copies))


def _add_good(draft: Draft, operation: Request) -> None:
    draft.goods[_unused("g", len(draft.goods) + 1, draft.goods)] = ONE


def _remove_good(draft: Draft, operation: Request) -> None:
    good = _good(draft, operation)
    del draft.goods[good]
    _change_bundles(draft, lambda bundle: bundle - make_bundle((good,)))


def _rename_good(draft: Draft, operation: Request) -> None:
    old = _good(draft, operation)
    names = {good: good for good in draft.goods} | {old: _new_name(operation, old, draft.goods)}
    draft.goods = {names[good]: size for good, size in draft.goods.items()}
    _change_bundles(
        draft, lambda each: make_bundle(tuple(names[good] for good in each.goods), piece_of(each))
    )


def _set_size(draft: Draft, operation: Request) -> None:
    with at("size"):
        draft.goods[_good(draft, operation)] = positive(_value(operation))


def _set_alpha(draft: Draft, operation: Request) -> None:
    with at("alpha"):
        draft.alpha = positive(_value(operation))


def _set_cake(draft: Draft, operation: Request) -> None:
    """A shorter cake cuts off the intervals beyond its end."""
    with at("cake"):
        if (length := exact(_value(operation))) < 0:
            raise InputError("the length cannot be negative")
    draft.cake, resource = length, make_bundle(tuple(draft.goods), merged([(ZERO, length)]))
    _change_bundles(draft, lambda bundle: bundle & resource)


OPERATIONS: dict[str, Callable[[Draft, Request], None]] = {
    "toggle-good": _toggle_good,
    "drag": _drag,
    "set-intervals": _set_intervals,
    "set-allocation": _set_allocation,
    "add-agent": _add_agent,
    "remove-agent": _remove_agent,
    "rename-agent": _rename_agent,
    "set-count": _set_count,
    "add-good": _add_good,
    "remove-good": _remove_good,
    "rename-good": _rename_good,
    "set-size": _set_size,
    "set-alpha": _set_alpha,
    "set-cake": _set_cake,
}
