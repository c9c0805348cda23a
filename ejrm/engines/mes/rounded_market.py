"""MES on many ballots and no cake: rounded budgets bound the prices, and the ledger gives the lowest exactly.

Money is rounded to whole units, so that numpy can add it up without error. Payments are rounded down, so a
rounded budget is never too low, and is too high by at most a unit for each purchase. The size of a unit changes only
how often the ledger is asked.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray
from sympy import Rational

from ejrm.definitions.steps import Purchase
from ejrm.engines.index import Index
from ejrm.engines.mes.ledger import Ledger
from ejrm.engines.mes.market import Market
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import make_bundle
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import ZERO, rational
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit


class Voters:
    """The ballots as arrays, which all runs on one index can share."""

    def __init__(self, index: Index) -> None:
        self.index = index
        # No sum exceeds all the money there is. Where that could overflow, numpy holds Python's integers.
        self.counts = np.array(
            index.counts, np.int64 if index.n * THRESHOLDS.mes_rounding_parts < 2**63 else object
        )
        self._known: dict[int, tuple[NDArray[np.intp], NDArray[Any]]] = {}

    def approving(self, good: int) -> tuple[NDArray[np.intp], NDArray[Any]]:
        """The ballots, and their counts."""
        if good not in self._known:
            packed = self.index.table.approvers[good].to_bytes(len(self.counts) // 8 + 1, "little")
            flags = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
            ballots = np.flatnonzero(flags.view(bool))
            self._known[good] = ballots, self.counts[ballots]
        return self._known[good]


class RoundedMarket(Market):
    """Prices and sells goods from the rounded budgets and the ledger, and leaves `budgets` as they started.

    A good's cap is the most that an agent pays for it: its price times its size.
    """

    def __init__(self, voters: Voters, ranks: list[int], work: WorkLimit, raised: int = 0) -> None:
        super().__init__(voters.index, ranks, work, raised)
        self._voters = voters
        self._ledger = Ledger(self.index.share + raised)
        self._rounding_unit = self._ledger.start / THRESHOLDS.mes_rounding_parts
        self._costs = [size / self._rounding_unit for size in self.index.sizes]
        self._rounded = np.full_like(voters.counts, THRESHOLDS.mes_rounding_parts)

    def _buy_good(self, price: fmpq, atom: int) -> Purchase:
        index, cap = self.index, price * self.index.sizes[atom]
        payers = self.table.approvers[atom] & self.solvent
        poor = self._with_at_most(cap, payers)
        payments = partial(_payments, index, self._ledger, poor, payers ^ poor, cap)
        ballots, _ = self._voters.approving(atom)
        self._rounded[ballots] = np.maximum(
            self._rounded[ballots] - _rounded_down(cap / self._rounding_unit), 0
        )
        self._ledger = self._ledger.after(payers ^ poor, cap)
        self.solvent ^= poor
        self.left[atom] = ZERO
        item = make_bundle((index.goods[atom],), (), index.good_sizes)
        return Purchase(item, rational(price), FrozenMap(payments))

    def _better_offer(self, good: int, offer: fmpq) -> fmpq | None:
        """A higher lower bound, by a step of Newton's method. What a cap collects is concave, so none goes too far."""
        ballots, counts = self._voters.approving(good)
        budgets, cost = self._rounded[ballots], self._costs[good]
        cap = _rounded_down(offer * cost)
        owed = int(cost.floor()) - int(counts.dot(np.minimum(budgets, cap)))
        if owed > 0:
            if not (sharing := int(counts.dot(budgets > cap))):
                return None
            if owed >= sharing:
                return (cap + owed // sharing) / cost
        self._fresh.add(good)
        return self._exact_price(good, offer)

    def _exact_price(self, good: int, offer: fmpq) -> fmpq | None:
        """The same steps on the exact budgets, until no more payers run out of money."""
        payers, size, weigh = self.table.approvers[good] & self.solvent, self.left[good], self.table.weigh
        cap, before = offer * size, None
        while (poor := self._with_at_most(cap, payers)) != before:
            owed = size - self._ledger.total(poor, weigh)
            if poor == payers:
                return None if owed > 0 else cap / size
            cap, before = owed / weigh(payers ^ poor), poor
        return cap / size

    def _with_at_most(self, money: fmpq, payers: int) -> int:
        """The payers whose exact budget is at most this."""
        units = _rounded_down(money / self._rounding_unit)
        found = payers & _mask(self._rounded <= units)
        close = payers & _mask(self._rounded <= units + len(self._ledger.charges)) & ~found
        return found + sum(group for group, budget in self._ledger.budgets(close) if budget <= money)


def _rounded_down(amount: fmpq) -> int:
    """Rounded down, and to no more than anybody has."""
    return min(int(amount.floor()), THRESHOLDS.mes_rounding_parts)


def _mask(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _payments(index: Index, ledger: Ledger, poor: int, others: int, cap: fmpq) -> dict[str, Rational]:
    paid = dict.fromkeys(positions(others), rational(cap))
    for group, budget in ledger.budgets(poor):
        paid |= dict.fromkeys(positions(group), rational(budget))
    return {name: paid[ballot] for name, ballot in index.ballot_numbers.items() if ballot in paid}
