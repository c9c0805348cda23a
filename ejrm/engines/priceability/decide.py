"""Priceability, with a certificate either way."""

from __future__ import annotations

import math

from ejrm.definitions.prices.payments import Payment, PriceSystem
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.definitions.verdict import Certificate
from ejrm.engines.index import index_of
from ejrm.engines.priceability.market import KEEP, Market, Spending
from ejrm.engines.priceability.plain import rich_group
from ejrm.engines.priceability.proposal import propose
from ejrm.engines.priceability.simplex import solve
from ejrm.engines.priceability.vertex import exact_vertex
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance
from ejrm.model.numbers import rational
from ejrm.support.frozen import FrozenMap
from ejrm.support.work_limit import WorkLimit


def find_certificate(instance: Instance, allocation: Bundle, work: WorkLimit) -> Certificate:
    if (found := _certificate(Market(index_of(instance), allocation), work)) is None:
        most = THRESHOLDS.simplex_most_rows
        raise UndecidedError(
            f"the proposed prices are not exact, and the exact method stops at {most:,} goods and cells"
        )
    return found


def _certificate(
    market: Market, work: WorkLimit
) -> PriceSystem | Unapproved | RichGroup | Multipliers | None:
    selected, weigh = range(market.sold), market.index.table.weigh
    if unpaid := [row for row in selected if not market.approvers[row]]:
        return Unapproved(market.part(unpaid))
    dearest_first = sorted(selected, key=lambda row: weigh(market.approvers[row]) / market.limits[row])
    if group := rich_group(market, dearest_first, work):
        return group
    answer = _decide(market, work)
    if answer is None:
        return None
    if isinstance(answer, Spending):
        return _price_system(market, answer, work)
    lightest_first = sorted(dearest_first, key=answer.__getitem__)
    return rich_group(market, lightest_first, work) or _multipliers(market, answer)


def _decide(market: Market, work: WorkLimit) -> Spending | list[int] | None:
    guess = propose(market, work) if len(market.limits) > THRESHOLDS.simplex_few_rows else None
    if guess:
        if weights := next(filter(market.refuted_by, guess.whole_weights()), None):
            return weights
        if spending := exact_vertex(market, [list(own) for own in guess.money], guess.reached, work):
            return spending
    if len(market.limits) > THRESHOLDS.simplex_most_rows:
        return None
    return solve(market, guess.plans() if guess else [], work)


def _price_system(market: Market, spending: Spending, work: WorkLimit) -> PriceSystem:
    index = market.index
    parts = [market.part([row]) for row in range(market.sold)]
    payments = []
    for entries, money in zip(index.entries, spending.money, strict=True):
        work.check()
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
