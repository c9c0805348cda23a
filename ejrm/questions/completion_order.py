"""The names of the completions, and the orders in which each of them can take effect."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from ejrm.model.errors import InputError, quoted, unknown

# What `complete=` takes.
Complete = bool | str | Sequence[str]

COMPLETIONS = ("approvals", "phragmen", "add1", "add1u", "add1-exhaustive")
_STAGES = {"add1": 0, "add1-exhaustive": 0, "phragmen": 1, "approvals": 2}


def completions_named(complete: Complete | None) -> tuple[str, ...]:
    """The completions in order, with add1u spelled out. All but approvals are for MES only."""
    if not complete:
        return ()
    if not isinstance(complete, Iterable):
        return ("approvals",)
    if not isinstance(complete, Sequence):
        raise InputError(f"completions apply in order, so give a name or a list; found {quoted(complete)}")
    names: list[str] = []
    for given in [complete] if isinstance(complete, str) else complete:
        if (name := str(given).strip().lower()) not in COMPLETIONS:
            raise unknown("completion", given, COMPLETIONS)
        names += ["add1", "approvals"] if name == "add1u" else [name]
    for earlier, later in pairwise(names):
        if _STAGES[earlier] >= _STAGES[later]:
            raise InputError(
                f"the completion {later} cannot follow {earlier}: {_obstacle(earlier, later)}. The order is "
                "add1 or add1-exhaustive, then phragmen, then approvals; add1u is add1, then approvals"
            )
    return tuple(names)


def _obstacle(earlier: str, later: str) -> str:
    if earlier == later:
        return "a repeat changes nothing"
    if later == "phragmen":
        return "nothing more fits"
    return f"it runs MES anew, which would discard what {earlier} did"
