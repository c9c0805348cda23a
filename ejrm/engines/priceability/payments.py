"""The certificate of a priceable allocation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from sympy import Rational

from ejrm.engines.priceability.wording import SHOWN, good_text, listing, money_text, name_text
from ejrm.model.numbers import brief, spell


@dataclass(frozen=True)
class Payment:
    """What every copy of each of these agents pays: by good, and as (start, end, amount) for cake."""

    agents: tuple[str, ...]
    goods: Mapping[str, Rational]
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
