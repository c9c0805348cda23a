"""A trial on instances: which it tries, how it shrinks a failure, and its search near the tightest cases."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import cycle, islice
from random import Random

from flint import fmpq

import ejrm
from counterexamples import axioms, errata, tightness
from ejrm import Bundle, Instance
from ejrm.explore.families import structured_matrix
from ejrm.explore.generators import random_matrix, with_random_allocation
from ejrm.explore.hard import hard_matrices
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.perturb import neighbour, recast, resized
from ejrm.explore.shrink import shrink
from ejrm.model.numbers import ZERO, brief, exact
from proofs.crashes import call_given
from proofs.trial import Trial, ask

# True where the statement holds, false where it fails, and None where it says nothing; or a Slack.
Property = Callable[[Instance], object]

_MOST_SCALES = 6
_CASES_PER_HARD_NEIGHBOUR = 30


class InstanceTrial(Trial[ApprovalMatrix]):
    def __init__(self, holds: Property, kind: str | None) -> None:
        def still_fails(matrix: ApprovalMatrix) -> bool:
            # A check that breaks on a smaller case must not cost the counterexample in hand.
            with suppress(Exception):
                return ask(holds, matrix.instance()).holds is False
            return False

        super().__init__(
            lambda matrix: call_given(holds, matrix.instance()),
            lambda matrix: _written(matrix.instance()),
            lambda matrix: _written(shrink(matrix, kind, still_fails).instance()),
        )
        self.kind = kind

    def descend(self, random: Random, steps: int) -> bool:
        """Local search from the tightest cases. Returns whether the check reports a slack at all."""
        # The tightest of all tend to be trivial, so start from the tightest of each order of size.
        starts: dict[int, tuple[fmpq, ApprovalMatrix]] = {}
        for matrix, slack in self.non_vacuous:
            scale = min(_MOST_SCALES, (int(matrix.alpha.floor()) ** 3).bit_length() // 2)
            if slack is not None and (scale not in starts or slack < starts[scale][0]):
                starts[scale] = slack, matrix
        for least, matrix in starts.values():
            for _ in range(steps // len(starts)):
                near = neighbour(random, matrix, self.kind)
                if (slack := self.test(near).slack) is not None and slack <= least:
                    least, matrix = slack, near
        return bool(starts)

    def finish(self, scope: str, must_occur: Sequence[str], twin: Property | None) -> str:
        largest = ZERO
        for matrix, _ in self.non_vacuous:
            widest = max(
                sum((size for atom, size in enumerate(matrix.sizes) if atoms >> atom & 1), ZERO)
                for atoms, _ in matrix.ballots
            )
            if min(matrix.alpha, widest) > largest:
                largest = max(largest, exact(ejrm.degree(matrix.instance(), Bundle()).largest_t))
        on_matrix = (lambda matrix: call_given(twin, matrix.instance())) if twin else None
        return self.conclude(scope, must_occur, on_matrix, [f"largest t {brief(largest)}"])


def _written(instance: Instance) -> str:
    """In full, where the repr would leave out the agents."""
    sizes = instance.to_dict().get("sizes", {})
    return (
        repr(instance)
        .replace(f"<{len(instance.agents):,} entries>", ", ".join(map(repr, instance.agents)))
        .replace(f"<{len(instance.goods):,} goods>", str(len(instance.goods)))
        .replace(f"<{len(sizes):,} sizes>", repr(sizes))
    )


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


def hard_cases(
    random: Random, kind: str | None, allocated: bool, count: int, sized: bool
) -> list[ApprovalMatrix]:
    """The hard instances, and neighbours of them in proportion to a sample of `count`."""
    originals = hard_matrices(kind, allocated, sized)
    nearby = islice(cycle(originals), count // _CASES_PER_HARD_NEIGHBOUR)
    return originals + [neighbour(random, matrix, kind) for matrix in nearby]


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
