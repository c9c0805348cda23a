"""Choosing the claims that `ejrm reproduce` runs, and spreading them over processes."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial

from counterexamples.catalogue import name_key
from ejrm import InputError
from ejrm.formats.python_file import values_in
from ejrm.model.errors import at, unknown
from ejrm.questions.jobs import using_workers
from ejrm.support.pool import in_order
from ejrm.support.work_limit import WorkLimit
from ejrm.support.worker import WorkerLostError
from proofs.claims import Claim, ClaimGraph
from proofs.crashes import bug, is_our_bug
from proofs.formal.evidence import formal_parts
from proofs.results import Finding, Run, claim_results
from proofs.runner import catchable_exit, examine, with_paper

_ALIASES = {"prop-3.1": "prop-3.2", "lemma-3.17": "lem-3.17"}


def paper_claims() -> tuple[Claim, ...]:
    """The paper's claims, without the errata. A claim of your own can name their ids in its `uses`.

    Some are this project's own results, which are model-derived and not peer-reviewed.

    >>> from proofs import paper_claims
    >>> claims = {claim.id: claim for claim in paper_claims()}
    >>> claims["cor-3.5"].statement
    'EJR-M implies EJR-1.'
    """
    from proofs.paper import CLAIMS

    return CLAIMS


def run_suite(
    names: Sequence[str],
    *,
    source: str | None,
    thorough: bool,
    formal: bool = False,
    jobs: int | None,
    announce: Callable[[str], None],
) -> Run:
    from proofs.paper import CLAIMS, ERRATA, table_1

    if source is None:
        graph = ClaimGraph([*CLAIMS, *ERRATA])
        chosen = _named(graph, names, [claim.id for claim in ERRATA]) if names else list(graph.claims)
        # The table is made of the other claims' results, so it brings them along.
        chosen += [*graph.used_by("table-1"), *table_1.OUR_CLAIMS] if "table-1" in chosen else []
        claims = graph.select(chosen)
    else:
        own = _load(source)
        with at(file=source):
            graph = with_paper(own)
        claims = graph.with_foundations(_named(graph, names, []) if names else [claim.id for claim in own])
    proofs = formal_parts(claims, CLAIMS, run=formal, jobs=jobs, announce=announce)
    pieces = [(claim, position) for claim in claims for position in range(len(claim.evidence))]
    if source is None:
        tasks = [partial(_examine_paper, claim.id, position, thorough) for claim, position in pieces]
        jobs = jobs or (min(8, os.cpu_count() or 1) if len(claims) > 1 else 1)
    else:
        tasks, jobs = [partial(examine, claim.evidence[position], thorough) for claim, position in pieces], 1
    findings: dict[str, list[Finding]] = {claim.id: [] for claim in claims}
    with using_workers(jobs), closing(in_order(tasks, WorkLimit(), jobs)) as found:
        for done, (claim, _) in enumerate(pieces):
            announce(f"Checking {claim.id}: {done} of {len(pieces)} checks done")
            try:
                findings[claim.id].append(next(found))
            except WorkerLostError as error:
                raise bug(error, "checking the paper's claims") from error
    results = claim_results(claims, findings, graph, proofs)
    table = table_1.recomputed(results) if source is None and "table-1" in findings else None
    errata = tuple(result for result in results if result.claim in ERRATA)
    return Run(tuple(result for result in results if result not in errata), errata, table, source)


def _examine_paper(name: str, position: int, thorough: bool) -> Finding:
    """Evidence holds functions that cannot be sent to a worker, so the worker looks it up."""
    from proofs.paper import CLAIMS, ERRATA

    return examine(
        next(claim for claim in (*CLAIMS, *ERRATA) if claim.id == name).evidence[position], thorough
    )


def _named(graph: ClaimGraph, names: Sequence[str], errata: list[str]) -> list[str]:
    known = {name_key(alias): [name] for alias, name in _ALIASES.items()} | (
        {"errata": errata} if errata else {}
    )
    known |= {name_key(name): [name] for name in graph.claims}
    chosen = []
    for name in names:
        if name not in graph.claims and name_key(name) not in known:
            raise unknown("claim", name, graph.claims)
        chosen += [name] if name in graph.claims else known[name_key(name)]
    return chosen


def _load(source: str) -> list[Claim]:
    try:
        with catchable_exit():
            claims = [value for value in values_in(source) if isinstance(value, Claim)]
    except InputError as error:
        # An error that passed through no line of the file, such as a syntax error, is never ours.
        cause = error.__cause__
        if cause and error.line and not isinstance(cause, SyntaxError) and is_our_bug(cause):
            raise bug(cause, f"running {source}") from cause
        raise
    if not claims:
        raise InputError("it defines no Claim, at the top level or in a list there", file=source)
    return claims
