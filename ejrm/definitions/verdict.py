"""What a check returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, Protocol

from sympy import Rational

from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.numbers import spell

if TYPE_CHECKING:
    from ejrm.definitions.axiom import Axiom

Status = Literal["holds", "violated", "undecided"]


@dataclass(frozen=True)
class Witness:
    """A group that gets too little, which shows that an axiom is violated.

    Against the core, FJR and Pareto optimality, `bundle` is the one that the group prefers, and `t` its size.
    Against EJR+, the group is large enough for `t`, but may share less than that. Against an axiom of your
    own, `bundle` is all that the group shares, and `t` the largest for which it is t-cohesive, or 0.

    Attributes:
        group: The number of copies of each member, by name.
        t: The group is t-cohesive (Section 3), and its claim at this t is not met.
        bundle: A bundle that all members approve.
        utilities: Each member's utility from the allocation, by name.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> ejrm.check(instance, ejrm.Bundle(["g1"], [(0, "0.9")]), "ejr-m").witness
    Witness(group={'2': 1}, t=1, bundle=Bundle(goods=['g2']), utilities={'2': 9/10})
    """

    group: Mapping[str, int]
    t: Rational
    bundle: Bundle
    utilities: Mapping[str, Rational]

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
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


class Answer:
    """A result that is meant to be read as true or false."""


class _ThreeValued(Answer):
    status: Status

    @property
    def holds(self) -> bool | None:
        """True or False, or None when undecided."""
        return None if self.status == "undecided" else self.status == "holds"

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError("the answer is undecided, so it is neither true nor false; read .status")
        return self.status == "holds"


@dataclass(frozen=True)
class Verdict(_ThreeValued):
    """One axiom's answer. It is true if the axiom holds; `bool()` of an undecided one raises UndecidedError.

    Attributes:
        axiom: The axiom's name.
        status: "holds", "violated" or "undecided".
        reason: Why, in words.
        witness: The `Witness` of a violation, or None. Priceability has a certificate instead.
        allocation: Set only when the violation is in another tied outcome than the report's.
        certificate: For priceability, the payments or the proof that there are none.
        quota: "hare" or "droop".
        definition: The axiom's record, which can stand wherever its name can.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> verdict = ejrm.check(instance, ejrm.Bundle(["g1", "g2"]), "ejr-m")
    >>> verdict.status, verdict.holds, bool(verdict), verdict.witness
    ('holds', True, True, None)
    """

    axiom: str
    status: Status
    reason: str
    witness: Witness | None = None
    allocation: Bundle | None = None
    certificate: Certificate | None = None
    quota: str = "hare"
    definition: Axiom | None = field(default=None, compare=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        witness = self.witness.to_dict() if self.witness else None
        other: dict[str, Any] = {} if self.allocation is None else {"allocation": self.allocation.to_dict()}
        if self.certificate is not None:
            other["certificate"] = self.certificate.to_dict()
        if self.quota != "hare":
            other["quota"] = self.quota
        return {"status": self.status, "witness": witness, "reason": self.reason, **other}


@dataclass(frozen=True)
class Report(_ThreeValued):
    """Several axioms' answers, from `check_all` or `check_rule`. As a truth value it acts like a `Verdict`.

    Attributes:
        allocation: The allocation that was judged; of several tied outcomes, the first.
        verdicts: The `Verdict` of each axiom, by name.
        status: "violated" if any verdict is, else "undecided" if any is, else "holds".
        notes: Sentences on what qualifies the answers, such as a tie or a rounded allocation.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> report = ejrm.check_all(instance, ejrm.Bundle(cake=[(0, "0.9")]), ["ejr-1", "ejr-m"])
    >>> report.status, report.verdicts["ejr-1"].status
    ('violated', 'holds')
    """

    allocation: Bundle
    verdicts: Mapping[str, Verdict]
    status: Status
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        return {
            "allocation": self.allocation.to_dict(),
            "size": spell(self.allocation.size),
            "verdicts": {name: verdict.to_dict() for name, verdict in self.verdicts.items()},
            "notes": list(self.notes),
        }


def worst_status(verdicts: Iterable[Verdict]) -> Status:
    statuses = {verdict.status for verdict in verdicts}
    return "violated" if "violated" in statuses else "undecided" if "undecided" in statuses else "holds"
