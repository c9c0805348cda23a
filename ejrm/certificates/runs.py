"""Evidence that a run of MES, sequential Phragmen or GreedyEJR-M is legal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from ejrm.certificates import counting
from ejrm.certificates.checker import ZERO, Case, Election, Groups, Measure, mask_of
from ejrm.certificates.witnesses import amounts, as_text, ballot_numbers, copies, fraction
from ejrm.definitions.steps import GreedyStep, Purchase, Selection, Step
from ejrm.engines.outcome import Outcome
from ejrm.model.bundle import EMPTY
from ejrm.model.instance import Instance
from ejrm.support.work_limit import UndecidedError, WorkLimit


def from_outcome(e: Election, instance: Instance, outcome: Outcome, work: WorkLimit) -> dict[str, Any] | None:
    """The value of the key `run`, or None for a rule whose runs the checker does not know."""
    if outcome.rule not in ("mes", "phragmen", "greedy-ejr-m"):
        return None
    if not outcome.finished:
        raise UndecidedError("the time limit ended the rule's run early")
    run: dict[str, Any] = {"rule": outcome.rule}
    if outcome.rule == "greedy-ejr-m":
        rounds = [step for step in outcome.steps if isinstance(step, GreedyStep)]
        run["steps"] = list(_rounds(e, instance, rounds, work))
    else:
        run["steps"] = list(_purchases(e, outcome.rule, outcome.steps))
    if outcome.budget is not None:
        run["budget"] = str(fraction(outcome.budget))
    if outcome.added:
        run["completed"] = True
    return run


def _purchases(e: Election, rule: str, steps: Sequence[Step]) -> Iterator[list[int | str]]:
    """The rule's own steps, without those of a completion."""
    for step in steps:
        if isinstance(step, Purchase) or (
            rule == "phragmen" and isinstance(step, Selection) and step.time is not None
        ):
            for a, amount in amounts(e, step.item).items():
                yield [a, str(amount)]


def _rounds(
    e: Election, instance: Instance, steps: Sequence[GreedyStep], work: WorkLimit
) -> Iterator[dict[str, Any]]:
    """Each has a tree that shows that no remaining group has a larger claim. A last, empty round ends the run."""
    groups, numbers, remaining = Groups(e), ballot_numbers(instance), list(e.counts)
    work = counting.limited(e, work, trees=len(steps) + 1)

    def candidates(t: Fraction, present: int, case: Case) -> int:
        quota = groups.count(case.members) * e.alpha / e.n
        return case.members & present if groups.largest_claim("exact", quota, case) > t else 0

    for names, bundle in [*((step.group, step.bundle) for step in steps), ({}, EMPTY)]:
        group, held = copies(numbers, names), amounts(e, bundle)
        counts = [remaining[b] for b in groups.order]
        groups.count = Measure(counts)
        present = mask_of((i for i, count in enumerate(counts) if count), len(counts))
        tree = counting.tree(groups, partial(candidates, sum(held.values(), ZERO), present), work)
        yield {"group": as_text(group), "bundle": as_text(held), "tree": tree}
        for b, count in group.items():
            remaining[b] -= count
