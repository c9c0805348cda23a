"""The paper's claims, in its order, then our own, and the errata."""

from proofs.paper import (
    degree_bounds,
    degree_rules,
    errata,
    greedy_and_mes,
    hardness,
    notions,
    optimal_degree,
    original_mes,
    outline,
    own_results,
    pav,
    sizes,
    stronger,
    table_1,
)

CLAIMS = outline.arranged(
    *notions.CLAIMS,
    *greedy_and_mes.CLAIMS,
    *original_mes.CLAIMS,
    *pav.CLAIMS,
    *degree_bounds.CLAIMS,
    *degree_rules.CLAIMS,
    *optimal_degree.CLAIMS,
    *hardness.CLAIMS,
    *own_results.CLAIMS,
    *sizes.CLAIMS,
    *stronger.CLAIMS,
    table_1.HARDNESS,
    table_1.CLAIM,
)
ERRATA = outline.arranged(*errata.ERRATA)
