"""A run as terminal text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ejrm.render.terminal import table, wrapped
from ejrm.render.words import counted, printable
from proofs.paper import outline
from proofs.results import Finding, Result, Run

# What each standing means. JSON's status "confirmed" would overstate a trial.
STANDINGS = {
    "proved": "Coq's kernel checked a proof of the whole statement.",
    "computed": "Exact computation settles the whole statement.",
    "bounded": "Proved for the instances up to the size that its evidence states, and not beyond.",
    "tested": "Not refuted by its checks, which are no proof: the statement may be false.",
    "cited": "Quoted from elsewhere.",
    "undecided": "A check gave no answer, and none refuted it.",
    "failed": "One of its checks did not pass, or one of a claim that it rests on.",
}
EVIDENCE_LEGEND = (
    "Evidence: formal is a theorem checked by Coq; instance, an exact computation; "
    "symbolic, an algebraic step proved for all values; interval, "
    "rigorous enclosures; bounded, a proof for all instances of the stated shape; "
    "exhaustive, a test of every case on a grid or list; sampled, a seeded test."
)
BOUNDED_NOTICE = (
    "Samples and grids can miss a counterexample. For an implication between axioms, or an axiom of MES, "
    "GreedyEJR-M or PAV, the evidence proofs.bounded decides all instances up to a size, as does ejrm prove."
)


def standing(result: Result) -> str:
    """Its key in STANDINGS."""
    return result.strength or ("undecided" if result.undecided else "failed")


def legend(run: Run) -> dict[str, str]:
    """The standings that occur."""
    found = set(map(standing, (*run.results, *run.errata)))
    return {word: meaning for word, meaning in STANDINGS.items() if word in found}


def sections(results: Sequence[Result]) -> dict[str, list[Result]]:
    """By heading. Claims without a section need a heading only beside others."""
    plain = "Your claims" if any(result.claim.section for result in results) else ""
    grouped: dict[str, list[Result]] = {}
    for result in results:
        grouped.setdefault(result.claim.section or plain, []).append(result)
    return grouped


def refused_proofs(run: Run) -> list[Finding]:
    """What Coq did not accept of our formal proofs."""
    found = (finding for result in run.results if result.formal for finding in result.formal.findings)
    return [finding for finding in found if not finding.passed]


def report_lines(run: Run, detailed: bool) -> Iterator[str]:
    everything = (*run.results, *run.errata)
    width = max((len(result.claim.id) for result in everything), default=0)
    for heading, results in sections(everything).items():
        yield from wrapped(heading)
        for result in results:
            yield from _result_lines(result, width, detailed)
        if run.table and any(result.claim.id == "table-1" for result in results):
            yield from ("", *_table_lines(run.table))
        yield ""
    for word, meaning in legend(run).items():
        yield from wrapped(meaning, f"{word:<11}")
    yield from wrapped(
        EVIDENCE_LEGEND if detailed else "--verbose shows each statement, its evidence and remarks."
    )
    for notice in notices(run):
        yield from ("", *wrapped(notice))
    yield ""
    for line in summary_lines(run):
        yield from wrapped(line, "", "  ")


def notices(run: Run) -> Iterator[str]:
    """Where stronger evidence is to be had."""
    if waiting := sum(bool(r.formal and r.formal.whole and not r.formal.findings) for r in run.results):
        yield f"Not run: the Coq proof of {counted(waiting, 'claim')}. Use --formal, with Coq 8.16 (apt install coq)."
    if refused := refused_proofs(run):
        yield (
            "Coq did not accept all of ejrm's formal proofs, which are written for Coq 8.16. That says nothing "
            "against the paper: each claim affected has the standing of its other evidence. "
            f"The first fault: {refused[0].detail}"
        )
    for result in run.results:
        kinds = {finding.kind for finding in result.evidence}
        only_tried = kinds & {"sampled", "exhaustive"} and "bounded" not in kinds
        if result.strength == "tested" and only_tried and _author(result) == "Yours":
            yield BOUNDED_NOTICE
            return


def summary_lines(run: Run) -> Iterator[str]:
    for author in ("The paper", "Ours", "Yours"):
        if counts := Counter(standing(result) for result in run.results if _author(result) == author):
            parts = ", ".join(f"{counts[word]} {word}" for word in STANDINGS if counts[word])
            verdict = "" if counts["failed"] or counts["undecided"] else " None failed."
            yield f"{author}, {counted(counts.total(), 'claim')}: {parts}.{verdict}"
    if run.errata:
        yield f"Errata reproduced: {sum(map(bool, run.errata))} of {len(run.errata)}."


def _author(result: Result) -> str:
    if result.claim.section == outline.OURS:
        return "Ours"
    return "The paper" if result.claim.section in outline.SECTIONS else "Yours"


def _result_lines(result: Result, width: int, detailed: bool) -> Iterator[str]:
    claim, word = result.claim, standing(result)
    head = printable(f"  {claim.id:<{width}}  {word if result else word.upper():<11}")
    in_full = detailed or not result
    title = claim.title or ("" if in_full else claim.statement)
    yield from wrapped(" ".join(title.split()), head) or [head.rstrip()]
    if in_full:
        yield from _detail_lines(result, detailed)


def _detail_lines(result: Result, passed_too: bool) -> Iterator[str]:
    yield from wrapped(result.claim.statement, "    ")
    if result.claim.remark:
        yield from wrapped(f"Remark, not part of the claim: {result.claim.remark}", "    ")
    if result.claim.source:
        yield from wrapped(f"Source: {result.claim.source}.", "    ")
    if result.failed_uses:
        state = "undecided claims" if result.undecided else "claims that did not pass"
        yield from wrapped(f"It rests on {state}: {', '.join(result.failed_uses)}.", "    ")
    if result.unchecked_uses:
        names = ", ".join(result.unchecked_uses)
        yield from wrapped(f"It rests on claims that were not run, and are assumed here: {names}.", "    ")
    for finding in result.evidence:
        if passed_too or not finding.passed:
            mark = "    ok    " if finding.passed else "    ERROR " if finding.error else "    FAIL  "
            yield from wrapped(
                f"{finding.kind}: {finding.what}", "    UNDECIDED " if finding.undecided else mark
            )
            yield from wrapped(finding.detail, " " * 12)


def _table_lines(recomputed: Mapping[str, Any]) -> Iterator[str]:
    rows = [["", *recomputed["columns"]]]
    for row in recomputed["rows"]:
        rows.append([row["property"], *(cell["value"] for cell in row["cells"])])
        if any("ours" in cell for cell in row["cells"]):
            rows.append(["  our own result", *(cell.get("ours", "") for cell in row["cells"])])
    yield from table(rows)
