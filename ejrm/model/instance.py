"""Instances: the resource, the agents and alpha."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral
from typing import Any

from sympy import Rational

from ejrm.model import limits
from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import Bundle, Sizes, make_bundle, piece_of, size_of, sizes_of, with_sizes
from ejrm.model.cake import describe, is_listed, merged
from ejrm.model.documents import read_fields, read_name, read_names, set_as_list
from ejrm.model.errors import InputError, at, quoted, unknown
from ejrm.model.frozen import FrozenMap
from ejrm.model.numbers import ONE, ZERO, Number, brief, exact, positive, rational, spell, whole

# Version 2 added sizes, and is written only where there are some.
FORMAT_VERSIONS = (1, 2)
KEYS = ("version", "alpha", "goods", "sizes", "cake", "agents", "allocation")
_AGENTS_IN_REPR = 12


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Goods, a cake, agents who approve parts of them, and the size alpha that may be chosen (Section 2).

    It is immutable, and each argument is also an attribute. Jupyter shows its picture.

    Args:
        alpha: The largest size of an allocation: above 0 and, if all goods have size 1, at most the resource's.
        agents: Each an `Agent`, or its dictionary.
        goods: Their names, or a number m for g1..gm.
        cake: The length c of the cake [0, c].
        allocation: One to carry along, as a file can.
        sizes: The size, or cost, of each good whose size is not 1. In the paper, all are 1.

    >>> from ejrm import Agent, Instance
    >>> cake = [(0, "0.9")]
    >>> instance = Instance(alpha=2, goods=2, cake="0.9", agents=[Agent(["g1"], cake), Agent(["g2"], cake)])
    >>> instance.n, instance.goods, instance.resource.size
    (2, ('g1', 'g2'), 29/10)
    """

    alpha: Rational
    goods: tuple[str, ...]
    cake: Rational
    agents: tuple[Agent, ...]
    allocation: Bundle | None
    sizes: Mapping[str, Rational] = field(compare=False)
    _sizes: Sizes | None = field(hash=False)

    def __init__(
        self,
        *,
        alpha: Number,
        agents: Iterable[Agent | Mapping[str, Any]],
        goods: int | Iterable[str] = (),
        cake: Number = 0,
        allocation: Bundle | Mapping[str, Any] | None = None,
        sizes: Mapping[str, Number] | None = None,
    ) -> None:
        with at("goods"):
            object.__setattr__(self, "goods", _read_goods(goods))
        with at("sizes"):
            object.__setattr__(self, "_sizes", self._read_sizes({} if sizes is None else sizes))
            object.__setattr__(self, "sizes", FrozenMap(partial(_every_size, self.goods, self._sizes)))
        with at("cake"):
            object.__setattr__(self, "cake", _read_cake(cake))
        with at("alpha"):
            object.__setattr__(self, "alpha", self._read_alpha(alpha))
        with at("agents"):
            object.__setattr__(self, "agents", self._read_agents(agents))
        with at("allocation"):
            object.__setattr__(self, "allocation", None if allocation is None else feasible(self, allocation))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Instance:
        """The instance that `to_dict` wrote, or that a parsed instance file holds."""
        return cls(**read_arguments(document, required=("alpha", "agents")))

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, which is also an instance file's. Rational numbers are exact text."""
        agents = [{**agent.to_dict(), "goods": self._listed(agent.goods)} for agent in self.agents]
        allocation = {} if self.allocation is None else {"allocation": self.allocation.to_dict()}
        sizes = {"sizes": {good: spell(size) for good, size in self._sizes.items()}} if self._sizes else {}
        return {
            "version": FORMAT_VERSIONS[self.sized],
            "alpha": spell(self.alpha),
            "goods": list(self.goods),
            **sizes,
            "cake": spell(self.cake),
            "agents": agents,
            **allocation,
        }

    @cached_property
    def n(self) -> int:
        """The number of agents, copies included."""
        return sum(agent.count for agent in self.agents)

    @property
    def sized(self) -> bool:
        """Whether some good's size is not 1."""
        return self._sizes is not None

    def size(self, bundle: Bundle | Mapping[str, Any]) -> Rational:
        """The size of `bundle`, by the sizes of this instance's goods.

        >>> from ejrm import Agent, Bundle, Instance
        >>> Instance(alpha=2, goods=2, sizes={"g1": "3/2"}, agents=[Agent()]).size(Bundle(["g1", "g2"]))
        5/2
        """
        return inside(self, bundle).size

    @property
    def resource(self) -> Bundle:
        """All the goods and the whole cake: the paper's R."""
        return make_bundle(self.goods, merged([(ZERO, exact(self.cake))]), self._sizes)

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the constructor's arguments changed."""
        return Instance(**{**self.__getstate__(), **changes})

    def __getstate__(self) -> dict[str, Any]:
        state = {key: getattr(self, key) for key in ("alpha", "goods", "cake", "agents", "allocation")}
        return state | {"sizes": self._sizes}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        vars(self).update(vars(Instance(**state)))

    def __repr__(self) -> str:
        agents = [repr(agent) for agent in self.agents[:_AGENTS_IN_REPR]]
        if len(self.agents) > _AGENTS_IN_REPR:
            agents = [f"<{len(self.agents):,} entries>"]
        goods = repr(list(self.goods)) if len(self.goods) <= 30 else f"<{len(self.goods):,} goods>"
        allocation = "" if self.allocation is None else f", allocation={self.allocation!r}"
        if self._sizes:
            sizes = {good: spell(size) for good, size in self._sizes.items()}
            goods += f", sizes={sizes!r}" if len(sizes) <= 30 else f", sizes=<{len(sizes):,} sizes>"
        return (
            f"Instance(alpha={spell(self.alpha)!r}, goods={goods}, cake={spell(self.cake)!r}, "
            f"agents=[{', '.join(agents)}]{allocation})"
        )

    def _repr_svg_(self) -> str:
        """Jupyter asks the object itself, so this is the one place where the model calls up to the package."""
        from ejrm import draw

        return draw(self)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {good: position for position, good in enumerate(self.goods)}

    def _listed(self, goods: Iterable[str]) -> list[str]:
        return sorted(goods, key=self._positions.__getitem__)

    def _read_sizes(self, given: object) -> Sizes | None:
        if not isinstance(given, Mapping):
            raise InputError(
                f"expected a mapping from goods to sizes, such as {{g1: 3/2}}; found {quoted(given)}"
            )
        sizes = {}
        for written, size in given.items():
            if (good := read_name(written)) not in self._positions:
                if size is None and good.isdigit():
                    raise InputError(f"stray number {quoted(good)}; write a decimal point, not a comma")
                raise unknown("good", good, self.goods, good)
            with at(good):
                if good in sizes:
                    raise InputError("it has two sizes")
                sizes[good] = positive(size)
        return {good: sizes[good] for good in self._listed(sizes) if sizes[good] != 1} or None

    def _read_alpha(self, alpha: Number) -> Rational:
        size, total = positive(alpha), size_of(self.resource)
        # Real budgets can exceed the cost of all projects, and lowering one would change the quotas.
        if size > total and not self.sized:
            raise InputError(
                f"{brief(size)} is more than the whole resource, which has size {brief(total)} "
                f"({len(self.goods)} good{'s' * (len(self.goods) != 1)} and cake of length {brief(self.cake)})"
            )
        return rational(size)

    def _read_agents(self, entries: Iterable[Agent | Mapping[str, Any]]) -> tuple[Agent, ...]:
        if not is_listed(entries):
            raise InputError(f"expected a list of agents, found {quoted(entries)}")
        agents: dict[str, Agent] = {}
        # By identity, as readers share one bundle between equal ballots. The key is kept alive in the value.
        checked: dict[int, tuple[Bundle, Bundle]] = {}
        try:
            for entry in entries:
                agent = entry if isinstance(entry, Agent) else Agent.from_dict(entry)
                if not agent.name:
                    agent = make_agent(str(len(agents) + 1), agent.approves, agent.count)
                if agent.name in agents:
                    raise InputError(
                        f"two agents are named {quoted(agent.name)} (an unnamed one is named by its position)"
                    )
                if id(agent.approves) not in checked:
                    self._check_inside(agent.approves)
                    checked[id(agent.approves)] = agent.approves, with_sizes(agent.approves, self._sizes)
                if sizes_of(agent.approves) is not self._sizes:
                    agent = make_agent(agent.name, checked[id(agent.approves)][1], agent.count)
                agents[agent.name] = agent
        except InputError as error:
            error.keys = (len(agents), *error.keys)
            raise
        if not agents:
            raise InputError("an instance needs at least one agent")
        return tuple(agents.values())

    def _check_inside(self, bundle: Bundle) -> None:
        for good in bundle.goods:
            if good not in self._positions:
                raise unknown("good", good, self.goods, "goods")
        piece = piece_of(bundle)
        if piece and piece[-1][1] > exact(self.cake):
            cake = f"the cake [0, {brief(self.cake)}]" if self.cake else "the resource, which has no cake"
            raise InputError(f"the interval {describe(piece[-1])} reaches outside {cake}", keys=("cake",))


def read_arguments(document: object, required: tuple[str, ...] = ("agents",)) -> dict[str, Any]:
    """The constructor's arguments from an instance document."""
    if isinstance(document, Mapping) and document.get("version") is not None:
        # A newer format may have new keys, so its version is the better complaint.
        _check_version(document["version"])
    fields = read_fields(document, KEYS, required)
    _check_version(fields.pop("version", 1))
    return fields


def check_is_instance(instance: object) -> None:
    if hasattr(instance, "member"):
        raise InputError("expected an Instance, found a Family; its method member gives one")
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, found {quoted(instance)}; ejrm.load reads one from a file")


def inside(instance: Instance, given: Bundle | Mapping[str, Any]) -> Bundle:
    """A part of the resource, with its goods in listed order and of the instance's sizes."""
    if hasattr(given, "allocation"):
        raise InputError("expected a Bundle: pass its .allocation, or use check_rule to judge a rule itself")
    bundle = given if isinstance(given, Bundle) else Bundle.from_dict(given)
    instance._check_inside(bundle)
    return make_bundle(tuple(instance._listed(bundle.goods)), piece_of(bundle), instance._sizes)


def feasible(instance: Instance, allocation: Bundle | Mapping[str, Any]) -> Bundle:
    """As `inside`, for an allocation, which must also fit alpha."""
    bundle = inside(instance, allocation)
    if size_of(bundle) > exact(instance.alpha):
        raise InputError(
            f"the allocation has size {brief(bundle.size)}, which is more than alpha = {brief(instance.alpha)}"
        )
    return bundle


def _every_size(goods: Iterable[str], sizes: Sizes | None) -> dict[str, Rational]:
    return {good: rational((sizes or {}).get(good, ONE)) for good in goods}


def check_goods_limit(count: int) -> None:
    if count > limits.GOODS:
        raise InputError(f"{brief(count)} goods are more than the limit of {limits.GOODS:,}")


def _check_version(version: object) -> None:
    with at("version"):
        if whole(version) == 3:
            raise InputError("version 3 is for a family with parameters; Family.from_dict reads one")
        if whole(version) not in FORMAT_VERSIONS:
            raise InputError(f"this ejrm reads format versions 1 to 3, not {brief(version)}")


def _read_goods(goods: object) -> tuple[str, ...]:
    if isinstance(goods, Integral) or (isinstance(goods, str) and re.match(r"\s*[-+.\d]", goods)):
        count = whole(goods, least=0)
        check_goods_limit(count)
        return tuple(f"g{number}" for number in range(1, count + 1))
    if not is_listed(set_as_list(goods)):
        raise InputError(f"expected a list of names such as [g1, g2], or a number; found {quoted(goods)}")
    names = read_names(goods)
    check_goods_limit(len(names))
    seen = set()
    for position, name in enumerate(names):
        if name in seen:
            raise InputError(f"the good {quoted(name)} is listed twice", keys=(position,))
        seen.add(name)
    return tuple(names)


def _read_cake(cake: Number) -> Rational:
    if is_listed(cake):
        raise InputError("expected the cake's length, such as 0.9 for the cake [0, 0.9]; found a list")
    length = exact(cake)
    if length < 0:
        raise InputError(f"the cake's length cannot be negative, but is {brief(length)}")
    return rational(length)
