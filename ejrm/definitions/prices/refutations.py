"""The three reasons why there are no payments, and the check of each."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from operator import sub
from typing import Any

from flint import fmpq
from sympy import Rational

from ejrm.definitions.prices.wording import approve, listing, money_text, part_text
from ejrm.model import cake
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO, brief, exact, rational, spell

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


def rules_out(instance: Instance, allocation: Bundle, proof: Unapproved | RichGroup | Multipliers) -> bool:
    """Whether this shows that no budget and payments meet the definition."""
    if isinstance(proof, Unapproved):
        return (
            bool(proof.part)
            and proof.part <= allocation
            and not any(b & proof.part for b in _copies(instance))
        )
    if isinstance(proof, RichGroup):
        return _keeps_too_much(instance, allocation, proof)
    return _weighs_too_much(instance, allocation, proof)


def _keeps_too_much(instance: Instance, allocation: Bundle, proof: RichGroup) -> bool:
    missed, copies = proof.unselected, _copies(instance)
    if not (proof.dear <= allocation and missed <= instance.resource - allocation and _is_one_thing(missed)):
        return False
    payers = sum(count for ballot, count in copies.items() if not proof.dear or ballot & proof.dear)
    needed = instance.size(proof.dear) if proof.dear else instance.alpha
    others = allocation - proof.selected
    members = sum(count for ballot, count in copies.items() if ballot & missed and not ballot & others)
    kept = proof.members * proof.budget - instance.size(proof.selected)
    stated = proof.payers == payers and proof.budget * payers == needed and 0 < proof.members <= members
    return bool(stated and kept > (instance.size(missed) if missed.goods else 0))


def _weighs_too_much(instance: Instance, allocation: Bundle, proof: Multipliers) -> bool:
    rest, unselected = allocation, instance.resource - allocation
    for part, _ in proof.selected:
        if not part <= rest or not _is_one_thing(part):
            return False
        rest -= part
    if not all(
        weight >= 0 and part <= unselected and _is_one_thing(part) for part, weight in proof.unselected
    ):
        return False
    stated = proof == multipliers(instance, allocation, proof.selected, proof.unselected)
    return bool(stated and proof.least >= 0 and proof.least * proof.budget > proof.most)


def multipliers(
    instance: Instance, allocation: Bundle, selected: Weights, unselected: Weights
) -> Multipliers:
    """These weights, with the least that all money weighs under them and the most that it may weigh."""
    limited = [*selected, *((part, weight) for part, weight in unselected if part.goods)]
    most = sum((exact(weight) * exact(instance.size(part)) for part, weight in limited), ZERO)
    rest = reduce(sub, (part for part, _ in selected), allocation)
    paying, keeping, least = _Weigher(selected), _Weigher(unselected), ZERO
    for ballot, count in _copies(instance).items():
        uses = [sum(keeping.touched(ballot), ZERO), *paying.touched(ballot)]
        least += count * min([*uses, ZERO] if ballot & rest else uses)
    return Multipliers(selected, unselected, rational(least), rational(most), instance.alpha / instance.n)


def _copies(instance: Instance) -> Counter[Bundle]:
    copies: Counter[Bundle] = Counter()
    for agent in instance.agents:
        copies[agent.approves] += agent.count
    return copies


def _is_one_thing(part: Bundle) -> bool:
    """One good, or only cake."""
    return len(part.goods) + bool(piece_of(part)) == 1


class _Weigher:
    def __init__(self, weights: Weights) -> None:
        self._cake = [(piece_of(part), exact(weight)) for part, weight in weights if not part.goods]
        self._goods: dict[str, list[fmpq]] = {}
        for part, weight in weights:
            for good in part.goods:
                self._goods.setdefault(good, []).append(exact(weight))

    def touched(self, ballot: Bundle) -> list[fmpq]:
        """The weights of the parts of which the ballot approves something."""
        weights = [weight for good in ballot.goods for weight in self._goods.get(good, ())]
        return weights + [
            weight for piece, weight in self._cake if cake.intersection(piece, piece_of(ballot))
        ]
