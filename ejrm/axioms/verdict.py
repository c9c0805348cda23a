"""What a check returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from sympy import Rational

from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.numbers import spell

Status = Literal["holds", "violated", "undecided"]


@dataclass(frozen=True)
class Witness:
    """A t-cohesive group that gets too little: copies by agent name, a common bundle, and their utilities.

    Against the core, FJR and Pareto optimality, `bundle` is the one that the group prefers, and `t` its size.
    """

    group: Mapping[str, int]
    t: Rational
    bundle: Bundle
    utilities: Mapping[str, Rational]

    def to_dict(self) -> dict[str, Any]:
        return {
            "group": dict(self.group),
            "t": spell(self.t),
            "bundle": self.bundle.to_dict(),
            "utilities": {name: spell(utility) for name, utility in self.utilities.items()},
        }


class Certificate(Protocol):
    """Evidence that is not a group and a bundle, such as a system of payments."""

    def to_dict(self) -> dict[str, Any]: ...

    def rows(self) -> list[tuple[str, str]]:
        """Headings and sentences."""


class _ThreeValued:
    status: Status

    @property
    def holds(self) -> bool | None:
        """None when undecided."""
        return None if self.status == "undecided" else self.status == "holds"

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError("the answer is undecided, so it is neither true nor false; read .status")
        return self.status == "holds"


@dataclass(frozen=True)
class Verdict(_ThreeValued):
    """One axiom's answer. `allocation` is set when the witness is for another tied outcome than the report's."""

    axiom: str
    status: Status
    reason: str
    witness: Witness | None = None
    allocation: Bundle | None = None
    certificate: Certificate | None = None
    quota: str = "hare"

    def to_dict(self) -> dict[str, Any]:
        witness = self.witness.to_dict() if self.witness else None
        other: dict[str, Any] = {} if self.allocation is None else {"allocation": self.allocation.to_dict()}
        if self.certificate is not None:
            other["certificate"] = self.certificate.to_dict()
        if self.quota != "hare":
            other["quota"] = self.quota
        return {"status": self.status, "witness": witness, "reason": self.reason, **other}


@dataclass(frozen=True)
class Report(_ThreeValued):
    """Several axioms' answers for one allocation, and their worst status."""

    allocation: Bundle
    verdicts: Mapping[str, Verdict]
    status: Status
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "allocation": self.allocation.to_dict(),
            "size": spell(self.allocation.size),
            "verdicts": {name: verdict.to_dict() for name, verdict in self.verdicts.items()},
            "notes": list(self.notes),
        }


def worst_status(verdicts: Iterable[Verdict]) -> Status:
    statuses = {verdict.status for verdict in verdicts}
    return "violated" if "violated" in statuses else "undecided" if "undecided" in statuses else "holds"
