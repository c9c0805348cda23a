"""Appendix B: the best degree that any rule can have, and Priced PAV, which attains it."""

from __future__ import annotations

from functools import partial

from flint import fmpq

import ejrm
from counterexamples import thm_b_1
from ejrm import Bundle, Instance
from ejrm.engines.index import index_of
from ejrm.model.numbers import ZERO, exact
from proofs.claims import Claim
from proofs.evidence import sampled
from proofs.formal.sources import stated
from proofs.paper.algebra.optimal_degree import STEPS
from proofs.paper.trials import LEVELS, MARGIN, require, rule_has_degree, swept, tried
from proofs.trial import occurred

_OPTIMUM_CASES = ("a good is left out", "a good is selected", "cake is left out", "cake is selected")
_has_optimal_degree = partial(rule_has_degree, "priced-pav", ejrm.optimal_bound, strict=True)


def _next_unit(utility: fmpq) -> fmpq:
    """p(u) = h(u + 1) - h(u), which joins the values of 1 / (u + 1) at whole u by straight lines."""
    whole = fmpq(utility.floor())
    return 1 / (whole + 1) - (utility - whole) / ((whole + 1) * (whole + 2))


def _is_locally_optimal(instance: Instance) -> bool | None:
    outcome, index = ejrm.solve(instance, "priced-pav"), index_of(instance)
    price = instance.n / exact(instance.alpha)
    for atom, held in enumerate(index.amounts(outcome.allocation)):
        item = index.whole([atom])
        approvers = [
            (a.count, exact(outcome.utilities[a.name])) for a in instance.agents if item <= a.approves
        ]
        if item.goods:
            worth = sum((copies * _next_unit(u - held) for copies, u in approvers), ZERO)
            require((worth >= price) == bool(held), "a good is selected exactly if it is worth its price")
            occurred(_OPTIMUM_CASES[bool(held)])
        if item.cake and held < index.sizes[atom]:
            gain = sum((fmpq(copies) / (u.floor() + 1) for copies, u in approvers), ZERO)
            require(gain < price, "more cake is worth less than its price")
            occurred(_OPTIMUM_CASES[2])
        if item.cake and held:
            loss = sum((fmpq(copies) / u.ceil() for copies, u in approvers), ZERO)
            require(loss >= price, "the last of the selected cake is worth its price")
            occurred(_OPTIMUM_CASES[3])
    return outcome.size <= instance.alpha if outcome.allocation else None


CLAIMS = (
    Claim(
        "thm-b.1",
        stated("thm-b.1"),
        [
            *STEPS["thm-b.1"],
            swept("every allocation of the construction stays below the bound + epsilon", thm_b_1),
        ],
        ["def-4.2"],
        example=lambda: thm_b_1("3/2", "1/2").instance.replace(allocation=Bundle(["g1_1"])),
    ),
    Claim(
        "priced-pav",
        stated("priced-pav"),
        [
            *STEPS["priced-pav"],
            *tried(
                "local optimality and the size limit, on real outcomes",
                _is_locally_optimal,
                count=200,
                must_occur=_OPTIMUM_CASES,
            ),
            *tried(
                "the bound, for every t",
                _has_optimal_degree(),
                count=200,
                must_occur=LEVELS,
                twin=_has_optimal_degree(margin=MARGIN),
            ),
        ],
        ["def-4.2"],
    ),
    Claim(
        "thm-b.2",
        stated("thm-b.2"),
        [
            *STEPS["thm-b.2"],
            sampled(
                "the statement, with Priced PAV's allocation",
                _has_optimal_degree(),
                kind="goods",
                count=200,
                must_occur=LEVELS,
                twin=_has_optimal_degree(margin=MARGIN),
            ),
        ],
        ["priced-pav"],
    ),
)
