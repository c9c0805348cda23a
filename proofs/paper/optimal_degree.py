"""Appendix B: the best degree that any rule can have, and Priced PAV, which attains it."""

from __future__ import annotations

from sympy import And, Rational, floor

import ejrm
from counterexamples import thm_b_1
from ejrm import Bundle, Instance
from proofs.claims import Claim
from proofs.paper.degree_bounds import is_the_formula
from proofs.paper.degree_rules import steps_from_one
from proofs.paper.symbols import alpha, c, gamma, j, k, m, n, q, s, size, t, total, u, x, y, z
from proofs.paper.trials import each, require, swept, tried
from proofs.symbolic import for_all, identity

_FRACTION = [k >= 1, z >= 0, z < 1]
# The bound at t = k + z.
_BOUND = k + z - 1 + z * (1 - z) / (k + z)


def _chord(start: Rational, point: Rational) -> Rational:
    """The line through 1 / (u + 1) at u = start and at u = start + 1."""
    return 1 / (start + 1) - (point - start) / ((start + 1) * (start + 2))


def _next_unit(utility: Rational) -> Rational:
    """p(u) = h(u + 1) - h(u)."""
    return _chord(floor(utility), utility)


def _is_locally_optimal(instance: Instance) -> bool | None:
    outcome = ejrm.solve(instance, "priced-pav")
    price = instance.n / instance.alpha
    for good in instance.goods:
        chosen = good in outcome.allocation.goods
        worth = sum(
            a.count * _next_unit(outcome.utilities[a.name] - int(chosen))
            for a in instance.agents
            if good in a.goods
        )
        require((worth >= price) == chosen, "a good is selected exactly if it is worth its price")
    return outcome.size <= instance.alpha if outcome.allocation else None


def _beats_the_bound(instance: Instance) -> bool | None:
    steps = steps_from_one(instance, ejrm.solve(instance, "priced-pav").allocation)
    return each(step.average > ejrm.optimal_bound(step.t) for step in steps)


CLAIMS = (
    Claim(
        "thm-b.1",
        "With z the fractional part of t, no rule can give every t-cohesive group an average "
        "above t - 1 + z (1 - z) / t.",
        [
            identity(
                "the number of agents",
                q * ((k + 1) * z + k * gamma) + (k + 1) * q * (1 - z - gamma),
                q * (k + 1 - gamma),
            ),
            identity("each M_i has q t members", q * (k + 1 - gamma) - q * (1 - z - gamma), q * (k + z)),
            for_all(
                "a group whose goods are all left out averages at most the bound + gamma",
                k * q * (k + 1 - gamma - 2 * (1 - z - gamma)) / (q * (k + z)) <= _BOUND + gamma,
                [*_FRACTION, q > 0, gamma > 0, gamma < 1 - z],
            ),
            for_all(
                "the bound rises with t no faster than twice t does, so rational t suffice",
                And(_BOUND.subs(z, y) >= _BOUND, _BOUND.subs(z, y) <= _BOUND + 2 * (y - z)),
                [*_FRACTION, y >= z, y <= 1],
            ),
            is_the_formula(ejrm.optimal_bound, _BOUND.subs({k: floor(t), z: t - floor(t)})),
            swept("every allocation of the construction stays below the bound + epsilon", thm_b_1),
        ],
        ["def-4.2"],
        example=lambda: thm_b_1("3/2", "1/2").instance.replace(allocation=Bundle(["g1_1"])),
    ),
    Claim(
        "priced-pav",
        "This project's own result, model-derived and not peer-reviewed: Priced PAV stays within alpha and gives "
        "every t-cohesive group more than that bound, for all t >= 1 at once.",
        [
            for_all(
                "an agent with m goods, cake c and utility k + z accounts for at most 1 of all losses",
                m * _chord(k - 1, k - 1 + z) + c / (k + 1) <= 1,
                [k >= 1, z > 0, z <= 1, m >= 0, m <= k, c >= 0, m + c <= k + z],
            ),
            for_all(
                "so does one whose whole utility k is all goods", k * _chord(k - 1, k - 1) <= 1, [k >= 1]
            ),
            for_all("so the size s is at most alpha", s <= alpha, [alpha > 0, n > 0, s * n / alpha <= n]),
            for_all(
                "a little cake gains at least p(u) for each unit",
                1 / (k + 1) >= _chord(k, k + z),
                [k >= 0, z >= 0, z < 1],
            ),
            for_all(
                "p is convex: each chord is steeper than the next",
                _chord(j, u) >= _chord(j + 1, u),
                [j >= 0, u >= 0, u <= j + 1],
            ),
            for_all("p falls", _chord(j, x) > _chord(j, u), [j >= 0, x < u]),
            identity("p is 1 / t at the bound", _chord(k - 1, _BOUND), 1 / (k + z), _FRACTION),
            for_all("the bound lies on that chord", And(k - 1 <= _BOUND, k > _BOUND), _FRACTION),
            *tried("local optimality and the size limit, on real outcomes", _is_locally_optimal),
            *tried("the bound, for every t", _beats_the_bound),
        ],
        ["def-4.2"],
    ),
    Claim(
        "thm-b.2",
        "For each t >= 1, every instance has an allocation that meets that bound. The paper's proof has a false "
        "step (erratum-1); Priced PAV proves the statement.",
        [
            identity("the bound's second form", _BOUND, k - 1 + (k + 1) * z / (k + z), _FRACTION),
            for_all(
                "evening out two utilities lowers the sum of 1 / (u + 1)",
                1 / (x + 1) + 1 / (y + 1) > 1 / x + 1 / (y + 2),
                [y >= 0, x >= y + 2],
            ),
            for_all(
                "with two levels k - 1 and k below the bound, the gain is above size / t",
                total / (k + 1) + (size - total) / k > size / (k + z),
                [*_FRACTION, size > 0, total >= 0, total < size * (k + 1) * z / (k + z)],
            ),
            *tried("the statement, with Priced PAV's allocation", _beats_the_bound, kind="goods"),
        ],
        ["priced-pav"],
    ),
)
