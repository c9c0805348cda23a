"""Deciding axioms by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ejrm.definitions.axiom import (
    DEFAULT_AXIOMS,
    SIZED_DEFAULT_AXIOMS,
    Axiom,
    axiom_named,
    every_axiom,
    listed,
    objection,
)
from ejrm.definitions.implications import consequences
from ejrm.definitions.quota import DROOP_AXIOMS, check_droop_applies, check_has_droop_form, is_droop
from ejrm.definitions.verdict import Report, Verdict, worst_status
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance, check_is_instance
from ejrm.model.limits import time_limited
from ejrm.questions.judge import Judge
from ejrm.support.frozen import FrozenMap
from ejrm.support.work_limit import WorkLimit


def check(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axiom: str = "ejr-m",
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Verdict:
    """Decide exactly whether an allocation satisfies an axiom. The problem is coNP-hard.

    A group is t-cohesive, for a real t > 0, if it has at least t n / alpha members and what they all approve
    has size at least t (Section 3). With u the utility of its best-off member, each such group must have:

        "ejr-m"         u >= t, if it shares a bundle of size exactly t (Definition 3.3)
        "ejr-beta:B"    u > t - B (Definition 3.1); "ejr-1" is the case B = 1
        "strong-ejr-1"  u >= t, or u > t - 1 with all its common cake selected (Definition 3.11)

    docs/axioms.md defines the others, such as "ejr+", "pjr-m", "core", "pareto" and "priceable".

    Args:
        instance: The instance.
        allocation: A bundle of size at most alpha, or its dictionary. It is judged as given, so use
            `check_rule` for PAV and MNW, whose allocation may be rounded.
        axiom: The axiom's name.
        quota: "hare", or "droop" to ask for more than t n / (alpha + 1) members. That needs goods of size 1,
            no cake, a whole alpha, and one of "jr", "pjr", "ejr", "ejr+", "fjr" and "core".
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
        instance, allocation, [axiom_named(axiom).name], quota=quota, time_limit=time_limit
    ).verdicts.values()
    return verdict


def check_all(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axioms: str | Iterable[str] | None = None,
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Report:
    """Decide several axioms for one allocation, with shared work. `check` defines them.

    Args:
        instance: The instance.
        allocation: A bundle of size at most alpha, or its dictionary.
        axioms: A name or several. The default is EJR-M, EJR-1 and strong EJR-1; with sizes, EJR-M and EJR+;
            with the Droop quota, EJR. "all" stands for the JR, PJR and EJR axioms that suit the instance, and
            never for "core", "fjr", "pareto" or "priceable".
        quota: "hare" or "droop", as for `check`.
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
    judge = Judge(instance, allocation)
    verdicts = decide_each(judge, resolve(instance, axioms, quota), work)
    return Report(judge.allocation, FrozenMap(verdicts), worst_status(verdicts.values()))


def resolve(instance: Instance, names: str | Iterable[str] | None, quota: str = "hare") -> list[Axiom]:
    check_is_instance(instance)
    if droop := is_droop(quota):
        check_droop_applies(instance)
    if names is None:
        names = ["ejr"] if droop else SIZED_DEFAULT_AXIOMS if instance.sized else DEFAULT_AXIOMS
    axioms = []
    for name in listed(names):
        if str(name).lower() == "all":
            axioms += [axiom for axiom in every_axiom(instance) if not droop or axiom.name in DROOP_AXIOMS]
        elif cause := objection(axiom := axiom_named(name), instance):
            raise InputError(cause)
        else:
            if droop:
                check_has_droop_form(axiom.name)
            axioms.append(axiom)
    if not axioms:
        raise InputError("name at least one axiom")
    return list({axiom.name: replace(axiom, droop=droop) if droop else axiom for axiom in axioms}.values())


def decide_each(judge: Judge, axioms: list[Axiom], work: WorkLimit) -> dict[str, Verdict]:
    """Decide axioms in turn, skipping those that follow from one that holds."""
    instance = judge.instance
    # For a few axioms, loading the graph would cost more than the searches that it saves.
    use_graph = len(axioms) > len(DEFAULT_AXIOMS)
    implied: dict[str, Verdict] = {}
    verdicts = {}
    for axiom in axioms:
        verdict = verdicts[axiom.name] = (
            implied[axiom.name] if axiom.name in implied else judge.decide(axiom, work)
        )
        if use_graph and verdict.status == "holds":
            for name in consequences(axiom.name, bool(instance.cake), instance.sized):
                implied.setdefault(
                    name,
                    Verdict(
                        name,
                        "holds",
                        f"it follows from {axiom.title.replace('The', 'the')}",
                        quota=verdict.quota,
                    ),
                )
    return verdicts
