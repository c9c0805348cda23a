"""EJR up to any good and up to one good, from participatory budgeting."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Owed, Wording, always, more_with, with_sizes
from ejrm.definitions.cases import common_bundles, for_each_group
from ejrm.definitions.cells import single_goods
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def ejr_up_to_any(group: Group, t: Rational, bundle: Bundle) -> bool:
    """If a t-cohesive group shares goods of size t, some member would exceed t with any unselected one of them."""
    if group.is_cohesive(t, bundle) and bundle.size == t:
        return all(group.best + good.size > t for good in single_goods(bundle - group.allocation))
    return True


def ejr_up_to_one(group: Group, t: Rational, bundle: Bundle) -> bool:
    """Likewise with some unselected one of them, unless all are selected."""
    if group.is_cohesive(t, bundle) and bundle.size == t and not bundle <= group.allocation:
        return any(group.best + good.size > t for good in single_goods(bundle - group.allocation))
    return True


def _owed(choose: Callable[..., Bundle], group: Group, t: Rational, bundle: Bundle) -> Owed:
    good = choose(single_goods(bundle - group.allocation), key=lambda good: good.size)
    return more_with(good, t)


_up_to = partial(
    Axiom,
    cases=for_each_group(common_bundles),
    goods_only=True,
    in_all=with_sizes,
    monotone=True,
    symmetric=True,
)

EJR_UP_TO_ANY = _up_to(
    "ejr-up-to-any",
    "EJR up to any good",
    source="Brill et al. (2023)",
    satisfied=ejr_up_to_any,
    wording=Wording(exact_size=always, owed=partial(_owed, min)),
    position=110,
    implies={"ejr-up-to-one": always},
    engine="ejrm.engines.cohesive.violations:UP_TO_ANY",
    constraints="ejrm.engines.synthesis.constraints:up_to_any",
)
EJR_UP_TO_ONE = _up_to(
    "ejr-up-to-one",
    "EJR up to one good",
    source="Peters, Pierczynski and Skowron (2021)",
    satisfied=ejr_up_to_one,
    wording=Wording(exact_size=always, owed=partial(_owed, max)),
    position=120,
    engine="ejrm.engines.cohesive.violations:UP_TO_ONE",
    constraints="ejrm.engines.synthesis.constraints:up_to_one",
)
