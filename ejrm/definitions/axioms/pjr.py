"""The PJR forms of EJR-M, EJR-1 and EJR: the members' selected resource is counted together."""

from __future__ import annotations

from functools import partial

from sympy import Integer, Rational

from ejrm.definitions.axiom import Axiom, Wording, always, unit_goods, unit_sizes, with_sizes
from ejrm.definitions.axioms.ejr import whole_claims
from ejrm.definitions.axioms.ejr_beta import owed
from ejrm.definitions.cases import common_bundles, for_each_group, largest_t
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def pjr_m(group: Group, t: Rational, bundle: Bundle) -> bool:
    """If a t-cohesive group commonly approves a bundle of size exactly t, its members approve t of the allocation."""
    if group.is_cohesive(t, bundle) and bundle.size == t:
        return bool((group.approved & group.allocation).size >= t)
    return True


def pjr_1(group: Group, t: Rational, bundle: Bundle) -> bool:
    """The members of a t-cohesive group approve more than t - 1 of the allocation."""
    if group.is_cohesive(t, bundle):
        return bool((group.approved & group.allocation).size > t - 1)
    return True


def pjr(group: Group, t: Rational, bundle: Bundle) -> bool:
    """For whole t, the members of a t-cohesive group approve t of the allocation. With sizes, this is PJR-M."""
    if group.instance.sized:
        return pjr_m(group, t, bundle)
    if group.is_cohesive(t, bundle) and t.is_integer:
        return bool((group.approved & group.allocation).size >= t)
    return True


_pooled = partial(
    Axiom,
    pooled=True,
    in_all=always,
    monotone=True,
    symmetric=True,
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
)

PJR_M = _pooled(
    "pjr-m",
    "PJR-M",
    source="the paper's conclusion",
    satisfied=pjr_m,
    cases=for_each_group(common_bundles),
    wording=Wording(exact_size=always),
    position=70,
    implies={"pjr-1": unit_sizes, "pjr": with_sizes},
    engine="ejrm.engines.cohesive.violations:EXACT_SIZE",
)
PJR_1 = _pooled(
    "pjr-1",
    "PJR-1",
    source="the paper's conclusion",
    satisfied=pjr_1,
    cases=for_each_group(largest_t),
    wording=Wording(owed=partial(owed, Integer(1), True)),
    unit_only=True,
    position=80,
    implies={"pjr": unit_goods},
    engine="ejrm.engines.cohesive.violations:ANY_SIZE_STRICT",
    beta=Integer(1),
)
PJR = _pooled(
    "pjr",
    "PJR",
    source="Sanchez-Fernandez et al. (2017)",
    satisfied=pjr,
    cases=for_each_group(whole_claims),
    wording=Wording(exact_size=with_sizes),
    goods_only=True,
    has_droop_form=True,
    position=90,
    implies={"pjr-m": always, "jr": unit_goods},
    engine="ejrm.engines.cohesive.violations:WHOLE_SIZE",
)
