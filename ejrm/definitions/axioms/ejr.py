"""EJR for indivisible goods, EJR for cake (both Section 2), and JR."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Wording, always, unit_sizes, with_sizes
from ejrm.definitions.axioms.ejr_m import ejr_m
from ejrm.definitions.cases import common_bundles, for_each_group, largest_t, whole_t
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def ejr(group: Group, t: Rational, bundle: Bundle) -> bool:
    """For whole t, a t-cohesive group has a member with utility at least t. With sizes, this is EJR-M."""
    if group.instance.sized:
        return ejr_m(group, t, bundle)
    return cake_ejr(group, t, bundle) if t.is_integer else True


def cake_ejr(group: Group, t: Rational, bundle: Bundle) -> bool:
    """For real t, a t-cohesive group has a member with utility at least t."""
    if group.is_cohesive(t, bundle):
        return bool(group.best >= t)
    return True


def jr(group: Group, t: Rational, bundle: Bundle) -> bool:
    """A 1-cohesive group has a member with utility at least 1."""
    return cake_ejr(group, t, bundle) if t == 1 else True


def whole_claims(group: Group) -> Iterator[tuple[Rational, Bundle]]:
    return common_bundles(group) if group.instance.sized else whole_t(group)


EJR = Axiom(
    "ejr",
    "EJR",
    source="Section 2",
    satisfied=ejr,
    cases=for_each_group(whole_claims),
    wording=Wording(exact_size=with_sizes),
    has_droop_form=True,
    in_all=always,
    position=50,
    implies={"ejr-1": unit_sizes, "ejr-m": with_sizes},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:WHOLE_SIZE",
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
)
CAKE_EJR = Axiom(
    "cake-ejr",
    "cake EJR",
    source="Section 2",
    satisfied=cake_ejr,
    cases=for_each_group(largest_t),
    in_all=always,
    position=10,
    implies={"ejr-m": always, "strong-ejr-1": unit_sizes},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:ANY_SIZE",
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
)
JR = Axiom(
    "jr",
    "JR",
    source="Aziz et al. (2017)",
    satisfied=jr,
    cases=for_each_group(whole_t),
    goods_only=True,
    unit_only=True,
    has_droop_form=True,
    in_all=always,
    position=100,
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:ONE_GOOD",
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
)
