"""Outcomes and their steps as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from ejrm.definitions.steps import GreedyStep, Selection, Step
from ejrm.engines.outcome import Outcome
from ejrm.model.numbers import approximate, rounded_up
from ejrm.questions.deciding_ties import tie_note
from ejrm.render.terminal import MOST_ROWS, table, within, wrapped
from ejrm.render.words import agent_text, bundle_text, counted, group_text, listing, number, short


def outcome_lines(outcome: Outcome, explain: bool) -> Iterator[str]:
    verb = "gives" if outcome.finished else "reached the time limit with"
    chosen = f"{bundle_text(outcome.allocation)}, of size {number(outcome.size)}"
    yield from wrapped(f"{outcome.definition.label} {verb} {chosen}.", "", "  ")
    yield from wrapped(_certainty(outcome))
    if outcome.added:
        yield from wrapped(f"Completion added {bundle_text(outcome.added)}.", "", "  ")
    if outcome.budget is not None:
        yield from wrapped(f"With completion add1, each agent starts with {number(outcome.budget)}.")
    if note := tie_note(outcome):
        yield from wrapped(note)
    if explain and outcome.steps:
        yield ""
        if (rule := outcome.definition).legend:
            yield (rule.opening if outcome.budget is None else "") + rule.legend
        for position, step in enumerate(outcome.steps, 1):
            yield from wrapped(step_text(step), f"Step {position}: ", "  ")
    yield ""
    yield from _utility_lines(outcome)


def tied_lines(outcomes: Sequence[Outcome], ending: str | None) -> Iterator[str]:
    yield f"{counted(len(outcomes), 'tied outcome')}{'' if ending is None else ' so far'}:"
    for outcome in outcomes:
        marks = [] if outcome.exact else ["not exact"]
        marks += [] if outcome.separated else ["score neither separated from the others nor proven equal"]
        marks += ["stands for a continuum"] if outcome.continuum else []
        yield from wrapped(
            bundle_text(outcome.allocation) + (f"  ({'; '.join(marks)})" if marks else ""), "  ", "    "
        )
    if any(outcome.continuum for outcome in outcomes):
        yield "The ties form a continuum, as other cake would do as well; these are representatives."
    if ending:
        yield f"The list is not complete: {ending}."


def _certainty(outcome: Outcome) -> str:
    if outcome.exact:
        return "It is exact: this allocation is proven optimal." if outcome.definition.maximises else ""
    if outcome.gap is None:
        return "The run is unfinished, so this is not an outcome of the rule."
    caveat = (
        ""
        if outcome.separated
        else " Another allocation's score could be neither told apart nor proven equal."
    )
    return (
        f"It is not exact: its score is proven to be within {rounded_up(outcome.gap, 3)} of the best.{caveat}"
    )


def step_text(step: Step) -> str:
    if isinstance(step, GreedyStep):
        size = counted(sum(step.group.values()), "agent")
        return f"t = {number(step.t)}; the group {group_text(step.group)} ({size}) gets {bundle_text(step.bundle, 12)}"
    if isinstance(step, Selection):
        action = "takes" if step.time is None else f"at time {number(step.time)}, buys"
        return f"{action} {bundle_text(step.item)}, which has {counted(step.approvers or 0, 'approver')}"
    payments = step.payments or {}
    shown = [f"{agent_text(name)} pays {short(paid)}" for name, paid in islice(payments.items(), 6)]
    payers = listing(shown + [""] * (len(payments) - len(shown)), 6)
    return f"buys {bundle_text(step.item)} at price {number(step.price)}; {payers}"


def _utility_lines(outcome: Outcome) -> list[str]:
    utilities = outcome.utilities
    if len(utilities) > MOST_ROWS:
        values = set(utilities.values())
        return [f"Utilities run from {number(min(values))} to {number(max(values))}; --json lists them all."]
    bounds_by_name = None if outcome.exact else outcome.enclosure
    if bounds_by_name is None:
        return table(
            [["agent", "utility"], *([name, number(utility)] for name, utility in utilities.items())]
        )
    shown = {name: approximate(utility, 21) for name, utility in utilities.items()}
    rows = [[name, text, within(text, bounds_by_name[name])] for name, text in shown.items()]
    return table([["agent", "utility", "true optimum within"], *rows])
