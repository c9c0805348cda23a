"""Evidence from computing: on given instances, with intervals, exhaustively, or on a sample."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from random import Random
from typing import TypeVar

from counterexamples import Construction, FalseClaimError
from ejrm import Instance
from ejrm.explore.generators import Sketch, all_sketches, atoms_noun, check_kind, describe_grid, random_sketch
from ejrm.explore.shrink import shrink
from proofs.claims import Evidence, Kind

Case = TypeVar("Case")
# True where the statement holds, false where it fails, and None where it says nothing.
Property = Callable[[Instance], object]

_THOROUGH_FACTOR = 10


def on_instance(what: str, check: Callable[[], object]) -> Evidence:
    """`check` returns whether the statement is true, or a Construction whose properties are then verified."""
    return Evidence("instance", what, lambda _: _confirm(check(), "exact computation"))


def by_intervals(what: str, check: Callable[[], object]) -> Evidence:
    """`check` returns whether rigorous enclosures, such as those of `ejrm.harmonic`, prove the statement."""
    return Evidence("interval", what, lambda _: _confirm(check(), "rigorous enclosures"))


def over_cases(
    what: str,
    holds: Callable[[Case], object],
    cases: Callable[[bool], Iterable[Case]],
    *,
    size: str,
    kind: Kind = "exhaustive",
) -> Evidence:
    """Try cases of your own. `cases` is told whether to be thorough, and `size` says in words what they are."""

    def run(thorough: bool) -> str:
        return _tally(cases(thorough), holds, size, repr)

    return Evidence(kind, what, run)


def exhaustive(
    what: str,
    holds: Property,
    *,
    kind: str | None = None,
    agents: int = 3,
    atoms: int = 2,
    allocations: bool = False,
) -> Evidence:
    """Try every instance on a grid with at most so many agents and atoms; a thorough run adds an atom.

    With `allocations`, each instance comes once for each of its allocations, as `instance.allocation`.
    """
    kind = check_kind(kind)

    def run(thorough: bool) -> str:
        most = atoms + thorough
        sizes = product(range(1, agents + 1), range(1, most + 1))
        sketches = (sketch for size in sizes for sketch in all_sketches(*size, kind, allocated=allocations))
        grid = describe_grid(kind, allocations)
        scope = f"all instances up to {agents} agents and {most} {atoms_noun(kind)} ({grid})"
        return _try_sketches(sketches, holds, kind, scope)

    return Evidence("exhaustive", what, run)


def sampled(
    what: str,
    holds: Property,
    *,
    kind: str | None = None,
    count: int = 300,
    seed: int = 0,
    allocations: bool = False,
) -> Evidence:
    """Try seeded random instances; a thorough run takes ten times as many. This is a test, not a proof."""
    kind = check_kind(kind)

    def run(thorough: bool) -> str:
        random, total = Random(seed), count * (_THOROUGH_FACTOR if thorough else 1)
        sketches = (random_sketch(random, kind, allocated=allocations) for _ in range(total))
        return _try_sketches(
            sketches, holds, kind, f"random {kind + ' ' if kind else ''}instances from seed {seed}"
        )

    return Evidence("sampled", what, run)


def _confirm(result: object, method: str) -> str:
    if isinstance(result, Construction):
        return "; ".join(result.verify())
    if result is None:
        raise FalseClaimError("the check returned None; it must return whether the statement is true")
    if not result:
        raise FalseClaimError("the check came out false")
    return method


def _try_sketches(sketches: Iterator[Sketch], holds: Property, kind: str | None, scope: str) -> str:
    def fails(sketch: Sketch) -> bool:
        result = _outcome(holds, sketch.instance())
        return result is not None and not result

    return _tally(
        sketches, lambda s: holds(s.instance()), scope, lambda s: repr(shrink(s, kind, fails).instance())
    )


def _outcome(holds: Callable[[Case], object], case: Case) -> object:
    """A failed assertion counts as false, so that it too is reported with its case."""
    try:
        result = holds(case)
        return result.verify() if isinstance(result, Construction) else result
    except AssertionError as error:
        return _Refutation(str(error))


class _Refutation(str):
    def __bool__(self) -> bool:
        return False


def _tally(
    cases: Iterable[Case], holds: Callable[[Case], object], scope: str, show: Callable[[Case], str]
) -> str:
    total = telling = 0
    for case in cases:
        result = _outcome(holds, case)
        if result is not None and not result:
            reason = f": {result}" if isinstance(result, _Refutation) and len(result) else ""
            raise FalseClaimError(f"refuted by {show(case)}{reason}")
        total, telling = total + 1, telling + (result is not None)
    if not telling:
        raise FalseClaimError(f"all {total:,} cases were vacuous, so nothing was tested")
    return f"{scope}: {total:,} cases, {telling:,} not vacuous"
