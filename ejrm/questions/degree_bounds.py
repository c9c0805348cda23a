"""The degree of a rule's true optimum, where only a rounded allocation can be written down."""

from __future__ import annotations

from flint import fmpq
from sympy import Rational

from ejrm.engines.outcome import Outcome
from ejrm.model.instance import Instance
from ejrm.questions.degree import scaled_degree
from ejrm.support.work_limit import WorkLimit


def degree_bounds(
    instance: Instance, outcome: Outcome, t: fmpq, work: WorkLimit
) -> tuple[Rational, Rational] | None:
    """Bounds on the degree of an inexact outcome's true optimum, if there are any and a group is t-cohesive."""
    ends = [selected for bounds in outcome.extent.enclosures for selected in (bounds.lower, bounds.upper)]
    averages = [scaled_degree(instance, end, t, work).average for end in ends if end]
    known = [average for average in averages if average is not None]
    return (min(known), max(known)) if known and len(known) == len(ends) else None
