"""The formal side of each claim: its statements and, on request, Coq's verdict on their proofs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from proofs.claims import PAPER_PREFIX, Claim
from proofs.formal.audit import audit
from proofs.formal.build import build
from proofs.formal.sources import Sources
from proofs.results import Finding, Formal


def formal_parts(
    claims: Sequence[Claim],
    paper: Sequence[Claim],
    *,
    run: bool,
    jobs: int | None,
    announce: Callable[[str], None],
) -> dict[str, Formal]:
    sources = Sources.shipped()
    # A user's claim may take an id of the paper, so the statement must be the paper's too.
    by_id = sources.coverage()
    known = {(claim.id, claim.statement): by_id[claim.id] for claim in paper if claim.id in by_id}
    covered = [
        (claim, coverage)
        for claim in claims
        if (coverage := known.get((claim.id.removeprefix(PAPER_PREFIX), claim.statement)))
    ]
    names = list(dict.fromkeys(name for _, coverage in covered for name in coverage.statements))
    found = _findings(sources, names, jobs, announce) if run else {}
    return {
        claim.id: Formal(
            {name: sources.statement(name) for name in coverage.statements},
            bool(coverage.words)
            and claim.statement == coverage.words
            and claim.title in (None, coverage.title),
            tuple(found[name] for name in coverage.statements if run),
        )
        for claim, coverage in covered
    }


def _findings(
    sources: Sources, names: list[str], jobs: int | None, announce: Callable[[str], None]
) -> dict[str, Finding]:
    modules = {name: sources.module_proving(name) for name in names}
    made = build(filter(None, modules.values()), sources=sources, jobs=jobs, announce=announce)
    announce("Checking what the formal proofs assume")
    passed = (
        f"checked by Coq {made.version.split()[0]}; it assumes only the standard library's axioms "
        "of the reals and of classical logic"
    )
    return {
        name: Finding(
            "formal",
            f"the statement {name}",
            not fault,
            fault or f"{modules[name]}.v, {passed}",
            undecided=bool(fault),
        )
        for name, fault in audit(made, names).items()
    }
