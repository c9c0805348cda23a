"""The symbolic steps of the paper's claims and errata, by claim id. There is one module for each section."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.paper.algebra import (
    degree_bounds,
    degree_rules,
    errata,
    greedy_and_mes,
    notions,
    optimal_degree,
    pav,
    sizes,
    stronger,
)

STEPS: dict[str, list[Evidence]] = {
    **notions.STEPS,
    **greedy_and_mes.STEPS,
    **pav.STEPS,
    **degree_bounds.STEPS,
    **degree_rules.STEPS,
    **optimal_degree.STEPS,
    **sizes.STEPS,
    **stronger.STEPS,
    **errata.STEPS,
}
