"""A run as a self-contained HTML page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

from sympy import Rational

import counterexamples
import ejrm
from ejrm.render.charts import degree_plot
from ejrm.render.dependencies import COLOURS, dependency_drawings
from ejrm.render.html import page
from ejrm.render.scene import Scene
from ejrm.render.svg import to_svg
from proofs.claims import Claim
from proofs.crashes import bug, call_given, is_our_bug
from proofs.formal.sources import Sources
from proofs.report import EVIDENCE_LEGEND, legend, notices, sections, standing, summary_lines
from proofs.results import Result, Run
from proofs.runner import catchable_exit

CITATION = (
    'Lu, Peters, Aziz, Bei and Suksompong, "Approval-Based Voting with Mixed Goods", '
    "AAAI 2023, arXiv:2211.12647."
)


def report_page(run: Run) -> str:
    everything = [*run.results, *run.errata]
    drawings, unlinked = dependencies(run)
    return page(
        "claims",
        title="The paper's claims, machine-checked"
        if run.source is None
        else f"The claims in {PurePath(run.source).name}",
        citation=CITATION if run.source is None else None,
        summary=list(summary_lines(run)),
        notices=list(notices(run)),
        definitions=any(result.formal for result in run.results) and Sources.shipped().texts["Definitions"],
        legend=legend(run),
        evidence_legend=EVIDENCE_LEGEND,
        table=run.table,
        plot=run.table and to_svg(degree_plot(_measured_points())),
        drawings=[to_svg(drawing) for drawing in drawings],
        unlinked=unlinked,
        labels=_labels(run),
        left_out=_left_out(run),
        colours=COLOURS,
        claims=_entries(run.results),
        errata=_entries(run.errata),
        shown={result.claim.id for result in everything},
        pictures={result.claim.id: _picture(result.claim) for result in everything},
    )


def dependencies(run: Run) -> tuple[list[Scene], list[str]]:
    """The drawings of which claim uses which, and the claims that are in none."""
    left_out = _left_out(run)
    uses = {result.claim.id: result.claim.uses for result in run.results if result.claim.id not in left_out}
    return dependency_drawings(uses, _labels(run))


def _entries(results: Sequence[Result]) -> dict[str, list[dict[str, Any]]]:
    return {
        heading: [
            each.to_dict() | {"standing": standing(each), "evidence": each.evidence} for each in members
        ]
        for heading, members in sections(results).items()
    }


def _labels(run: Run) -> dict[str, str]:
    return {result.claim.id: standing(result) for result in run.results}


def _left_out(run: Run) -> list[str]:
    """Lines from the definitions, and to the summary in Table 1, would run to nearly every claim."""
    claims = [result.claim for result in run.results]
    return [claim.id for claim in claims if claim.definition or (run.table and claim.id == "table-1")]


def _picture(claim: Claim) -> str | None:
    if not claim.example:
        return None
    try:
        with catchable_exit():
            instance = call_given(claim.example)
        if not isinstance(instance, ejrm.Instance):
            return None
        if claim.axiom and instance.allocation is not None:
            return ejrm.draw(instance, verdict=ejrm.check(instance, instance.allocation, claim.axiom))
        return ejrm.draw(instance)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        if is_our_bug(error):
            raise bug(error, f"drawing the example of {claim.id}") from error
        # A picture is no evidence, so a user's broken one costs neither the page nor the exit code.
        return None


def _measured_points() -> Mapping[Any, list[tuple[Rational, Rational]]]:
    values = [Rational(k, 2) for k in range(2, 11)]
    constructions = {
        ejrm.ejr_1_bound: counterexamples.thm_4_6,
        ejrm.ejr_m_bound: counterexamples.thm_4_7,
        ejrm.mes_bound: counterexamples.mes_degree_exact,
        ejrm.optimal_bound: counterexamples.thm_b_1,
    }
    points = {
        bound: [(t, build(t, "1/20").average) for t in values] for bound, build in constructions.items()
    }
    return points | {ejrm.mes_upper_bound: [(t, counterexamples.mes_degree(t).average) for t in values]}
