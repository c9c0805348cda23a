"""Priceability as a linear program with one row for each part of the resource.

A ballot's money goes to *options*: a selected atom that it approves, or KEEP. Kept money counts against every
unselected part that the ballot approves. All unselected cake is one part, against which nothing may be kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import mul, or_

from flint import fmpq

from ejrm.engines.index import Index
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ZERO
from ejrm.support.bitsets import positions

KEEP = -1
# One option for each ballot, which takes all its money.
Plan = tuple[int, ...]


@dataclass(frozen=True)
class Spending:
    """The budget, and how one agent of each ballot divides it between options."""

    budget: fmpq
    money: Sequence[dict[int, fmpq]]


class PaymentProgram:
    """The first `selected_rows` rows must receive exactly their `limits`, and the others at most that."""

    def __init__(self, index: Index, allocation: Bundle) -> None:
        self.index = index
        amounts, approvers = index.amounts(allocation), index.table.approvers
        selected = [atom for atom, amount in enumerate(amounts) if amount]
        wanted = [atom for atom, size in enumerate(index.sizes) if amounts[atom] < size and approvers[atom]]
        goods = [atom for atom in wanted if index.is_good(atom)]
        self.selected_rows = len(selected)
        self.atoms = [[atom] for atom in selected + goods]
        self.limits = [amounts[atom] for atom in selected] + [index.sizes[atom] for atom in goods]
        if cells := wanted[len(goods) :]:
            self.atoms.append(cells)
            self.limits.append(ZERO)
        self.approvers = [reduce(or_, map(approvers.__getitem__, atoms)) for atoms in self.atoms]
        self._allocation = allocation

    def part(self, rows: Sequence[int]) -> Bundle:
        """What some selected rows stand for, or some unselected ones."""
        whole = self.index.whole(atom for row in rows for atom in self.atoms[row])
        return (
            whole - self._allocation if rows and rows[0] >= self.selected_rows else whole & self._allocation
        )

    @cached_property
    def approved_selected(self) -> list[list[int]]:
        """For each ballot, the selected rows that it approves."""
        return self._by_ballot(range(self.selected_rows))

    @cached_property
    def approved_unselected(self) -> list[list[int]]:
        """For each ballot, the unselected rows that it approves."""
        return self._by_ballot(range(self.selected_rows, len(self.limits)))

    def _by_ballot(self, rows: range) -> list[list[int]]:
        listed: list[list[int]] = [[] for _ in self.index.counts]
        for row in rows:
            for ballot in positions(self.approvers[row]):
                listed[ballot].append(row)
        return listed

    def rows_of(self, ballot: int, option: int) -> Sequence[int]:
        return self.approved_unselected[ballot] if option == KEEP else (option,)

    def column(self, plan: Plan) -> list[int]:
        """What each row receives if every agent has one unit of money."""
        column = [0] * len(self.limits)
        for ballot, (option, count) in enumerate(zip(plan, self.index.counts, strict=True)):
            for row in self.rows_of(ballot, option):
                column[row] += count
        return column

    def allows(self, spending: Spending) -> bool:
        room = list(self.limits)
        for ballot, (money, count) in enumerate(zip(spending.money, self.index.counts, strict=True)):
            for option, amount in money.items():
                if amount < 0:
                    return False
                for row in self.rows_of(ballot, option):
                    room[row] -= count * amount
        return (
            spending.budget >= self.index.share
            and not any(room[: self.selected_rows])
            and min(room, default=0) >= 0
        )

    def least_weight_plan(self, weights: Sequence[int]) -> tuple[Plan, int]:
        """The plan whose column weighs least, and that weight."""
        plan, total, weight = [], 0, weights.__getitem__
        for count, payable, unselected in zip(
            self.index.counts, self.approved_selected, self.approved_unselected, strict=True
        ):
            option, least = KEEP, sum(map(weight, unselected))
            for row in payable:
                if weights[row] < least:
                    option, least = row, weights[row]
            plan.append(option)
            total += count * least
        return tuple(plan), total

    def capacity(self, weights: Sequence[int]) -> fmpq:
        return sum(map(mul, self.limits, weights), ZERO)

    def refuted_by(self, weights: Sequence[int], least: int | None = None) -> bool:
        """Whether all budgets together weigh more than the rows can take, however large they are."""
        least = self.least_weight_plan(weights)[1] if least is None else least
        signed = least >= 0 and min(weights[self.selected_rows :], default=0) >= 0
        return signed and self.index.share * least > self.capacity(weights)
