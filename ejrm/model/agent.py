"""Agents: a ballot, a name and a number of identical copies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Rational

from ejrm.model.bundle import Bundle, bundle_arguments
from ejrm.model.documents import read_fields, read_name, read_names
from ejrm.model.errors import at, quoted, warn
from ejrm.model.numbers import Number, spell, whole


@dataclass(frozen=True, init=False, repr=False)
class Agent:
    """An agent i and the bundle R_i that it approves (Section 2), or several identical agents.

    Args:
        goods: The names of the goods that it approves.
        cake: The intervals that it approves, as (start, end) pairs.
        name: Its name in results. An instance names an unnamed entry after its position, from "1".
        count: How many such agents there are. Copies are never expanded, so it may be huge.

    Attributes:
        approves: The goods and the cake, as one `Bundle`.

    >>> from ejrm import Agent, Bundle
    >>> agent = Agent(["g1"], [(0, "0.9")], count=3)
    >>> agent.utility(Bundle(["g1", "g2"], [("1/2", 1)]))
    7/5
    """

    __slots__ = ("approves", "count", "name")
    name: str
    approves: Bundle
    count: int

    def __new__(
        cls,
        goods: Iterable[str] = (),
        cake: Iterable[Iterable[Number]] = (),
        *,
        name: str | None = None,
        count: Number = 1,
    ) -> Agent:
        with at("name"):
            label = "" if name is None else read_name(name)
        with at("count"):
            copies = whole(count)
        with at("goods"):
            names = read_names(goods)
        approves = Bundle(names, cake)
        if len(approves.goods) < len(names):
            repeated = Counter(names).most_common(1)[0][0]
            warn(f"a ballot lists {quoted(repeated)} more than once; it counts once")
        return make_agent(label, approves, copies)

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Agent:
        """The agent that `to_dict` wrote, or an entry of a file's `agents`."""
        return cls(**read_fields(document, ("name", "goods", "cake", "count")))

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with endpoints as exact text."""
        return {"name": self.name or None, **self.approves.to_dict(), "count": self.count}

    @property
    def goods(self) -> tuple[str, ...]:
        """The names of the goods that it approves."""
        return self.approves.goods

    @property
    def cake(self) -> tuple[tuple[Rational, Rational], ...]:
        """The intervals that it approves, merged and from left to right."""
        return self.approves.cake

    def utility(self, bundle: Bundle) -> Rational:
        """The size of what it approves in the bundle, by the sizes of the instance that either comes from."""
        return (self.approves & bundle).size

    def __reduce__(self) -> tuple[Any, ...]:
        return make_agent, (self.name, self.approves, self.count)

    def __repr__(self) -> str:
        arguments = bundle_arguments(self.approves)
        if self.name:
            arguments.append(f"name={self.name!r}")
        if self.count != 1:
            arguments.append(f"count={spell(self.count)}")
        return f"Agent({', '.join(arguments)})"


def make_agent(name: str, approves: Bundle, count: int = 1) -> Agent:
    """An agent from parts that are already checked."""
    agent = object.__new__(Agent)
    object.__setattr__(agent, "name", name)
    object.__setattr__(agent, "approves", approves)
    object.__setattr__(agent, "count", count)
    return agent


def ballot_counts(agents: Sequence[Agent]) -> Counter[Bundle]:
    """How many agents cast each ballot."""
    counts = Counter([agent.approves for agent in agents])
    for agent in agents:
        if agent.count > 1:
            counts[agent.approves] += agent.count - 1
    return counts
