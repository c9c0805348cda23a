"""Deciding axioms by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from ejrm.axioms.definitions import (
    DEFAULT_AXIOMS,
    SIZED_DEFAULT_AXIOMS,
    Axiom,
    axiom_named,
    every_axiom,
    listed,
    objection,
)
from ejrm.axioms.implications import consequences
from ejrm.axioms.judge import Judge
from ejrm.axioms.quota import DROOP_AXIOMS, check_droop_applies, check_has_droop_form, is_droop
from ejrm.axioms.verdict import Report, Verdict, worst_status
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance, check_is_instance
from ejrm.support.deadline import Deadline
from ejrm.support.frozen import FrozenMap


def check(
    instance: Instance,
    allocation: Bundle | Mapping[str, Any],
    axiom: str = "ejr-m",
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Verdict:
    """Decide one axiom. The problem is coNP-hard, so a time limit may leave it undecided."""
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
    """Decide several axioms with shared work. The name "all" stands for every axiom that applies."""
    deadline = Deadline(time_limit)
    judge = Judge(instance, allocation)
    verdicts = decide_each(judge, resolve(instance, axioms, quota), deadline)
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


def decide_each(judge: Judge, axioms: list[Axiom], deadline: Deadline) -> dict[str, Verdict]:
    """Decide axioms in turn, skipping those that follow from one that holds."""
    instance = judge.instance
    # For a few axioms, loading the graph would cost more than the searches that it saves.
    use_graph = len(axioms) > len(DEFAULT_AXIOMS)
    implied: dict[str, Verdict] = {}
    verdicts = {}
    for axiom in axioms:
        verdict = verdicts[axiom.name] = (
            implied[axiom.name] if axiom.name in implied else judge.decide(axiom, deadline)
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
