"""EJR+ (Brill and Peters, 2023). The clause for cake is this project's."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Owed, Wording, always, more_with, unit_goods, unit_sizes
from ejrm.definitions.cases import for_each_group
from ejrm.definitions.cells import cake_of, single_goods
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance


def ejr_plus(group: Group, t: Rational, bundle: Bundle) -> bool:
    """In a group that is large enough for t, some member would exceed t with any unselected common good.

    If common cake is unselected, some member has utility at least t.
    """
    if group.is_large_enough(t) and bundle <= group.common:
        unselected = bundle - group.allocation
        if cake_of(unselected) and group.best < t:
            return False
        return all(group.best + good.size > t for good in single_goods(unselected))
    return True


def _claims(group: Group) -> Iterator[tuple[Rational, Bundle]]:
    for good in single_goods(group.common - group.allocation):
        yield group.best + good.size, good
    yield group.quota, cake_of(group.common)


def _owed(group: Group, t: Rational, bundle: Bundle) -> Owed:
    unselected = bundle - group.allocation
    good = min(single_goods(unselected), key=lambda good: good.size, default=None)
    if good and unit_goods(group.instance):
        return Owed(t, part=good)
    if good and group.best + good.size <= t:
        return more_with(good, t)
    return Owed(t, part=cake_of(unselected))


def _in_all(instance: Instance) -> bool:
    return instance.sized or not instance.cake


EJR_PLUS = Axiom(
    "ejr+",
    "EJR+",
    source="Brill and Peters (2023)",
    satisfied=ejr_plus,
    cases=for_each_group(_claims),
    wording=Wording(
        "unselected",
        owed=_owed,
        city_holds="No group that voted for the same unfunded project could add it to what its best-off member got, "
        "and stay within its share of the budget.",
    ),
    has_droop_form=True,
    in_all=_in_all,
    position=20,
    implies={"ejr-up-to-any": always, "strong-ejr-1": unit_sizes, "ejr": unit_goods},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.cohesive.violations:one_item_violation",
    constraints="ejrm.engines.synthesis.constraints:one_item",
)
