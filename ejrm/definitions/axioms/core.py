"""The core and FJR: a group may spend its quota on any bundle, which need not be common."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Wording, always
from ejrm.definitions.cases import for_each_group, sets_of_goods, with_best_cake
from ejrm.definitions.group import Group
from ejrm.model.bundle import Bundle


def core(group: Group, t: Rational, bundle: Bundle) -> bool:
    """No group can afford a bundle that each of its members prefers."""
    if group.is_large_enough(t) and bundle.size == t:
        return any((ballot & bundle).size <= group.utility(ballot) for ballot in group.ballots)
    return True


def fjr(group: Group, t: Rational, bundle: Bundle) -> bool:
    """No group can afford a bundle that gives each member more than its best-off member has."""
    if group.is_large_enough(t) and bundle.size == t:
        return any((ballot & bundle).size <= group.best for ballot in group.ballots)
    return True


def _deviations(above_best: bool, group: Group) -> Iterator[tuple[Rational, Bundle]]:
    """Each set of goods, with the cake that makes the smallest gain as large as it can be."""
    floors = [(ballot, group.best if above_best else group.utility(ballot)) for ballot in group.ballots]
    for goods in sets_of_goods(group.approved):
        bundle = with_best_cake(goods, group.quota, floors, smallest_gain=True)
        yield bundle.size, bundle


CORE = Axiom(
    "core",
    "The core",
    source="Aziz et al. (2017)",
    satisfied=core,
    cases=for_each_group(partial(_deviations, False)),
    wording=Wording(
        "deviation",
        holds="no group can afford a bundle that each member prefers",
        violated="a group can afford a better bundle",
        city_holds="No group could spend its share of the budget so that each of them "
        "gets more of what they voted for.",
        city_violated="A group could spend its share of the budget so that each of them "
        "gets more of what they voted for.",
    ),
    has_droop_form=True,
    position=130,
    implies={"fjr": always},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.core.stronger:core_violation",
    constraints="ejrm.engines.synthesis.constraints:core",
)
FJR = Axiom(
    "fjr",
    "FJR",
    source="Peters, Pierczynski and Skowron (2021)",
    satisfied=fjr,
    cases=for_each_group(partial(_deviations, True)),
    wording=Wording(
        "deviation",
        holds="no group can afford to lift all members above its best-off",
        violated="a group can afford to lift all members above its best-off",
        gains="every member gets at least {least}, and none had more than {best}",
        city_gains="for {cost}, each of them would get at least {least}, where none got more than {best}",
    ),
    has_droop_form=True,
    position=140,
    implies={"ejr-m": always},
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.core.stronger:fjr_violation",
    above_best=True,
    constraints="ejrm.engines.synthesis.constraints:fjr",
)
