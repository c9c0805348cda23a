"""The certificate of a priceable allocation, and its check."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from flint import fmpq
from sympy import Rational

from ejrm.definitions.prices.wording import SHOWN, good_text, listing, money_text, name_text
from ejrm.model import cake
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO, brief, exact, spell


@dataclass(frozen=True)
class Payment:
    """What every copy of each of these agents pays: by good, and as (start, end, amount) for cake."""

    agents: tuple[str, ...]
    goods: Mapping[str, Rational] = field(hash=False)
    cake: tuple[tuple[Rational, Rational, Rational], ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "agents": list(self.agents),
            "goods": {good: spell(amount) for good, amount in self.goods.items()},
            "cake": [
                {"interval": [spell(start), spell(end)], "amount": spell(amount)}
                for start, end, amount in self.cake
            ],
        }


@dataclass(frozen=True)
class PriceSystem:
    """Every agent's budget, and the payments. An agent who is not listed pays nothing."""

    budget: Rational
    payments: tuple[Payment, ...]

    def to_dict(self) -> dict[str, Any]:
        payments = [payment.to_dict() for payment in self.payments]
        return {"kind": "payments", "budget": spell(self.budget), "payments": payments}

    def rows(self) -> list[tuple[str, str]]:
        rows = [("Budget", f"{money_text(self.budget)} for each agent")]
        for payment in self.payments[:SHOWN]:
            paid = chain(
                (f"{money_text(amount)} for {good_text(good)}" for good, amount in payment.goods.items()),
                (
                    f"{money_text(amount)} for [{brief(start)}, {brief(end)}]"
                    for start, end, amount in payment.cake
                ),
            )
            who = listing(map(name_text, payment.agents), len(payment.agents))
            amounts = listing(paid, len(payment.goods) + len(payment.cake))
            each = "agent" if len(payment.agents) == 1 else "agents"
            rows.append(("Payment", f"{each} {who}: each pays {amounts}"))
        if rest := len(self.payments[SHOWN:]):
            rows.append(("Others", f"the JSON lists the payments of {rest:,} more ballot{'s' * (rest > 1)}"))
        return rows


def supports(instance: Instance, allocation: Bundle, system: PriceSystem) -> bool:
    """Whether this budget and these payments meet the definition."""
    budget = exact(system.budget)
    if budget < exact(instance.alpha) / instance.n:
        return False
    agents = {agent.name: agent for agent in instance.agents}
    named = Counter(name for payment in system.payments for name in payment.agents)
    if any(name not in agents or times > 1 for name, times in named.items()):
        return False
    for_good: defaultdict[str, fmpq] = defaultdict(fmpq)
    for_cake: defaultdict[cake.Interval, fmpq] = defaultdict(fmpq)
    left: defaultdict[Bundle, fmpq] = defaultdict(fmpq)
    for agent in instance.agents:
        left[agent.approves] += agent.count * budget
    for payment in system.payments:
        amounts = [*map(exact, payment.goods.values()), *(exact(amount) for _, _, amount in payment.cake)]
        spent = sum(amounts, ZERO)
        if spent > budget or any(amount < 0 for amount in amounts):
            return False
        payers: Counter[Bundle] = Counter()
        for name in payment.agents:
            payers[agents[name].approves] += agents[name].count
        for ballot, copies in payers.items():
            if not _approves(ballot, payment):
                return False
            left[ballot] -= copies * spent
        for good, amount in payment.goods.items():
            for_good[good] += payers.total() * exact(amount)
        for start, end, amount in payment.cake:
            for_cake[exact(start), exact(end)] += payers.total() * exact(amount)
    return _pays_for(instance, allocation, for_good, for_cake) and _leaves_little(instance, allocation, left)


def _approves(ballot: Bundle, payment: Payment) -> bool:
    paid = cake.merged((exact(start), exact(end)) for start, end, _ in payment.cake)
    return set(payment.goods) <= set(ballot.goods) and not cake.difference(paid, piece_of(ballot))


def _pays_for(
    instance: Instance, allocation: Bundle, for_good: dict[str, fmpq], for_cake: dict[cake.Interval, fmpq]
) -> bool:
    return (
        for_good == {good: exact(instance.sizes[good]) for good in allocation.goods}
        and all(paid == end - start for (start, end), paid in for_cake.items())
        and cake.merged(for_cake) == piece_of(allocation)
        # So no two intervals overlap.
        and sum(for_cake.values(), ZERO) == cake.length(piece_of(allocation))
    )


def _leaves_little(instance: Instance, allocation: Bundle, left: dict[Bundle, fmpq]) -> bool:
    kept: defaultdict[str, fmpq] = defaultdict(fmpq)
    for ballot, money in left.items():
        missed = ballot - allocation
        if money and piece_of(missed):
            return False
        for good in missed.goods:
            kept[good] += money
    return all(money <= exact(instance.sizes[good]) for good, money in kept.items())
