"""A run as terminal text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ejrm.render.terminal import WIDTH, table, wrapped
from ejrm.render.words import counted, printable
from proofs.results import Result, Run

# How a result reads, by its strength or its way of failing. JSON's "confirmed" would overstate a trial.
READINGS = {
    "proved": "proved",
    "computed": "computed",
    "bounded": "proved up to a size",
    "tested": "tested, not refuted",
    "cited": "cited",
    "undecided": "UNDECIDED",
    "failed": "FAILED",
}
LEGEND = (
    "Proved: Coq's kernel checked a proof of the whole statement. "
    "Computed: exact computation settles the whole statement. "
    "Proved up to a size: for the instances that its evidence states, and not beyond. "
    "Tested, not refuted: its checks pass, but are no proof, and the statement may be false. "
    "Cited: quoted from elsewhere. Undecided: a check gave no answer, and none refuted it."
)
EVIDENCE_LEGEND = (
    "Evidence: formal is a theorem checked by Coq; instance, an exact computation; "
    "symbolic, an algebraic step proved for all values; interval, "
    "rigorous enclosures; bounded, a proof for all instances of the stated shape; "
    "exhaustive, a test of every case on a grid or list; sampled, a seeded test."
)
ERRATA_NOTICE = (
    "These are model-derived and not peer-reviewed. The checks of each cover both fault and repair."
)
BOUNDED_NOTICE = (
    "Samples and grids can miss a counterexample. For an implication between axioms, or an axiom of MES, "
    "GreedyEJR-M or PAV, the evidence proofs.bounded decides all instances up to a size, as does ejrm prove."
)


def reading(result: Result) -> str:
    """Its key in READINGS."""
    return result.strength or ("undecided" if result.undecided else "failed")


def report_lines(run: Run, detailed: bool) -> Iterator[str]:
    yield from _result_lines(run.results, detailed)
    if run.table:
        yield from ("", "Table 1, recomputed:")
        rows = [[row["property"], *map(_cell_text, row["cells"])] for row in run.table["rows"]]
        yield from table([["", *run.table["columns"]], *rows])
        for note in table_notes(run.table):
            yield from wrapped(note, "  ")
    if run.errata:
        yield from ("", *wrapped(f"Errata. {ERRATA_NOTICE}"), *_result_lines(run.errata, detailed))
    for notice in notices(run):
        yield from ("", *wrapped(notice))
    more = EVIDENCE_LEGEND if detailed else "--verbose shows the evidence."
    yield from ("", *wrapped(f"{LEGEND} {more}"), "", *summary_lines(run))


def notices(run: Run) -> Iterator[str]:
    """Where stronger evidence is to be had."""
    waiting = [r.claim.id for r in run.results if r.formal and r.formal.whole and not r.formal.findings]
    if waiting:
        yield f"These have a formal proof that was not run: {', '.join(waiting)}. --formal checks it with Coq."
    for result in run.results:
        kinds = {finding.kind for finding in result.evidence}
        only_tried = kinds & {"sampled", "exhaustive"} and "bounded" not in kinds and not result.formal
        if result.strength == "tested" and only_tried:
            yield BOUNDED_NOTICE
            return


def table_notes(recomputed: Mapping[str, Any]) -> list[str]:
    return [cell["note"] for row in recomputed["rows"] for cell in row["cells"] if cell.get("note")]


def summary_lines(run: Run) -> Iterator[str]:
    if run.results:
        counts = Counter(map(reading, run.results))
        parts = [
            f"{counts[key]} {words.lower().replace(',', ' and')}"
            for key, words in READINGS.items()
            if counts[key] or key in ("proved", "failed")
        ]
        yield f"{counted(len(run.results), 'claim')}: {', '.join(parts)}."
    if run.errata:
        shown = sum(result.status == "confirmed" for result in run.errata)
        yield f"Errata reproduced: {shown} of {len(run.errata)}."


def _result_lines(results: Sequence[Result], detailed: bool) -> Iterator[str]:
    width = max((len(result.claim.id) for result in results), default=0) + 2
    for result in results:
        head = f"{result.claim.id:<{width}}{READINGS[reading(result)]:<21}"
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


def _cell_text(cell: Mapping[str, Any]) -> str:
    return f"{cell['value']}; ours: {cell['ours']}" if "ours" in cell else str(cell["value"])
