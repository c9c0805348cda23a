"""An instance as an approval matrix: a row for each ballot, with a bit for each good and each cell of cake."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, compress, pairwise

from flint import fmpq

from ejrm.engines.index import index_of
from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.cake import merged
from ejrm.model.errors import InputError, unknown
from ejrm.model.instance import Instance
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.bitsets import mask_of

KINDS = ("goods", "cake", "mixed")
SIZED_KINDS = ("goods", "mixed")
HALF = fmpq(1, 2)


def check_kind(kind: str | None, sized: bool = False) -> str | None:
    if kind is not None and str(kind).lower() not in KINDS:
        raise unknown("kind", kind, KINDS)
    if sized and kind and kind.lower() == "cake":
        raise InputError("only goods have sizes, so sized instances are of the kind goods or mixed, not cake")
    return kind and kind.lower()


@dataclass(frozen=True)
class ApprovalMatrix:
    goods: int
    lengths: tuple[fmpq, ...]
    # (atoms as bits, count); the goods are the low bits.
    ballots: tuple[tuple[int, int], ...]
    alpha: fmpq
    # For an allocation that is part of the case: the selected fraction of each atom.
    selected: tuple[fmpq, ...] | None = None
    # The goods' sizes in a sized matrix, which is valid only while one of them is not 1.
    costs: tuple[fmpq, ...] | None = None

    @classmethod
    def of(cls, instance: Instance) -> ApprovalMatrix:
        """The same instance up to names. Each cell's selected part moves to its left end."""
        index = index_of(instance)
        goods, atoms = len(index.goods), len(index.sizes)
        rows = [mask_of(compress(range(atoms), index.amounts(ballot)), atoms) for ballot in index.ballots]
        selected: tuple[fmpq, ...] | None = None
        if instance.allocation is not None:
            selected = tuple(
                held / size for held, size in zip(index.amounts(instance.allocation), index.sizes)
            )
        lengths, costs = tuple(index.sizes[goods:]), tuple(index.sizes[:goods]) if instance.sized else None
        return cls(goods, lengths, tuple(zip(rows, index.counts)), index.alpha, selected, costs)

    @property
    def kind(self) -> str:
        return "mixed" if self.goods and self.lengths else "goods" if self.goods else "cake"

    @property
    def sizes(self) -> tuple[fmpq, ...]:
        return (self.costs or (ONE,) * self.goods) + self.lengths

    @property
    def n(self) -> int:
        return sum(count for _, count in self.ballots)

    def is_valid(self, kind: str | None) -> bool:
        if kind not in (None, self.kind) or not self.ballots or min(self.sizes, default=ZERO) <= 0:
            return False
        chosen = sum((size * part for size, part in zip(self.sizes, self.selected or ())), ZERO)
        if self.costs is not None:
            return self.alpha > 0 and chosen <= self.alpha and any(cost != 1 for cost in self.costs)
        return 0 < self.alpha <= sum(self.sizes, ZERO) and chosen <= self.alpha

    def instance(self) -> Instance:
        agents = [
            make_agent("", self._bundle([fmpq(atoms >> atom & 1) for atom in range(len(self.sizes))]), count)
            for atoms, count in self.ballots
        ]
        allocation = None if self.selected is None else self._bundle(self.selected)
        cake = sum(self.lengths, ZERO)
        sizes = {f"g{number}": cost for number, cost in enumerate(self.costs or (), 1)}
        return Instance(
            alpha=self.alpha, goods=self.goods, sizes=sizes, cake=cake, agents=agents, allocation=allocation
        )

    def _bundle(self, parts: Sequence[fmpq]) -> Bundle:
        goods = tuple(f"g{good + 1}" for good in range(self.goods) if parts[good])
        cells = zip(pairwise(accumulate(self.lengths, initial=ZERO)), parts[self.goods :])
        return make_bundle(
            goods, merged((start, start + part * (end - start)) for (start, end), part in cells if part)
        )

    def without_atom(self, atom: int) -> ApprovalMatrix:
        low = (1 << atom) - 1
        ballots = tuple((atoms & low | atoms >> 1 & ~low, count) for atoms, count in self.ballots)
        selected = self.selected and self.selected[:atom] + self.selected[atom + 1 :]
        lengths = tuple(length for cell, length in enumerate(self.lengths, self.goods) if cell != atom)
        costs = self.costs and self.costs[:atom] + self.costs[atom + 1 :]
        return ApprovalMatrix(self.goods - (atom < self.goods), lengths, ballots, self.alpha, selected, costs)

    def with_unapproved_good(self) -> ApprovalMatrix:
        """One more good, listed last, that nobody approves."""
        low = (1 << self.goods) - 1
        ballots = tuple((atoms & low | (atoms & ~low) << 1, count) for atoms, count in self.ballots)
        selected = self.selected and (*self.selected[: self.goods], ZERO, *self.selected[self.goods :])
        costs = None if self.costs is None else (*self.costs, ONE)
        return ApprovalMatrix(self.goods + 1, self.lengths, ballots, self.alpha, selected, costs)

    def with_ballot(self, position: int, atoms: int, count: int) -> ApprovalMatrix:
        """Replace, add (at the end) or, with a count of zero, remove a ballot."""
        middle = ((atoms, count),) if count else ()
        return replace(self, ballots=self.ballots[:position] + middle + self.ballots[position + 1 :])

    def with_length(self, cell: int, length: fmpq) -> ApprovalMatrix:
        return replace(self, lengths=(*self.lengths[:cell], length, *self.lengths[cell + 1 :]))

    def with_cost(self, good: int, cost: fmpq) -> ApprovalMatrix:
        costs = self.sizes[: self.goods]
        return replace(self, costs=(*costs[:good], cost, *costs[good + 1 :]))

    def scaled(self, factor: fmpq) -> ApprovalMatrix:
        """The same election in another currency."""
        sizes = tuple(size * factor for size in self.sizes)
        return replace(
            self, costs=sizes[: self.goods], lengths=sizes[self.goods :], alpha=self.alpha * factor
        )

    def with_selected(self, atom: int, part: fmpq) -> ApprovalMatrix:
        selected = self.selected or ()
        return replace(self, selected=(*selected[:atom], part, *selected[atom + 1 :]))
