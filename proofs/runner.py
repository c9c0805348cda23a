"""Running claims, so that no way of ending a check is taken for a pass."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NoReturn

from counterexamples import FalseClaimError
from ejrm.model.errors import InputError, UndecidedError, quoted, warn
from proofs.claims import PAPER_PREFIX, Claim, ClaimGraph, Evidence
from proofs.crashes import bug, call_given, is_our_bug, place
from proofs.results import Finding, Run, claim_results


@contextmanager
def catchable_exit() -> Iterator[None]:
    """Make os._exit raise SystemExit in this process. Forked children still need the real one."""
    real, process = os._exit, os.getpid()

    def leave(status: int) -> NoReturn:
        if os.getpid() != process:
            real(status)
        raise SystemExit(status)

    os._exit = leave
    try:
        yield
    finally:
        os._exit = real


def examine(evidence: Evidence, thorough: bool) -> Finding:
    """Run one piece of evidence. A crash in ejrm raises BugError, and is never a finding."""
    found = partial(Finding, evidence.kind, evidence.what)
    try:
        with catchable_exit():
            covered: object = call_given(evidence.run, thorough)
    except KeyboardInterrupt:
        raise
    except (FalseClaimError, UndecidedError, MemoryError) as error:
        if isinstance(error.__cause__, InputError):
            broken: BaseException = error.__cause__
            fault = str(error)
        elif isinstance(error, FalseClaimError):
            return found(False, str(error), undecided=isinstance(error, UndecidedError))
        else:
            return found(False, f"undecided, not refuted: {str(error) or 'memory ran out'}", undecided=True)
    except SystemExit as error:
        broken, fault = error, f"the check tried to end the process, with {quoted(error.code)}"
    except BaseException as error:
        broken, fault = error, str(error)
    else:
        if isinstance(covered, str):
            return found(True, covered)
        fault = f"run returned {quoted(covered)}; it must return a str that says what it covered, or raise"
        broken = TypeError(fault)
    if is_our_bug(broken) or _is_the_papers(evidence):
        raise bug(broken, f"checking {evidence.what!r}") from broken
    # A user's check that breaks or skips itself has shown nothing, and the other claims can still run.
    name, where = type(broken).__name__, place(broken)
    return found(
        False, f"{name}: {fault} (an error in the check{where and f' at {where}'}, not a refutation)", name
    )


def _is_the_papers(evidence: Evidence) -> bool:
    from proofs.paper import CLAIMS, ERRATA

    return any(evidence is piece for claim in (*CLAIMS, *ERRATA) for piece in claim.evidence)


def with_paper(claims: Sequence[Claim]) -> ClaimGraph:
    """The graph of these claims, which may use the paper's. The paper's always rest on the paper's."""
    from proofs.paper import CLAIMS

    paper = {claim.id: claim for claim in CLAIMS}
    own = [claim for claim in claims if paper.get(claim.id) is not claim]
    moved = {claim.id: PAPER_PREFIX + claim.id for claim in own if claim.id in paper}
    for name in sorted(moved.keys() & {used for claim in own for used in claim.uses}):
        warn(f"{quoted(name)} means your claim of that id; the paper's is {quoted(moved[name])}")

    def kept_apart(claim: Claim) -> Claim:
        if moved.keys().isdisjoint([claim.id, *claim.uses]):
            return claim
        return replace(claim, id=moved.get(claim.id, claim.id), uses=[moved.get(u, u) for u in claim.uses])

    return ClaimGraph([*map(kept_apart, CLAIMS), *own])


def run_claims(claims: Iterable[Claim], *, thorough: bool = False) -> Run:
    """Run claims in this process, together with those of the paper that they use.

    Args:
        claims: Your claims. A check that fails, raises or exits fails its claim, and the others still run.
        thorough: Try ten times the samples, and larger grids.

    Returns:
        A `Run`. The paper's claims come first in its `results`, so find yours by id if they use any.

    Raises:
        InputError: Two claims share an id, one uses an unknown id, or they use each other in a circle.
        RuntimeError: ejrm itself crashed, which says nothing about any claim.

    >>> from proofs import Claim, for_all, run_claims
    >>> lemma = Claim("lemma", "Rounding down loses nothing.", [for_all("floor", "floor(t) >= t")])
    >>> theorem = Claim("theorem", "It loses less than 1.", [for_all("floor", "floor(t) > t - 1")], uses=["lemma"])
    >>> [(result.status, result.failed_uses) for result in run_claims([lemma, theorem]).results]
    [('failed', ()), ('failed', ('lemma',))]
    """
    own = list(claims)
    graph = with_paper(own)
    needed = graph.with_foundations([claim.id for claim in own])
    findings = {claim.id: [examine(piece, thorough) for piece in claim.evidence] for claim in needed}
    return Run(tuple(claim_results(needed, findings, graph)))


def as_tests(claims: Iterable[Claim], *, thorough: bool = False) -> Callable[[Claim], None]:
    """Turn claims into pytest tests, one for each. It needs pytest.

    Args:
        claims: Your claims. Those of the paper that they use run too.
        thorough: As for `run_claims`.

    Returns:
        A parametrised test function. Give it a name that starts with `test_`, in a test module.

    >>> from proofs import Claim, as_tests, for_all
    >>> claim = Claim("lemma", "Rounding down loses less than 1.", [for_all("floor", "floor(t) > t - 1")])
    >>> test_claims = as_tests([claim])
    >>> test_claims(claim)  # As pytest would call it.
    """
    import pytest

    own = list(claims)
    graph = with_paper(own)
    findings: dict[str, list[Finding]] = {}

    def test_claim(claim: Claim) -> None:
        for needed in graph.with_foundations([claim.id]):
            if needed.id not in findings:
                findings[needed.id] = [examine(piece, thorough) for piece in needed.evidence]
        (result,) = claim_results([claim], findings, graph)
        if result.status == "failed":
            faults = [
                f"{finding.what}: {finding.detail}" for finding in result.evidence if not finding.passed
            ]
            pytest.fail(
                "\n".join(faults + [f"it uses {name}, which did not pass" for name in result.failed_uses]),
                pytrace=False,
            )

    parametrised: Callable[[Claim], None] = pytest.mark.parametrize("claim", own, ids=[c.id for c in own])(
        test_claim
    )
    return parametrised
