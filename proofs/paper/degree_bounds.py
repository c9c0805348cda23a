"""Section 4.1: the proportionality degree that EJR-M and EJR-1 imply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, product

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import thm_4_6, thm_4_7
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.group import all_agents, copies_of, subgroup
from ejrm.model.numbers import ZERO, exact
from proofs.claims import Claim, Evidence
from proofs.evidence import over_cases, sampled
from proofs.formal.sources import stated
from proofs.instance_trial import Property
from proofs.paper.algebra.degree_bounds import STEPS
from proofs.paper.groups import Group, approvers, cohesive_groups
from proofs.paper.trials import LEVELS, MARGIN, degree_slack, each, require, satisfies, swept, tried
from proofs.trial import Slack, occurred

_SEQUENCE_CASES = ("only zeros follow t - 1", "case 1: the first drop is 1/r", "case 2: the last term is 0")


def _under(
    axiom: str,
    bound: Callable[[Rational], Rational],
    has_layers: Callable[[Group], bool],
    *,
    strict: bool,
    margin: fmpq = ZERO,
) -> Property:
    """The proof's layers and the bound, for allocations that meet an axiom."""

    def check(instance: Instance) -> Slack | None:
        groups = [g for g in cohesive_groups(instance) if g.t >= 1] if satisfies(instance, axiom) else []
        require(all(map(has_layers, groups)), "the utilities form the proof's layers")
        return degree_slack(groups, bound, strict=strict, margin=margin)

    return check


def _tried_under(
    axiom: str, bound: Callable[[Rational], Rational], has_layers: Callable[[Group], bool], *, strict: bool
) -> list[Evidence]:
    holds = partial(_under, axiom, bound, has_layers, strict=strict)
    what = "the proof's layers, and the statement"
    return tried(what, holds(), allocations=True, must_occur=LEVELS, twin=holds(margin=MARGIN))


def _ejr_m_layers(group: Group) -> bool:
    """Fewer than ceil(j n / alpha) members have utility below j."""
    return all(group.smallest_for(level).best >= level for level in range(1, int(group.t.floor()) + 1))


def _ejr_1_layers(group: Group) -> bool:
    """The guarantee of the j-th worst-off member rises by alpha / n with each j."""
    ranks = accumulate(copies for _, copies in group.members)
    return all(own > min(rank * group.share, group.t) - 1 for rank, (own, _) in zip(ranks, group.members))


def _worst_group_has_its_average(instance: Instance) -> bool | None:
    allocation = instance.allocation or Bundle()
    worst = ejrm.degree(instance, allocation, 1)
    if worst.group is None:
        return None
    members = tuple(copies_of(a, worst.group[a.name]) for a in instance.agents if a.name in worst.group)
    return bool(subgroup(all_agents(instance, allocation), members).average == worst.average)


def _degree_is_as_defined(instance: Instance) -> bool | None:
    groups = list(approvers(instance))
    curve = ejrm.degree(instance, instance.allocation or Bundle())
    largest = max((group.t for group in groups), default=ZERO)
    require(exact(curve.largest_t) == largest, "the curve ends at the largest t")
    return each(
        exact(curve.at(level).average) == min(g.smallest_for(level).average for g in groups if g.t >= level)
        for level in {group.t for group in cohesive_groups(instance)}
    )


def _nothing_is_enough(level: Rational) -> bool:
    instance = Instance(alpha=level, goods=1, agents=[Agent(["g1"], count=3)], allocation=Bundle())
    passes = satisfies(instance, "ejr-m") and satisfies(instance, "ejr-1")
    return passes and ejrm.degree(instance, Bundle(), level).average == 0


def _sequences(thorough: bool) -> Iterator[tuple[fmpq, fmpq, fmpq]]:
    steps = range(1, 50 if thorough else 17)
    return ((fmpq(a, 4), 1 + fmpq(b - 1, 4), fmpq(c, 4)) for a, b, c in product(steps, steps, range(5)))


def _sequence_has_the_average(case: tuple[fmpq, fmpq, fmpq], margin: fmpq = ZERO) -> Slack | None:
    """The first drop is a fraction of 1/r, and the last terms are zero, which is the worst that they can be."""
    ratio, level, drop = case
    length = int((level * ratio).ceil())
    terms = [level - 1 - (drop + position) / ratio for position in range(length - int(ratio.ceil()))]
    if min(terms, default=ZERO) < 0 or (margin and level < 2):
        return None
    if not terms:
        occurred(_SEQUENCE_CASES[0])
    elif drop == 1 or not terms[-1]:
        occurred(_SEQUENCE_CASES[1 if drop == 1 else 2])
    return Slack(sum(terms, level - 1) / length - exact(ejrm.ejr_1_bound(level)) - margin)


def _ejr_bound(t: Rational) -> Rational:
    return Rational(int(exact(t).floor()) - 1, 2)


CLAIMS = (
    Claim(
        "def-4.1",
        "A group's average satisfaction is the mean of its members' utilities.",
        [
            sampled(
                "the library's worst group has the average that it reports",
                _worst_group_has_its_average,
                allocations=True,
            )
        ],
        definition=True,
    ),
    Claim(
        "def-4.2",
        "A rule has proportionality degree f if every t-cohesive group averages at least f(t) in all its outcomes.",
        tried(
            "the library's degree is the least average of a t-cohesive group",
            _degree_is_as_defined,
            allocations=True,
            agents=2,
        ),
        ["def-4.1"],
        definition=True,
    ),
    Claim(
        "ejr-degree",
        "Without cake, EJR implies a degree of (t - 1) / 2 for whole t.",
        [
            sampled(
                "the statement",
                _under("ejr", _ejr_bound, _ejr_m_layers, strict=False),
                count=100,
                kind="goods",
                allocations=True,
            )
        ],
        source="Sanchez-Fernandez et al. (2017)",
    ),
    Claim(
        "remark-t-below-1",
        stated("remark-t-below-1"),
        [
            over_cases(
                "one good that all approve, with alpha = t",
                _nothing_is_enough,
                lambda _: map(Rational, ("1/100", "1/2", "99/100")),
                size="a sweep of t",
                kind="instance",
            )
        ],
        ["def-3.1", "def-3.3", "def-4.2"],
    ),
    Claim(
        "thm-4.3",
        stated("thm-4.3"),
        [*STEPS["thm-4.3"], *_tried_under("ejr-m", ejrm.ejr_m_bound, _ejr_m_layers, strict=False)],
        ["prop-3.4", "def-4.2"],
    ),
    Claim(
        "thm-4.4",
        stated("thm-4.4"),
        [
            swept(
                "the allocation of Theorem 4.7 satisfies EJR-M and lands within epsilon above the bound",
                thm_4_7,
            )
        ],
        ["thm-3.8", "thm-4.7"],
    ),
    Claim(
        "bounds-compared",
        "The EJR-1 bound is (t - 1)^2 / (2 t), below the EJR-M bound for every t > 1; both are near t / 2.",
        STEPS["bounds-compared"],
        settled=True,
    ),
    Claim(
        "claim-1",
        stated("claim-1"),
        [
            *STEPS["claim-1"],
            over_cases(
                "the statement",
                _sequence_has_the_average,
                _sequences,
                size="r, t and the first drop in quarters",
                must_occur=_SEQUENCE_CASES,
                twin=partial(_sequence_has_the_average, margin=MARGIN),
            ),
        ],
    ),
    Claim(
        "thm-4.5",
        stated("thm-4.5"),
        [*STEPS["thm-4.5"], *_tried_under("ejr-1", ejrm.ejr_1_bound, _ejr_1_layers, strict=True)],
        ["def-3.1", "def-4.2", "claim-1"],
    ),
    Claim(
        "thm-4.6",
        stated("thm-4.6"),
        [*STEPS["thm-4.6"], swept("the construction lands within epsilon above the bound", thm_4_6)],
        ["def-3.1", "def-4.2"],
        example=lambda: thm_4_6(2, n=8).instance,
    ),
)
