"""What `satisfy` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from sympy import Rational

from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.numbers import spell


@dataclass(frozen=True)
class Requirement:
    """What one axiom demands for one group. `t` is the size that the group can claim or spend."""

    axiom: str
    group: Mapping[str, int]
    t: Rational
    bundle: Bundle
    demand: str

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
    """An allocation that meets the axioms, or in `conflict` some requirements that none meets together."""

    axioms: tuple[str, ...]
    status: Literal["found", "impossible", "undecided"]
    reason: str
    allocation: Bundle | None = None
    conflict: tuple[Requirement, ...] = ()
    quota: str = "hare"

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError("the answer is undecided, so it is neither true nor false; read .status")
        return self.status == "found"

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "reason": self.reason,
            "axioms": list(self.axioms),
            "quota": self.quota,
            "allocation": None if self.allocation is None else self.allocation.to_dict(),
            "size": None if self.allocation is None else spell(self.allocation.size),
            "conflict": [requirement.to_dict() for requirement in self.conflict],
        }
