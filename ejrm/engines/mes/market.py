"""The money and the remaining resource in a run of Generalized MES."""

from __future__ import annotations

import copy
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from heapq import heapify, heappop, heappush, heapreplace
from itertools import compress, repeat
from operator import neg

from flint import fmpq
from sympy import Rational

from ejrm.definitions.steps import Purchase
from ejrm.engines.index import Index
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import ZERO, rational, scaled
from ejrm.support.bitsets import mask_of, positions
from ejrm.support.work_limit import WorkLimit


class Market:
    """Budgets are integers over one denominator, `unit`, which grows by what each payment needs."""

    def __init__(self, index: Index, ranks: list[int], work: WorkLimit, raised: int = 0) -> None:
        """Each agent starts with alpha / n + `raised`."""
        self.index = index
        self.table = table = index.table
        self.work = work
        self.solvent = table.everyone
        self.left = list(index.sizes)
        # Prices only rise, so an old offer is a lower bound and is re-priced only when it comes first.
        self._offers = [(ZERO, ranks[atom], atom) for atom, who in enumerate(table.approvers) if who]
        heapify(self._offers)
        # The atoms whose offer is their price.
        self._fresh: set[int] = set()
        self.unit = table.unit
        self.spent = ZERO
        self.budgets = [table.share + raised * table.unit] * len(index.ballots)
        self._payers: dict[int, list[int]] = {}
        self._repeated = bisect_left(index.counts, -1, key=neg)

    def allocation(self) -> Bundle:
        return self.index.bundle(enumerate(size - left for size, left in zip(self.index.sizes, self.left)))

    def cheapest(self) -> tuple[fmpq, int] | None:
        """The lowest price and the first atom at that price, or None when nothing is affordable."""
        while self._offers:
            self.work.check()
            offer, rank, atom = self._offers[0]
            if atom in self._fresh:
                return offer, atom
            payers = self.table.weigh(self.table.approvers[atom] & self.solvent) if self.left[atom] else 0
            price = fmpq(1, payers) if payers else None
            if price is not None and not self.index.is_good(atom):
                self._fresh.add(atom)
            elif price is not None and price <= offer:
                price = self._better_offer(atom, offer)
            if price is None:
                heappop(self._offers)
            else:
                heapreplace(self._offers, (price, rank, atom))
        return None

    def has_tie(self) -> bool:
        """After `cheapest`. An old offer is a lower bound, so most steps need no more pricing."""
        price = self._offers[0][0]
        return any(offer[0] == price for offer in self._offers[1:3]) and len(self.tied()) > 1

    def tied(self) -> list[tuple[fmpq, int]]:
        """Every atom at the lowest price, in tie-breaking order."""
        found: list[tuple[fmpq, int, int]] = []
        while (best := self.cheapest()) and (not found or best[0] == found[0][0]):
            found.append(heappop(self._offers))
        for offer in found:
            heappush(self._offers, offer)
        return [(price, atom) for price, _, atom in found]

    def fork(self) -> Market:
        other = copy.copy(self)
        other.budgets, other.left, other._offers = list(self.budgets), list(self.left), list(self._offers)
        other._fresh, other._payers = set(self._fresh), dict(self._payers)
        return other

    def buy(self, price: fmpq, atom: int) -> Purchase:
        self._fresh.clear()
        before = self.left[atom]
        purchase = self._buy_good(price, atom) if self.index.is_good(atom) else self._buy_cake(price, atom)
        self.spent += before - self.left[atom]
        return purchase

    def _payers_of(self, atom: int) -> list[int]:
        known = self._payers.get(atom)
        if known is None:
            payers = positions(self.table.approvers[atom] & self.solvent)
        else:
            payers = list(compress(known, map(self.budgets.__getitem__, known)))
        self._payers[atom] = payers
        return payers

    def _better_offer(self, good: int, offer: fmpq) -> fmpq | None:
        """The price, or None if it is unaffordable. The poorest pay all they have, and the others split the rest."""
        self._fresh.add(good)
        payers, budgets, counts = self._payers_of(good), self.budgets, self.index.counts
        copies = Counter(map(budgets.__getitem__, payers))
        for ballot in payers[: bisect_left(payers, self._repeated)]:
            copies[budgets[ballot]] += counts[ballot] - 1
        cost = scaled(self.index.sizes[good], self.unit)
        owed, sharing = cost, copies.total()
        for budget in sorted(copies):
            if budget * sharing >= owed:
                return fmpq(owed, sharing * cost)
            owed -= budget * copies[budget]
            sharing -= copies[budget]
        return None

    def _buy_good(self, price: fmpq, atom: int) -> Purchase:
        payers = self._payers_of(atom)
        payment = self._measure(price * self.index.sizes[atom])
        paid = [min(budget, payment) for budget in map(self.budgets.__getitem__, payers)]
        self._charge(payers, paid)
        self.left[atom] = ZERO
        payments = partial(_payments, self.index, payers, paid, self.unit)
        item = make_bundle((self.index.goods[atom],), (), self.index.good_sizes)
        return Purchase(item, rational(price), FrozenMap(payments))

    def _buy_cake(self, price: fmpq, atom: int) -> Purchase:
        """Buy from the cell's left end until the cell, or a payer's money, runs out."""
        index, payers, who = self.index, self._payers_of(atom), self.table.approvers[atom] & self.solvent
        poorest = fmpq(min(map(self.budgets.__getitem__, payers)), self.unit)
        length = min(self.left[atom], poorest / price)
        start = index.cell(atom)[1] - self.left[atom]
        payment = self._measure(length * price)
        self._charge(payers, repeat(payment))
        self.left[atom] -= length
        unit = self.unit
        payments = FrozenMap(lambda: _payments(index, positions(who), repeat(payment), unit))
        item = make_bundle((), ((start, start + length),), index.good_sizes)
        return Purchase(item, rational(price), payments)

    def _measure(self, amount: fmpq) -> int:
        """An amount of money as an integer, refining the unit if need be."""
        factor = int((amount * self.unit).q)
        if factor > 1:
            self.unit *= factor
            self.budgets = [budget * factor for budget in self.budgets]
        return scaled(amount, self.unit)

    def _charge(self, payers: list[int], paid: Iterable[int]) -> None:
        budgets, exhausted = self.budgets, []
        for ballot, payment in zip(payers, paid):
            budgets[ballot] = left = budgets[ballot] - payment
            if not left:
                exhausted.append(ballot)
        self.solvent &= ~mask_of(exhausted, len(budgets))


def _payments(index: Index, payers: list[int], paid: Iterable[int], unit: int) -> dict[str, Rational]:
    def by_name() -> Iterator[tuple[str, Rational]]:
        amounts: dict[int, Rational] = {}
        for ballot, payment in zip(payers, paid):
            if payment not in amounts:
                amounts[payment] = rational(fmpq(payment, unit))
            yield from ((agent.name, amounts[payment]) for agent in index.entries[ballot])

    return dict(sorted(by_name(), key=lambda pair: index.entry_numbers[pair[0]]))
