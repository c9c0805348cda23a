"""The three reasons why there are no payments."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sympy import Rational

from ejrm.engines.priceability.wording import approve, listing, money_text, part_text
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import brief, spell

Weights = tuple[tuple[Bundle, Rational], ...]


@dataclass(frozen=True)
class Unapproved:
    """A selected part that nobody approves."""

    part: Bundle

    def to_dict(self) -> dict[str, Any]:
        return {"kind": "unapproved", "part": self.part.to_dict()}

    def rows(self) -> list[tuple[str, str]]:
        return [("Unpaid", f"nobody approves the selected {part_text(self.part)}, so nobody may pay for it")]


@dataclass(frozen=True)
class RichGroup:
    """So many `members` approve some of `unselected` and, of the allocation, only `selected`. They keep too much.

    The budget is at least `budget`: what the selected `dear` costs each of its `payers` or, if it is empty, alpha / n.
    """

    dear: Bundle
    payers: int
    budget: Rational
    members: int
    unselected: Bundle
    selected: Bundle

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": "group",
            "budget": spell(self.budget),
            "dear": self.dear.to_dict(),
            "payers": spell(self.payers),
            "members": spell(self.members),
            "unselected": self.unselected.to_dict(),
            "selected": self.selected.to_dict(),
        }

    def rows(self) -> list[tuple[str, str]]:
        budget = f"at least alpha / n = {money_text(self.budget)} for each agent"
        if self.dear:
            dear = f"any of the selected {part_text(self.dear)}, of size {brief(self.dear.size)}"
            budget = (
                f"at least {money_text(self.budget)} for each agent, as only {approve(self.payers)} {dear}"
            )
        missed, allowed = f"unselected cake in {part_text(self.unselected)}", "but may keep nothing"
        if self.unselected.goods:
            missed = f"the unselected {part_text(self.unselected)}"
            allowed = f"more than the unselected good's size, {brief(self.unselected.size)}"
        got = f"of the allocation only {part_text(self.selected)}" if self.selected else "nothing selected"
        money, cost = self.members * self.budget, self.selected.size
        spent = f"at most {brief(cost)}" if cost else "nothing"
        return [
            ("Budget", budget),
            ("Group", f"{approve(self.members)} {missed}, and {got}"),
            ("Money", f"the group has at least {money_text(money)}, and can spend {spent}"),
            ("Keeps", f"at least {money_text(money - cost)}, {allowed}"),
        ]


@dataclass(frozen=True)
class Multipliers:
    """Farkas multipliers, as weights on parts. A part that is not listed weighs 0.

    Money weighs as much as the selected part that it pays for or, if kept, as all the unselected parts together
    that its owner approves. With budgets b all money weighs at least `least` * b, but there is room for `most`.
    """

    selected: Weights
    unselected: Weights
    least: Rational
    most: Rational
    budget: Rational

    def to_dict(self) -> dict[str, Any]:
        def listed(weights: Weights) -> list[dict[str, Any]]:
            return [{"part": part.to_dict(), "weight": spell(weight)} for part, weight in weights]

        return {
            "kind": "weights",
            "budget": spell(self.budget),
            "selected": listed(self.selected),
            "unselected": listed(self.unselected),
            "least": spell(self.least),
            "most": spell(self.most),
        }

    def rows(self) -> list[tuple[str, str]]:
        least = f"{brief(self.least)} b >= {brief(self.least * self.budget)}" if self.least else "0"
        return [
            ("Budget", f"b >= alpha / n = {money_text(self.budget)} for each agent"),
            ("Spent", f"weigh each unit of money by what it pays for: {_weights(self.selected)}"),
            ("Kept", f"or by all that its owner approves in vain, added up: {_weights(self.unselected)}"),
            ("Least", f"however the agents use their budgets, all money weighs at least {least}"),
            ("Most", f"but by the sizes of these parts it may weigh at most {brief(self.most)}"),
        ]


def _weights(weights: Weights) -> str:
    if not weights:
        return "0 for everything"
    texts = (f"{brief(weight)} for {part_text(part)}" for part, weight in weights)
    return listing(texts, len(weights)) + "; otherwise 0"
