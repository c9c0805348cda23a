"""Finitely many values of t and bundles for a group, among which a definition fails if it fails for any."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_

from sympy import Integer, Rational

from ejrm.definitions.axiom import Case
from ejrm.definitions.cells import cake_of, cells_of, first_of
from ejrm.definitions.group import Group, subsets, whole_entry_groups
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.linear import maximise

_MOST_ROWS = 100

# Each yields at least once, so that the limit on cases also limits the groups.
Claims = Callable[[Group], Iterable[tuple[Rational, Bundle]]]


@dataclass(frozen=True)
class ForEachGroup:
    """The cases of an axiom that treats each group by itself."""

    claims: Claims
    groups: Callable[[Group], Iterable[Group]]

    def __call__(self, everyone: Group) -> Iterator[Case]:
        return ((group, t, bundle) for group in self.groups(everyone) for t, bundle in self.claims(group))


def for_each_group(claims: Claims) -> Callable[[Group], Iterator[Case]]:
    """Whole entries suffice: a further copy of a member raises the quota, and changes nothing else."""
    return ForEachGroup(claims, whole_entry_groups)


def largest_t(group: Group) -> Iterator[tuple[Rational, Bundle]]:
    """For a definition that asks for more as t grows."""
    yield min(group.quota, group.common.size), group.common


def whole_t(group: Group) -> Iterator[tuple[Rational, Bundle]]:
    t = Integer(0)
    while t <= min(group.quota, group.common.size):
        yield t, group.common
        t += 1


def common_bundles(group: Group) -> Iterator[tuple[Rational, Bundle]]:
    """Each set of common goods, with as much common cake as the quota leaves room for. Its size is t."""
    cake = cake_of(group.common)
    for goods in sets_of_goods(group.common):
        bundle = goods | first_of(cake, max(0, group.quota - goods.size))
        yield bundle.size, bundle


def sets_of_goods(bundle: Bundle) -> Iterator[Bundle]:
    return (bundle & Bundle(goods) for goods in subsets(bundle.goods))


def with_best_cake(
    goods: Bundle, budget: Rational, floors: Sequence[tuple[Bundle, Rational]], *, smallest_gain: bool
) -> Bundle:
    """The goods, and cake within the budget that gives each ballot at least its floor, if there is such cake.

    A linear program maximises the smallest gain over the floors, or else the sum of the gains. Its variables are the
    length taken of each cell, and then a gain that every ballot has.
    """
    ballots = [ballot for ballot, _ in floors]
    cells = cells_of(reduce(or_, map(cake_of, ballots)), ballots)
    if not cells or goods.size >= budget:
        return goods
    check_program_size(len(cells) + len(floors))
    rows = [([1] * len(cells) + [0], budget - goods.size)]
    rows += [([int(other is cell) for other in cells] + [0], cell.size) for cell in cells]
    rows += [
        ([-int(cell <= ballot) for cell in cells] + [1], (ballot & goods).size - floor)
        for ballot, floor in floors
    ]
    total = [sum(cell <= ballot for ballot in ballots) for cell in cells]
    best = maximise([0] * len(cells) + [1] if smallest_gain else [*total, 0], rows)
    return reduce(or_, map(first_of, cells, best.point), goods) if best else goods


def check_program_size(rows: int) -> None:
    if rows > _MOST_ROWS:
        raise UndecidedError(f"the definition needs a linear program of more than {_MOST_ROWS} rows")
