"""Running claims, and computing each one's status."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from counterexamples import FalseClaimError
from proofs.claims import Claim, ClaimGraph, Evidence, Kind

Status = Literal["confirmed", "failed", "cited"]


@dataclass(frozen=True)
class Finding:
    """What one piece of evidence showed."""

    kind: Kind
    what: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Result:
    claim: Claim
    status: Status
    evidence: tuple[Finding, ...]
    failed_uses: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.claim.id,
            "status": self.status,
            "statement": self.claim.statement,
            "source": self.claim.source,
            "uses": list(self.claim.uses),
            "failed_uses": list(self.failed_uses),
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


def examine(evidence: Evidence, thorough: bool) -> Finding:
    try:
        return Finding(evidence.kind, evidence.what, True, evidence.run(thorough))
    except FalseClaimError as error:
        return Finding(evidence.kind, evidence.what, False, str(error))
    except Exception as error:
        # A check that breaks has shown nothing, and the other claims can still run.
        return Finding(evidence.kind, evidence.what, False, f"{type(error).__name__}: {error}")


def judged(
    claims: Sequence[Claim], findings: Mapping[str, Sequence[Finding]], graph: ClaimGraph
) -> list[Result]:
    """A claim fails if its own evidence does, or if that of a claim beneath it does."""
    broken = {name for name, found in findings.items() if not all(finding.passed for finding in found)}
    results = []
    for claim in claims:
        failed_uses = tuple(sorted(broken & graph.used_by(claim.id)))
        status: Status = (
            "failed" if claim.id in broken or failed_uses else "cited" if claim.source else "confirmed"
        )
        results.append(Result(claim, status, tuple(findings[claim.id]), failed_uses))
    return results


def with_paper(claims: Sequence[Claim]) -> ClaimGraph:
    """The graph of these claims, which may use the paper's."""
    from proofs.paper import CLAIMS

    own = {claim.id for claim in claims}
    return ClaimGraph([*(claim for claim in CLAIMS if claim.id not in own), *claims])


def run_claims(claims: Iterable[Claim], *, thorough: bool = False) -> Run:
    """Run claims in this process, together with those of the paper that they use."""
    own = list(claims)
    graph = with_paper(own)
    needed = graph.with_foundations([claim.id for claim in own])
    findings = {claim.id: [examine(piece, thorough) for piece in claim.evidence] for claim in needed}
    return Run(tuple(judged(needed, findings, graph)))


def as_tests(claims: Iterable[Claim], *, thorough: bool = False) -> Callable[[Claim], None]:
    """A pytest test for each claim: write `test_claims = as_tests(CLAIMS)` in a test module."""
    import pytest

    own = list(claims)
    graph = with_paper(own)
    findings: dict[str, list[Finding]] = {}

    def test_claim(claim: Claim) -> None:
        for needed in graph.with_foundations([claim.id]):
            if needed.id not in findings:
                findings[needed.id] = [examine(piece, thorough) for piece in needed.evidence]
        (result,) = judged([claim], findings, graph)
        if result.status == "failed":
            faults = [
                f"{finding.what}: {finding.detail}" for finding in result.evidence if not finding.passed
            ]
            pytest.fail(
                "\n".join(faults + [f"it uses {name}, which failed" for name in result.failed_uses]),
                pytrace=False,
            )

    parametrised: Callable[[Claim], None] = pytest.mark.parametrize("claim", own, ids=[c.id for c in own])(
        test_claim
    )
    return parametrised
