"""The certificates of priceability in a resident's terms."""

from __future__ import annotations

from heapq import nlargest

from sympy import Rational

from ejrm.engines.priceability.payments import Payment, PriceSystem
from ejrm.engines.priceability.refutations import RichGroup, Unapproved
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.numbers import exact
from ejrm.render.projects import Poll
from ejrm.render.words import counted, listing

_MOST_EXAMPLES = 2
_MOST_TITLES = 3


def price_rows(poll: Poll, certificate: object) -> list[tuple[str, str]]:
    """Headings and sentences."""
    if isinstance(certificate, PriceSystem):
        return _payments(poll, certificate)
    if isinstance(certificate, RichGroup):
        return _rich_group(poll, certificate)
    if isinstance(certificate, Unapproved):
        return [("Unpaid", f"nobody voted for {_titles(poll, certificate.part)}, so nobody would pay for it")]
    return [
        (
            "Why",
            "however the voters split the costs, a funded project is not paid in full, or those who voted "
            "for an unfunded one keep too much; --json has the proof",
        )
    ]


def _titles(poll: Poll, bundle: Bundle) -> str:
    return listing([project.label for project in poll.within(bundle)], _MOST_TITLES)


def _payments(poll: Poll, prices: PriceSystem) -> list[tuple[str, str]]:
    share, amount = poll.instance.alpha / poll.instance.n, f"{poll.money(prices.budget)} for each voter"
    if prices.budget == share:
        rows = [("Amount", f"{amount}, an equal share of the budget")]
    else:
        allowed = f"any amount is allowed from an equal share of the budget, {poll.money(share)}, upwards"
        rows = [("Amount", f"{amount}; {allowed}")]
    counts = {agent.name: agent.count for agent in poll.instance.agents}

    def payers(payment: Payment) -> int:
        return sum(counts[name] for name in payment.agents)

    for payment in nlargest(_MOST_EXAMPLES, prices.payments, key=payers):
        who = counted(payers(payment), "voter") + (" pays" if payers(payment) == 1 else " each pay")
        rows.append(("Example", f"{who} {_amounts(poll, payment)}"))
    if len(prices.payments) > _MOST_EXAMPLES:
        rows.append(("Others", "--json lists all payments"))
    return rows


def _amounts(poll: Poll, payment: Payment) -> str:
    paid: list[tuple[Bundle, Rational]] = [
        *((make_bundle((good,)), amount) for good, amount in payment.goods.items()),
        *((make_bundle((), ((exact(start), exact(end)),)), amount) for start, end, amount in payment.cake),
    ]
    return listing([f"{poll.money(amount)} for {_titles(poll, part)}" for part, amount in paid], _MOST_TITLES)


def _rich_group(poll: Poll, group: RichGroup) -> list[tuple[str, str]]:
    amount = f"{poll.money(group.budget)} or more for each voter, "
    if group.dear:
        amount += (
            f"as only {counted(group.payers, 'voter')} can pay the {poll.money(group.dear.size)} "
            f"that went to {_titles(poll, group.dear)}"
        )
    else:
        amount += "as that is an equal share of the budget"
    money, spent = group.members * group.budget, group.selected.size
    got = "none of them got anything that they voted for"
    if group.selected:
        got = f"of what they voted for, only {_titles(poll, group.selected)}: {poll.money(spent)} in all"
    wanted, left = _titles(poll, group.unselected), f"together {poll.money(money - spent)} or more"
    if group.unselected.goods:
        wish = ("All chose", f"{wanted}: {poll.money(group.unselected.size)}, not funded")
        left += ", which is more than that project costs"
    else:
        wish = ("Chose", f"each at least one of these, which are not funded in full: {wanted}")
        left += ", which could fund more of what they chose"
    return [("Amount", amount), ("Who", poll.voters(group.members)), wish, ("Got", got), ("Left", left)]
