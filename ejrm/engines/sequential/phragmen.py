"""Sequential Phragmen: agents earn money at rate 1, and a good is bought once its approvers hold its size."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterator
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import compress
from operator import mul, sub

from flint import fmpq

from ejrm.definitions.steps import Purchase, Selection, Step
from ejrm.engines.mes.market import Market
from ejrm.engines.outcome import Outcome, Task, unfinished
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.sequential.orbits import Colouring, one_of_each_orbit
from ejrm.engines.sequential.runs import final_states, settled_by, worth_trying
from ejrm.model.bundle import Bundle, size_of
from ejrm.model.numbers import ZERO, exact, rational
from ejrm.support.bitsets import flags, positions
from ejrm.support.work_limit import WorkLimitError

# A time, a place in the tie-breaking order, and a good.
_Offer = tuple[fmpq, int, int]


class _Accounts:
    """A purchase empties its approvers' accounts, so ballots are grouped by when they last paid."""

    def __init__(self, task: Task, after: Market | None = None) -> None:
        self.index, self.table, self.work = task.index, task.index.table, task.work
        self.room = task.index.alpha - (size_of(after.allocation()) if after else ZERO)
        self.bought: tuple[int, ...] = ()
        self._on_sale = after.left if after else task.index.sizes
        self.steps: tuple[Step, ...] = ()
        self.last_paid: dict[fmpq, int] = {}
        # The ballots that still have the money that MES left them, which is in units of 1/unit.
        self._savers = after.solvent if after else 0
        self._savings = list(map(mul, after.budgets, task.index.counts)) if after else []
        self._unit = after.unit if after else 1
        # A good's time only moves later, so an old offer is a lower bound.
        self._offers = [
            (ZERO, task.ranks[good], good)
            for good, approvers in enumerate(self.table.approvers)
            if approvers and (after is None or after.left[good])
        ]
        heapify(self._offers)

    def earliest(self) -> list[_Offer]:
        """The goods that fit and are paid for first, in tie-breaking order."""
        found: list[_Offer] = []
        while self._offers and (not found or self._offers[0][0] == found[0][0]):
            self.work.check()
            bound, rank, good = heappop(self._offers)
            if self.index.sizes[good] > self.room or good in self.bought:
                continue
            if (time := self._time_of(good)) == bound:
                found.append((time, rank, good))
            else:
                heappush(self._offers, (time, rank, good))
        for offer in found:
            heappush(self._offers, offer)
        return found

    def after_buying(self, offer: _Offer) -> _Accounts:
        time, _, good = offer
        payers, later = self.table.approvers[good], copy.copy(self)
        later.last_paid = {then: rest for then, who in self.last_paid.items() if (rest := who & ~payers)}
        later.last_paid[time] = later.last_paid.get(time, 0) | payers
        later._savers &= ~payers
        later._offers = list(self._offers)
        later.room = self.room - self.index.sizes[good]
        later.bought += (good,)
        later.steps += (Selection(self.index.whole([good]), self.table.weigh(payers), rational(time)),)
        return later

    def allocation(self) -> Bundle:
        return self.index.whole(self.bought)

    def held(self) -> ScaledAllocation:
        """What it has bought, and what MES bought before."""
        left = (ZERO if good in self.bought else left for good, left in enumerate(self._on_sale))
        return ScaledAllocation.of(self.index, list(map(sub, self.index.sizes, left)))

    def key(self) -> Hashable:
        return frozenset(self.bought), frozenset(self.last_paid.items())

    def colouring(self) -> Colouring:
        money: list[Hashable] = [*self._savings] or [0] * len(self.index.counts)
        for then, who in self.last_paid.items():
            for ballot in positions(who):
                money[ballot] = str(then)
        return [bool(left) and good not in self.bought for good, left in enumerate(self._on_sale)], money

    def _time_of(self, good: int) -> fmpq:
        approvers, weigh = self.table.approvers[good], self.table.weigh
        saved = fmpq(sum(compress(self._savings, flags(approvers & self._savers))), self._unit)
        spent = sum((then * weigh(who & approvers) for then, who in self.last_paid.items()), ZERO)
        return (self.index.sizes[good] + spent - saved) / weigh(approvers)


def run(task: Task) -> Outcome:
    return _run_from(task, _Accounts(task))


def run_all(task: Task) -> Iterator[Outcome]:
    return _every_run_from(task, _Accounts(task))


def completed(task: Task, first: Outcome) -> Outcome:
    """Continues from the money that a run of MES left."""
    try:
        accounts = _Accounts(task, _market_after(task, first))
    except WorkLimitError:
        return replace(first, exact=False, gap=None, finished=False)
    return _joined(task, first, _run_from(task, accounts))


def every_completion(task: Task, first: Outcome) -> Iterator[Outcome]:
    for rest in _every_run_from(task, _Accounts(task, _market_after(task, first))):
        yield _joined(task, first, rest)


def _market_after(task: Task, outcome: Outcome) -> Market:
    index = task.index
    raised = 0 if outcome.budget is None else int(exact(outcome.budget) - index.share)
    market = Market(index, task.ranks, task.work, raised)
    for step in outcome.steps:
        task.work.check()
        assert isinstance(step, Purchase)
        market.buy(exact(step.price), index.goods.index(step.item.goods[0]))
    return market


def _run_from(task: Task, accounts: _Accounts) -> Outcome:
    met_tie = False
    try:
        while offers := accounts.earliest():
            met_tie |= len(offers) > 1
            accounts = accounts.after_buying(offers[0])
    except WorkLimitError:
        return unfinished(task, accounts.allocation(), list(accounts.steps))
    return Outcome(task.rule, accounts.allocation(), task.index, accounts.steps, met_tie=met_tie)


def _every_run_from(task: Task, start: _Accounts) -> Iterator[Outcome]:
    def purchases(accounts: _Accounts) -> Iterator[_Accounts]:
        offers = accounts.earliest()
        if sum((task.index.sizes[good] for _, _, good in offers), ZERO) <= accounts.room:
            payers = [accounts.table.approvers[good] for _, _, good in offers]
            offers = [offers[position] for position in worth_trying(payers)]
        return map(accounts.after_buying, offers)

    is_new = one_of_each_orbit(task, _Accounts.colouring)
    is_settled = settled_by(task, _Accounts.held)
    for accounts in final_states(start, purchases, _Accounts.key, task.work, is_new, is_settled):
        yield Outcome(task.rule, accounts.allocation(), task.index, accounts.steps)


def _joined(task: Task, first: Outcome, rest: Outcome) -> Outcome:
    resource = task.index.whole(range(len(task.index.sizes)))
    return replace(
        rest,
        allocation=resource & (first.allocation | rest.allocation),
        steps=first.steps,
        added=rest.allocation,
        budget=first.budget,
        met_tie=first.met_tie or rest.met_tie,
    )
