"""Priceability, with a certificate either way."""

from __future__ import annotations

import math

from ejrm.definitions.prices.payments import Payment, PriceSystem
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.definitions.verdict import Certificate
from ejrm.engines.index import index_of
from ejrm.engines.priceability.column_generation import solve
from ejrm.engines.priceability.groups import rich_group
from ejrm.engines.priceability.program import KEEP, PaymentProgram, Spending
from ejrm.engines.priceability.proposal import propose
from ejrm.engines.priceability.vertex import exact_vertex
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.errors import UndecidedError
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.numbers import rational
from ejrm.support.work_limit import WorkLimit


def find_certificate(instance: Instance, allocation: Bundle, work: WorkLimit) -> Certificate:
    if (found := _certificate(PaymentProgram(index_of(instance), allocation), work)) is None:
        most = THRESHOLDS.simplex_most_rows
        raise UndecidedError(
            f"the proposed prices are not exact, and the exact method stops at {most:,} goods and cells"
        )
    return found


def _certificate(
    program: PaymentProgram, work: WorkLimit
) -> PriceSystem | Unapproved | RichGroup | Multipliers | None:
    selected, weigh = range(program.selected_rows), program.index.table.weigh
    if unpaid := [row for row in selected if not program.approvers[row]]:
        return Unapproved(program.part(unpaid))
    costliest_first = sorted(selected, key=lambda row: weigh(program.approvers[row]) / program.limits[row])
    if group := rich_group(program, costliest_first, work):
        return group
    answer = _decide(program, work)
    if answer is None:
        return None
    if isinstance(answer, Spending):
        return _price_system(program, answer, work)
    by_weight = sorted(costliest_first, key=answer.__getitem__)
    return rich_group(program, by_weight, work) or _multipliers(program, answer)


def _decide(program: PaymentProgram, work: WorkLimit) -> Spending | list[int] | None:
    guess = propose(program, work) if len(program.limits) > THRESHOLDS.simplex_few_rows else None
    if guess:
        if weights := next(filter(program.refuted_by, guess.whole_weights()), None):
            return weights
        if spending := exact_vertex(program, [list(own) for own in guess.money], guess.reached, work):
            return spending
    if len(program.limits) > THRESHOLDS.simplex_most_rows:
        return None
    return solve(program, guess.plans() if guess else [], work)


def _price_system(program: PaymentProgram, spending: Spending, work: WorkLimit) -> PriceSystem:
    index = program.index
    parts = [program.part([row]) for row in range(program.selected_rows)]
    payments = []
    for entries, money in zip(index.entries, spending.money, strict=True):
        work.check()
        rows = sorted(row for row, amount in money.items() if amount and row != KEEP)
        goods = {good: rational(money[row]) for row in rows for good in parts[row].goods}
        cake = tuple(
            (rational(start), rational(end), rational(money[row] * (end - start) / program.limits[row]))
            for row in rows
            for start, end in piece_of(parts[row])
        )
        if rows:
            payments.append(Payment(tuple(agent.name for agent in entries), FrozenMap(goods), cake))
    payments.sort(key=lambda payment: index.entry_numbers[payment.agents[0]])
    return PriceSystem(rational(spending.budget), tuple(payments))


def _multipliers(program: PaymentProgram, weights: list[int]) -> Multipliers:
    divisor = math.gcd(*weights)
    weights = [weight // divisor for weight in weights]
    parts = [(row, (program.part([row]), rational(weight))) for row, weight in enumerate(weights) if weight]
    return Multipliers(
        selected=tuple(part for row, part in parts if row < program.selected_rows),
        unselected=tuple(part for row, part in parts if row >= program.selected_rows),
        least=rational(program.least_weight_plan(weights)[1]),
        most=rational(program.capacity(weights)),
        budget=rational(program.index.share),
    )
