"""Bundles: some goods and a piece of cake."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq
from sympy import Rational

from ejrm.model import cake as pieces
from ejrm.model.cake import Piece
from ejrm.model.documents import read_fields, read_names
from ejrm.model.errors import InputError, at, quoted
from ejrm.model.numbers import ONE, Number, rational, spell

# The goods whose size is not 1.
Sizes = Mapping[str, fmpq]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Bundle:
    """Some goods and a piece of cake (Section 2). An allocation is a bundle of size at most alpha.

    `&`, `|`, `-` and `<=` work as for sets, ignoring single points. A bundle that comes from an instance or a
    result knows the sizes of that instance's goods, and so does any combination with it. One that you write
    down belongs to no instance yet: measure it with `instance.size`.

    Args:
        goods: The names of its goods.
        cake: Its intervals, as (start, end) pairs. Those that touch or overlap are merged.

    >>> from ejrm import Bundle
    >>> Bundle(goods=["g1"], cake=[("1/2", "0.9"), (0, "1/2")])
    Bundle(goods=['g1'], cake=[('0', '9/10')])
    >>> (_ & Bundle(cake=[("1/2", 2)])).size
    2/5
    """

    __slots__ = ("_hash", "_piece", "_sizes", "goods")
    goods: tuple[str, ...]
    _piece: Piece
    _sizes: Sizes | None
    _hash: int

    def __new__(cls, goods: Iterable[str] = (), cake: Iterable[Iterable[Number]] = ()) -> Bundle:
        with at("goods"):
            names = tuple(dict.fromkeys(read_names(goods)))
        with at("cake"):
            return make_bundle(names, pieces.read_piece(cake))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Bundle:
        """The bundle that `to_dict` wrote. Either key, `goods` or `cake`, may be left out."""
        return cls(**read_fields(document, ("goods", "cake")))

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with endpoints as exact text."""
        return {"goods": list(self.goods), "cake": [[spell(start), spell(end)] for start, end in self._piece]}

    @property
    def cake(self) -> tuple[tuple[Rational, Rational], ...]:
        """Its intervals, merged and from left to right."""
        return tuple((rational(start), rational(end)) for start, end in self._piece)

    @property
    def size(self) -> Rational:
        """The length of its cake plus the sizes of its goods, which are 1 unless its instance says otherwise."""
        return rational(size_of(self))

    def __and__(self, other: Bundle) -> Bundle:
        shared = set(other.goods)
        goods = tuple(good for good in self.goods if good in shared)
        return make_bundle(goods, pieces.intersection(self._piece, other._piece), _shared_sizes(self, other))

    def __or__(self, other: Bundle) -> Bundle:
        goods = tuple(dict.fromkeys(self.goods + other.goods))
        return make_bundle(goods, pieces.merged(self._piece + other._piece), _shared_sizes(self, other))

    def __sub__(self, other: Bundle) -> Bundle:
        dropped = set(other.goods)
        goods = tuple(good for good in self.goods if good not in dropped)
        return make_bundle(goods, pieces.difference(self._piece, other._piece), self._sizes or other._sizes)

    def __le__(self, other: Bundle) -> bool:
        return not self - other

    def __bool__(self) -> bool:
        return bool(self.goods or self._piece)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bundle):
            return NotImplemented
        return self._piece == other._piece and set(self.goods) == set(other.goods)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return make_bundle, (self.goods, self._piece, self._sizes)

    def __repr__(self) -> str:
        return f"Bundle({', '.join(bundle_arguments(self))})"

    def __str__(self) -> str:
        return "{" + ", ".join([*self.goods, *map(pieces.describe, self._piece)]) + "}"


def make_bundle(goods: tuple[str, ...], piece: Piece = (), sizes: Sizes | None = None) -> Bundle:
    """A bundle from parts that are already in normal form."""
    bundle = object.__new__(Bundle)
    ends = [(end.p, end.q) for interval in piece for end in interval] if piece else ()
    object.__setattr__(bundle, "goods", goods)
    object.__setattr__(bundle, "_piece", piece)
    object.__setattr__(bundle, "_sizes", sizes)
    object.__setattr__(bundle, "_hash", hash((frozenset(goods), *ends)))
    return bundle


def piece_of(bundle: Bundle) -> Piece:
    return bundle._piece


def sizes_of(bundle: Bundle) -> Sizes | None:
    return bundle._sizes


def with_sizes(bundle: Bundle, sizes: Sizes | None) -> Bundle:
    return bundle if bundle._sizes is sizes else make_bundle(bundle.goods, bundle._piece, sizes)


def size_of(bundle: Bundle) -> fmpq:
    cake, sizes = pieces.length(bundle._piece), bundle._sizes
    return sum((sizes.get(good, ONE) for good in bundle.goods), cake) if sizes else len(bundle.goods) + cake


def part_of_size(bundle: Bundle, size: fmpq) -> Bundle:
    """Each of a bundle's goods in turn if it fits in `size`, topped up with its leftmost cake."""
    goods, sizes = [], bundle._sizes or {}
    for good in bundle.goods:
        if (own := sizes.get(good, ONE)) <= size:
            goods.append(good)
            size -= own
    return make_bundle(tuple(goods), pieces.leftmost(bundle._piece, size), bundle._sizes)


def _shared_sizes(first: Bundle, second: Bundle) -> Sizes | None:
    one, other = first._sizes, second._sizes
    if one and other and one is not other:
        for good in (*first.goods, *second.goods):
            if one.get(good, ONE) != other.get(good, ONE):
                raise InputError(
                    f"these bundles come from instances that give {quoted(good)} different sizes; "
                    "Bundle(bundle.goods, bundle.cake) belongs to neither"
                )
    return one or other


def bundle_arguments(bundle: Bundle) -> list[str]:
    """The constructor arguments of a bundle, for reprs."""
    document = bundle.to_dict()
    document["cake"] = [tuple(interval) for interval in document["cake"]]
    return [f"{key}={value!r}" for key, value in document.items() if value]


EMPTY = make_bundle(())
