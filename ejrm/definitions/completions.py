"""The completions, which spend what a rule leaves, and the orders in which each of them can take effect.

"approvals" continues a run as the utilitarian rule, and "phragmen" as sequential Phragmen from the money left.
"add1" runs MES anew with larger budgets.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, pairwise

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Run
from ejrm.definitions.rules import phragmen, utilitarian
from ejrm.model.errors import InputError, quoted, unknown

# What `complete=` takes.
Complete = bool | str | Sequence[str]

COMPLETIONS = ("approvals", "phragmen", "add1", "add1u", "add1-exhaustive")
_STAGES = {"add1": 0, "add1-exhaustive": 0, "phragmen": 1, "approvals": 2}
CONTINUATIONS = {"phragmen": phragmen.moves, "approvals": utilitarian.moves}
# For each, whether it also stops at the first outcome to which nothing more fits.
RAISES = {"add1": False, "add1-exhaustive": True}


def add1(election: Election, runs: Callable[[int], Iterable[Run]], exhaustive: bool) -> Iterator[Run]:
    """Raise each budget by 1 at a time, and return the last outcome before one that exceeds alpha.

    It also stops once all that is approved is selected. `runs` gives the runs of MES for a raise.
    """
    approved = election.union(item for item in election.items if election.support[item])
    last: list[Run] = []
    for raised in count():
        ends = list(runs(raised))
        fitting = [run for run in ends if election.room(run.state.allocation) >= 0]
        if len(fitting) < len(ends):
            yield from last
        last = []
        for run in fitting:
            is_full = not any(utilitarian.moves(election, run.state))
            if run.state.allocation == approved or (exhaustive and is_full):
                yield run
            else:
                last.append(run)
        if not last:
            return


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
