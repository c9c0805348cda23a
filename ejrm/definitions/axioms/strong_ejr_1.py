"""Strong EJR-1 (Definition 3.11), with cake compared up to finitely many points (erratum 3)."""

from __future__ import annotations

from sympy import Integer, Rational

from ejrm.definitions.axiom import Axiom, Owed, Wording, always, unit_sizes
from ejrm.definitions.cases import for_each_group, largest_t
from ejrm.definitions.cells import cake_of
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def strong_ejr_1(group: Group, t: Rational, bundle: Bundle) -> bool:
    """A t-cohesive group has a member with utility at least t, or above t - 1 with all common cake selected."""
    if group.is_cohesive(t, bundle):
        return bool(group.best >= t or (group.best > t - 1 and cake_of(group.common) <= group.allocation))
    return True


def _owed(group: Group, t: Rational, bundle: Bundle) -> Owed:
    if cake := cake_of(bundle - group.allocation):
        return Owed(t, part=cake, why=", as its common cake {part} is unselected")
    return Owed(t - 1, strict=True)


STRONG_EJR_1 = Axiom(
    "strong-ejr-1",
    "strong EJR-1",
    source="Definition 3.11",
    satisfied=strong_ejr_1,
    cases=for_each_group(largest_t),
    wording=Wording(owed=_owed),
    unit_only=True,
    in_all=always,
    position=40,
    implies={"ejr-1": unit_sizes},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:STRICT_WITH_CAKE",
    constraints="ejrm.engines.synthesis.constraints:largest_claim",
    beta=Integer(1),
)
