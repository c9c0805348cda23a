"""Voters' weights in other programs' files and objects."""

from __future__ import annotations

from flint import fmpq

from ejrm.model.errors import InputError, warn
from ejrm.model.numbers import brief, exact


def read_weight(value: object) -> fmpq:
    weight = exact(value)
    if weight < 0:
        raise InputError(f"a weight cannot be negative, but is {brief(weight)}")
    return weight


def warn_of_weightless(places: list[str], ballots: int) -> None:
    """Say which of so many ballots were left out for their weight of 0."""
    if not places:
        return
    if len(places) == ballots:
        raise InputError("every ballot has weight 0, so there are no voters")
    more = f" (and {len(places) - 1:,} more like it)" if len(places) > 1 else ""
    warn(f"{places[0]} has weight 0{more}; it is left out")
