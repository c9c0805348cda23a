"""The atom index that every rule and axiom works on.

An atom is a good or a cell of cake between two neighbouring endpoints, so that each agent approves all of
it or none. Atoms are numbered: the goods as listed, then the cells from the left. Agents with equal
approvals are merged into one ballot with a count.
"""

from __future__ import annotations

import copy
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from operator import xor

from flint import fmpq, fmpz

from ejrm.model import limits
from ejrm.model.agent import Agent, ballot_counts
from ejrm.model.bundle import Bundle, Sizes, make_bundle, piece_of
from ejrm.model.cake import Interval, merged
from ejrm.model.errors import InputError
from ejrm.model.instance import Instance, check_is_instance
from ejrm.model.numbers import ONE, ZERO, exact, scaled
from ejrm.support.bitsets import MaskWeight, transpose
from ejrm.support.global_state import without_collection


@dataclass(frozen=True)
class Table:
    """Who approves which atom, for some order of the ballots. Sizes are integers, in units of 1/unit."""

    order: Sequence[int]
    approvers: list[int]
    weigh: MaskWeight
    goods: int
    sizes: list[int]
    unit: int
    share: int
    # Whether some good's size is not 1.
    sized: bool

    @property
    def everyone(self) -> int:
        return (1 << len(self.order)) - 1


class Index:
    @without_collection()
    def __init__(
        self,
        goods: Mapping[str, int],
        cake: fmpq,
        agents: Sequence[Agent],
        alpha: fmpq,
        sizes: Sizes | None = None,
    ) -> None:
        self.goods = tuple(goods)
        self.agents = agents
        self.alpha = alpha
        # Large counts first: that keeps the extra layers of a MaskWeight short.
        counted = ballot_counts(agents).most_common()
        self.ballots = [ballot for ballot, _ in counted]
        self.counts = [copies for _, copies in counted]
        self.n = sum(self.counts)
        self.share = alpha / self.n
        self._good_numbers = goods
        self.ballot_goods = [tuple(map(goods.__getitem__, ballot.goods)) for ballot in self.ballots]
        self.cuts, self.ballot_cuts = self._cut(cake)
        self.good_sizes = sizes
        self.sizes = [(sizes or {}).get(good, ONE) for good in goods]
        self.sizes += [end - start for start, end in pairwise(self.cuts)]

    def with_share(self, share: fmpq) -> Index:
        """The same ballots under another quota."""
        other = copy.copy(self)
        vars(other).pop("unit", None)
        vars(other).pop("table", None)
        other.share = share
        return other

    @cached_property
    def unit(self) -> int:
        return self.unit_for([self.share, *self.cuts, *(self.good_sizes or {}).values()])

    def unit_for(self, values: Iterable[fmpq], *denominators: int) -> int:
        """A common denominator, unless it is too long to write a number for each atom and ballot in."""
        return common_unit(
            [*denominators, *(value.q for value in values)], len(self.sizes) + len(self.ballots)
        )

    def _cut(self, cake: fmpq) -> tuple[list[fmpq], list[list[int]]]:
        """All endpoints in order, and for each ballot the numbers of its own: start, end, start, ..."""
        if not cake:
            return [ZERO], []
        ends = [[(end.p, end.q) for interval in piece_of(b) for end in interval] for b in self.ballots]
        distinct = {(ZERO.p, ZERO.q), (cake.p, cake.q)}.union(*ends)
        cuts = sorted(fmpq(*end) for end in distinct)
        numbers = {(cut.p, cut.q): number for number, cut in enumerate(cuts)}
        return cuts, [[numbers[end] for end in own] for own in ends]

    @cached_property
    def table(self) -> Table:
        return self.table_for(range(len(self.ballots)), self.unit)

    def table_for(self, order: Sequence[int], unit: int) -> Table:
        """A table whose bit i is ballot `order[i]`. `unit` must be a multiple of the index's own."""
        approvers = transpose([self.ballot_goods[ballot] for ballot in order], len(self.goods))
        if self.ballot_cuts:
            switches = transpose([self.ballot_cuts[ballot] for ballot in order], len(self.cuts))
            approvers += accumulate(switches[:-1], xor)
        weigh = MaskWeight([self.counts[ballot] for ballot in order])
        sizes = [scaled(size, unit) for size in self.sizes]
        return Table(
            order,
            approvers,
            weigh,
            len(self.goods),
            sizes,
            unit,
            scaled(self.share, unit),
            bool(self.good_sizes),
        )

    def is_good(self, atom: int) -> bool:
        return atom < len(self.goods)

    def cell(self, atom: int) -> Interval:
        number = atom - len(self.goods)
        return self.cuts[number], self.cuts[number + 1]

    def amounts(self, bundle: Bundle) -> list[fmpq]:
        """How much of each atom a bundle holds."""
        amounts = [ZERO] * len(self.sizes)
        for good in bundle.goods:
            atom = self._good_numbers[good]
            amounts[atom] = self.sizes[atom]
        for start, end in piece_of(bundle):
            number = bisect_right(self.cuts, start) - 1
            while self.cuts[number] < end:
                overlap = min(end, self.cuts[number + 1]) - max(start, self.cuts[number])
                amounts[len(self.goods) + number] += overlap
                number += 1
        return amounts

    def bundle(self, amounts: Iterable[tuple[int, fmpq]]) -> Bundle:
        """The bundle with these amounts of these atoms, each cell taken from its left end."""
        taken = sorted((atom, amount) for atom, amount in amounts if amount)
        starts = [(self.cell(atom)[0], amount) for atom, amount in taken if not self.is_good(atom)]
        goods = tuple(self.goods[atom] for atom, _ in taken if self.is_good(atom))
        return make_bundle(
            goods, merged((start, start + amount) for start, amount in starts), self.good_sizes
        )

    def whole(self, atoms: Iterable[int]) -> Bundle:
        return self.bundle((atom, self.sizes[atom]) for atom in atoms)

    def group(self, copies: Iterable[tuple[int, int]]) -> dict[str, int]:
        """Name so many copies of each ballot by agent entry, in the instance's order."""
        taken = {}
        for ballot, wanted in copies:
            for agent in self.entries[ballot]:
                if wanted <= 0:
                    break
                taken[agent.name] = min(wanted, agent.count)
                wanted -= agent.count
        return {name: taken[name] for name in sorted(taken, key=self.entry_numbers.__getitem__)}

    @cached_property
    def entries(self) -> list[list[Agent]]:
        """Each ballot's agent entries."""
        groups: dict[Bundle, list[Agent]] = {ballot: [] for ballot in self.ballots}
        for agent in self.agents:
            groups[agent.approves].append(agent)
        return list(groups.values())

    @cached_property
    def entry_numbers(self) -> dict[str, int]:
        return {agent.name: number for number, agent in enumerate(self.agents)}

    @cached_property
    def ballot_numbers(self) -> dict[str, int]:
        """Each agent entry's ballot, in the instance's order."""
        numbers = {agent.name: number for number, group in enumerate(self.entries) for agent in group}
        return {agent.name: numbers[agent.name] for agent in self.agents}


def index_of(instance: Instance) -> Index:
    """The instance's atom index, built on first use and kept with it."""
    check_is_instance(instance)
    if (index := vars(instance).get("_index")) is None:
        parts = (
            instance._positions,
            exact(instance.cake),
            instance.agents,
            exact(instance.alpha),
            instance._sizes,
        )
        index = vars(instance)["_index"] = Index(*parts)
    return index


def common_unit(denominators: Iterable[int | fmpz], numbers: int) -> int:
    """The least common multiple, in which so many numbers are about to be written out."""
    most_bits = limits.SCALED_BITS // max(1, numbers)
    level = [fmpz(denominator) for denominator in {1, *map(int, denominators)}]
    # Pairing keeps the operands balanced, and so the time near linear.
    while max(part.bit_length() for part in level) <= most_bits:
        if len(level) == 1:
            return int(level[0])
        paired = [one.lcm(other) for one, other in zip(level[::2], level[1::2])]
        level = paired + level[2 * len(paired) :]
    raise InputError(
        f"the fractions have a common denominator of more than {most_bits:,} bits, the limit for {numbers:,} "
        "goods, cells and distinct ballots; round endpoints, weights, alpha and t to a common grid, such as "
        "six decimals"
    )
