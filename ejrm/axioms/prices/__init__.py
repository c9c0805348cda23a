"""Priceability, with a re-checked certificate either way."""

from __future__ import annotations

import math
from collections import defaultdict

from flint import fmpq

from ejrm.axioms.prices.certificates import NoPrices, Payment, PriceSystem
from ejrm.axioms.prices.market import KEEP, Market, Plan
from ejrm.axioms.prices.plain import rich_group, unapproved_part
from ejrm.axioms.prices.proposal import propose
from ejrm.axioms.prices.recheck import rules_out, supports
from ejrm.axioms.prices.simplex import Mixture, solve
from ejrm.axioms.verdict import Verdict
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import ZERO, rational
from ejrm.support.deadline import Deadline
from ejrm.support.frozen import FrozenMap

# Up to so many rows, the exact method ends before HiGHS has loaded.
_FEW_ROWS = 12


def decide_priceable(instance: Instance, allocation: Bundle, deadline: Deadline) -> Verdict:
    deadline.check()
    market = Market(index_of(instance), allocation)
    answer = _decide(market, deadline)
    if isinstance(answer, Mixture):
        system = _price_system(market, answer, deadline)
        if supports(instance, allocation, system):
            return Verdict("priceable", "holds", "equal budgets can pay for it", certificate=system)
    else:
        proof = _no_prices(market, answer)
        if rules_out(instance, allocation, proof):
            return Verdict("priceable", "violated", "no equal budgets and payments fit", certificate=proof)
    raise AssertionError("bug in ejrm: a certificate about priceability failed its literal re-check")


def _decide(market: Market, deadline: Deadline) -> Mixture | list[int]:
    selected, weigh = range(market.sold), market.index.table.weigh
    if weights := unapproved_part(market):
        return weights
    dearest_last = sorted(selected, key=lambda row: market.limits[row] / weigh(market.approvers[row]))
    if weights := rich_group(market, dearest_last, deadline):
        return weights
    plans: list[Plan] = []
    guesses: list[list[int]] = []
    if len(market.limits) > _FEW_ROWS:
        plans, guesses = propose(market, deadline)
    answer = next(filter(market.refuted_by, guesses), None) or solve(market, plans, deadline)
    if isinstance(answer, Mixture):
        return answer
    return rich_group(market, sorted(selected, key=answer.__getitem__, reverse=True), deadline) or answer


def _price_system(market: Market, mixture: Mixture, deadline: Deadline) -> PriceSystem:
    index = market.index
    parts = [market.part(row) for row in range(market.sold)]
    payments = []
    for entries, options in zip(index.entries, zip(*mixture.plans, strict=True), strict=True):
        deadline.check()
        paid: defaultdict[int, fmpq] = defaultdict(fmpq)
        for option, money in zip(options, mixture.money, strict=True):
            if option != KEEP:
                paid[option] += money
        rows = sorted(paid)
        goods = {good: rational(paid[row]) for row in rows for good in parts[row].goods}
        cake = tuple(
            (rational(start), rational(end), rational(paid[row] * (end - start) / market.limits[row]))
            for row in rows
            for start, end in piece_of(parts[row])
        )
        if paid:
            payments.append(Payment(tuple(agent.name for agent in entries), FrozenMap(goods), cake))
    payments.sort(key=lambda payment: index.entry_numbers[payment.agents[0]])
    return PriceSystem(rational(sum(mixture.money, ZERO)), tuple(payments))


def _no_prices(market: Market, weights: list[int]) -> NoPrices:
    divisor = math.gcd(*weights)
    weights = [weight // divisor for weight in weights]
    parts = [(row, (market.part(row), rational(weight))) for row, weight in enumerate(weights) if weight]
    return NoPrices(
        selected=tuple(part for row, part in parts if row < market.sold),
        unselected=tuple(part for row, part in parts if row >= market.sold),
        least=rational(market.lightest(weights)[1]),
        most=rational(market.capacity(weights)),
        share=rational(market.index.share),
    )
