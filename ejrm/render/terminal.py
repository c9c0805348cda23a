"""Results as lines of text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice

from sympy import Rational

from ejrm.axioms import bounds
from ejrm.axioms.definitions import axiom_named
from ejrm.axioms.degree import Degree, DegreeCurve
from ejrm.axioms.verdict import Report, Verdict
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.model.numbers import approximate, brief
from ejrm.render.remarks import remark
from ejrm.render.words import agent_text, bundle_text, counted, group_text, listing, number, printable
from ejrm.rules.outcome import Outcome
from ejrm.rules.solve import RULES
from ejrm.rules.steps import GreedyStep, Step

WIDTH = 100
BOUNDS = {
    "EJR-1": bounds.ejr_1_bound,
    "EJR-M": bounds.ejr_m_bound,
    "PAV": bounds.pav_bound,
    "optimal": bounds.optimal_bound,
}
_MOST_ROWS = 30


def wrapped(text: str, first: str = "", rest: str | None = None) -> list[str]:
    indent = " " * len(first) if rest is None else rest
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in cells]


def rule_title(rule: str) -> str:
    own = " (this project's rule: model-derived, not peer-reviewed)" if rule == "priced-pav" else ""
    return RULES[rule].title + own


def report_lines(instance: Instance, report: Report, rule: str | None) -> Iterator[str]:
    source = "Allocation" if rule is None else f"{rule_title(rule)} gives"
    yield from wrapped(
        f"{source} {bundle_text(report.allocation)}, of size {number(report.allocation.size)}.", "", "  "
    )
    for note in report.notes:
        yield from wrapped(note)
    yield ""
    for verdict in report.verdicts.values():
        yield from verdict_lines(instance, report.allocation, verdict)


def verdict_lines(instance: Instance, allocation: Bundle, verdict: Verdict) -> Iterator[str]:
    reason = "" if verdict.witness else f" ({verdict.reason})"
    yield f"{axiom_named(verdict.axiom).title}: {verdict.status}{reason}"
    for heading, sentence in remark(instance, allocation, verdict):
        yield from wrapped(sentence, f"  {heading:<10}")


def outcome_lines(outcome: Outcome, explain: bool) -> Iterator[str]:
    verb = "gives" if outcome.finished else "reached the time limit with"
    chosen = f"{bundle_text(outcome.allocation)}, of size {number(outcome.size)}"
    yield from wrapped(f"{rule_title(outcome.rule)} {verb} {chosen}.", "", "  ")
    yield from wrapped(_certainty(outcome))
    if outcome.added:
        yield from wrapped(f"Completion added {bundle_text(outcome.added)}.", "", "  ")
    if explain and outcome.steps:
        yield ""
        if outcome.rule == "mes":
            yield "Each agent starts with alpha / n. A payment is that of each copy of the agent."
        for position, step in enumerate(outcome.steps, 1):
            yield from wrapped(_step_text(step), f"Step {position}: ", "  ")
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


def degree_lines(worst: Degree, true_range: tuple[Rational, Rational] | None) -> Iterator[str]:
    if worst.group is None:
        yield f"No group is t-cohesive for t = {number(worst.t)}."
        return
    yield f"The worst average satisfaction for t = {number(worst.t)} is {number(worst.average)}."
    yield from wrapped(
        f"{group_text(worst.group)}: {counted(sum(worst.group.values()), 'agent')}", "  Group  "
    )
    if true_range:
        yield f"  At the rule's true optimum it is within {_within(worst.average, true_range)} of that."
    if worst.t >= 1:
        yield "  Bounds " + ", ".join(f"{name} {brief(bound(worst.t))}" for name, bound in BOUNDS.items())


def curve_lines(curve: DegreeCurve) -> Iterator[str]:
    if not curve.largest_t:
        yield "No group is t-cohesive for any t."
        return
    steps = list(islice(curve.steps(), _MOST_ROWS + 1))
    starts = ["0", *(_short(step.t) for step in steps)]
    labels = [f"({start}, {_short(step.t)}]" for start, step in zip(starts, steps)]
    yield "The worst average satisfaction of a t-cohesive group, and the paper's bounds at the row's largest t:"
    if len(steps) > _MOST_ROWS:
        stride = (
            Rational(1, 4) * -(-4 * curve.largest_t // _MOST_ROWS)
            if curve.largest_t > 2
            else curve.largest_t / 10
        )
        points = {*(stride * k for k in range(1, int(curve.largest_t / stride) + 1)), curve.largest_t}
        steps = [curve.at(t) for t in sorted(points)]
        labels = [_short(step.t) for step in steps]
        yield f"There are more than {_MOST_ROWS} steps, so these are some values of t; --json lists the steps."
    rows = [["t", "average", *BOUNDS, "group"]]
    for label, step in zip(labels, steps):
        guarantees = [_short(bound(step.t)) if step.t >= 1 else "-" for bound in BOUNDS.values()]
        group = step.group or {}
        who = group_text(group) if len(group) <= 4 else counted(sum(group.values()), "agent")
        rows.append([label, _short(step.average), *guarantees, who])
    yield from table(rows)
    yield f"No group is t-cohesive for t > {number(curve.largest_t)}."


def _short(value: Rational) -> str:
    text = brief(value)
    return text if len(text) <= 9 else f"~{approximate(value)}"


def _within(value: Rational, ends: tuple[Rational, Rational]) -> str:
    """A radius, widened so that rounding it for display cannot make it too small."""
    return approximate(max(value - ends[0], ends[1] - value) * Rational(11, 10), 2)


def _certainty(outcome: Outcome) -> str:
    if outcome.exact:
        return (
            ""
            if outcome.rule in ("mes", "greedy-ejr-m")
            else "It is exact: this allocation is proven optimal."
        )
    if outcome.gap is None:
        return "The run is unfinished, so this is not an outcome of the rule."
    doubt = (
        ""
        if outcome.separated
        else " Another allocation's score could be neither told apart nor proven equal."
    )
    return (
        f"It is not exact: its score is proven to be within {approximate(outcome.gap, 3)} of the best.{doubt}"
    )


def _step_text(step: Step) -> str:
    if isinstance(step, GreedyStep):
        size = counted(sum(step.group.values()), "agent")
        return f"t = {number(step.t)}; the group {group_text(step.group)} ({size}) gets {bundle_text(step.bundle, 12)}"
    payments = step.payments or {}
    shown = [f"{agent_text(name)} pays {_short(paid)}" for name, paid in islice(payments.items(), 6)]
    payers = listing(shown + [""] * (len(payments) - len(shown)), 6)
    return f"buys {bundle_text(step.item)} at price {number(step.price)}; {payers}"


def _utility_lines(outcome: Outcome) -> list[str]:
    utilities = outcome.utilities
    if len(utilities) > _MOST_ROWS:
        values = set(utilities.values())
        return [f"Utilities run from {number(min(values))} to {number(max(values))}; --json lists them all."]
    bounds_by_name = None if outcome.exact else outcome.enclosure
    if bounds_by_name is None:
        return table(
            [["agent", "utility"], *([name, number(utility)] for name, utility in utilities.items())]
        )
    rows = [[name, approximate(u, 21), _within(u, bounds_by_name[name])] for name, u in utilities.items()]
    return table([["agent", "utility", "true optimum within"], *rows])
