"""The algebra of the errata's faults and repairs. These are model-derived and not peer-reviewed."""

from __future__ import annotations

from proofs.claims import Evidence
from proofs.paper.algebra.greedy_and_mes import COHESIVE, RATE
from proofs.paper.algebra.pav import TERMWISE
from proofs.symbolic.evidence import for_all

# Where the proof of Theorem 3.13 divides, at t = 1. A step passes only if its hypotheses can all hold.
_AT_ONE = [*COHESIVE, "0 <= b < rate", "0 <= u <= t - 1", "t == 1"]

STEPS: dict[str, list[Evidence]] = {
    "erratum-4": [
        for_all(
            "the fault: the proof's hypotheses allow t = 1, where there is no utility to divide by",
            "u == 0",
            _AT_ONE,
            where=RATE,
        ),
        for_all("the repair: money was spent", "alpha / n - b > 0", _AT_ONE, where=RATE),
    ],
    "erratum-5": [
        for_all(
            "the repair: the lemma's termwise step needs only x >= 0 and x + y > 0",
            TERMWISE,
            ["x >= 0", "0 <= y <= 1", "x + y > 0", "k >= 1"],
        )
    ],
    "erratum-6": [
        for_all(
            "the repair: N_0 and N_1, with r = n / alpha, are enough agents and share enough goods for t",
            "(r - 1) + (ceiling(t * r) - r + 1) >= t * r and ceiling(t) >= t",
            ["1 <= t < 2", "r >= 2"],
        )
    ],
}
