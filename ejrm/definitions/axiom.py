"""The record that holds everything about an axiom, and finding a record by its name.

A definition is a predicate on a group, a number t and a bundle. An allocation satisfies the axiom if the predicate
is true of all of them. A witness is one such case of which it is false, so the same predicate re-checks a witness.
"""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

from sympy import Integer, Rational

from ejrm.definitions import axioms
from ejrm.definitions.group import Group, all_agents, named_group
from ejrm.definitions.verdict import Certificate, Status, Verdict, Witness
from ejrm.model.bundle import EMPTY, Bundle
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.instance import Instance, inside
from ejrm.model.numbers import brief, exact, rational

Case = tuple[Group, Rational, Bundle]

DEFAULT_AXIOMS = ("ejr-m", "ejr-1", "strong-ejr-1")
SIZED_DEFAULT_AXIOMS = ("ejr-m", "ejr+")


def always(_: Instance) -> bool:
    return True


def with_sizes(instance: Instance) -> bool:
    return instance.sized


def unit_sizes(instance: Instance) -> bool:
    return not instance.sized


def unit_goods(instance: Instance) -> bool:
    """All utilities are then integers, and the variants for mixed goods coincide."""
    return not instance.sized and not instance.cake


class Owed(NamedTuple):
    """A utility of at least `amount`, or above it if `strict`, on account of the unselected `part` if there is one."""

    amount: Rational
    strict: bool = False
    part: Bundle = EMPTY
    # A template for the end of the sentence, with `part` or its `good`.
    why: str = ""


def more_with(good: Bundle, t: Rational) -> Owed:
    return Owed(t - good.size, True, good, ", so that adding the unselected {good} would exceed t")


def at_least_t(group: Group, t: Rational, bundle: Bundle) -> Owed:
    return Owed(t)


@dataclass(frozen=True)
class Wording:
    """What is said about an axiom: to a referee, and under `city_` to a resident."""

    # What a witness shows, which decides the headings that explain it.
    witness: Literal["cohesive", "unselected", "deviation", "improvement", "group"] = "cohesive"
    holds: str = "no cohesive group falls short"
    violated: str = "a cohesive group falls short"
    city_holds: str = ""
    city_violated: str = ""
    owed: Callable[[Group, Rational, Bundle], Owed] = at_least_t
    # Where the common bundle must have size exactly t.
    exact_size: Callable[[Instance], bool] | None = None
    # Templates for a bundle that the group prefers. `least` is the lowest new utility, `best` the highest old one.
    gains: str = "{changes}"
    city_gains: str = (
        "for {cost} in all, each of them would get more of what they voted for, by at least {gain}"
    )


@dataclass(frozen=True, eq=False, repr=False)
class Axiom:
    """An axiom. The defaults assume nothing about it."""

    name: str
    title: str
    source: str
    # The definition, and from the group of all agents, finitely many cases that include a false one if there is any.
    satisfied: Callable[[Group, Rational, Bundle], bool] | None = None
    cases: Callable[[Group], Iterable[Case]] | None = None
    # Instead, for an axiom that says "there is": a certificate either way, and what a certificate proves.
    certificate: Callable[[Group], Certificate] | None = None
    proves: Callable[[Instance, Bundle, Certificate], bool | None] | None = None
    wording: Wording = Wording()
    # Advice for when the cases are too many.
    if_too_large: str = "the fast method may decide it"

    # Where it applies. `unit_only` is for an axiom whose "1" is one good.
    goods_only: bool = False
    unit_only: bool = False
    has_droop_form: bool = False
    # Where "all" includes it, or None if it is checked only when named. Stronger axioms have lower positions,
    # so that a run over all of them can skip the implied ones.
    in_all: Callable[[Instance], bool] | None = None
    position: int = 1000
    # The axioms that follow from it, and where.
    implies: Mapping[str, Callable[[Instance], bool]] = field(default_factory=dict)
    # Whether it survives adding resource, and renaming agents, goods and cake.
    monotone: bool = False
    symmetric: bool = False

    # The fast method and the constraints for `satisfy`, each as "module:attribute", and what they read.
    engine: str | None = None
    constraints: str | None = None
    beta: Rational = Integer(0)  # noqa: RUF009
    # PJR measures what any member approves, where EJR measures the best-off member.
    pooled: bool = False
    # FJR measures each member's gain against the best-off member, where the core measures it against her own utility.
    above_best: bool = False

    # Set on a copy of the record, for a question under the Droop quota.
    droop: bool = False

    def __repr__(self) -> str:
        return f"<axiom {self.name}>"

    @property
    def blocking(self) -> bool:
        """Whether a witness has a bundle that its group prefers, where the others have a common bundle."""
        return self.wording.witness in ("deviation", "improvement")

    def verdict(self, status: Status, reason: str, **evidence: Any) -> Verdict:
        quota = "droop" if self.droop else "hare"
        return Verdict(self.name, status, reason, quota=quota, definition=self, **evidence)

    def is_refuted_by(self, instance: Instance, allocation: Bundle, witness: Witness) -> bool:
        """Whether the witness describes a real group, and the definition is false of it."""
        group = named_group(all_agents(instance, inside(instance, allocation), self.droop), witness.group)
        if group is None or self.satisfied is None:
            return False
        stated = all(witness.utilities.get(m.name) == group.utility(m.approves) for m in group.members)
        return stated and not self.satisfied(group, witness.t, inside(instance, witness.bundle))


class AxiomFamily(NamedTuple):
    """Axioms named "name:B", for a number B >= 0."""

    name: str
    member: Callable[[Rational], Axiom]


def case_of(instance: Instance, allocation: Bundle, witness: Witness, droop: bool = False) -> Case:
    group = named_group(all_agents(instance, inside(instance, allocation), droop), witness.group)
    if group is None:
        raise InputError("the verdict's witness is not a group of this instance")
    return group, witness.t, inside(instance, witness.bundle)


def definition_of(verdict: Verdict) -> Axiom:
    """A verdict that was written by hand, or saved by an earlier version, has only the name."""
    return verdict.definition or axiom_named(verdict.axiom)


def _declared() -> list[object]:
    names = [module.name for module in pkgutil.iter_modules(axioms.__path__, f"{axioms.__name__}.")]
    return [value for name in names for value in vars(import_module(name)).values()]


@cache
def built_in_axioms() -> dict[str, Axiom]:
    found = [value for value in _declared() if isinstance(value, Axiom)]
    return {axiom.name: axiom for axiom in sorted(found, key=lambda axiom: axiom.position)}


@cache
def axiom_families() -> dict[str, AxiomFamily]:
    return {value.name: value for value in _declared() if isinstance(value, AxiomFamily)}


def listed(names: str | Axiom | Iterable[str | Axiom]) -> list[str | Axiom]:
    """One axiom, or several. What is neither is left for `axiom_named` to refuse."""
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)


def axiom_named(name: str | Axiom) -> Axiom:
    if isinstance(name, Axiom):
        return name
    if not isinstance(name, str):
        hint = "; decorate a function of a group with @ejrm.axiom(name)" if callable(name) else ""
        raise InputError(f"expected the name of an axiom, found {quoted(name)}{hint}")
    family, _, parameter = name.strip().lower().partition(":")
    if family in axiom_families():
        with at(family):
            if not parameter:
                raise InputError(f"needs a value for beta, as in {family}:1/2")
            if (beta := exact(parameter)) < 0:
                raise InputError(f"beta must be at least 0, not {brief(beta)}")
        return axiom_families()[family].member(rational(beta))
    if family not in built_in_axioms() or parameter:
        raise unknown("axiom", name, [*built_in_axioms(), *(f"{family}:B" for family in axiom_families())])
    return built_in_axioms()[family]


def objection(axiom: Axiom, instance: Instance) -> str | None:
    """Why the axiom does not apply to this instance, if it does not."""
    if axiom.goods_only and instance.cake:
        for_sizes = instance.sized or axiom.in_all is with_sizes
        return f"{axiom.name} is defined only without cake; try ejr-m, pjr-m or {'ejr+' if for_sizes else 'pjr-1'}"
    if axiom.unit_only and instance.sized:
        others = "ejr+ or ejr-beta:B" if instance.cake else "ejr-up-to-one, ejr-up-to-any or ejr+"
        return f"{axiom.name} counts goods of size 1, and these goods have other sizes; try ejr-m, pjr-m, {others}"
    return None


def every_axiom(instance: Instance) -> list[Axiom]:
    """What "all" stands for."""
    known = built_in_axioms().values()
    return [
        axiom for axiom in known if axiom.in_all and axiom.in_all(instance) and not objection(axiom, instance)
    ]


def consequences(axiom: Axiom, instance: Instance) -> set[str]:
    """The other axioms that hold on this instance whenever this one does, if they apply."""
    reached, pending = {axiom.name}, [axiom]
    while pending:
        new = {name for name, where in pending.pop().implies.items() if where(instance)} - reached
        reached |= new
        pending += map(axiom_named, new)
    return reached - {axiom.name}
