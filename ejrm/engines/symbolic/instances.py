"""Instances and bundles whose sizes are symbolic, which the definitions take in place of ordinary ones.

The cake is a row of cells, of which each ballot has all or nothing. A cell may have length 0. Here is Figure 1
with cake of length c, and the verdict of EJR-M on each path of MES:

>>> from ejrm.definitions.axiom import axiom_named
>>> from ejrm.definitions.rule import rule_named
>>> from ejrm.engines.symbolic.numbers import below, unknown, value_in
>>> from ejrm.engines.symbolic.running import first_violation, outcome
>>> from ejrm.support.work_limit import WorkLimit
>>> paths = Paths(WorkLimit())
>>> c = unknown(paths, "c")
>>> paths.assume(below(0, c))
>>> agents = [("1", 1, ["g1"], [0]), ("2", 1, ["g2"], [0])]
>>> instance = SymbolicInstance(paths, alpha=2, sizes={"g1": 1, "g2": 1}, lengths=[c], agents=agents)
>>> def holds():
...     return not first_violation(instance, outcome(instance, rule_named("mes")), axiom_named("ejr-m"))
>>> sorted({(path.value, bool(value_in(path.model, c) >= 1)) for path in paths.explore(holds)})
[(False, False), (True, True)]
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

from sympy import Rational

from ejrm.definitions.cells import cells_of, first_of
from ejrm.definitions.election import Election
from ejrm.engines.symbolic.numbers import Symbolic, symbolic, value_in
from ejrm.engines.symbolic.paths import Model, Paths
from ejrm.model import cake as pieces
from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO

# Sorted intervals of one cell, measured from its start. They may touch or be empty.
Intervals = tuple[tuple[Any, Any], ...]


def _plain(number: Symbolic) -> Any:
    """A constant as the Rational that an ordinary instance would have."""
    return number if number._constant() is None else number._known("")


class SymbolicInstance(Instance):
    """`sizes` has every good, `lengths` every cell, and an agent is its name, count, goods and cells' positions.

    The caller assumes what makes it valid: positive sizes and alpha, and no negative length.
    """

    paths: Paths
    lengths: tuple[Symbolic, ...]
    whole_cells: tuple[Intervals, ...]

    def __init__(
        self,
        paths: Paths,
        *,
        alpha: Any,
        sizes: Mapping[str, Any],
        lengths: Sequence[Any],
        agents: Iterable[tuple[str, int, Iterable[str], Iterable[int]]],
    ) -> None:
        cells = tuple(symbolic(paths, length) for length in lengths)
        vars(self).update(
            paths=paths,
            alpha=_plain(symbolic(paths, alpha)),
            goods=tuple(sizes),
            sizes={good: _plain(symbolic(paths, size)) for good, size in sizes.items()},
            lengths=cells,
            whole_cells=tuple(((ZERO, length),) for length in cells),
            cake=_plain(sum(cells, symbolic(paths, 0))),
            allocation=None,
        )
        vars(self)["agents"] = tuple(
            make_agent(name, self.bundle(goods, cake), count) for name, count, goods, cake in agents
        )

    def bundle(
        self, goods: Iterable[str] = (), cells: Iterable[int] = (), amounts: Mapping[int, Any] | None = None
    ) -> SymbolicBundle:
        """Goods, whole cells, and the first `amounts` of other cells."""
        parts = {cell: self.whole_cells[cell] for cell in cells}
        parts |= {cell: ((ZERO, amount),) for cell, amount in (amounts or {}).items()}
        return SymbolicBundle(self, tuple(goods), parts)

    def own(self, bundle: object) -> SymbolicBundle:
        """A bundle of this instance, which an ordinary one is only if it has no cake."""
        if isinstance(bundle, SymbolicBundle) and bundle._instance is self:
            return bundle
        if type(bundle) is not Bundle or piece_of(bundle) or not set(bundle.goods) <= set(self.goods):
            self.paths.refuse("a bundle with fixed endpoints, or one that is no part of the instance,")
        return self.bundle(bundle.goods)

    def at(self, model: Model) -> Instance:
        """The ordinary instance for these values, with its cells in a row."""
        return Instance(
            alpha=value_in(model, self.alpha),
            goods=self.goods,
            sizes={good: value_in(model, size) for good, size in self.sizes.items()},
            cake=value_in(model, self.cake),
            agents=[make_agent(a.name, self.own(a.approves).at(model), a.count) for a in self.agents],
        )

    @property
    def approvers(self) -> list[set[int]]:
        """For each cell, the positions of the agents who approve it."""
        ballots = [self.own(agent.approves).cells for agent in self.agents]
        return [{i for i, cells in enumerate(ballots) if cell in cells} for cell in range(len(self.lengths))]

    @property
    def resource(self) -> SymbolicBundle:
        return self.bundle(self.goods, range(len(self.lengths)))

    @property
    def sized(self) -> bool:
        return any(size != 1 for size in self.sizes.values())

    @property
    def _sizes(self) -> None:
        self.paths.refuse("copying, saving or solving an instance with unknown numbers")

    def size(self, bundle: Bundle | Mapping[str, Any]) -> Rational:
        return self.own(bundle).size


class SymbolicBundle(Bundle):
    """Goods, and a part of each of some cells. Where a cell lies is not known."""

    _instance: SymbolicInstance
    _parts: Mapping[int, Intervals]

    def __new__(
        cls, instance: SymbolicInstance, goods: tuple[str, ...], parts: Mapping[int, Intervals]
    ) -> SymbolicBundle:
        bundle = object.__new__(cls)
        object.__setattr__(bundle, "goods", goods)
        vars(bundle).update(_instance=instance, _parts={k: parts[k] for k in sorted(parts) if parts[k]})
        return bundle

    @property
    def _piece(self) -> pieces.Piece:
        if self._has_cake():
            self._instance.paths.refuse("reading the endpoints of cake")
        return ()

    @property
    def _sizes(self) -> None:
        if self._instance.sized:
            self._instance.paths.refuse("copying a bundle with unknown sizes")

    def at(self, model: Model) -> Bundle:
        """The ordinary bundle for these values."""
        starts = [0, *accumulate(value_in(model, length) for length in self._instance.lengths)]
        parts = ((starts[cell], interval) for cell, part in self._parts.items() for interval in part)
        return Bundle(self.goods, [[start + value_in(model, end) for end in ends] for start, ends in parts])

    @property
    def cells(self) -> tuple[int, ...]:
        """The positions of the cells of which it may have a part."""
        return tuple(self._parts)

    def amount(self, cell: int) -> Symbolic:
        """How much it has of the cell."""
        zero = symbolic(self._instance.paths, 0)
        return sum((end - start for start, end in self._parts.get(cell, ())), zero)

    def _length(self) -> Symbolic:
        return sum(map(self.amount, self._parts), symbolic(self._instance.paths, 0))

    def _has_cake(self) -> bool:
        return bool(self._parts) and self._length() > 0

    @property
    def size(self) -> Rational:
        return _plain(sum((self._instance.sizes[good] for good in self.goods), self._length()))

    def _combined(
        self,
        other: Bundle,
        goods: Iterable[str],
        combine: Callable[[Intervals, Intervals, Intervals], Intervals],
    ) -> SymbolicBundle:
        ours, theirs, whole = self._parts, self._instance.own(other)._parts, self._instance.whole_cells
        parts = {k: combine(ours.get(k, ()), theirs.get(k, ()), whole[k]) for k in sorted({*ours, *theirs})}
        return SymbolicBundle(self._instance, tuple(goods), parts)

    def __and__(self, other: Bundle) -> SymbolicBundle:
        return self._combined(other, (good for good in self.goods if good in other.goods), _intersection)

    def __or__(self, other: Bundle) -> SymbolicBundle:
        return self._combined(other, dict.fromkeys(self.goods + other.goods), _union)

    def __sub__(self, other: Bundle) -> SymbolicBundle:
        return self._combined(other, (good for good in self.goods if good not in other.goods), _difference)

    # Python prefers these to the operators of an ordinary bundle on the left, as this is a subclass.
    def __rand__(self, other: Bundle) -> SymbolicBundle:
        return self._instance.own(other) & self

    def __ror__(self, other: Bundle) -> SymbolicBundle:
        return self._instance.own(other) | self

    def __rsub__(self, other: Bundle) -> SymbolicBundle:
        return self._instance.own(other) - self

    def __bool__(self) -> bool:
        return bool(self.goods) or self._has_cake()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bundle):
            return NotImplemented
        return set(self.goods) == set(other.goods) and not (self - other) | (other - self)

    def __hash__(self) -> int:
        # Equal bundles must hash alike. That fails only beside ordinary bundles with cake, which a user may have.
        caller = sys._getframe(1).f_globals.get("__name__", "")
        if not caller.startswith("ejrm.definitions.") and self._has_cake():
            self._instance.paths.refuse("the hash, as for a set or a dictionary, of a bundle with cake")
        return hash((frozenset(self.goods),))


# Whole cells and equal parts need no comparison, so they split no path.
def _intersection(first: Intervals, second: Intervals, whole: Intervals) -> Intervals:
    if first is whole or first is second:
        return second
    return first if second is whole else pieces.intersection(first, second)


def _union(first: Intervals, second: Intervals, whole: Intervals) -> Intervals:
    if first is whole or second is whole:
        return whole
    return pieces.merged(first + second) if first and second and first is not second else first or second


def _difference(first: Intervals, second: Intervals, whole: Intervals) -> Intervals:
    if second is whole or first is second:
        return ()
    if first is whole and len(second) == 1 and second[0][0] is ZERO:
        return ((second[0][1], whole[0][1]),)
    return pieces.difference(first, second)


@cells_of.register(SymbolicBundle)
def _cells_of(bundle: SymbolicBundle, ballots: Iterable[Bundle]) -> list[Bundle]:
    cells = (SymbolicBundle(bundle._instance, (), {cell: part}) for cell, part in bundle._parts.items())
    return [cell for cell in cells if cell]


@first_of.register(SymbolicBundle)
def _part_of_size(bundle: SymbolicBundle, size: Any) -> Bundle:
    instance, goods, parts = bundle._instance, [], {}
    size = symbolic(instance.paths, size)
    for good in bundle.goods:
        if size >= instance.sizes[good]:
            goods.append(good)
            size -= instance.sizes[good]
    for cell, part in bundle._parts.items():
        if size < bundle.amount(cell):
            parts[cell] = pieces.leftmost(part, size)
            break
        parts[cell] = part
        size -= bundle.amount(cell)
    return SymbolicBundle(instance, tuple(goods), parts)


class SymbolicElection(Election):
    """For the definitions of the rules. Make it inside a path, as it asks which cells are empty."""

    instance: SymbolicInstance

    def exact(self, number: Any) -> Any:
        return symbolic(self.instance.paths, number)

    def size(self, bundle: Bundle) -> Any:
        return self.exact(self.instance.size(bundle))

    def part(self, bundle: Bundle, size: Any) -> Bundle:
        return _part_of_size(self.instance.own(bundle), size)
