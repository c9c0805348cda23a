"""Section 3 up to 3.1: the axioms, and how they relate."""

from __future__ import annotations

from functools import partial, reduce
from itertools import combinations, pairwise, product
from math import prod
from operator import and_, or_

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import prop_3_2, prop_3_6
from ejrm import Agent, Bundle, Instance
from ejrm.model.bundle import size_of
from ejrm.model.numbers import ZERO, exact
from proofs.bounded import bounded
from proofs.claims import Claim, Evidence
from proofs.evidence import on_instance, over_cases, sampled
from proofs.formal.sources import stated
from proofs.paper.algebra.notions import STEPS
from proofs.paper.groups import Group, cohesive_groups
from proofs.paper.trials import (
    MARGIN,
    checker_agrees,
    checker_is_right,
    each,
    equivalent,
    implies,
    require,
    satisfies,
    tried,
    with_outcome,
)
from proofs.trial import Slack, occurred

_FLOOR_CASES = ("floor(t) goods are shared", "cake tops the shared goods up")
_COSTLY_AGENT = "serving one more agent costs a factor of 2^1000"
_MOST_ENTRIES_LISTED = 6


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
    return checker_agrees(instance, "ejr-1", lambda group: group.best > group.t - 1)


def _meets_exact_claims(group: Group) -> bool:
    goods = len(group.common.goods)
    cake = size_of(group.common) - goods
    return all(group.best >= min(group.t, taken + cake) for taken in range(goods + 1) if taken <= group.t)


def _ejr_m_is_as_defined(instance: Instance) -> bool | None:
    return checker_agrees(instance, "ejr-m", _meets_exact_claims)


def _some_member_gets_the_floor(instance: Instance, more: fmpq = ZERO) -> Slack | None:
    groups = [group for group in cohesive_groups(instance) if group.t >= 1]
    if not groups or not satisfies(instance, "ejr-m"):
        return None
    for group in groups:
        occurred(_FLOOR_CASES[len(group.common.goods) < group.t.floor()])
    return Slack(min(group.best - group.t.floor() - more for group in groups))


def _no_exchange_raises_nash_welfare(instance: Instance) -> bool | None:
    def welfare(goods: set[str]) -> tuple[int, int]:
        served = [(len(goods.intersection(a.goods)), a.count) for a in instance.agents]
        return sum(copies for own, copies in served if own), prod(
            own**copies for own, copies in served if own
        )

    chosen = set(ejrm.solve(instance, "mnw").allocation.goods)
    kinds = {(good in chosen, *(good in a.goods for a in instance.agents)): good for good in instance.goods}
    own = welfare(chosen)
    alternatives = [
        welfare(chosen - {old} | {new})
        for old, new in product(chosen.intersection(kinds.values()), set(kinds.values()) - chosen)
    ]
    if any(other[1] > own[1] << 1000 for other in alternatives):
        occurred(_COSTLY_AGENT)
    return each(other <= own for other in alternatives)


def _nash_welfare_is_not_refuted(instance: Instance) -> bool | None:
    return bool(ejrm.check_rule(instance, "mnw", "cake-ejr"))


def _pjr_is_as_defined(instance: Instance) -> bool | None:
    """Over every set of entries. More copies of an entry only raise what the set can claim."""
    if len(instance.agents) > _MOST_ENTRIES_LISTED:
        return None
    chosen, share = instance.allocation or Bundle(), exact(instance.alpha) / instance.n
    groups = []
    for number in range(1, len(instance.agents) + 1):
        for members in combinations(instance.agents, number):
            ballots = [agent.approves for agent in members]
            if common := reduce(and_, ballots):
                # The definitions of EJR apply, with the pooled share as everyone's utility.
                pooled = size_of(reduce(or_, ballots) & chosen)
                groups.append(Group(common, ((pooled, sum(agent.count for agent in members)),), share))
    expected = {"m": all(map(_meets_exact_claims, groups)), "1": all(g.best > g.t - 1 for g in groups)}
    for suffix, holds in expected.items():
        require(satisfies(instance, f"pjr-{suffix}") == holds, f"the checker is right for pjr-{suffix}")
        stronger = satisfies(instance, f"ejr-{suffix}")
        require(holds or not stronger, f"ejr-{suffix} implies pjr-{suffix}")
        if not stronger:
            occurred(f"only pjr-{suffix} holds" if holds else f"pjr-{suffix} fails")
    return True if groups else None


def _ejr_1_is_weaker_on_cake() -> bool:
    instance = Instance(alpha="1/2", cake=1, agents=[Agent(cake=[(0, 1)])])
    return satisfies(instance, "ejr-1") and not satisfies(instance, "cake-ejr")


def _in_a_cycle(*axioms: str, kind: str) -> list[Evidence]:
    """Each axiom implies the next, and the last the first, so all are equivalent."""
    return [
        bounded(f"{first} implies {second}", second, assume=first, ballots=3, kind=kind)
        for first, second in pairwise([*axioms, axioms[0]])
    ]


CLAIMS = (
    Claim(
        "def-3.1",
        "EJR-beta: in every t-cohesive group, someone has utility above t - beta. EJR-1 is the case beta = 1.",
        [
            *STEPS["def-3.1"],
            *checker_is_right(_ejr_beta_is_as_defined),
        ],
        definition=True,
    ),
    Claim(
        "prop-3.2",
        stated("prop-3.2"),
        [
            *STEPS["prop-3.2"],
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
        checker_is_right(_ejr_m_is_as_defined),
        definition=True,
    ),
    Claim(
        "prop-3.4",
        stated("prop-3.4"),
        [
            *STEPS["prop-3.4"],
            *tried(
                "the statement",
                _some_member_gets_the_floor,
                must_occur=_FLOOR_CASES,
                twin=partial(_some_member_gets_the_floor, more=MARGIN),
                allocations=True,
            ),
        ],
        ["def-3.3"],
    ),
    Claim(
        "cor-3.5",
        stated("cor-3.5"),
        [
            *STEPS["cor-3.5"],
            bounded("the statement", "ejr-1", assume="ejr-m", ballots=3, goods=3),
            sampled(
                "the statement",
                implies("ejr-m", "ejr-1"),
                twin=implies("ejr-m", "ejr-beta:9/10"),
                allocations=True,
            ),
        ],
        ["def-3.1", "prop-3.4"],
    ),
    Claim(
        "reduction-goods",
        stated("reduction-goods"),
        [
            *STEPS["reduction-goods"],
            *_in_a_cycle("ejr", "ejr-m", "ejr-1", "strong-ejr-1", kind="goods"),
            sampled(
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
        stated("reduction-cake"),
        [
            *STEPS["reduction-cake"],
            *_in_a_cycle("cake-ejr", "ejr-m", "strong-ejr-1", kind="cake"),
            sampled(
                "the equivalences",
                equivalent("cake-ejr", "ejr-m", "strong-ejr-1"),
                kind="cake",
                allocations=True,
            ),
            on_instance("choosing nothing can satisfy EJR-1 but not cake EJR", _ejr_1_is_weaker_on_cake),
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
        stated("prop-3.6"),
        [
            *STEPS["prop-3.6"],
            sampled(
                "no exchange of goods improves on the MNW outcome",
                _no_exchange_raises_nash_welfare,
                kind="goods",
                count=100,
                must_occur=[_COSTLY_AGENT],
            ),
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
        stated("pjr"),
        [
            *STEPS["pjr"],
            *tried(
                "the checker agrees with the definitions, and the implications hold",
                _pjr_is_as_defined,
                allocations=True,
                agents=2,
                must_occur=["only pjr-m holds", "only pjr-1 holds", "pjr-m fails", "pjr-1 fails"],
            ),
        ],
        ["def-3.1", "def-3.3"],
    ),
)
