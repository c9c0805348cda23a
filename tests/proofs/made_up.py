"""A run of the paper's claims with made-up findings, for tests of the report."""

from dataclasses import replace

from proofs.claims import ClaimGraph
from proofs.formal.evidence import formal_parts
from proofs.paper import CLAIMS, ERRATA, table_1
from proofs.results import Finding, Run, claim_results


def paper_run(findings=(), coq=None):
    """All evidence passes, but for the claims in `findings`. `coq` is the finding for every formal proof."""
    claims = [*CLAIMS, *ERRATA]
    passed = {
        c.id: [Finding(piece.kind, piece.what, True, "made up") for piece in c.evidence] for c in claims
    }
    formal = formal_parts(claims, CLAIMS, run=False, jobs=1, announce=print)
    if coq:
        formal = {name: replace(part, findings=(coq,)) for name, part in formal.items()}
    results = claim_results(claims, passed | dict(findings), ClaimGraph(claims), formal)
    return Run(tuple(results[: len(CLAIMS)]), tuple(results[len(CLAIMS) :]), table_1.recomputed(results))
