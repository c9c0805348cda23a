"""The swap argument behind Theorems 3.18 and 4.8, carried out with H on real outcomes."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache

from flint import fmpq

import ejrm
from ejrm import Bundle, Instance, Outcome
from ejrm.model.bundle import make_bundle, piece_of, size_of
from ejrm.model.cake import Piece, difference, leftmost, length, merged
from ejrm.model.numbers import ONE, ZERO, exact
from proofs.paper.groups import approvers
from proofs.paper.trials import require
from proofs.trial import occurred

SWAP_CASES = ("a good is added", "cake is added", "a good is dropped", "a window of cake is dropped")


@cache
def pav_outcome(instance: Instance) -> Outcome:
    """Several claims look at the same outcomes."""
    return ejrm.solve(instance, "pav")


def no_swap_helps(instance: Instance, chosen: Bundle, gap: fmpq = ZERO) -> bool | None:
    """For a unit that some group shares and lacks: it gains less than n / alpha, and no more than a drop loses."""
    price, units = instance.n / exact(instance.alpha), _missing_units(instance, chosen)
    # As in the proof, cake that nobody approves fills the allocation up to alpha.
    spare, end = exact(instance.alpha) - size_of(chosen), exact(instance.cake)
    filled = chosen | make_bundle((), merged([(end, end + spare)]))
    for unit in units:
        larger = filled | unit
        (before_low, before_high), high = pav_score(instance, chosen), pav_score(instance, larger)[1]
        require(high - before_low < price, "adding a missing unit gains less than n / alpha")
        after, dropped = max(
            ((pav_score(instance, larger - part)[0], part) for part in _droppable(instance, larger)),
            key=lambda pair: pair[0],
        )
        require(high - after < price, "some unit can be dropped for a loss below n / alpha")
        require(after <= before_high + gap, "that swap does not raise the score")
        occurred("a good is added" if unit.goods else "cake is added")
        occurred("a good is dropped" if dropped.goods else "a window of cake is dropped")
    return True if units else None


def _missing_units(instance: Instance, chosen: Bundle) -> list[Bundle]:
    """The first unselected good and unit of cake of the three most popular common bundles that have one."""
    units: dict[Bundle, None] = {}
    for group in sorted(approvers(instance, chosen), key=lambda group: -group.size):
        missing = group.common - chosen
        if missing.goods:
            units[make_bundle(missing.goods[:1])] = None
        if length(piece_of(missing)) >= 1:
            units[make_bundle((), leftmost(piece_of(missing), ONE))] = None
    return list(units)[:3]


def _droppable(instance: Instance, larger: Bundle) -> Iterator[Bundle]:
    """Each good, and the unit windows of the cake, laid out as a circle, that start or end at a ballot's endpoint.

    Lemma 3.17's bound on a window's loss is linear between those, so one of them is at most its mean.
    """
    yield from (make_bundle((good,)) for good in larger.goods)
    cake = piece_of(larger)
    if (circle := length(cake)) >= 1:
        ends = {
            ZERO,
            *(end for a in instance.agents for interval in piece_of(a.approves) for end in interval),
        }
        offsets = {circle - length(difference(cake, ((ZERO, end),))) for end in ends}
        for start in sorted({x - back + circle * (x < back) for x in offsets for back in (0, 1)}):
            yield make_bundle((), _window(cake, start, circle))


def _window(cake: Piece, start: fmpq, circle: fmpq) -> Piece:
    ahead = difference(leftmost(cake, start + 1), leftmost(cake, start))
    return merged([*ahead, *leftmost(cake, start + 1 - circle)])


def pav_score(instance: Instance, bundle: Bundle) -> tuple[fmpq, fmpq]:
    """A lower and an upper bound."""
    low = high = ZERO
    for agent in instance.agents:
        bounds = _harmonic(size_of(agent.approves & bundle))
        low, high = low + agent.count * bounds[0], high + agent.count * bounds[1]
    return low, high


@lru_cache(maxsize=10_000)
def _harmonic(utility: fmpq) -> tuple[fmpq, fmpq]:
    low, high = ejrm.harmonic(utility, 40)
    return exact(low), exact(high)
