"""The evidence about priceability: payments, or weights which show that there are none."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from sympy import Rational

from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.cake import describe
from ejrm.model.numbers import brief, spell

_SHOWN = 4
_NAME_LENGTH = 40

Weights = tuple[tuple[Bundle, Rational], ...]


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
        rows = [("Budget", f"{brief(self.budget)} for each agent")]
        for payment in self.payments[:_SHOWN]:
            paid = chain(
                (f"{brief(amount)} for {_name(good)}" for good, amount in payment.goods.items()),
                (
                    f"{brief(amount)} for [{brief(start)}, {brief(end)}]"
                    for start, end, amount in payment.cake
                ),
            )
            who = _listing(map(_name, payment.agents), len(payment.agents))
            amounts = _listing(paid, len(payment.goods) + len(payment.cake))
            rows.append(("Pays", f"each agent of {{{who}}}: {amounts}"))
        if rest := len(self.payments[_SHOWN:]):
            rows.append(("Others", f"the JSON lists the payments of {rest:,} more ballot{'s' * (rest > 1)}"))
        return rows


@dataclass(frozen=True)
class NoPrices:
    """Farkas multipliers. Parts that are not listed weigh 0.

    Money weighs as much as the selected part that it pays for or, if kept, as all the unselected parts together
    that its owner approves. With budgets b all money weighs at least `least` * b, but there is room for `most`.
    """

    selected: Weights
    unselected: Weights
    least: Rational
    most: Rational
    share: Rational

    def to_dict(self) -> dict[str, Any]:
        def listed(weights: Weights) -> list[dict[str, Any]]:
            return [{"part": part.to_dict(), "weight": spell(weight)} for part, weight in weights]

        return {
            "kind": "weights",
            "selected": listed(self.selected),
            "unselected": listed(self.unselected),
            "least": spell(self.least),
            "most": spell(self.most),
            "share": spell(self.share),
        }

    def rows(self) -> list[tuple[str, str]]:
        if len(self.selected) == 1 and not self.unselected and not self.least:
            return [
                ("Unpaid", f"nobody approves the selected {_part(self.selected[0][0])}, so nobody may pay")
            ]
        if len(self.unselected) == 1 and all(weight == 1 for _, weight in self.selected + self.unselected):
            return self._group_rows()
        least = f"{brief(self.least)} b >= {brief(self.least * self.share)}" if self.least else "0"
        return [
            ("Spent", f"weigh money by what it pays for: {_weights(self.selected)}"),
            (
                "Kept",
                f"and by the sum over the unselected that its owner approves: {_weights(self.unselected)}",
            ),
            (
                "At least",
                f"with budgets b >= alpha / n = {brief(self.share)}, each put to its lightest use, "
                f"all money weighs {least}",
            ),
            ("At most", f"the sizes of these parts leave room for only {brief(self.most)}"),
        ]

    def _group_rows(self) -> list[tuple[str, str]]:
        missed, parts = self.unselected[0][0], [part for part, _ in self.selected]
        cost = sum(part.size for part in parts)
        money = self.least * self.share
        who = "1 agent approves" if self.least == 1 else f"{brief(self.least)} agents approve"
        what = f"the unselected {_part(missed)}" if missed.goods else f"unselected cake in {_part(missed)}"
        got = (
            f"of the allocation only {_listing(map(_part, parts), len(parts))}"
            if parts
            else "nothing selected"
        )
        spent = f"can spend at most {brief(cost)}" if parts else "can spend nothing"
        allowed = f"more than its size {brief(missed.size)}" if missed.goods else "but may keep nothing"
        return [
            ("Group", f"{who} {what}, and {got}"),
            (
                "Money",
                f"the group has at least {brief(self.least)} * alpha / n = {brief(money)}, and {spent}",
            ),
            ("Left", f"it keeps at least {brief(money - cost)}, {allowed}"),
        ]


def _name(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 3] + "..."


def _listing(texts: Iterable[str], total: int) -> str:
    return ", ".join(islice(texts, _SHOWN)) + (f" and {total - _SHOWN:,} more" if total > _SHOWN else "")


def _part(part: Bundle) -> str:
    piece = piece_of(part)
    text = _listing(chain(map(_name, part.goods), map(describe, piece)), len(part.goods) + len(piece))
    return f"{{{text}}}" if len(piece) > 1 else text


def _weights(weights: Weights) -> str:
    if not weights:
        return "0 for everything"
    texts = (f"{brief(weight)} for {_part(part)}" for part, weight in weights)
    return _listing(texts, len(weights)) + "; 0 for any other"
