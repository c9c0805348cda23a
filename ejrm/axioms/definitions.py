"""The axioms, each as the largest t that a group can claim and the shortfall that violates it."""

from __future__ import annotations

from collections.abc import Callable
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


def whole_quota(quota: int, goods: int, cake: int, unit: int) -> int:
    return quota - quota % unit if goods else 0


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

    @property
    def family(self) -> str:
        return self.name.partition(":")[0]


_UP_TO_ONE = Demand(any_size, ONE, strict=True)

# Stronger axioms come first, so that a run over all of them can skip the implied ones.
AXIOMS = {
    axiom.name: axiom
    for axiom in (
        Axiom("cake-ejr", "cake EJR", (Demand(any_size),)),
        Axiom("ejr+", "EJR+", (Demand(whole_quota),), goods_only=True),
        Axiom("ejr-m", "EJR-M", (Demand(exact_size),)),
        Axiom("strong-ejr-1", "strong EJR-1", (_UP_TO_ONE, Demand(any_size, shared=Shared.UNSELECTED_CAKE))),
        Axiom("ejr", "EJR", (Demand(whole_size),)),
        Axiom("ejr-1", "EJR-1", (_UP_TO_ONE,)),
        Axiom("pjr-m", "PJR-M", (Demand(exact_size),), pooled=True),
        Axiom("pjr-1", "PJR-1", (_UP_TO_ONE,), pooled=True),
        Axiom("pjr", "PJR", (Demand(whole_size),), pooled=True, goods_only=True),
        Axiom("jr", "JR", (Demand(one_good),), goods_only=True),
    )
}
DEFAULT_AXIOMS = ("ejr-m", "ejr-1", "strong-ejr-1")
SIZED_DEFAULT_AXIOMS = ("ejr-m", "ejr+")
_FAMILIES = ("ejr-beta", "weak-ejr-beta")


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


def applies(axiom: Axiom, instance: Instance) -> bool:
    return not (axiom.goods_only and instance.cake)
