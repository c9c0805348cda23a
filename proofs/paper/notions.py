"""Section 3 up to 3.1: the axioms, and how they relate."""

from __future__ import annotations

from sympy import And, Or, Rational, floor

import ejrm
from counterexamples import prop_3_2, prop_3_6
from ejrm import Bundle, Instance
from ejrm.model.bundle import size_of
from ejrm.model.numbers import exact
from proofs.claims import Claim
from proofs.evidence import over_cases, sampled
from proofs.paper.groups import Group, cohesive_groups
from proofs.paper.symbols import alpha, beta, c, gamma, k, m, n, size, t, u, v, x
from proofs.paper.trials import each, equivalent, implies, require, satisfies, tried, with_outcome
from proofs.symbolic import for_all, identity


def _ejr_beta_is_as_defined(instance: Instance) -> bool | None:
    groups = list(cohesive_groups(instance))
    for slack in map(exact, ("0", "1/2", "1")):
        strict, weak = all(g.best > g.t - slack for g in groups), all(g.best >= g.t - slack for g in groups)
        require(
            satisfies(instance, f"ejr-beta:{slack}") == strict, f"the checker is right for beta = {slack}"
        )
        require(
            satisfies(instance, f"weak-ejr-beta:{slack}") == weak,
            f"the weak form is right for beta = {slack}",
        )
    return satisfies(instance, "ejr-1") == all(g.best > g.t - 1 for g in groups) if groups else None


def _meets_exact_claims(group: Group) -> bool:
    goods = len(group.common.goods)
    cake = size_of(group.common) - goods
    return all(group.best >= min(group.t, taken + cake) for taken in range(goods + 1) if taken <= group.t)


def _ejr_m_is_as_defined(instance: Instance) -> bool | None:
    expected = each(map(_meets_exact_claims, cohesive_groups(instance)))
    return None if expected is None else satisfies(instance, "ejr-m") == expected


def _some_member_gets_the_floor(instance: Instance) -> bool | None:
    if not satisfies(instance, "ejr-m"):
        return None
    return each(group.best >= group.t.floor() for group in cohesive_groups(instance) if group.t >= 1)


def _nash_welfare_is_not_refuted(instance: Instance) -> bool | None:
    return ejrm.check_rule(instance, "mnw", "cake-ejr").holds


def _pjr_follows(instance: Instance) -> bool | None:
    results = [implies(f"ejr-{suffix}", f"pjr-{suffix}")(instance) for suffix in "m1"]
    return each(result for result in results if result is not None)


CLAIMS = (
    Claim(
        "def-3.1",
        "EJR-beta: in every t-cohesive group, someone has utility above t - beta. EJR-1 is the case beta = 1.",
        [
            for_all("only a group's largest t matters", u > x - beta, [u > t - beta, x <= t]),
            for_all("a larger beta asks less", u > t - gamma, [u > t - beta, beta <= gamma]),
            *tried(
                "the checker agrees with the definition", _ejr_beta_is_as_defined, allocations=True, agents=2
            ),
        ],
    ),
    Claim(
        "prop-3.2",
        "For each beta < 1, some instance without cake has no EJR-beta allocation, even with >= in place of >.",
        [
            for_all(
                "with alpha = x n and beta < x < 1, each agent is x-cohesive and needs a good, but n goods do not fit",
                And(x * n / (x * n) <= 1, x - beta > 0, x * n < n),
                [beta >= 0, beta < x, x < 1, n >= 1],
            ),
            over_cases(
                "no allocation of the construction passes",
                prop_3_2,
                lambda thorough: (
                    ["0", "1/3", "1/2", "3/4", "6/7", "9/10", "99/100"] + ["9999/10000"] * thorough
                ),
                size="a sweep of beta",
                kind="instance",
            ),
        ],
        ["def-3.1"],
        example=lambda: prop_3_2("1/2").instance.replace(allocation=Bundle(["g1", "g2"])),
        axiom="weak-ejr-beta:1/2",
    ),
    Claim(
        "def-3.3",
        "EJR-M: if a t-cohesive group shares a bundle of size exactly t, someone in it has utility at least t.",
        tried("the checker agrees with the definition", _ejr_m_is_as_defined, allocations=True, agents=2),
    ),
    Claim(
        "prop-3.4",
        "Under EJR-M, someone in every t-cohesive group has utility at least floor(t).",
        [
            for_all(
                "the group shares floor(t) goods, or cake that tops its m goods up to exactly t",
                Or(m >= floor(t), And(t - m > 0, t - m <= c)),
                [t > 0, m >= 0, c >= 0, m + c >= t],
            ),
            for_all(
                "it is large enough for floor(t)",
                size >= floor(t) * n / alpha,
                [alpha > 0, n > 0, size >= t * n / alpha],
            ),
            *tried("the statement", _some_member_gets_the_floor, allocations=True),
        ],
        ["def-3.3"],
    ),
    Claim(
        "cor-3.5",
        "EJR-M implies EJR-1.",
        [
            for_all("floor(t) is above t - 1", u > t - 1, [u >= floor(t)]),
            *tried("the statement", implies("ejr-m", "ejr-1"), allocations=True),
        ],
        ["def-3.1", "prop-3.4"],
    ),
    Claim(
        "reduction-goods",
        "Without cake, EJR-M, EJR-1 and strong EJR-1 are all the same as EJR.",
        [
            for_all("a whole utility above t - 1 is at least floor(t)", k >= floor(t), [k > t - 1]),
            *tried(
                "the statement",
                equivalent("ejr", "ejr-m", "ejr-1", "strong-ejr-1"),
                kind="goods",
                allocations=True,
            ),
        ],
        ["def-3.1", "def-3.3", "def-3.11"],
    ),
    Claim(
        "reduction-cake",
        "Without goods, EJR-M and strong EJR-1 are the same as cake EJR, while EJR-1 is weaker.",
        [
            for_all("if all common cake is selected, everyone has t", u >= t, [c >= t, u >= c]),
            *tried(
                "the equivalences",
                equivalent("cake-ejr", "ejr-m", "strong-ejr-1"),
                kind="cake",
                allocations=True,
                agents=2,
            ),
            sampled(
                "some allocation satisfies EJR-1 but not cake EJR (cases that are not vacuous)",
                lambda instance: (
                    (satisfies(instance, "ejr-1") and not satisfies(instance, "cake-ejr")) or None
                ),
                kind="cake",
                count=50,
                allocations=True,
            ),
        ],
        ["def-3.1", "def-3.3", "def-3.11"],
    ),
    Claim(
        "mnw-cake-ejr",
        "Without goods, maximum Nash welfare satisfies cake EJR.",
        [
            sampled(
                "the statement, where it can be decided", _nash_welfare_is_not_refuted, kind="cake", count=100
            )
        ],
        source="Bei, Lu and Suksompong (2024)",
    ),
    Claim(
        "prop-3.6",
        "For each beta, some instance without cake has no MNW allocation that satisfies EJR-beta.",
        [
            identity(
                "gamma^2 agents are just enough for t = gamma",
                gamma * (gamma**2 + gamma) / (gamma + 1),
                gamma**2,
                [gamma > 0],
            ),
            for_all("utility 1 is too little when gamma >= beta + 2", gamma - beta >= 1, [gamma >= beta + 2]),
            over_cases(
                "every MNW allocation of the construction fails",
                prop_3_6,
                lambda thorough: [0, Rational(1, 2), 1, 2, Rational(7, 2), 6] + [15, 40] * thorough,
                size="a sweep of beta",
                kind="instance",
            ),
        ],
        ["def-3.1"],
        example=lambda: with_outcome(prop_3_6(1).instance, "mnw"),
        axiom="ejr-1",
    ),
    Claim(
        "pjr",
        "PJR-M and PJR-1 (from the conclusion) follow from EJR-M and EJR-1, so the rules' guarantees carry over.",
        [
            for_all(
                "a group's pooled share v is at least one member's", And(v >= t, v > t - 1), [v >= u, u >= t]
            ),
            *tried("the implications", _pjr_follows, allocations=True, agents=2),
        ],
        ["def-3.1", "def-3.3"],
    ),
)
