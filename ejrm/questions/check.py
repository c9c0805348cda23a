"""Deciding axioms for an allocation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ejrm.definitions.axiom import (
    DEFAULT_AXIOMS,
    SIZED_DEFAULT_AXIOMS,
    Axiom,
    axiom_named,
    consequences,
    every_axiom,
    listed,
    objection,
)
from ejrm.definitions.quota import check_droop_applies, check_has_droop_form, is_droop
from ejrm.definitions.verdict import Report, Verdict, worst_status
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, unknown
from ejrm.model.family import Family
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance, check_is_instance
from ejrm.model.limits import time_limited
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.support.work_limit import WorkLimit

METHODS = ("fast", "definition")


def check(
    instance: Instance | Family,
    allocation: Bundle | Mapping[str, Any],
    axiom: str | Axiom = "ejr-m",
    *,
    quota: str = "hare",
    method: str = "fast",
    time_limit: float | None = None,
) -> Verdict:
    """Decide exactly whether an allocation satisfies an axiom. The problem is coNP-hard.

    A group is t-cohesive, for a real t > 0, if it has at least t n / alpha members and what they all approve
    has size at least t (Section 3). With u the utility of its best-off member, each such group must have:

        "ejr-m"         u >= t, if it shares a bundle of size exactly t (Definition 3.3)
        "ejr-beta:B"    u > t - B (Definition 3.1); "ejr-1" is the case B = 1
        "strong-ejr-1"  u >= t, or u > t - 1 with all its common cake selected (Definition 3.11)

    docs/reference/axioms.md defines the others, such as "ejr+", "pjr-m", "core", "pareto" and "priceable".

    Args:
        instance: The instance, or a `Family` to answer for all its members.
        allocation: A bundle of size at most alpha, or its dictionary. It is judged as given, so use
            `check_rule` for PAV and MNW, whose allocation may be rounded.
        axiom: The axiom's name, or one made by `ejrm.axiom`.
        quota: "hare", or "droop" to ask for more than t n / (alpha + 1) members. That needs goods of size 1,
            no cake, a whole alpha, and one of "jr", "pjr", "ejr", "ejr+", "fjr" and "core".
        method: "fast", or "definition" to try every group against the literal definition. That is undecided
            beyond about 15 entries of agents, unless it finds a violation.
        time_limit: Seconds, after which the verdict is undecided.

    Returns:
        A `Verdict`, which is true if the axiom holds.

    Raises:
        InputError: The allocation does not fit, or the axiom is unknown or does not apply to the instance.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.check(instance, ejrm.Bundle(["g1", "g2"]), "ejr-m").status
    'holds'
    >>> verdict = ejrm.check(instance, ejrm.Bundle(cake=[(0, "0.9")]), "ejr-m")
    >>> verdict.status, verdict.witness.group, verdict.witness.t
    ('violated', {'1': 1}, 1)
    """
    (verdict,) = check_all(
        instance, allocation, [axiom_named(axiom)], quota=quota, method=method, time_limit=time_limit
    ).verdicts.values()
    return verdict


def check_all(
    instance: Instance | Family,
    allocation: Bundle | Mapping[str, Any],
    axioms: str | Axiom | Iterable[str | Axiom] | None = None,
    *,
    quota: str = "hare",
    method: str = "fast",
    time_limit: float | None = None,
) -> Report:
    """Decide several axioms for one allocation, with shared work. `check` defines them.

    Args:
        instance: The instance, or a `Family` to answer for all its members.
        allocation: A bundle of size at most alpha, or its dictionary.
        axioms: A name or several. The default is EJR-M, EJR-1 and strong EJR-1; with sizes, EJR-M and EJR+;
            with the Droop quota, EJR. "all" stands for the JR, PJR and EJR axioms that suit the instance, and
            never for "core", "fjr", "pareto" or "priceable".
        quota: "hare" or "droop", as for `check`.
        method: "fast" or "definition", as for `check`.
        time_limit: Seconds for all of them together. Those left open are undecided.

    Returns:
        A `Report`, which is true if every axiom holds.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> report = ejrm.check_all(instance, ejrm.Bundle(cake=[(0, "0.9")]))
    >>> {name: verdict.status for name, verdict in report.verdicts.items()}
    {'ejr-m': 'violated', 'ejr-1': 'holds', 'strong-ejr-1': 'holds'}
    """
    work = time_limited(time_limit)
    if isinstance(instance, Family):
        from ejrm.questions.family import check_family

        if allocation is None:
            raise InputError("expected an allocation, found None")
        return check_family(instance.replace(allocation=allocation), axioms, work, quota=quota, method=method)
    checker = AxiomChecker(instance, allocation)
    verdicts = decide_each(checker, resolve(instance, axioms, quota, method), work)
    return Report(checker.allocation, FrozenMap(verdicts), worst_status(verdicts.values()))


def by_definition(method: str) -> bool:
    if (name := str(method).strip().lower()) not in METHODS:
        raise unknown("method", method, METHODS)
    return name == "definition"


def resolve(
    instance: Instance,
    names: str | Axiom | Iterable[str | Axiom] | None,
    quota: str = "hare",
    method: str = "fast",
) -> list[Axiom]:
    """The records to decide. They carry the quota, and for the method "definition" no engine or implication."""
    check_is_instance(instance)
    changes: dict[str, Any] = {"engine": None, "implies": {}} if by_definition(method) else {}
    if droop := is_droop(quota):
        check_droop_applies(instance)
        changes["droop"] = True
    if names is None:
        names = ["ejr"] if droop else SIZED_DEFAULT_AXIOMS if instance.sized else DEFAULT_AXIOMS
    axioms: dict[str, Axiom] = {}
    for name in listed(names):
        if str(name).lower() == "all":
            axioms |= {a.name: a for a in every_axiom(instance) if a.has_droop_form or not droop}
            continue
        if cause := objection(axiom := axiom_named(name), instance):
            raise InputError(cause)
        if droop:
            check_has_droop_form(axiom)
        # Only a user's axiom has no source, and only those can differ under one name.
        if axioms.setdefault(axiom.name, axiom).satisfied != axiom.satisfied and not axiom.source:
            raise InputError(f"two different axioms are named {axiom.name}")
    if not axioms:
        raise InputError("name at least one axiom")
    # A record from an earlier verdict may carry another quota.
    return [replace(a, **{"droop": False, **changes}) if changes or a.droop else a for a in axioms.values()]


def decide_each(checker: AxiomChecker, axioms: list[Axiom], work: WorkLimit) -> dict[str, Verdict]:
    """Decide axioms in turn. With more than the default number, skip those that follow from one that holds."""
    implied_by: dict[str, Axiom] = {}
    verdicts = {}
    for axiom in axioms:
        if stronger := implied_by.get(axiom.name):
            verdict = axiom.verdict("holds", f"it follows from {stronger.title.replace('The', 'the')}")
        else:
            verdict = checker.decide(axiom, work)
        if verdict.status == "holds" and len(axioms) > len(DEFAULT_AXIOMS):
            implied_by = dict.fromkeys(consequences(axiom, checker.instance), axiom) | implied_by
        verdicts[axiom.name] = verdict
    return verdicts
