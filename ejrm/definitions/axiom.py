"""The axioms, each as the largest t that a group can claim and the shortfall that violates it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto

from flint import fmpq

from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.instance import Instance
from ejrm.model.numbers import ONE, ZERO, brief, exact, spell

# Arguments: the group's quota |X| alpha / n, its common goods, its common cake, and the size of one good.
# Every claim is monotone in the first three, which is what lets the search cut branches.
Claim = Callable[[int, int, int, int], int]


def any_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, goods + cake)


def exact_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, min(goods, quota - quota % unit) + cake)


def whole_size(quota: int, goods: int, cake: int, unit: int) -> int:
    return min(quota, goods + cake) // unit * unit


def one_good(quota: int, goods: int, cake: int, unit: int) -> int:
    return unit if min(quota, goods) >= unit else 0


class Shared(Enum):
    """What a violating group must have in common."""

    ANYTHING = auto()
    UNSELECTED = auto()
    UNSELECTED_CAKE = auto()


@dataclass(frozen=True)
class Demand:
    """A group that claims t > 0 is owed u > t - beta, or u >= t - beta when not `strict`."""

    claim: Claim
    beta: fmpq = ZERO
    strict: bool = False
    shared: Shared = Shared.UNSELECTED

    def shortfall(self, unit: int) -> int:
        """The least t - u that is a violation, in units of 1/unit."""
        beta = self.beta * unit
        return int(beta.ceil()) if self.strict else int(beta.floor()) + 1


@dataclass(frozen=True)
class Axiom:
    name: str
    title: str
    demands: tuple[Demand, ...]
    # PJR measures what any member approves, where EJR measures the best member.
    pooled: bool = False
    goods_only: bool = False
    # Its "1" is one good, which means nothing where goods differ in size.
    unit_only: bool = False
    # EJR up to "any" unselected good of the common bundle, or up to "one", its largest.
    up_to: str | None = None
    # A witness has a bundle that serves its group better, where the others have a common bundle.
    blocking: bool = False
    droop: bool = False

    @property
    def family(self) -> str:
        return self.name.partition(":")[0]

    @property
    def monotone(self) -> bool:
        """Whether it survives adding resource."""
        return self.name != "priceable"


_UP_TO_ONE = Demand(any_size, ONE, strict=True)

# Stronger axioms come first, so that a run over all of them can skip the implied ones.
AXIOMS = {
    axiom.name: axiom
    for axiom in (
        Axiom("cake-ejr", "cake EJR", (Demand(any_size),)),
        # It needs no search over bundles, and has a test of its own.
        Axiom("ejr+", "EJR+", ()),
        Axiom("ejr-m", "EJR-M", (Demand(exact_size),)),
        Axiom(
            "strong-ejr-1",
            "strong EJR-1",
            (_UP_TO_ONE, Demand(any_size, shared=Shared.UNSELECTED_CAKE)),
            unit_only=True,
        ),
        Axiom("ejr", "EJR", (Demand(whole_size),)),
        Axiom("ejr-1", "EJR-1", (_UP_TO_ONE,), unit_only=True),
        Axiom("pjr-m", "PJR-M", (Demand(exact_size),), pooled=True),
        Axiom("pjr-1", "PJR-1", (_UP_TO_ONE,), pooled=True, unit_only=True),
        Axiom("pjr", "PJR", (Demand(whole_size),), pooled=True, goods_only=True),
        Axiom("jr", "JR", (Demand(one_good),), goods_only=True, unit_only=True),
        Axiom("ejr-up-to-any", "EJR up to any good", (Demand(exact_size),), goods_only=True, up_to="any"),
        Axiom("ejr-up-to-one", "EJR up to one good", (Demand(exact_size),), goods_only=True, up_to="one"),
        Axiom("core", "The core", (), blocking=True),
        Axiom("fjr", "FJR", (), blocking=True),
        Axiom("pareto", "Pareto optimality", (), blocking=True),
        Axiom("priceable", "Priceability", ()),
    )
}
DEFAULT_AXIOMS = ("ejr-m", "ejr-1", "strong-ejr-1")
SIZED_DEFAULT_AXIOMS = ("ejr-m", "ejr+")
# These can take much longer, so "all" leaves them out.
ON_REQUEST = ("core", "fjr", "pareto", "priceable")
_FAMILIES = ("ejr-beta", "weak-ejr-beta")


def listed(names: str | Iterable[str]) -> list[str]:
    """One name, or several. What is neither is left for `axiom_named` to refuse."""
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)


def axiom_named(name: str) -> Axiom:
    if not isinstance(name, str):
        raise InputError(f"expected the name of an axiom, found {quoted(name)}")
    family, _, parameter = name.strip().lower().partition(":")
    if family in _FAMILIES:
        return _up_to_beta(family, parameter)
    if family not in AXIOMS or parameter:
        raise unknown("axiom", name, [*AXIOMS, *(f"{family}:B" for family in _FAMILIES)])
    return AXIOMS[family]


def _up_to_beta(family: str, parameter: str) -> Axiom:
    with at(family):
        if not parameter:
            raise InputError(f"needs a value for beta, as in {family}:1/2")
        beta = exact(parameter)
        if beta < 0:
            raise InputError(f"beta must be at least 0, not {brief(beta)}")
    strict = family == "ejr-beta"
    # Only u > t can fail for a group whose common bundle is selected in full.
    shared = Shared.ANYTHING if strict and not beta else Shared.UNSELECTED
    title = f"{'' if strict else 'weak '}EJR-beta (beta = {brief(beta)})"
    return Axiom(f"{family}:{spell(beta)}", title, (Demand(any_size, beta, strict, shared),))


def objection(axiom: Axiom, instance: Instance) -> str | None:
    """Why the axiom does not apply to this instance, if it does not."""
    if axiom.goods_only and instance.cake:
        others = "ejr-m, pjr-m or ejr+" if instance.sized or axiom.up_to else "ejr-m, pjr-m or pjr-1"
        return f"{axiom.name} is defined only without cake; try {others}"
    if axiom.unit_only and instance.sized:
        others = "ejr+ or ejr-beta:B" if instance.cake else "ejr-up-to-one, ejr-up-to-any or ejr+"
        return f"{axiom.name} counts goods of size 1, and these goods have other sizes; try ejr-m, pjr-m, {others}"
    return None


def every_axiom(instance: Instance) -> list[Axiom]:
    """What "all" stands for. The axioms that were made for sizes join it only where there are sizes."""
    applicable = [
        axiom for axiom in AXIOMS.values() if axiom.name not in ON_REQUEST and not objection(axiom, instance)
    ]
    if instance.sized:
        return applicable
    return [axiom for axiom in applicable if not (axiom.up_to or (axiom.name == "ejr+" and instance.cake))]
