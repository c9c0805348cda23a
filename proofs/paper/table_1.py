"""Table 1, recomputed cell by cell."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import ejrm
from counterexamples import appendix_a, figure_1, mes_degree, prop_3_6, prop_3_19, thm_4_7
from ejrm import Instance
from proofs.claims import Claim, Evidence
from proofs.evidence import on_instance, sampled
from proofs.paper.trials import rule_satisfies
from proofs.results import Result

_RULES = {"greedy-ejr-m": "GreedyEJR-M", "mes": "Gen. MES", "pav": "Gen. PAV"}
# The rows that are axioms, with the kind of instance that each is about.
_AXIOMS = {
    "EJR-M": ("ejr-m", None),
    "EJR-1": ("ejr-1", None),
    "Indivisible-goods EJR": ("ejr", "goods"),
    "Cake EJR": ("cake-ejr", "cake"),
}


class Cell(NamedTuple):
    value: str
    claims: tuple[str, ...]
    note: str | None = None
    ours: str = ""
    ours_claim: str = ""


_TABLE = {
    "EJR-M": (Cell("yes", ("thm-3.8",)), Cell("no", ("prop-3.10",)), Cell("no", ("prop-3.16",))),
    "EJR-1": (Cell("yes", ("thm-3.8", "cor-3.5")), Cell("yes", ("thm-3.13",)), Cell("yes", ("thm-3.18",))),
    "Proportionality degree": (
        Cell("k(1-(k+1)/(2t)), k=floor(t)", ("thm-4.3", "thm-4.7")),
        Cell(
            "(t-2+1/t)/2 to (ceil(t)+1)/2",
            ("mes-degree",),
            "The paper has only these bounds. The exact degree is our own result (mes-degree-exact): "
            "model-derived, not peer-reviewed.",
            ours="(t-1/t)/2",
            ours_claim="mes-degree-exact",
        ),
        Cell("> t-1", ("thm-4.8",)),
    ),
    "Indivisible-goods EJR": tuple(
        Cell("yes", (theorem, "reduction-goods")) for theorem in ("thm-3.8", "thm-3.13", "thm-3.18")
    ),
    "Cake EJR": (
        Cell("yes", ("thm-3.8", "reduction-cake")),
        Cell("yes", ("cor-3.14",)),
        Cell("no", ("prop-3.19",)),
    ),
    "Polynomial time": (
        Cell(
            "open",
            ("ejr-m-hardness",),
            "The paper leaves GreedyEJR-M's running time open. NP-hard is our own answer (ejr-m-hardness): "
            "model-derived, not peer-reviewed.",
            ours="NP-hard",
            ours_claim="ejr-m-hardness",
        ),
        Cell("yes (round bound checked)", ("thm-3.13",)),
        Cell("no (cited)", ("pav-hardness",)),
    ),
}
OUR_CLAIMS = [cell.ours_claim for cells in _TABLE.values() for cell in cells if cell.ours]


def recomputed(results: Sequence[Result]) -> dict[str, Any]:
    """A cell keeps its value only if the claims behind it, and its own evidence, passed in this run."""
    by_id = {result.claim.id: result for result in results}

    def entry(row: str, rule: str, cell: Cell) -> dict[str, Any]:
        own = [f for f in by_id[CLAIM.id].evidence if f.what == _label(row, rule, cell) and not f.passed]
        beneath = [by_id[name] for name in cell.claims if name in by_id and not by_id[name]]
        if undecided := [finding.undecided for finding in own] + [result.undecided for result in beneath]:
            return {"value": "UNDECIDED" if all(undecided) else "FAILED", "claims": list(cell.claims)}
        ours = {"ours": cell.ours, "ours_claim": cell.ours_claim, "note": cell.note}
        return {
            "value": cell.value,
            "claims": list(cell.claims),
            **(ours if by_id.get(cell.ours_claim) else {}),
        }

    rows = [
        {"property": row, "cells": [entry(row, *pair) for pair in zip(_RULES, cells)]}
        for row, cells in _TABLE.items()
    ]
    return {"columns": list(_RULES.values()), "rows": rows}


def _label(row: str, rule: str, cell: Cell) -> str:
    return f"{_RULES[rule]}, {row}: {cell.value}"


def _fails_on_an_instance_of_the_paper(rule: str, axiom: str, kind: str | None) -> bool:
    instances: list[Instance] = [
        c.instance for c in (figure_1(), appendix_a(), prop_3_6(), prop_3_19(), thm_4_7(), mes_degree())
    ]
    suitable = [
        instance
        for instance in instances
        if not {"goods": instance.cake, "cake": instance.goods}.get(kind or "")
    ]
    return any(ejrm.check_rule(instance, rule, axiom).status == "violated" for instance in suitable)


def _evidence(row: str, rule: str, cell: Cell) -> Evidence:
    axiom, kind = _AXIOMS[row]
    if cell.value == "yes":
        return sampled(_label(row, rule, cell), rule_satisfies(rule, axiom), kind=kind, count=100, seed=1)
    return on_instance(
        _label(row, rule, cell), partial(_fails_on_an_instance_of_the_paper, rule, axiom, kind)
    )


HARDNESS = Claim(
    "pav-hardness",
    "Unless P = NP, PAV cannot be computed in polynomial time, even without cake.",
    source="the multiwinner literature, as Table 1 notes",
)
CLAIM = Claim(
    "table-1",
    "The overview of which rule has which property.",
    [_evidence(row, rule, cell) for row in _AXIOMS for rule, cell in zip(_RULES, _TABLE[row])],
    list(dict.fromkeys(name for cells in _TABLE.values() for cell in cells for name in cell.claims)),
)
