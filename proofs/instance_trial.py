"""A trial on instances: it shrinks a failure, and searches near the tightest cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random

from flint import fmpq

import ejrm
from ejrm import Bundle, Instance
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.explore.perturb import neighbour
from ejrm.explore.shrink import shrink
from ejrm.model.numbers import ZERO, brief, exact
from proofs.crashes import call_given
from proofs.trial import Trial, ask

# True where the statement holds, false where it fails, and None where it says nothing; or a Slack.
Property = Callable[[Instance], object]

_CLIMBS = 6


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
        for matrix, slack in self.telling:
            scale = min(_CLIMBS, (int(matrix.alpha.floor()) ** 3).bit_length() // 2)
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
        for matrix, _ in self.telling:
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
