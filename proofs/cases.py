"""The instances that a trial goes through."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from random import Random

from counterexamples import axioms, errata, tightness
from ejrm.explore.families import structured_matrix
from ejrm.explore.generators import random_matrix, with_random_allocation
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.perturb import neighbour, recast, resized


@cache
def _catalogue() -> tuple[ApprovalMatrix, ...]:
    """The paper's constructions over a sweep of their parameters, small ones first."""
    constructions = [
        axioms.figure_1(),
        axioms.appendix_a(),
        axioms.prop_3_19(),
        errata.transfer_fails(),
        errata.transfer_misses_bound(),
        errata.pav_misses_bound(),
        errata.shared_points(),
        *(axioms.prop_3_2(beta) for beta in ("0", "2/3", "9/10")),
        *(axioms.prop_3_6(beta) for beta in (1, 2, 4)),
        *(tightness.thm_4_6(t, "1/50", n) for t, n in ((1, 4), ("3/2", 8), ("5/2", 20), (4, 12))),
        *(tightness.thm_4_7(t, "1/20") for t in (1, "3/2", 2, "5/2", 3, "9/2")),
        *(tightness.thm_b_1(t, "1/50") for t in (1, "3/2", 2, "5/2", 3)),
        *(tightness.mes_degree(t) for t in (2, 3, 4, 6)),
    ]
    matrices = (ApprovalMatrix.of(construction.instance) for construction in constructions)
    return tuple(sorted(matrices, key=lambda matrix: len(matrix.ballots) * len(matrix.sizes)))


def constructions(kind: str | None, allocated: bool, sized: bool = False) -> list[ApprovalMatrix]:
    """With allocations, each comes with its own, if it has one, and with a random one."""
    random = Random(0)
    suitable = [matrix for matrix in _catalogue() if kind != "goods" or not matrix.lengths]
    cases = [recast(random, matrix, kind, allocated) for matrix in suitable]
    if sized:
        cases = [resized(random, case) for case in cases if case.goods]
    return cases + [with_random_allocation(random, case) for case in cases if allocated]


def varied(
    random: Random, kind: str | None, allocated: bool, count: int, sized: bool = False
) -> Iterator[ApprovalMatrix]:
    """So many cases: half from the structured families, a sixth near a construction, the rest small and random."""
    structured, perturbed = count // 2, count // 6
    for _ in range(count - structured - perturbed):
        yield random_matrix(random, kind, allocated=allocated, sized=sized)
    for _ in range(structured):
        yield structured_matrix(random, kind, allocated=allocated, sized=sized)
    originals = constructions(kind, allocated, sized)
    for _ in range(perturbed):
        matrix = random.choice(originals)
        for _ in range(random.randint(1, 3)):
            matrix = neighbour(random, matrix, kind)
        yield matrix
