"""The swap argument behind Theorems 3.18 and 4.8, asserted on real PAV outcomes."""

from __future__ import annotations

from functools import cache
from itertools import accumulate, pairwise

from flint import fmpq

import ejrm
from ejrm import Bundle, Instance, Outcome
from ejrm.model.bundle import piece_of
from ejrm.model.cake import Piece, intersection, length, merged
from ejrm.model.numbers import ZERO, exact
from proofs.paper.trials import require


@cache
def pav_outcome(instance: Instance) -> Outcome:
    """Several claims look at the same outcomes."""
    return ejrm.solve(instance, "pav")


def swap_argument_holds(instance: Instance) -> bool | None:
    outcome = pav_outcome(instance)
    chosen, bounds = outcome.allocation, outcome.enclosure or {}
    wanted = [
        good
        for good in instance.goods
        if good not in chosen.goods and any(good in a.goods for a in instance.agents)
    ]
    for good in wanted:
        gain = sum(
            agent.count / (bounds[agent.name][0] + 1) for agent in instance.agents if good in agent.goods
        )
        require(gain < instance.n / instance.alpha, "adding an unselected good gains less than n / alpha")
        require(
            _total_loss(instance, chosen | Bundle([good])) <= instance.n,
            "the losses from removals add up to at most n",
        )
    return True if wanted else None


def _total_loss(instance: Instance, larger: Bundle) -> fmpq:
    """Lemma 3.17's bounds on the loss from each good and from each unit window of the selected cake."""
    cake, total = piece_of(larger), ZERO
    for agent in instance.agents:
        own = agent.approves & larger
        windows = _window_integral(cake, piece_of(own)) if length(cake) >= 1 else ZERO
        require(
            length(cake) < 1 or windows == length(piece_of(own)), "the windows cover each point of cake once"
        )
        total += agent.count * (len(own.goods) + windows) / exact(own.size) if own else 0
    return total


def _window_integral(cake: Piece, own: Piece) -> fmpq:
    """The integral over x of the agent's cake in [x, x + 1], with the selected cake laid out as a circle."""
    circle = length(cake)
    offsets = accumulate((end - start for start, end in cake), initial=ZERO)
    laid_out = [
        (low - start + offset, high - start + offset)
        for (start, end), offset in zip(cake, offsets)
        for low, high in intersection(own, ((start, end),))
    ]
    twice = merged([*laid_out, *((low + circle, high + circle) for low, high in laid_out)])
    kinks = {end - shift for interval in twice for end in interval for shift in (0, 1)}
    points = sorted({ZERO, circle, *(x for x in kinks if 0 < x < circle)})
    heights = [length(intersection(twice, ((x, x + 1),))) for x in points]
    # The integrand is linear between these points, so trapezoids are exact.
    return sum(
        ((b - a) * (left + right) / 2 for (a, b), (left, right) in zip(pairwise(points), pairwise(heights))),
        ZERO,
    )
