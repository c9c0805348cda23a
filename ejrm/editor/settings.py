"""Tie-breaking, completion and quota: the choices that suit an instance and a rule, and the one in force."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ejrm.definitions.completions import COMPLETIONS, completions_named
from ejrm.definitions.quota import check_droop_applies
from ejrm.definitions.rule import Rule
from ejrm.definitions.rules.utilitarian import UTILITARIAN
from ejrm.editor.request import Request, optional
from ejrm.editor.view import Document
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance
from ejrm.render.words import printable

# It sets a good's name apart from the named orders.
_GOOD = "good:"


class Settings:
    """The page keeps a choice through edits. While it is not on offer, the default is in force, and is shown."""

    def __init__(self, request: Request, election: Instance, rule: Rule | None) -> None:
        self._offers = {
            "ties": _tie_breaks(election, rule),
            "completion": _completions(election, rule),
            "quota": _quotas(election),
        }
        wanted = optional(request, "settings", dict)
        self._chosen = {
            name: next((value for value in offer if value == wanted.get(name)), next(iter(offer)))
            for name, offer in self._offers.items()
        }
        self.quota = self._chosen["quota"]

    def for_rule(self) -> dict[str, Any]:
        """Keyword arguments for `solve`."""
        ties = self._chosen["ties"]
        order = [ties.removeprefix(_GOOD)] if ties.startswith(_GOOD) else ties
        return {"tie_break": order, "complete": self._chosen["completion"]}

    def view(self) -> list[Document]:
        return [
            {"name": name, "value": self._chosen[name], "options": list(offer.items())}
            for name, offer in self._offers.items()
            if len(offer) > 1
        ]


def _tie_breaks(election: Instance, rule: Rule | None) -> dict[str, str]:
    offer = {"listed": "listed order"}
    if rule and rule.takes_tie_break:
        offer["reversed"] = "reversed"
        if election.goods and election.cake:
            offer["cake-first"] = "cake first"
        offer |= {_GOOD + good: f"prefer {printable(good[:24])}" for good in election.goods[1:]}
    return offer


def _completions(election: Instance, rule: Rule | None) -> dict[str, str]:
    # The utilitarian rule leaves nothing that fits.
    taken = set(rule.completions) if rule and rule is not UTILITARIAN else set()
    if election.cake:
        taken.discard("phragmen")
    return {"": "none"} | {name: name for name in COMPLETIONS if taken.issuperset(completions_named(name))}


def _quotas(election: Instance) -> dict[str, str]:
    with suppress(InputError):
        check_droop_applies(election)
        return {"hare": "Hare", "droop": "Droop"}
    return {"hare": "Hare"}
