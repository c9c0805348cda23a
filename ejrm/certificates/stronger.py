"""Evidence that the core, FJR or Pareto optimality holds, and for priceability either way."""

from __future__ import annotations

from typing import Any

from ejrm.certificates.branch_and_cut import refutation
from ejrm.certificates.checker import Deviation, Election, Improvement
from ejrm.certificates.payments import priceability
from ejrm.support.work_limit import UndecidedError, WorkLimit

__all__ = ["holds", "priceability"]

# About a minute.
MOST_STEPS = 3_000_000
# A range of utilities whose tree is larger than this, apart from two nodes for each good, is halved.
_NODES_PER_RANGE = 40


def holds(e: Election, axiom_name: str, work: WorkLimit) -> list[dict[str, Any]]:
    """The evidence for "core", "fjr" or "pareto". Raises UndecidedError if there is none, or it is too large."""
    work = work.limited(
        MOST_STEPS, "ruling out every better bundle takes too many cases or too large linear programs"
    )
    if axiom_name == "fjr":
        evidence = _ranges(e, work)
    else:
        system = Improvement(e) if axiom_name == "pareto" else Deviation(e, dict(enumerate(e.utilities)))
        evidence = refutation(system, work)
    if evidence is None:
        raise UndecidedError("there is a better bundle, so the axiom does not hold")
    return evidence


def _ranges(e: Election, work: WorkLimit) -> list[dict[str, Any]] | None:
    """A tree for each range of the best-off member's utility. A wide range may have a solution though FJR holds."""
    parts, waiting = [], [sorted(set(e.utilities))]
    while waiting:
        levels = waiting.pop()
        work.check(len(e.ballots))
        bars = {b: max(u, levels[0]) for b, u in enumerate(e.utilities) if u <= levels[-1]}
        most_nodes = _NODES_PER_RANGE + 2 * e.m if len(levels) > 1 else None
        if tree := refutation(Deviation(e, bars), work, most_nodes):
            parts.append({"up_to": str(levels[-1]), "tree": tree})
        elif len(levels) == 1:
            return None
        else:
            waiting += levels[len(levels) // 2 :], levels[: len(levels) // 2]
    return parts
