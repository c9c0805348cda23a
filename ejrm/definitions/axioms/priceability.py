"""Priceability (Peters and Skowron, 2020): equal budgets could have bought the allocation, and nothing more."""

from __future__ import annotations

from ejrm.definitions.axiom import Axiom, Wording
from ejrm.definitions.cases import check_program_size
from ejrm.definitions.cells import cells_of, single_goods
from ejrm.definitions.group import Group
from ejrm.definitions.prices.payments import Payment, PriceSystem, supports
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved, multipliers, rules_out
from ejrm.definitions.verdict import Certificate
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.model.linear import Constraint, Infeasible, solve
from ejrm.model.numbers import rational


def priceable(everyone: Group) -> PriceSystem | Multipliers:
    """A solution of the linear program, or Farkas multipliers that show that there is none.

    The variables are the budget b, and what each agent pays for each selected good or cell that it approves.
    """
    instance, allocation, agents = everyone.instance, everyone.allocation, everyone.members
    selected, unselected = (
        single_goods(part) + cells_of(part, everyone.ballots)
        for part in (allocation, instance.resource - allocation)
    )
    check_program_size(2 * len(selected) + len(unselected) + len(agents))
    pairs = [(agent, item) for agent in agents for item in selected if item <= agent.approves]
    rows: list[Constraint] = []
    # Each selected item is paid at most its size, and at least its size.
    for sign in (1, -1):
        rows += [
            ([0, *(sign * a.count * (paid == item) for a, paid in pairs)], sign * item.size)
            for item in selected
        ]
    # The approvers of an unselected good have at most its size left, and those of unselected cake nothing.
    for item in unselected:
        copies = {agent: agent.count * (item <= agent.approves) for agent in agents}
        rows.append(([sum(copies.values()), *(-copies[a] for a, _ in pairs)], item.size if item.goods else 0))
    # Each agent pays at most b, and b >= alpha / n.
    rows += [([-1, *(int(a == agent) for a, _ in pairs)], 0) for agent in agents]
    rows.append(([-1] + [0] * len(pairs), -instance.alpha / instance.n))

    answer = solve([0] * (1 + len(pairs)), rows)
    if isinstance(answer, Infeasible):
        y, m = list(map(rational, answer.multipliers)), len(selected)
        spent = tuple((item, y[k] - y[m + k]) for k, item in enumerate(selected) if y[k] != y[m + k])
        kept = tuple((item, weight) for item, weight in zip(unselected, y[2 * m :]) if weight)
        return multipliers(instance, allocation, spent, kept)
    budget, *amounts = map(rational, answer.point)
    payments = []
    for agent in agents:
        if own := [(item, amount) for (a, item), amount in zip(pairs, amounts) if a == agent and amount]:
            goods = {good: amount for item, amount in own for good in item.goods}
            cells = tuple((start, end, amount) for item, amount in own for start, end in item.cake)
            payments.append(Payment((agent.name,), goods, cells))
    return PriceSystem(budget, tuple(payments))


def proves(instance: Instance, allocation: Bundle, certificate: Certificate) -> bool | None:
    """True for valid payments, False for a valid refutation, and None for a certificate that is not valid."""
    if isinstance(certificate, PriceSystem) and supports(instance, allocation, certificate):
        return True
    if isinstance(certificate, Unapproved | RichGroup | Multipliers) and rules_out(
        instance, allocation, certificate
    ):
        return False
    return None


PRICEABLE = Axiom(
    "priceable",
    "Priceability",
    source="Peters and Skowron (2020)",
    certificate=priceable,
    proves=proves,
    wording=Wording(
        holds="equal budgets can pay for it",
        violated="no equal budgets and payments fit",
        city_holds="Given the same amount each, the voters could pay for the outcome, each only for what they "
        "voted for, and those who chose an unfunded project would not have more left than it costs.",
        city_violated="Given the same amount each, the voters could not pay for the outcome, each only for what they "
        "voted for, without too much being left to those who chose an unfunded project.",
    ),
    position=160,
    symmetric=True,
    engine="ejrm.engines.priceability.decide:find_certificate",
    constraints="ejrm.engines.synthesis.constraints:priceable",
)
