"""EJR-M: extended justified representation for mixed goods (Definition 3.3)."""

from __future__ import annotations

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Wording, always
from ejrm.definitions.cases import common_bundles, for_each_group
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def ejr_m(group: Group, t: Rational, bundle: Bundle) -> bool:
    """A t-cohesive group that commonly approves a bundle of size exactly t has a member with utility at least t."""
    if group.is_cohesive(t, bundle) and bundle.size == t:
        return bool(group.best >= t)
    return True


EJR_M = Axiom(
    "ejr-m",
    "EJR-M",
    source="Definition 3.3",
    satisfied=ejr_m,
    cases=for_each_group(common_bundles),
    wording=Wording(
        exact_size=always,
        city_holds="Whenever a group's share of the budget pays for projects that all of them voted for, "
        "one of them got at least that much.",
    ),
    in_all=always,
    position=30,
    implies={"ejr": always, "pjr-m": always, "ejr-up-to-any": always},  # The first is Proposition 3.4.
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:EXACT_SIZE",
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
)
