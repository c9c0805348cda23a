"""What a Pareto improvement must meet, and the choices that this forces."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from flint import fmpq

from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

Amounts = dict[int, fmpq]
Needs = dict[tuple[int, ...], fmpq]


@dataclass(frozen=True)
class ImprovementProblem:
    """Choose amounts of the `open` atoms, within `room`, so that each set of atoms in `needs` gets its need.

    If nobody loses, somebody gains exactly when the ballots' total utility rises. So the amounts, times their
    `weights`, must also add up to more than `to_beat`. The atoms in `taken` are already accounted for.
    """

    sizes: Sequence[fmpq]
    goods: int
    weights: Mapping[int, int]
    open: tuple[int, ...]
    taken: Amounts
    needs: Needs
    room: fmpq
    to_beat: fmpq

    @classmethod
    def of(cls, index: Index, allocation: ScaledAllocation, work: WorkLimit) -> ImprovementProblem:
        goods, needs, to_beat = len(index.goods), {}, ZERO
        weights: Counter[int] = Counter()
        for ballot, atoms in enumerate(index.ballot_goods):
            work.check()
            if index.ballot_cuts:
                cuts = index.ballot_cuts[ballot]
                for start, end in zip(cuts[::2], cuts[1::2], strict=True):
                    atoms += tuple(range(goods + start, goods + end))
            weights.update(atoms)
            to_beat += (utility := allocation.utility(ballot))
            if utility > 0:
                needs[atoms] = utility
        return cls(index.sizes, goods, weights, tuple(sorted(weights)), {}, needs, index.alpha, to_beat)

    @property
    def open_goods(self) -> list[int]:
        return [atom for atom in self.open if atom < self.goods]

    @property
    def has_cake(self) -> bool:
        return any(atom >= self.goods for atom in self.open)

    def size(self, atoms: Iterable[int]) -> fmpq:
        return sum(map(self.sizes.__getitem__, atoms), ZERO)

    def welfare(self, amounts: Amounts) -> fmpq:
        return sum((self.weights[atom] * amount for atom, amount in amounts.items()), ZERO)

    def whole(self, atoms: Iterable[int]) -> Amounts:
        return {atom: self.sizes[atom] for atom in atoms}

    def step(self, atoms: Iterable[int]) -> fmpq:
        """The size of any of these goods together is a multiple of this."""
        return reduce(fmpq.gcd, map(self.sizes.__getitem__, atoms), ZERO)

    def met_by(self, amounts: Amounts) -> bool:
        return (
            sum(amounts.values(), ZERO) <= self.room
            and self.welfare(amounts) > self.to_beat
            and all(
                sum((amounts[atom] for atom in atoms if atom in amounts), ZERO) >= need
                for atoms, need in self.needs.items()
            )
        )

    def after(self, take: Collection[int] = (), drop: Collection[int] = ()) -> ImprovementProblem:
        """What is left once these atoms are taken whole, and those are ruled out."""
        taken, closed = self.whole(take), {*take, *drop}
        needs: Needs = {}
        for atoms, need in self.needs.items():
            if not closed.isdisjoint(atoms):
                for atom in atoms:
                    if atom in taken:
                        need = need - taken[atom]
                if need <= 0:
                    continue
                atoms = tuple([atom for atom in atoms if atom not in closed])
            if atoms not in needs or need > needs[atoms]:
                needs[atoms] = need
        return replace(
            self,
            open=tuple(atom for atom in self.open if atom not in closed),
            taken=self.taken | taken,
            needs=needs,
            room=self.room - self.size(take),
            to_beat=self.to_beat - self.welfare(taken),
        )

    def propagated(self, work: WorkLimit) -> ImprovementProblem | None:
        """The same problem with every forced choice made, or None if that shows it infeasible.

        In the result, all open atoms together meet every constraint but the room.
        """
        left = self
        while left.room >= 0 and left.welfare(left.whole(left.open)) > left.to_beat:
            take: set[int] = set()
            for atoms, need in left.needs.items():
                work.check()
                spare = left.size(atoms) - need
                if spare < 0 or need > left.room:
                    return None
                take.update([a for a in atoms if left.sizes[a] > spare and (a < left.goods or not spare)])
            drop = [a for a in left.open if left.sizes[a] > left.room and (a < left.goods or not left.room)]
            if not take.isdisjoint(drop):
                return None
            if not (take or drop):
                return left
            left = left.after(take, drop)
        return None
