"""A run as terminal text and as a page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from sympy import Rational

import counterexamples
import ejrm
from ejrm.render.terminal import table, wrapped
from ejrm.render.words import counted
from proofs.claims import Claim
from proofs.runner import Result, Run

CITATION = (
    'Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods", '
    "AAAI 2023, arXiv:2211.12647."
)
LEGEND = (
    "Evidence: instance is an exact computation; symbolic, an algebraic step proved for all values; interval, "
    "rigorous enclosures; exhaustive, every case of the stated size; sampled, a seeded test. Confirmed means that "
    "all of it passed, not that the whole proof is formalised."
)
ERRATA_NOTICE = (
    "These are model-derived and not peer-reviewed. Confirmed means that both fault and repair were shown."
)


def report_lines(run: Run, detailed: bool) -> Iterator[str]:
    yield from _result_lines(run.results, detailed)
    if run.table:
        yield from ("", "Table 1, recomputed:")
        rows = [[row["property"], *(cell["value"] for cell in row["cells"])] for row in run.table["rows"]]
        yield from table([["", *run.table["columns"]], *rows])
    if run.errata:
        yield from ("", *wrapped(f"Errata. {ERRATA_NOTICE}"), *_result_lines(run.errata, detailed))
    yield from ("", *wrapped(LEGEND), "", _summary(run))


def report_page(run: Run) -> str:
    from ejrm.render.charts import degree_plot, dependency_graph
    from ejrm.render.html import page
    from ejrm.render.svg import to_svg

    everything = [*run.results, *run.errata]
    uses = {result.claim.id: result.claim.uses for result in run.results}
    statuses = {result.claim.id: result.status for result in run.results}
    return page(
        "claims",
        title="The paper's claims, machine-checked" if run.source is None else f"The claims in {run.source}",
        citation=CITATION if run.source is None else None,
        summary=_summary(run),
        legend=LEGEND,
        table=run.table,
        plot=run.table and to_svg(degree_plot(_measured_points())),
        graph=statuses and to_svg(dependency_graph(uses, statuses)),
        claims=[result.to_dict() for result in run.results],
        errata=[result.to_dict() for result in run.errata],
        errata_notice=ERRATA_NOTICE,
        shown={result.claim.id for result in everything},
        pictures={result.claim.id: _picture(result.claim) for result in everything},
    )


def _summary(run: Run) -> str:
    counts = Counter(result.status for result in run.results)
    parts = [
        f"{counted(len(run.results), 'claim')}: "
        + ", ".join(f"{counts[s]} {s}" for s in ("confirmed", "cited", "failed"))
        + "."
    ]
    shown = sum(result.status == "confirmed" for result in run.errata)
    return " ".join(
        parts * bool(run.results) + [f"Errata reproduced: {shown} of {len(run.errata)}."] * bool(run.errata)
    )


def _result_lines(results: Sequence[Result], detailed: bool) -> Iterator[str]:
    width = max((len(result.claim.id) for result in results), default=0) + 2
    for result in results:
        kinds = Counter(finding.kind for finding in result.evidence)
        evidence = [kind if times == 1 else f"{kind} x{times}" for kind, times in kinds.items()]
        status = result.status.upper() if result.status == "failed" else result.status
        yield f"{result.claim.id:<{width}}{status:<11}{', '.join(evidence)}".rstrip()
        yield from wrapped(result.claim.statement, "    ")
        if result.claim.source:
            yield from wrapped(f"Source: {result.claim.source}.", "    ")
        if result.failed_uses:
            yield from wrapped(f"It rests on failed claims: {', '.join(result.failed_uses)}.", "    ")
        for finding in result.evidence:
            if detailed or not finding.passed:
                yield from wrapped(
                    f"{finding.kind}: {finding.what}", "    ok    " if finding.passed else "    FAIL  "
                )
                yield from wrapped(finding.detail, " " * 12)


def _picture(claim: Claim) -> str | None:
    # A broken example already fails its claim, and must not cost the page.
    with suppress(Exception):
        if claim.example:
            instance = claim.example()
            marked = claim.axiom and instance.allocation is not None
            verdict = (
                ejrm.check(instance, instance.allocation or ejrm.Bundle(), claim.axiom or "")
                if marked
                else None
            )
            return ejrm.draw(instance, verdict=verdict)
    return None


def _measured_points() -> Mapping[Any, list[tuple[Rational, Rational]]]:
    values = [Rational(k, 2) for k in range(2, 11)]
    constructions = {
        ejrm.ejr_1_bound: counterexamples.thm_4_6,
        ejrm.ejr_m_bound: counterexamples.thm_4_7,
        ejrm.optimal_bound: counterexamples.thm_b_1,
    }
    points = {
        bound: [(t, build(t, "1/20").average) for t in values] for bound, build in constructions.items()
    }
    return points | {ejrm.mes_upper_bound: [(t, counterexamples.mes_degree(t).average) for t in values]}
