"""The steps of the sequential rules."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from sympy import Rational

from ejrm.model.bundle import Bundle
from ejrm.model.documents import read_fields, read_name
from ejrm.model.errors import InputError, at, quoted
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import exact, rational, spell, whole

Value = TypeVar("Value")


@dataclass(frozen=True)
class GreedyStep:
    """A round of GreedyEJR-M (Section 3.1): a t-cohesive group gets a common bundle, and leaves.

    Attributes:
        group: The number of copies of each member, by name.
        t: The largest exact claim of any group that remains.
        bundle: What the group gets. All members approve it, and its size is exactly t.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.solve(instance, "greedy-ejr-m").steps[0]
    GreedyStep(group={'1': 1}, t=1, bundle=Bundle(goods=['g1']))
    """

    group: Mapping[str, int]
    t: Rational
    bundle: Bundle

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> GreedyStep:
        """The step that `to_dict` wrote."""
        keys = ("group", "t", "bundle")
        fields = read_fields(document, keys, required=keys)
        return cls(_by_agent(fields, "group", whole), _number(fields, "t"), _bundle(fields, "bundle"))

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        return {"group": dict(self.group), "t": spell(self.t), "bundle": self.bundle.to_dict()}


@dataclass(frozen=True)
class CohesiveStep(GreedyStep):
    """A round of the greedy cohesive rule: the group can afford the bundle, which gives each member at least t."""


@dataclass(frozen=True)
class Purchase:
    """A round of Generalized MES (Section 3.2): the approvers of the cheapest item pay for it.

    A purchase to be replayed may leave out the price and the payments.

    Attributes:
        item: One good, or one interval of cake.
        price: The paper's rho: the most that anyone pays for a unit of utility.
        payments: What each copy of an agent pays, by name.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.solve(instance, "mes").steps[0]
    Purchase(item=Bundle(cake=[('0', '9/10')]), price=1/2, payments={'1': 9/20, '2': 9/20})
    """

    item: Bundle
    price: Rational | None = None
    payments: Mapping[str, Rational] | None = None

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Purchase:
        """The purchase that `to_dict` wrote."""
        fields = read_fields(document, ("item", "price", "payments"), required=("item",))
        price = _number(fields, "price") if "price" in fields else None
        payments = (
            _by_agent(fields, "payments", lambda x: rational(exact(x))) if "payments" in fields else None
        )
        return cls(_bundle(fields, "item"), price, payments)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        document: dict[str, Any] = {"item": self.item.to_dict()}
        if self.price is not None:
            document["price"] = spell(self.price)
        if self.payments is not None:
            document["payments"] = {name: spell(payment) for name, payment in self.payments.items()}
        return document


@dataclass(frozen=True)
class Selection:
    """A round of the utilitarian rule, or of sequential Phragmen, where it happens at a `time`."""

    item: Bundle
    approvers: int | None = None
    time: Rational | None = None

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Selection:
        fields = read_fields(document, ("item", "approvers", "time"), required=("item",))
        with at("approvers"):
            approvers = whole(fields["approvers"], least=0) if "approvers" in fields else None
        return cls(_bundle(fields, "item"), approvers, _number(fields, "time") if "time" in fields else None)

    def to_dict(self) -> dict[str, Any]:
        time = {} if self.time is None else {"time": spell(self.time)}
        approvers = {} if self.approvers is None else {"approvers": self.approvers}
        return {"item": self.item.to_dict(), **approvers, **time}


Step = GreedyStep | Purchase | Selection


def _number(fields: dict[str, Any], key: str) -> Rational:
    with at(key):
        return rational(exact(fields[key]))


def _bundle(fields: dict[str, Any], key: str) -> Bundle:
    with at(key):
        return fields[key] if isinstance(fields[key], Bundle) else Bundle.from_dict(fields[key])


def _by_agent(fields: dict[str, Any], key: str, read: Callable[[object], Value]) -> FrozenMap[Value]:
    with at(key):
        if not isinstance(fields[key], Mapping):
            raise InputError(f"expected a mapping from agents' names to numbers, found {quoted(fields[key])}")
        return FrozenMap({read_name(name): read(value) for name, value in fields[key].items()})
