"""Finding a group whose demand is not met."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial, reduce
from operator import or_
from pkgutil import resolve_name

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.demands import Claim, Demand, Shared, any_size, exact_size, one_good, whole_size
from ejrm.engines.cohesive.exact_size import exact_claim, first_part
from ejrm.engines.cohesive.polynomial import groups_that_afford_an_item, least_pooled_claim
from ejrm.engines.cohesive.search import Node, closed_bundles
from ejrm.engines.cohesive.shortcuts import Shortcuts
from ejrm.engines.cohesive.subset_sum import first_subset, largest_sum
from ejrm.engines.cohesive.sweep import Effort, TooWideError
from ejrm.engines.cohesive.swept_groups import heaviest_groups
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import exact
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Violation:
    """`atoms` are all that the ballots share, and `bundle` the part that the claim of t is about."""

    demand: Demand | None
    ballots: list[int]
    atoms: list[int]
    t: fmpq
    bundle: Bundle


@dataclass(frozen=True)
class CohesiveSearch:
    """An engine that an axiom's record can name. It reads the record's `beta` and `pooled`."""

    claim: Claim
    strict: bool = False
    # Whether a group with unselected common cake is also owed its whole claim.
    with_cake: bool = False
    # "any" unselected good of the common bundle, or "one", its largest.
    up_to: str | None = None

    def demands(self, axiom: Axiom) -> tuple[Demand, ...]:
        # Only u > t can fail for a group whose common bundle is selected in full.
        shared = Shared.ANYTHING if self.strict and not axiom.beta else Shared.UNSELECTED
        first = Demand(self.claim, exact(axiom.beta), self.strict, shared)
        return (first, Demand(self.claim, shared=Shared.UNSELECTED_CAKE)) if self.with_cake else (first,)

    def __call__(self, by_utility: UtilityOrder, axiom: Axiom, work: WorkLimit) -> Violation | None:
        for demand in self.demands(axiom):
            search = _DemandSearch(by_utility, demand, work)
            if violation := search.run_up_to(self.up_to) if self.up_to else search.run(axiom.pooled):
                return violation
        return None


ANY_SIZE = CohesiveSearch(any_size)
ANY_SIZE_STRICT = CohesiveSearch(any_size, strict=True)
STRICT_WITH_CAKE = CohesiveSearch(any_size, strict=True, with_cake=True)
EXACT_SIZE = CohesiveSearch(exact_size)
WHOLE_SIZE = CohesiveSearch(whole_size)
ONE_GOOD = CohesiveSearch(one_good)
UP_TO_ANY = CohesiveSearch(exact_size, up_to="any")
UP_TO_ONE = CohesiveSearch(exact_size, up_to="one")


def find_violation(by_utility: UtilityOrder, axiom: Axiom, work: WorkLimit) -> Violation | None:
    """By the engine that the axiom's record names."""
    assert axiom.engine
    violation: Violation | None = resolve_name(axiom.engine)(by_utility, axiom, work)
    return violation


def demands_of(axiom: Axiom) -> tuple[Demand, ...]:
    """There are none unless its engine is a `CohesiveSearch`."""
    engine = axiom.engine and resolve_name(axiom.engine)
    return engine.demands(axiom) if isinstance(engine, CohesiveSearch) else ()


def one_item_violation(by_utility: UtilityOrder, axiom: Axiom, work: WorkLimit) -> Violation | None:
    table, found = by_utility.table, groups_that_afford_an_item(by_utility, work)
    atom, members = max(found, key=lambda pair: pair[1].bit_count(), default=(0, 0))
    if not members:
        return None
    quota = table.weigh(members) * table.share
    if table.sized or table.goods < len(table.sizes):
        return _violation(by_utility, None, members, quota, [(atom, table.sizes[atom])])
    return _violation(by_utility, None, members, quota - quota % table.unit)


def _common_atoms(by_utility: UtilityOrder, members: int) -> list[int]:
    return [
        atom for atom, approvers in enumerate(by_utility.table.approvers) if members & approvers == members
    ]


def _violation(
    by_utility: UtilityOrder,
    demand: Demand | None,
    members: int,
    t: int,
    part: list[tuple[int, int]] | None = None,
) -> Violation:
    table, index, atoms = by_utility.table, by_utility.index, _common_atoms(by_utility, members)
    ballots = [table.order[position] for position in positions(members)]
    bundle = index.whole(atoms) if part is None else index.bundle((a, fmpq(x, table.unit)) for a, x in part)
    return Violation(demand, ballots, atoms, fmpq(t, table.unit), bundle)


class _DemandSearch:
    def __init__(self, by_utility: UtilityOrder, demand: Demand, work: WorkLimit) -> None:
        self.by_utility = by_utility
        self.table = by_utility.table
        self.demand = demand
        self.shortfall = demand.shortfall(self.table.unit)
        self.work = work
        # With sizes, an exact claim is a subset sum. The search bounds it cheaply, and works it out at each node.
        self.by_subsets = self.table.sized and demand.claim in (exact_size, whole_size)
        self.bound = any_size if self.by_subsets else demand.claim
        self.reach = sum(self.table.sizes[: self.table.goods]), sum(self.table.sizes[self.table.goods :])
        # No smaller claim can be violated.
        self.least = 1

    def run(self, pooled: bool) -> Violation | None:
        if pooled and (members := self.underserved(self.table.everyone, *self.reach)):
            self.least = least_pooled_claim(self.by_utility, members, self.shortfall)
        for node in self._nodes(self.table.everyone, self._seeds(), decisive=not pooled):
            members = self._underserved_at(node, node.members)
            if members and pooled:
                members = self._underserved_together(members, node)
            if members:
                return self._described(members, pooled)
        return None

    def run_up_to(self, which: str) -> Violation | None:
        """Whoever violates EJR up to any good, or up to one, also violates EJR+ with that good."""
        groups = dict(groups_that_afford_an_item(self.by_utility, self.work))
        sizes, unselected = self.table.sizes, set(self.by_utility.unselected())
        for node in self._nodes(reduce(or_, groups.values(), 0), list(groups), decisive=False):
            if not (underserved := self.underserved(node.members, node.goods, node.cake)):
                continue
            for good in filter(groups.__contains__, node.atoms):
                others = [
                    atom
                    for atom in node.atoms
                    if atom != good
                    and (which == "any" or atom not in unselected or sizes[atom] <= sizes[good])
                ]
                if violation := self._short_without(good, sorted(others), underserved & groups[good]):
                    return violation
        return None

    def _short_without(self, good: int, others: list[int], members: int) -> Violation | None:
        """The group pays for the good and some of the others, and nobody has more than the size of those."""
        table, sizes = self.table, [self.table.sizes[atom] for atom in others]
        while members and (room := table.weigh(members) * table.share - table.sizes[good]) >= 0:
            best = self.by_utility.best(members)
            if (total := largest_sum(sizes, room, self.work, best)) >= best:
                atoms = [good, *(others[i] for i in first_subset(sizes, total, total, self.work))]
                part = [(atom, table.sizes[atom]) for atom in atoms]
                return _violation(self.by_utility, self.demand, members, total + table.sizes[good], part)
            members = self.by_utility.at_most(members, total)
        return None

    def _nodes(self, members: int, seeds: list[int] | None, *, decisive: bool) -> Iterator[Node]:
        """`decisive` says that every group that falls short of its claim violates the axiom."""
        by_utility, table, narrow = self.by_utility, self.table, self.underserved
        walk = partial(closed_bundles, table, members, narrow, self.work, seeds, paid_for=self.by_subsets)
        shortcuts = Shortcuts(table, by_utility.index, by_utility.amounts, by_utility.utilities)
        return shortcuts.nodes(walk, partial(self._swept, members, seeds, decisive))

    def _swept(self, members: int, seeds: list[int] | None, decisive: bool, allowed: int) -> Iterator[Node]:
        """The largest groups below each utility threshold in turn."""
        table, effort = self.table, Effort(allowed, self.work)
        members, settled = self.underserved(members, *self.reach), True
        while members:
            most = 0
            for node in heaviest_groups(table, members, lambda group, *_: group, effort, seeds):
                most = max(most, min(table.weigh(node.members) * table.share, node.goods + node.cake))
                if self._underserved_at(node, node.members):
                    settled = decisive
                    yield node
            threshold = min(most - self.shortfall, self.by_utility.best(members) - 1)
            members = self.underserved(self.by_utility.at_most(members, threshold), *self.reach)
        if not settled:
            raise TooWideError

    def underserved(self, members: int, goods: int, cake: int, _held: int = 0) -> int:
        """The largest part of a group that could be a violation if it shared so much.

        Members who meet the whole group's claim are in no violating part. Dropping them lowers the claim,
        so repeat. This settles every utility threshold in one pass.
        """
        table = self.table
        while members:
            t = self.bound(table.weigh(members) * table.share, goods, cake, table.unit)
            if t < self.least:
                return 0
            if self.by_utility.best(members) <= t - self.shortfall:
                break
            members = self.by_utility.at_most(members, t - self.shortfall)
        return members

    def _underserved_at(self, node: Node, members: int) -> int:
        """As `underserved`, but by the true claim on the node's own bundle."""
        while (members := self.underserved(members, node.goods, node.cake)) and self.by_subsets:
            enough = max(self.least, self.by_utility.best(members) + self.shortfall)
            if (t := self._claim(members, node.atoms, enough)) >= enough:
                break
            members = 0 if t < self.least else self.by_utility.at_most(members, t - self.shortfall)
        return members

    def _claim(self, members: int, atoms: list[int], enough: int | None = None) -> int:
        table = self.table
        quota = table.weigh(members) * table.share
        if self.by_subsets:
            return exact_claim(table, atoms, quota, self.work, enough)
        goods = sum(table.sizes[atom] for atom in atoms if atom < table.goods)
        return self.demand.claim(quota, goods, sum(table.sizes[atom] for atom in atoms) - goods, table.unit)

    def _seeds(self) -> list[int] | None:
        if self.demand.shared is Shared.ANYTHING:
            return None
        first = self.table.goods if self.demand.shared is Shared.UNSELECTED_CAKE else 0
        return [atom for atom in self.by_utility.unselected() if atom >= first]

    def _underserved_together(self, members: int, node: Node) -> int:
        """PJR: for each selected atom, either count it as the group's or drop its approvers."""
        approvers, amounts = self.table.approvers, self.by_utility.amounts
        stack = [(members, 0, [atom for atom, amount in enumerate(amounts) if amount])]
        while stack:
            self.work.check()
            members, counted, atoms = stack.pop()
            if not (members := self._underserved_at(node, members)):
                continue
            atoms = [atom for atom in atoms if members & approvers[atom]]
            pooled = counted + sum(amounts[atom] for atom in atoms)
            room = self._claim(members, node.atoms, pooled + self.shortfall) - self.shortfall - counted
            if pooled - counted <= room:
                return members
            if room < 0:
                continue
            atom = max(atoms, key=lambda a: (amounts[a] > room, (members & approvers[a]).bit_count()))
            atoms.remove(atom)
            stack.append((members & ~approvers[atom], counted, atoms))
            stack.append((members, counted + amounts[atom], atoms))
        return 0

    def _described(self, members: int, pooled: bool) -> Violation:
        table, atoms = self.table, _common_atoms(self.by_utility, members)
        received = self.by_utility.best(members)
        if pooled:
            received = sum(
                x for x, approvers in zip(self.by_utility.amounts, table.approvers) if members & approvers
            )
        t = self._claim(members, atoms, received + self.shortfall)
        is_exact = self.by_subsets or self.demand.claim is exact_size
        part = first_part(table, atoms, t, self.work) if is_exact else None
        return _violation(self.by_utility, self.demand, members, t, part)
