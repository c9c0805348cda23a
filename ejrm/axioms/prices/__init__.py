"""Priceability, with a re-checked certificate either way."""

from __future__ import annotations

import math

from ejrm.axioms.prices.market import KEEP, Market, Spending
from ejrm.axioms.prices.payments import Payment, PriceSystem
from ejrm.axioms.prices.plain import rich_group
from ejrm.axioms.prices.proposal import propose
from ejrm.axioms.prices.recheck import rules_out, supports
from ejrm.axioms.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.axioms.prices.simplex import solve
from ejrm.axioms.prices.vertex import exact_vertex
from ejrm.axioms.verdict import Verdict
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import rational
from ejrm.support.deadline import Deadline
from ejrm.support.frozen import FrozenMap

# Up to so many rows, the exact simplex method ends before HiGHS has loaded.
_FEW_ROWS = 12
# Above so many, its dense inverse could exhaust the memory.
_MOST_ROWS = 1500


def decide_priceable(instance: Instance, allocation: Bundle, deadline: Deadline) -> Verdict:
    deadline.check()
    found = _certificate(Market(index_of(instance), allocation), deadline)
    if found is None:
        reason = (
            f"the proposed prices are not exact, and the exact method stops at {_MOST_ROWS:,} goods and cells"
        )
        return Verdict("priceable", "undecided", reason)
    if isinstance(found, PriceSystem):
        if supports(instance, allocation, found):
            return Verdict("priceable", "holds", "equal budgets can pay for it", certificate=found)
    elif rules_out(instance, allocation, found):
        return Verdict("priceable", "violated", "no equal budgets and payments fit", certificate=found)
    raise AssertionError("bug in ejrm: a certificate about priceability failed its literal re-check")


def _certificate(
    market: Market, deadline: Deadline
) -> PriceSystem | Unapproved | RichGroup | Multipliers | None:
    selected, weigh = range(market.sold), market.index.table.weigh
    if unpaid := [row for row in selected if not market.approvers[row]]:
        return Unapproved(market.part(unpaid))
    dearest_first = sorted(selected, key=lambda row: weigh(market.approvers[row]) / market.limits[row])
    if group := rich_group(market, dearest_first, deadline):
        return group
    answer = _decide(market, deadline)
    if answer is None:
        return None
    if isinstance(answer, Spending):
        return _price_system(market, answer, deadline)
    lightest_first = sorted(dearest_first, key=answer.__getitem__)
    return rich_group(market, lightest_first, deadline) or _multipliers(market, answer)


def _decide(market: Market, deadline: Deadline) -> Spending | list[int] | None:
    guess = propose(market, deadline) if len(market.limits) > _FEW_ROWS else None
    if guess:
        if weights := next(filter(market.refuted_by, guess.whole_weights()), None):
            return weights
        if spending := exact_vertex(market, [list(own) for own in guess.money], guess.reached, deadline):
            return spending
    if len(market.limits) > _MOST_ROWS:
        return None
    return solve(market, guess.plans() if guess else [], deadline)


def _price_system(market: Market, spending: Spending, deadline: Deadline) -> PriceSystem:
    index = market.index
    parts = [market.part([row]) for row in range(market.sold)]
    payments = []
    for entries, money in zip(index.entries, spending.money, strict=True):
        deadline.check()
        rows = sorted(row for row, amount in money.items() if amount and row != KEEP)
        goods = {good: rational(money[row]) for row in rows for good in parts[row].goods}
        cake = tuple(
            (rational(start), rational(end), rational(money[row] * (end - start) / market.limits[row]))
            for row in rows
            for start, end in piece_of(parts[row])
        )
        if rows:
            payments.append(Payment(tuple(agent.name for agent in entries), FrozenMap(goods), cake))
    payments.sort(key=lambda payment: index.entry_numbers[payment.agents[0]])
    return PriceSystem(rational(spending.budget), tuple(payments))


def _multipliers(market: Market, weights: list[int]) -> Multipliers:
    divisor = math.gcd(*weights)
    weights = [weight // divisor for weight in weights]
    parts = [(row, (market.part([row]), rational(weight))) for row, weight in enumerate(weights) if weight]
    return Multipliers(
        selected=tuple(part for row, part in parts if row < market.sold),
        unselected=tuple(part for row, part in parts if row >= market.sold),
        least=rational(market.lightest(weights)[1]),
        most=rational(market.capacity(weights)),
        budget=rational(market.index.share),
    )
