"""The rules that maximise a score: Generalized PAV, maximum Nash welfare and Priced PAV.

The scores are written for whole utilities. With cake, H(u) is the sum over k >= 1 of u / (k (u + k)), which
`ejrm.harmonic` encloses, and Priced PAV joins its values at whole numbers by straight lines.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from flint import fmpq

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Objective, Rule
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ONE, ZERO


def utilities(election: Election, bundle: Bundle) -> Iterator[tuple[int, int]]:
    """Each agent's utility, and its number of copies."""
    election.count(len(election.ballots) // 8)
    return (
        (len((ballot & bundle).goods), copies) for ballot, copies in zip(election.ballots, election.counts)
    )


def harmonic(u: int) -> fmpq:
    return sum((ONE / k for k in range(1, u + 1)), ZERO)


def pav_score(election: Election, bundle: Bundle) -> tuple[fmpq]:
    """The sum of H(u) over the agents."""
    return (sum((copies * harmonic(u) for u, copies in utilities(election, bundle)), ZERO),)


def nash_score(election: Election, bundle: Bundle) -> tuple[int, int]:
    """The number of agents with some utility, and then the product of their utilities."""
    election.count(election.n // 1000)
    positive = [(u, copies) for u, copies in utilities(election, bundle) if u > 0]
    return sum(copies for _, copies in positive), prod(u**copies for u, copies in positive)


def priced_pav_score(election: Election, bundle: Bundle) -> tuple[fmpq, fmpq]:
    """The score of PAV less n / alpha for each unit of size, and then the size. That the best fits is a theorem."""
    (score,), size = pav_score(election, bundle), election.size(bundle)
    return score - size * election.n / election.alpha, size


_PARETO = (("pareto", "an improvement would have a higher score than the optimum"),)

PAV = Rule(
    "pav",
    "Generalized PAV",
    Objective(pav_score),
    source="Definition 3.15",
    position=3,
    takes_sizes=False,
    guarantees=_PARETO,
    engine=("ejrm.engines.welfare.rules:pav", "ejrm.engines.welfare.rules:all_pav"),
)
MNW = Rule(
    "mnw",
    "Maximum Nash welfare",
    Objective(nash_score),
    source="Section 2",
    position=4,
    takes_sizes=False,
    guarantees=_PARETO,
    engine=("ejrm.engines.welfare.rules:mnw", "ejrm.engines.welfare.rules:all_mnw"),
)
PRICED_PAV = Rule(
    "priced-pav",
    "Priced PAV",
    Objective(priced_pav_score, within_alpha=False),
    source="docs/results/own.md",
    position=5,
    model_derived=True,
    takes_sizes=False,
    engine=("ejrm.engines.welfare.rules:priced_pav", "ejrm.engines.welfare.rules:all_priced_pav"),
)
