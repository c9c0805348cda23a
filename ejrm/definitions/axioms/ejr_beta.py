"""EJR up to beta and EJR-1 (Definition 3.1), and the weak form of Proposition 3.2."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from sympy import Integer, Rational

from ejrm.definitions.axiom import Axiom, AxiomFamily, Owed, Wording, always, unit_goods, unit_sizes
from ejrm.definitions.cases import for_each_group, largest_t
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import brief, spell


def ejr_beta(beta: Rational, group: Group, t: Rational, bundle: Bundle) -> bool:
    """A t-cohesive group has a member with utility above t - beta."""
    if group.is_cohesive(t, bundle):
        return bool(group.best > t - beta)
    return True


def weak_ejr_beta(beta: Rational, group: Group, t: Rational, bundle: Bundle) -> bool:
    """A t-cohesive group has a member with utility at least t - beta."""
    if group.is_cohesive(t, bundle):
        return bool(group.best >= t - beta)
    return True


def owed(beta: Rational, strict: bool, group: Group, t: Rational, bundle: Bundle) -> Owed:
    return Owed(t - beta, strict)


def _strict(beta: Rational) -> Axiom:
    return Axiom(
        f"ejr-beta:{spell(beta)}",
        f"EJR-beta (beta = {brief(beta)})",
        source="Definition 3.1",
        satisfied=partial(ejr_beta, beta),
        cases=for_each_group(largest_t),
        wording=Wording(owed=partial(owed, beta, True)),
        monotone=True,
        symmetric=True,
        engine="ejrm.engines.cohesive.violations:ANY_SIZE_STRICT",
        constraints="ejrm.engines.synthesis.constraints:largest_claim",
        beta=beta,
    )


def _weak(beta: Rational) -> Axiom:
    return Axiom(
        f"weak-ejr-beta:{spell(beta)}",
        f"weak EJR-beta (beta = {brief(beta)})",
        source="Proposition 3.2",
        satisfied=partial(weak_ejr_beta, beta),
        cases=for_each_group(largest_t),
        wording=Wording(owed=partial(owed, beta, False)),
        monotone=True,
        symmetric=True,
        engine="ejrm.engines.cohesive.violations:ANY_SIZE",
        constraints="ejrm.engines.synthesis.constraints:largest_claim",
        beta=beta,
    )


EJR_BETA = AxiomFamily("ejr-beta", _strict)
WEAK_EJR_BETA = AxiomFamily("weak-ejr-beta", _weak)
EJR_1 = replace(
    _strict(Integer(1)),
    name="ejr-1",
    title="EJR-1",
    unit_only=True,
    in_all=always,
    position=60,
    implies={"pjr-1": unit_sizes, "ejr-m": unit_goods, "strong-ejr-1": unit_goods},
)
