"""Pareto optimality."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Case, Wording
from ejrm.definitions.cases import sets_of_goods, with_best_cake
from ejrm.definitions.group import Group, all_agents, subgroup
from ejrm.model.bundle import Bundle


def pareto(group: Group, t: Rational, bundle: Bundle) -> bool:
    """No allocation that is worse for nobody is better for a group."""
    ballots = all_agents(group.instance, group.allocation).ballots
    if bundle.size == t <= group.instance.alpha and all(
        (b & bundle).size >= group.utility(b) for b in ballots
    ):
        return any((ballot & bundle).size <= group.utility(ballot) for ballot in group.ballots)
    return True


def _improvements(everyone: Group) -> Iterator[Case]:
    """Each set of goods, with the cake that harms nobody and has the highest total utility. The group is who gains."""
    floors = [(ballot, everyone.utility(ballot)) for ballot in everyone.ballots]
    for goods in sets_of_goods(everyone.approved):
        bundle = with_best_cake(goods, everyone.instance.alpha, floors, smallest_gain=False)
        gaining = [
            agent for agent in everyone.members if agent.utility(bundle) > everyone.utility(agent.approves)
        ]
        yield subgroup(everyone, gaining or everyone.members), bundle.size, bundle


PARETO = Axiom(
    "pareto",
    "Pareto optimality",
    source="standard",
    satisfied=pareto,
    cases=_improvements,
    wording=Wording(
        "improvement",
        holds="no allocation is better for some and worse for none",
        violated="another allocation is better",
        city_holds="No other use of the budget gives some voter more of what they voted for, and nobody less.",
        city_violated="Another use of the budget gives some voters more of what they voted for, and nobody less.",
        gains="{changes}; nobody else is worse off",
        city_gains=Wording.city_gains + ", and nobody would get less",
    ),
    position=150,
    monotone=True,
    symmetric=True,
    engine="ejrm.engines.core.stronger:pareto_violation",
    constraints="ejrm.engines.synthesis.constraints:pareto",
)
