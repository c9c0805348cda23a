"""The Droop quota: a group may claim a whole t if it has more than t n / (alpha + 1) members."""

from __future__ import annotations

from flint import fmpq

from ejrm.definitions.axiom import Axiom, axiom_named, built_in_axioms
from ejrm.model.errors import InputError, unknown
from ejrm.model.instance import Instance

QUOTAS = ("hare", "droop")


def is_droop(quota: str) -> bool:
    if (name := str(quota).strip().lower()) not in QUOTAS:
        raise unknown("quota", quota, QUOTAS)
    return name == "droop"


def check_droop_applies(instance: Instance) -> None:
    if instance.cake or instance.sized or not instance.alpha.is_integer:
        found = "cake" if instance.cake else "sizes" if instance.sized else "a fractional alpha"
        raise InputError(
            f"the Droop quota is for goods of size 1, no cake and a whole alpha; this instance has {found}"
        )


def check_has_droop_form(axiom: str | Axiom) -> None:
    if not (record := axiom_named(axiom)).has_droop_form:
        forms = [other for other in built_in_axioms().values() if other.has_droop_form]
        usual, on_request = [a.name for a in forms if a.in_all], [a.name for a in forms if not a.in_all]
        names = ", ".join([*usual, *reversed(on_request)])
        raise InputError(f"the Droop quota is for {names}, not {record.name}")


def droop_share(alpha: fmpq, n: int) -> fmpq:
    """With this share for each agent, the usual test |S| share >= t is Droop's for every whole t.

    It takes less than one from |S| (alpha + 1), or exactly one, and both sides of Droop's test are integers.
    """
    return (alpha + 1 - fmpq(1, n)) / n
