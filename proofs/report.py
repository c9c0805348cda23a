"""A run as terminal text and as a page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import Rational

import counterexamples
import ejrm
from ejrm.render.scene import Scene
from ejrm.render.terminal import WIDTH, table, wrapped
from ejrm.render.words import counted, printable
from proofs.claims import Claim
from proofs.formal.sources import Sources
from proofs.results import Result, Run
from proofs.runner import catchable_exit

CITATION = (
    'Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods", '
    "AAAI 2023, arXiv:2211.12647."
)
LEGEND = (
    "Confirmed: all its evidence passed. Proved: Coq's kernel checked a proof of the whole statement. "
    "Computed: exact computation settles the whole statement. "
    "Tested: its checks pass, but are no proof of the whole statement. Cited: quoted from elsewhere."
)
EVIDENCE_LEGEND = (
    "Evidence: formal is a theorem checked by Coq; instance, an exact computation; "
    "symbolic, an algebraic step proved for all values; interval, "
    "rigorous enclosures; exhaustive, every case of the stated size; sampled, a seeded test."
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
        for note in _table_notes(run.table):
            yield from wrapped(note, "  ")
    if run.errata:
        yield from ("", *wrapped(f"Errata. {ERRATA_NOTICE}"), *_result_lines(run.errata, detailed))
    if notice := _not_run(run):
        yield from ("", *wrapped(notice))
    more = EVIDENCE_LEGEND if detailed else "--verbose shows the evidence."
    yield from ("", *wrapped(f"{LEGEND} {more}"), "", *_summary(run))


def report_page(run: Run) -> str:
    from ejrm.render.charts import degree_plot
    from ejrm.render.dependencies import COLOURS
    from ejrm.render.html import page
    from ejrm.render.svg import to_svg

    everything = [*run.results, *run.errata]
    drawings, unlinked = dependencies(run)
    return page(
        "claims",
        title="The paper's claims, machine-checked" if run.source is None else f"The claims in {run.source}",
        citation=CITATION if run.source is None else None,
        summary=" ".join(_summary(run)),
        not_run=_not_run(run),
        definitions=any(result.formal for result in run.results) and Sources.shipped().texts["Definitions"],
        legend=LEGEND,
        evidence_legend=EVIDENCE_LEGEND,
        table_notes=run.table and _table_notes(run.table),
        table=run.table,
        plot=run.table and to_svg(degree_plot(_measured_points())),
        drawings=[to_svg(drawing) for drawing in drawings],
        unlinked=unlinked,
        standings=_standings(run),
        left_out=_left_out(run),
        colours=COLOURS,
        claims=[result.to_dict() for result in run.results],
        errata=[result.to_dict() for result in run.errata],
        errata_notice=ERRATA_NOTICE,
        shown={result.claim.id for result in everything},
        pictures={result.claim.id: _picture(result.claim) for result in everything},
    )


def dependencies(run: Run) -> tuple[list[Scene], list[str]]:
    """The drawings of which claim uses which, and the claims that are in none."""
    from ejrm.render.dependencies import dependency_drawings

    left_out = _left_out(run)
    uses = {result.claim.id: result.claim.uses for result in run.results if result.claim.id not in left_out}
    return dependency_drawings(uses, _standings(run))


def _standings(run: Run) -> dict[str, str]:
    return {result.claim.id: result.strength or result.status for result in run.results}


def _left_out(run: Run) -> list[str]:
    """Lines from the definitions, and to the summary in Table 1, would run to nearly every claim."""
    claims = [result.claim for result in run.results]
    return [claim.id for claim in claims if claim.definition or (run.table and claim.id == "table-1")]


def _not_run(run: Run) -> str | None:
    waiting = [r.claim.id for r in run.results if r.formal and r.formal.whole and not r.formal.findings]
    if not waiting:
        return None
    return f"These have a formal proof that was not run: {', '.join(waiting)}. --formal checks it with Coq."


def _table_notes(recomputed: Mapping[str, Any]) -> list[str]:
    return [cell["note"] for row in recomputed["rows"] for cell in row["cells"] if cell.get("note")]


def _summary(run: Run) -> Iterator[str]:
    if run.results:
        statuses = Counter(result.status for result in run.results)
        strengths = Counter(result.strength for result in run.results)
        yield (
            f"{counted(len(run.results), 'claim')}: {statuses['confirmed']} confirmed, "
            f"{statuses['cited']} cited, {statuses['failed']} failed. "
            f"Strength: {strengths['proved']} proved, {strengths['computed']} computed, "
            f"{strengths['tested']} tested, {strengths['cited']} cited."
        )
    if run.errata:
        shown = sum(result.status == "confirmed" for result in run.errata)
        yield f"Errata reproduced: {shown} of {len(run.errata)}."


def _result_lines(results: Sequence[Result], detailed: bool) -> Iterator[str]:
    width = max((len(result.claim.id) for result in results), default=0) + 2
    for result in results:
        status = result.status.upper() if result.status == "failed" else result.status
        head = f"{result.claim.id:<{width}}{status:<11}{result.strength or '-':<10}"
        if detailed or result.status == "failed":
            kinds = Counter(finding.kind for finding in result.evidence)
            evidence = [kind if times == 1 else f"{kind} x{times}" for kind, times in kinds.items()]
            yield (head + ", ".join(evidence)).rstrip()
            yield from _detail_lines(result, detailed)
        else:
            yield (head + _cut(result.claim.statement, max(WIDTH - len(head), 20))).rstrip()


def _cut(text: str, width: int) -> str:
    line = printable(" ".join(text.split()))
    return (
        line
        if len(line) <= width
        else line[: width - 2].rsplit(" ", 1)[0][: width - 3].rstrip(",.;:") + "..."
    )


def _detail_lines(result: Result, passed_too: bool) -> Iterator[str]:
    yield from wrapped(result.claim.statement, "    ")
    if result.claim.source:
        yield from wrapped(f"Source: {result.claim.source}.", "    ")
    if result.failed_uses:
        yield from wrapped(f"It rests on failed claims: {', '.join(result.failed_uses)}.", "    ")
    if result.unchecked_uses:
        names = ", ".join(result.unchecked_uses)
        yield from wrapped(f"It rests on claims that were not run, and are assumed here: {names}.", "    ")
    for finding in result.evidence:
        if passed_too or not finding.passed:
            mark = "    ok    " if finding.passed else "    FAIL  "
            yield from wrapped(f"{finding.kind}: {finding.what}", mark)
            yield from wrapped(finding.detail, " " * 12)


def _picture(claim: Claim) -> str | None:
    if not claim.example:
        return None
    try:
        with catchable_exit():
            instance = claim.example()
        if claim.axiom and instance.allocation is not None:
            return ejrm.draw(instance, verdict=ejrm.check(instance, instance.allocation, claim.axiom))
        return ejrm.draw(instance)
    except KeyboardInterrupt:
        raise
    except BaseException:
        # A picture is no evidence, so a broken one costs neither the page nor the exit code.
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
