"""A family's member at unknown values. Each order of the endpoints is a path of its own."""

from __future__ import annotations

from itertools import groupby, pairwise
from typing import Any

from ejrm.engines.symbolic.instances import SymbolicBundle, SymbolicInstance
from ejrm.engines.symbolic.numbers import symbolic, unknown
from ejrm.engines.symbolic.paths import Paths
from ejrm.model import cake as pieces
from ejrm.model.errors import InputError, at
from ejrm.model.family import Family, arguments_at, unmet


def symbolic_member(paths: Paths, family: Family) -> SymbolicInstance | InputError | None:
    """Inside a path: the member, or why `Instance` would refuse it, or None outside `given`."""
    values = {name: unknown(paths, name) for name in family.parameters}
    try:
        return None if unmet(family, values) else _instance(paths, arguments_at(family, values))
    except InputError as error:
        return error


def _instance(paths: Paths, arguments: dict[str, Any]) -> SymbolicInstance:
    zero, cake, alpha = (symbolic(paths, x) for x in (0, arguments["cake"], arguments["alpha"]))
    sizes = dict.fromkeys(arguments["goods"], 1) | arguments.get("sizes", {})
    _require(all(size > 0 for size in sizes.values()), "a size is not positive")
    _require(cake >= 0, "the cake's length is negative")
    _require(alpha > 0, "alpha is not positive")
    _require(
        any(size != 1 for size in sizes.values()) or alpha <= cake + len(sizes),
        "alpha is more than the whole resource",
    )

    def piece(bundle: dict[str, Any], *keys: str | int) -> Any:
        intervals: Any = [tuple(symbolic(paths, end) for end in interval) for interval in bundle["cake"]]
        with at(*keys, "cake"):
            _require(all(start <= end for start, end in intervals), "an interval is reversed")
            _require(all(start >= 0 for start, _ in intervals), "an interval starts before 0")
            merged = pieces.merged(intervals)
            _require(not merged or merged[-1][1] <= cake, "an interval reaches outside the cake")
        return merged

    ballots = [piece(agent, "agents", k) for k, agent in enumerate(arguments["agents"])]
    ends = sorted([zero, cake, *(end for ballot in ballots for interval in ballot for end in interval)])
    cells = list(pairwise(end for end, _ in groupby(ends)))
    agents = [
        (
            agent["name"],
            agent["count"],
            agent["goods"],
            [k for k, cell in enumerate(cells) if _part(ballot, cell)],
        )
        for agent, ballot in zip(arguments["agents"], ballots)
    ]
    lengths = [end - start for start, end in cells]
    instance = SymbolicInstance(paths, alpha=alpha, sizes=sizes, lengths=lengths, agents=agents)
    if chosen := arguments.get("allocation"):
        selected = piece(chosen, "allocation")
        parts = {k: _part(selected, cell) for k, cell in enumerate(cells)}
        allocation = vars(instance)["allocation"] = SymbolicBundle(instance, tuple(chosen["goods"]), parts)
        _require(alpha >= allocation.size, "the allocation is larger than alpha")
    return instance


def _part(piece: Any, cell: Any) -> Any:
    """What the piece has of the cell, measured from the cell's start."""
    return tuple((start - cell[0], end - cell[0]) for start, end in pieces.intersection(piece, (cell,)))


def _require(condition: object, cause: str) -> None:
    if not condition:
        raise InputError(cause)
