"""Section 4.1: the proportionality degree that EJR-M and EJR-1 imply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

from flint import fmpq
from sympy import And, Rational, Sum, ceiling, floor

import ejrm
from counterexamples import thm_4_6, thm_4_7
from counterexamples.construction import average_satisfaction
from ejrm import Agent, Bundle, Instance
from ejrm.model.numbers import ZERO, exact
from proofs.claims import Claim, Evidence
from proofs.evidence import Property, over_cases, sampled
from proofs.paper.groups import Group, cohesive_groups
from proofs.paper.symbols import EJR_1_BOUND, EJR_M_BOUND, delta, i, j, k, m, n, r, s, t, u, v, x, y
from proofs.paper.trials import each, require, satisfies, swept, tried
from proofs.symbolic import for_all, identity

_ERROR_4_6 = delta * (t - 1) / t + t / (2 * n**2) + (t - 1 + delta) / n


def is_the_formula(bound: Callable[[Rational], Rational], formula: Rational) -> Evidence:
    return over_cases(
        f"ejrm.{bound.__name__} is the formula of the symbolic steps",
        lambda value: bound(value) == formula.subs(t, value),
        lambda _: [Rational(step, 6) for step in range(6, 40)],
        size="t in sixths",
        kind="instance",
    )


def _under(axiom: str, holds: Callable[[Group], bool]) -> Property:
    """A statement about every group that is t-cohesive for some t >= 1, where the allocation meets an axiom."""

    def check(instance: Instance) -> bool | None:
        groups = cohesive_groups(instance) if satisfies(instance, axiom) else ()
        return each(holds(group) for group in groups if group.t >= 1)

    return check


def _ejr_m_layers(group: Group) -> bool:
    """Fewer than ceil(j n / alpha) members have utility below j."""
    levels = range(1, int(group.t.floor()) + 1)
    layered = all(group.utilities[int((level / group.share).ceil()) - 1] >= level for level in levels)
    require(layered, "the utilities form the proof's layers")
    return group.average >= exact(ejrm.ejr_m_bound(group.t))


def _ejr_1_layers(group: Group) -> bool:
    """The guarantee of the j-th worst-off member rises by alpha / n with each j."""
    layered = all(own > min(rank * group.share, group.t) - 1 for rank, own in enumerate(group.utilities, 1))
    require(layered, "the utilities form the proof's layers")
    return group.average > exact(ejrm.ejr_1_bound(group.t))


def _worst_group_has_its_average(instance: Instance) -> bool | None:
    allocation = instance.allocation or Bundle()
    worst = ejrm.degree(instance, allocation, 1)
    if worst.group is None:
        return None
    members = [
        Agent(a.goods, a.cake, name=a.name, count=worst.group[a.name])
        for a in instance.agents
        if a.name in worst.group
    ]
    return bool(
        average_satisfaction(instance.replace(agents=members), worst.group, allocation) == worst.average
    )


def _degree_is_as_defined(instance: Instance) -> bool | None:
    groups = list(cohesive_groups(instance))
    curve = ejrm.degree(instance, instance.allocation or Bundle())
    require(
        exact(curve.largest_t) == max((group.t for group in groups), default=ZERO),
        "the curve ends at the largest t",
    )
    return each(
        exact(curve.at(level).average) == min(group.average for group in groups if group.t >= level)
        for level in {group.t for group in groups}
    )


def _nothing_is_enough(level: Rational) -> bool:
    instance = Instance(alpha=level, goods=1, agents=[Agent(["g1"], count=3)], allocation=Bundle())
    passes = satisfies(instance, "ejr-m") and satisfies(instance, "ejr-1")
    return passes and ejrm.degree(instance, Bundle(), level).average == 0


def _sequences(thorough: bool) -> Iterator[tuple[fmpq, fmpq, fmpq]]:
    steps = range(1, 50 if thorough else 17)
    return ((fmpq(a, 4), 1 + fmpq(b - 1, 4), fmpq(c, 4)) for a, b, c in product(steps, steps, range(5)))


def _sequence_has_the_average(case: tuple[fmpq, fmpq, fmpq]) -> bool | None:
    """The first drop is a fraction of 1/r, and the last terms are zero, which is the worst that they can be."""
    ratio, level, drop = case
    length = int((level * ratio).ceil())
    terms = [level - 1 - (drop + position) / ratio for position in range(length - int(ratio.ceil()))]
    if min(terms, default=ZERO) < 0:
        return None
    return sum(terms, level - 1) / length >= exact(ejrm.ejr_1_bound(level))


def _has_the_ejr_degree(group: Group) -> bool:
    return group.average >= (group.t.floor() - 1) / fmpq(2)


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
    ),
    Claim(
        "ejr-degree",
        "Without cake, EJR implies a degree of (t - 1) / 2 for whole t.",
        [sampled("the statement", _under("ejr", _has_the_ejr_degree), kind="goods", allocations=True)],
        source="Sanchez-Fernandez et al. (2017)",
    ),
    Claim(
        "remark-t-below-1",
        "For t < 1, a t-cohesive group can get nothing in an allocation that satisfies EJR-M and EJR-1.",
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
        "Under EJR-M, a t-cohesive group averages at least floor(t) (1 - (floor(t) + 1) / (2 t)), for t >= 1.",
        [
            for_all(
                "at most a fraction j / t of the group is in the layers below j",
                (ceiling(j * r) - 1) / ceiling(t * r) <= j / t,
                [r > 0, t >= 1, j >= 1, j <= t],
            ),
            identity(
                "the layers add up to the bound", Sum((t - j) / t, (j, 1, floor(t))), EJR_M_BOUND, [t >= 1]
            ),
            for_all("any further members are above the bound", floor(t) >= EJR_M_BOUND, [t >= 1]),
            is_the_formula(ejrm.ejr_m_bound, EJR_M_BOUND),
            *tried(
                "the proof's layers, and the statement",
                _under("ejr-m", _ejr_m_layers),
                allocations=True,
                count=600,
            ),
        ],
        ["prop-3.4", "def-4.2"],
    ),
    Claim(
        "thm-4.4",
        "That bound is tight: for all t >= 1 and epsilon > 0, some EJR-M allocation comes within epsilon of it.",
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
        [
            identity("the two forms of the EJR-1 bound", EJR_1_BOUND, (t - 1) ** 2 / (2 * t), [t >= 1]),
            for_all("the EJR-M bound is higher", EJR_M_BOUND > EJR_1_BOUND, [t > 1]),
            for_all(
                "both lie within 1 below t / 2", And(t / 2 - 1 < EJR_1_BOUND, t / 2 > EJR_M_BOUND), [t >= 1]
            ),
        ],
        ["thm-4.3", "thm-4.5"],
    ),
    Claim(
        "claim-1",
        "A falling sequence of ceil(t r) terms >= 0 that starts at t - 1, drops by at most 1/r and then by 1/r "
        "until its last ceil(r) - 1 terms, averages at least (t - 2 + 1/t) / 2.",
        [
            for_all(
                "the first m + 1 terms average at least (t - 1) / 2, which covers both cases of the proof",
                t - 1 + Sum(x - i * s, (i, 0, m - 1)) >= (m + 1) * (t - 1) / 2,
                [t >= 1, m >= 1, s > 0, x <= t - 1, t - 1 - x <= s, x - (m - 1) * s >= 0],
            ),
            for_all(
                "zeros at the end leave the bound",
                (1 + ceiling(t * r) - ceiling(r)) / ceiling(t * r) * (t - 1) / 2 >= EJR_1_BOUND,
                [r > 0, t >= 1],
            ),
            over_cases(
                "the statement",
                _sequence_has_the_average,
                _sequences,
                size="r, t and the first drop in quarters",
            ),
        ],
    ),
    Claim(
        "thm-4.5",
        "Under EJR-1, a t-cohesive group averages more than (t - 2 + 1/t) / 2, for t >= 1.",
        [
            for_all(
                "the next guarantee after t - 1 is lower by at most 1/r, as Claim 1 needs",
                And((ceiling(t * r) - 1) / r < t, t - (ceiling(t * r) - 1) / r <= 1 / r),
                [r > 0, t >= 1],
            ),
            for_all(
                "the guarantees from the ceil(r)-th member on are not negative",
                j / r - 1 >= 0,
                [r > 0, j >= ceiling(r)],
            ),
            for_all(
                "further members, above t - 1, keep the average above the bound",
                y * u + (1 - y) * v > EJR_1_BOUND,
                [t >= 1, u > t - 1, v > EJR_1_BOUND, y >= 0, y <= 1],
            ),
            is_the_formula(ejrm.ejr_1_bound, EJR_1_BOUND),
            *tried(
                "the proof's layers, and the statement",
                _under("ejr-1", _ejr_1_layers),
                allocations=True,
                count=600,
            ),
        ],
        ["def-3.1", "def-4.2", "claim-1"],
    ),
    Claim(
        "thm-4.6",
        "That bound is tight: for all t >= 1 and epsilon > 0, some EJR-1 allocation comes within epsilon of it.",
        [
            for_all(
                "the best member of an x-cohesive group gets more than x - 1",
                (j - r) / r + delta > x - 1,
                [r > 0, delta > 0, j >= x * r],
            ),
            identity(
                "the sum of the utilities, with r = n / alpha and k = ceil(r)",
                Sum((i - r) / r + delta, (i, k, m)),
                (m - k + 1) * ((k + m - 2 * r) / (2 * r) + delta),
                [r > 0, k <= m],
            ),
            for_all(
                "that sum's bound",
                (n - s + 1) * ((s + n - 2 * r) / (2 * r) + delta)
                <= (n - r + 1) ** 2 / (2 * r) + delta * (n - r + 1),
                [r > 0, delta > 0, s >= r, s <= r + 1, s <= n],
            ),
            identity(
                "the average's bound is the theorem's plus the error term",
                (((n - r + 1) ** 2 / (2 * r) + delta * (n - r + 1)) / n).subs(r, n / t),
                EJR_1_BOUND + _ERROR_4_6,
                [t >= 1, n >= 1],
            ),
            swept("the construction lands within epsilon above the bound", thm_4_6),
        ],
        ["def-3.1", "def-4.2"],
        example=lambda: thm_4_6(2, n=8).instance,
    ),
)
