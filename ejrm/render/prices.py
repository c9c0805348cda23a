"""The certificates of priceability in a resident's terms."""

from __future__ import annotations

from heapq import nlargest

from sympy import Rational

from ejrm.definitions.prices.payments import Payment, PriceSystem
from ejrm.definitions.prices.refutations import RichGroup, Unapproved
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.numbers import exact
from ejrm.render.projects import CityElection
from ejrm.render.words import counted, listing

_MOST_EXAMPLES = 2
_MOST_TITLES = 3


def price_rows(election: CityElection, certificate: object) -> list[tuple[str, str]]:
    """Headings and sentences."""
    if isinstance(certificate, PriceSystem):
        return _payments(election, certificate)
    if isinstance(certificate, RichGroup):
        return _rich_group(election, certificate)
    if isinstance(certificate, Unapproved):
        return [
            ("Unpaid", f"nobody voted for {_titles(election, certificate.part)}, so nobody would pay for it")
        ]
    return [
        (
            "Why",
            "however the voters split the costs, a funded project is not paid in full, or those who voted "
            "for an unfunded one keep too much; --json has the proof",
        )
    ]


def _titles(election: CityElection, bundle: Bundle) -> str:
    return listing([project.label for project in election.within(bundle)], _MOST_TITLES)


def _payments(election: CityElection, prices: PriceSystem) -> list[tuple[str, str]]:
    share, amount = (
        election.instance.alpha / election.instance.n,
        f"{election.money(prices.budget)} for each voter",
    )
    if prices.budget == share:
        rows = [("Amount", f"{amount}, an equal share of the budget")]
    else:
        allowed = f"any amount is allowed from an equal share of the budget, {election.money(share)}, upwards"
        rows = [("Amount", f"{amount}; {allowed}")]
    counts = {agent.name: agent.count for agent in election.instance.agents}

    def payers(payment: Payment) -> int:
        return sum(counts[name] for name in payment.agents)

    for payment in nlargest(_MOST_EXAMPLES, prices.payments, key=payers):
        who = counted(payers(payment), "voter") + (" pays" if payers(payment) == 1 else " each pay")
        rows.append(("Example", f"{who} {_amounts(election, payment)}"))
    if len(prices.payments) > _MOST_EXAMPLES:
        rows.append(("Others", "--json lists all payments"))
    return rows


def _amounts(election: CityElection, payment: Payment) -> str:
    paid: list[tuple[Bundle, Rational]] = [
        *((make_bundle((good,)), amount) for good, amount in payment.goods.items()),
        *((make_bundle((), ((exact(start), exact(end)),)), amount) for start, end, amount in payment.cake),
    ]
    return listing(
        [f"{election.money(amount)} for {_titles(election, part)}" for part, amount in paid], _MOST_TITLES
    )


def _rich_group(election: CityElection, group: RichGroup) -> list[tuple[str, str]]:
    amount = f"{election.money(group.budget)} or more for each voter, "
    if group.dear:
        amount += (
            f"as only {counted(group.payers, 'voter')} can pay the {election.money(group.dear.size)} "
            f"that went to {_titles(election, group.dear)}"
        )
    else:
        amount += "as that is an equal share of the budget"
    money, spent = group.members * group.budget, group.selected.size
    got = "none of them got anything that they voted for"
    if group.selected:
        got = f"of what they voted for, only {_titles(election, group.selected)}: {election.money(spent)} in all"
    wanted, left = _titles(election, group.unselected), f"together {election.money(money - spent)} or more"
    if group.unselected.goods:
        wish = ("All chose", f"{wanted}: {election.money(group.unselected.size)}, not funded")
        left += ", which is more than that project costs"
    else:
        wish = ("Chose", f"each at least one of these, which are not funded in full: {wanted}")
        left += ", which could fund more of what they chose"
    return [("Amount", amount), ("Who", election.voters(group.members)), wish, ("Got", got), ("Left", left)]
