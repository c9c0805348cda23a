"""Section 4.2: the proportionality degree of the three rules."""

from __future__ import annotations

from sympy import And, Rational, Sum, ceiling, floor

import ejrm
from counterexamples import mes_degree, thm_4_7
from ejrm import Bundle, Instance
from ejrm.model.deadline import Deadline
from ejrm.model.numbers import exact
from ejrm.rules.true_degree import degree_bounds
from proofs.claims import Claim
from proofs.evidence import over_cases
from proofs.paper.degree_bounds import is_the_formula
from proofs.paper.pav import PAV_SAMPLE
from proofs.paper.swaps import pav_outcome
from proofs.paper.symbols import EJR_M_BOUND, i, j, k, r, s, t, u, x, z
from proofs.paper.trials import each, swept, tried
from proofs.symbolic import for_all, identity


def steps_from_one(instance: Instance, allocation: Bundle) -> list[ejrm.Degree]:
    """The bounds rise with t, so the right end of each step of the degree is its hardest case."""
    return [step for step in ejrm.degree(instance, allocation).steps() if step.t >= 1]


def _greedy_meets_its_bound(instance: Instance) -> bool | None:
    steps = steps_from_one(instance, ejrm.solve(instance, "greedy-ejr-m").allocation)
    return each(step.average >= ejrm.ejr_m_bound(step.t) for step in steps)


def _mes_meets_its_bound(instance: Instance) -> bool | None:
    steps = steps_from_one(instance, ejrm.solve(instance, "mes").allocation)
    return each(step.average > ejrm.ejr_1_bound(step.t) for step in steps)


def _pav_meets_its_bound(instance: Instance) -> bool | None:
    outcome = pav_outcome(instance)
    steps = steps_from_one(instance, outcome.allocation)
    if outcome.exact:
        return each(step.average > ejrm.pav_bound(step.t) for step in steps)
    enclosures = [(step.t, degree_bounds(instance, outcome, exact(step.t), Deadline())) for step in steps]
    return each(bounds and bounds[0] > ejrm.pav_bound(level) for level, bounds in enclosures)


CLAIMS = (
    Claim(
        "thm-4.7",
        "GreedyEJR-M can come within any epsilon of the EJR-M bound, which is therefore its degree.",
        [
            for_all(
                "for large r = n / alpha, the target group is too small for floor(t) + 1",
                k * j + ceiling(z * j) <= (k + 1) * j - 1,
                [z >= 0, z < 1, j * (1 - z) >= 1],
            ),
            identity(
                "the groups of case 1 add up to n",
                (k * r - 1) + 1 + Sum((i - 1) * r, (i, 2, k - 1)) + k * r,
                r * (k**2 + k + 2) / 2,
                [k >= 2],
            ),
            for_all(
                "the target's average, with s = ceil(t r) members and k = floor(t), in both cases",
                (Sum(i * r, (i, 0, k - 1)) + (s - k * r + 1) * k) / s
                <= k * (1 - (k + 1) / (2 * t)) + 2 * k / (r * t),
                [k >= 1, t >= k, t < k + 1, r >= 2, s >= t * r, s < t * r + 1],
            ),
            identity(
                "that is the EJR-M bound",
                (k * (1 - (k + 1) / (2 * t))).subs(k, floor(t)),
                EJR_M_BOUND,
                [t >= 1],
            ),
            swept("the paper's run is legal, and lands within epsilon above the bound", thm_4_7),
            *tried("the matching lower bound, on real runs", _greedy_meets_its_bound),
        ],
        ["thm-3.8", "thm-4.3"],
        example=lambda: thm_4_7("5/2", 1).instance,
    ),
    Claim(
        "mes-degree",
        "The degree of Generalized MES lies between (t - 2 + 1/t) / 2 and (ceil(t) + 1) / 2.",
        [
            *tried("the lower bound, on real runs", _mes_meets_its_bound),
            identity(
                "leaders with utilities 1 to k average (k + 1) / 2",
                Sum(i, (i, 1, k)) / k,
                (k + 1) / 2,
                [k >= 1],
            ),
            is_the_formula(ejrm.mes_upper_bound, (ceiling(t) + 1) / 2),
            over_cases(
                "the upper bound is reached by parties of sizes 1 to ceil(t)",
                mes_degree,
                lambda thorough: [Rational(step, 2) for step in range(2, 40 if thorough else 13)],
                size="t in halves",
                kind="instance",
            ),
        ],
        ["thm-3.13", "thm-4.5"],
        example=lambda: mes_degree(3).instance,
    ),
    Claim(
        "thm-4.8",
        "Under Generalized PAV, a t-cohesive group averages more than t - 1, for t >= 1.",
        [
            for_all(
                "a group that averages u <= t - 1 has a unit of its common bundle s unselected",
                And(s - x >= 1, x <= t - 1),
                [s >= t, x <= u, u <= t - 1],
            ),
            is_the_formula(ejrm.pav_bound, t - 1),
            *tried(
                "the statement, over the enclosure of the true optimum",
                _pav_meets_its_bound,
                count=PAV_SAMPLE,
            ),
        ],
        ["thm-3.18", "def-4.2"],
    ),
)
