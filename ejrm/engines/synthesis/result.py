"""What `satisfy` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from sympy import Rational

from ejrm.definitions.axiom import Axiom
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.numbers import spell

# A group claims part of a common bundle, or spends a budget; or allocations were excluded one by one.
Kind = Literal["claim", "budget", "exclusion"]


@dataclass(frozen=True)
class Requirement:
    """What one axiom demands for one group. `t` is the size that the group can claim or spend."""

    axiom: str
    group: Mapping[str, int]
    t: Rational
    bundle: Bundle
    demand: str
    kind: Kind = field(default="claim", compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "axiom": self.axiom,
            "group": dict(self.group),
            "t": spell(self.t),
            "bundle": self.bundle.to_dict(),
            "demand": self.demand,
        }


@dataclass(frozen=True)
class Satisfaction:
    """What `satisfy` found. It is true if an allocation was found; if undecided, `bool()` raises UndecidedError.

    Attributes:
        axioms: The names of the axioms that were asked for.
        status: "found", "impossible" or "undecided".
        reason: Why, in words.
        allocation: One that meets all the axioms, or None.
        conflict: If impossible, requirements that no allocation meets together. Each has an `axiom`, a
            `group`, its `t` and `bundle`, and the `demand` in words.
        quota: "hare" or "droop".
        definitions: The records of the axioms.

    >>> from ejrm import Agent, Instance, satisfy
    >>> instance = Instance(alpha=1, goods=2, agents=[Agent(["g1"]), Agent(["g2"])])
    >>> answer = satisfy(instance, "cake-ejr")
    >>> answer.status, sorted((*need.group, need.t) for need in answer.conflict)
    ('impossible', [('1', 1/2), ('2', 1/2)])
    """

    axioms: tuple[str, ...]
    status: Literal["found", "impossible", "undecided"]
    reason: str
    allocation: Bundle | None = None
    conflict: tuple[Requirement, ...] = ()
    quota: str = "hare"
    definitions: tuple[Axiom, ...] = field(default=(), compare=False, repr=False)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError("the answer is undecided, so it is neither true nor false; read .status")
        return self.status == "found"

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        return {
            "status": self.status,
            "reason": self.reason,
            "axioms": list(self.axioms),
            "quota": self.quota,
            "allocation": None if self.allocation is None else self.allocation.to_dict(),
            "size": None if self.allocation is None else spell(self.allocation.size),
            "conflict": [requirement.to_dict() for requirement in self.conflict],
        }
