"""What a run found, and each claim's status and strength."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from proofs.claims import Claim, ClaimGraph, Kind

Status = Literal["confirmed", "failed", "cited"]
# "proved" is reserved for proofs that a kernel has checked. No kind of evidence gives it.
Strength = Literal["proved", "computed", "tested", "cited"]

_EXACT_KINDS = ("instance", "symbolic", "interval")


@dataclass(frozen=True)
class Finding:
    """What one piece of evidence showed."""

    kind: Kind
    what: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Result:
    """A failed claim has no `strength`. `unchecked_uses` are the claims beneath it that were not run."""

    claim: Claim
    status: Status
    evidence: tuple[Finding, ...]
    failed_uses: tuple[str, ...] = ()
    strength: Strength | None = field(default=None, kw_only=True)
    unchecked_uses: tuple[str, ...] = field(default=(), kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.claim.id,
            "status": self.status,
            "strength": self.strength,
            "statement": self.claim.statement,
            "source": self.claim.source,
            "uses": list(self.claim.uses),
            "failed_uses": list(self.failed_uses),
            "unchecked_uses": list(self.unchecked_uses),
            "evidence": [dict(vars(finding)) for finding in self.evidence],
        }


@dataclass(frozen=True)
class Run:
    """The results of claims and, apart from them, of errata."""

    results: tuple[Result, ...]
    errata: tuple[Result, ...] = ()
    table: Mapping[str, Any] | None = field(default=None, repr=False)
    source: str | None = None

    @property
    def failed(self) -> bool:
        return any(result.status == "failed" for result in (*self.results, *self.errata))

    def to_dict(self) -> dict[str, Any]:
        return {
            "claims": [result.to_dict() for result in self.results],
            "errata": [result.to_dict() for result in self.errata],
            "table": self.table,
        }


def judged(
    claims: Sequence[Claim], findings: Mapping[str, Sequence[Finding]], graph: ClaimGraph
) -> list[Result]:
    """A claim fails if its own evidence does, or if that of a claim beneath it does."""
    broken = {name for name, found in findings.items() if not all(finding.passed for finding in found)}
    settled = _settled(graph)
    results = []
    for claim in claims:
        beneath = graph.used_by(claim.id)
        status: Status
        strength: Strength | None
        if claim.id in broken or broken & beneath:
            status, strength = "failed", None
        elif claim.source:
            status, strength = "cited", "cited"
        else:
            status, strength = "confirmed", "computed" if claim.id in settled else "tested"
        results.append(
            Result(
                claim,
                status,
                tuple(findings[claim.id]),
                tuple(sorted(broken & beneath)),
                strength=strength,
                unchecked_uses=tuple(sorted(beneath - findings.keys())),
            )
        )
    return results


def _settled(graph: ClaimGraph) -> set[str]:
    """The claims that are settled by exact evidence and use only such claims, or definitions.

    A definition's evidence tests the checker that computations rely on. It is no step of an argument.
    """
    settled: set[str] = set()
    for claim in graph.foundations_first():
        exact = claim.settled and not claim.source and all(e.kind in _EXACT_KINDS for e in claim.evidence)
        if exact and all(used in settled or graph.claims[used].definition for used in claim.uses):
            settled.add(claim.id)
    return settled
