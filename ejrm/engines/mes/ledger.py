"""Exact money in a run of MES, worked out from the purchases instead of kept for each ballot."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ejrm.support.bitsets import MaskWeight


@dataclass(frozen=True)
class Ledger:
    """It answers only for ballots with money left, as those have always paid in full."""

    start: fmpq
    # For each purchase, the ballots that paid in full and kept some money, and what each paid.
    charges: tuple[tuple[int, fmpq], ...] = ()

    def after(self, payers: int, payment: fmpq) -> Ledger:
        return Ledger(self.start, (*self.charges, (payers, payment)))

    def total(self, ballots: int, weigh: MaskWeight) -> fmpq:
        money = self.start * weigh(ballots)
        for payers, payment in self.charges:
            if both := ballots & payers:
                money -= payment * weigh(both)
        return money

    def budgets(self, ballots: int) -> Iterator[tuple[int, fmpq]]:
        """The ballots in groups that made the same purchases, each with the budget of one agent."""
        stack = [(ballots, self.start, 0)] if ballots else []
        while stack:
            group, budget, settled = stack.pop()
            for number, (payers, payment) in enumerate(self.charges[settled:], settled + 1):
                if both := group & payers:
                    if both != group:
                        stack.append((group ^ both, budget, number))
                    group, budget = both, budget - payment
            yield group, budget
