"""What a run found, and each claim's status and strength."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from proofs.claims import Claim, ClaimGraph, Kind

Status = Literal["confirmed", "failed", "cited"]
Strength = Literal["proved", "computed", "bounded", "tested", "cited"]

_EXACT_KINDS = ("instance", "symbolic", "interval")
_JSON_KEYS = ("kind", "what", "passed", "detail", "error")


@dataclass(frozen=True)
class Finding:
    """What one piece of evidence showed. `error` names the exception, if the user's check raised one."""

    kind: Kind
    what: str
    passed: bool
    detail: str
    error: str | None = None
    undecided: bool = False


@dataclass(frozen=True)
class Formal:
    """A claim's formal statements by name, whether they say all that it says, and what Coq found if it ran."""

    statements: Mapping[str, str]
    whole: bool
    findings: tuple[Finding, ...] = ()

    @property
    def proves(self) -> bool:
        return self.whole and bool(self.findings) and all(finding.passed for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        return {"statements": dict(self.statements), "whole": self.whole, "run": bool(self.findings)}


@dataclass(frozen=True)
class Result:
    """What a run found for one claim. It is false if the claim failed.

    Attributes:
        claim: The `Claim`.
        status: "confirmed" if its evidence passed, "failed" if that or a claim beneath it failed, or "cited".
            Evidence that passed need not be a proof: see `strength`.
        evidence: For each check, its `kind` and `what`, whether it `passed`, the `detail`, and the `error`:
            the name of the exception if the check itself broke, or None.
        failed_uses: The ids of the claims beneath it whose evidence failed.
        strength: "proved" by Coq, "computed" exactly, "bounded" if proved up to a size, "tested" or "cited";
            None if it failed.
        undecided: Whether it failed only because some evidence, its own or beneath it, was undecided.
        unchecked_uses: The ids of the claims beneath it that were not run.
        formal: Its statements in Coq and what Coq found, or None.

    >>> from proofs import Claim, for_all, run_claims
    >>> step = for_all("never two", "n / 3 != 2", integers="n")
    >>> (result,) = run_claims([Claim("wrong", "No third of an integer is 2.", [step])]).results
    >>> result.status, result.strength, result.evidence[0].detail
    ('failed', None, 'refuted by n = 6')
    """

    claim: Claim
    status: Status
    evidence: tuple[Finding, ...]
    failed_uses: tuple[str, ...] = ()
    strength: Strength | None = field(default=None, kw_only=True)
    undecided: bool = field(default=False, kw_only=True)
    unchecked_uses: tuple[str, ...] = field(default=(), kw_only=True)
    formal: Formal | None = field(default=None, kw_only=True, repr=False)

    def __bool__(self) -> bool:
        return self.status != "failed"

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form."""
        return {
            "id": self.claim.id,
            "status": self.status,
            "strength": self.strength,
            "statement": self.claim.statement,
            "title": self.claim.title,
            "section": self.claim.section,
            "remark": self.claim.remark,
            "source": self.claim.source,
            "uses": list(self.claim.uses),
            "failed_uses": list(self.failed_uses),
            "unchecked_uses": list(self.unchecked_uses),
            "evidence": [{key: getattr(finding, key) for key in _JSON_KEYS} for finding in self.evidence],
            "formal": self.formal and self.formal.to_dict(),
        }


@dataclass(frozen=True)
class Run:
    """The results of running claims. It is false if one of them failed.

    Attributes:
        results: A `Result` for each claim that was run.
        errata: The same for the paper's errata, which `ejrm reproduce` keeps apart.
        table: The paper's Table 1, if `ejrm reproduce` recomputed it.
        source: The file that the claims came from, with `ejrm reproduce --from`.

    >>> from proofs import Claim, on_instance, run_claims
    >>> run = run_claims([Claim("wrong", "7 times 13 is 90.", [on_instance("multiply", lambda: 7 * 13 == 90)])])
    >>> run.failed, [result.claim.id for result in run.results]
    (True, ['wrong'])
    """

    results: tuple[Result, ...]
    errata: tuple[Result, ...] = ()
    table: Mapping[str, Any] | None = field(default=None, repr=False)
    source: str | None = None

    def __bool__(self) -> bool:
        return not self.failed

    @property
    def failed(self) -> bool:
        """Whether any claim or erratum failed."""
        return any(result.status == "failed" for result in (*self.results, *self.errata))

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form."""
        return {
            "claims": [result.to_dict() for result in self.results],
            "errata": [result.to_dict() for result in self.errata],
            "table": self.table,
        }


def claim_results(
    claims: Sequence[Claim],
    findings: Mapping[str, Sequence[Finding]],
    graph: ClaimGraph,
    formal: Mapping[str, Formal] | None = None,
) -> list[Result]:
    """A claim fails if its own evidence does, or if that of a claim beneath it does.

    A formal proof that Coq refuses refutes nothing, so its claim keeps the strength of its other evidence.
    """
    formal = formal or {}
    broken = {name for name, found in findings.items() if not all(finding.passed for finding in found)}
    faulty = {name for name in broken if not all(each.passed or each.undecided for each in findings[name])}
    settled = _settled(graph)
    bounded = _bounded(graph, settled)
    results = []
    for claim in claims:
        beneath = graph.used_by(claim.id)
        status: Status
        strength: Strength | None
        if claim.id in broken or broken & beneath:
            status, strength = "failed", None
        elif claim.source:
            status, strength = "cited", "cited"
        elif claim.id in formal and formal[claim.id].proves:
            status, strength = "confirmed", "proved"
        elif claim.id in settled:
            status, strength = "confirmed", "computed"
        else:
            status, strength = "confirmed", "bounded" if claim.id in bounded else "tested"
        results.append(
            Result(
                claim,
                status,
                (*(formal[claim.id].findings if claim.id in formal else ()), *findings[claim.id]),
                tuple(sorted(broken & beneath)),
                strength=strength,
                undecided=status == "failed" and faulty.isdisjoint({claim.id, *beneath}),
                # Coq has checked all that a proof uses.
                unchecked_uses=() if strength == "proved" else tuple(sorted(beneath - findings.keys())),
                formal=formal.get(claim.id),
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


def _bounded(graph: ClaimGraph, settled: set[str]) -> set[str]:
    """The claims that are proved up to a size, and rest on no trial."""
    bounded: set[str] = set()
    for claim in graph.foundations_first():
        proved = not claim.source and {e.kind for e in claim.evidence} - set(_EXACT_KINDS) == {"bounded"}
        if proved and all(used in bounded | settled or graph.claims[used].definition for used in claim.uses):
            bounded.add(claim.id)
    return bounded
