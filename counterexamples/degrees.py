"""Our constructions on the proportionality degree. They are model-derived and not peer-reviewed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from flint import fmpq
from sympy import Rational, ceiling, floor

import ejrm
from counterexamples.construction import (
    Construction,
    Fact,
    above_zero,
    at_least,
    check_size,
    is_cohesive,
    named,
    named_group,
)
from ejrm import Agent, Bundle, InputError, Instance
from ejrm.model.numbers import Number, brief, exact


def mes_degree_exact(t: Number = 2, epsilon: Number = "1/10") -> Construction:
    """Ours: MES gives a t-cohesive group at most epsilon more than (t - 1/t)/2, without ties

    The leaders share goods. One after another, they spend their money on a cake that is just cheaper, until too
    few are left to afford a good. This result is model-derived and not peer-reviewed.

    Args:
        t: The level of cohesion, at least 1.
        epsilon: How far above `ejrm.mes_bound(t)` the average may be; above 0.

    >>> import ejrm
    >>> from counterexamples import mes_degree_exact
    >>> mes_degree_exact(t=2, epsilon="1/10").average, ejrm.mes_bound(2)
    (287/338, 3/4)
    """
    level, tolerance = at_least("t", t, 1), above_zero("epsilon", epsilon)
    bound = ejrm.mes_bound(level)
    value, most = exact(level), exact(bound + tolerance)
    for r in count(2):
        s = int((value * r).ceil())
        check_size(2 * s)
        if fmpq((s + 1) * (s + 2) - r * (r + 1), 2 * r * s) <= most:
            break
    goods, end = named("g", int(ceiling(level))), Rational(0)
    leaders, others = [Agent(goods, name="last", count=r - 1)], []
    for j in range(r, s + 1):
        cake = [(end, end := end + Rational(j + 1, r))]
        leaders.append(Agent(goods, cake, name=f"leader{j}"))
        others.append(Agent(cake=cake, name=f"party{j}", count=j))
    agents, allocation = leaders + others, Bundle(cake=[(0, end)])
    alpha = Rational(sum(agent.count for agent in agents), r)
    instance = Instance(alpha=alpha, goods=goods, cake=end, agents=agents, allocation=allocation)
    names = [agent.name for agent in leaders]
    average = named_group(instance, names, allocation).average

    def facts() -> Iterator[Fact]:
        yield "the leaders are t-cohesive", is_cohesive(instance, names, level)
        outcome = ejrm.solve(instance, "mes")
        yield "MES buys the cake and no good", outcome.allocation == allocation
        yield "no step has a tie", not outcome.met_tie
        yield "the leaders' average is within epsilon above the bound", bound < average <= bound + tolerance

    return Construction(instance, facts, {"t": level, "epsilon": tolerance, "n": instance.n}, average)


def ejr_m_vs_degree(t: Number = "8/5", epsilon: Number = "1/3") -> Construction:
    """Ours: EJR-M holds a t-cohesive group to k - 1 + k z / t + epsilon, where t = k + z

    The leaves share k + 1 goods. Each also shares k goods and some cake with the centre of its star, and EJR-M
    spends so much on the stars that only k - 1 common goods fit. `verify` checks the premises of this argument,
    which is model-derived and not peer-reviewed. The instance carries the leaves' best EJR-M allocation.

    Args:
        t: The level of cohesion: above 1, and not whole. Its whole part is k.
        epsilon: How far above k - 1 + k z / t the average may be; above 0.

    >>> import ejrm
    >>> from counterexamples import ejr_m_vs_degree
    >>> ejr_m_vs_degree(t="8/5", epsilon="1/3").average, ejrm.optimal_bound("8/5")
    (7/10, 3/4)
    """
    level, tolerance = at_least("t", t, 1), above_zero("epsilon", epsilon)
    if (k := int(floor(level))) == level:
        raise InputError(f"t must not be whole, but is {brief(level)}")
    bound = k - 1 + k * (level - k) / level
    r, s, m = _star_numbers(exact(level), exact(bound + tolerance))
    common, own = named("c", k + 1), [named(f"g{i + 1}_", k) for i in range(s)]
    cells = [(Rational(i, r), Rational(i + 1, r)) for i in range(s)]
    stars = [range(j, s, m) for j in range(m)]
    leaves, centres = named("leaf", s), named("centre", m)
    agents = [Agent(common + own[i], [cells[i]], name=leaves[i]) for i in range(s)]
    agents += [
        Agent([good for i in star for good in own[i]], [cells[i] for i in star], name=name, count=k * r)
        for name, star in zip(centres, stars)
    ]
    alpha, private = k * m + Rational(s, r), [good for goods in own for good in goods]
    allocation = Bundle(common[: k - 1] + private[: k * m], cells[: s - (k - 1) * r])
    instance = Instance(
        alpha=alpha, goods=common + private, cake=Rational(s, r), agents=agents, allocation=allocation
    )
    average, claim = named_group(instance, leaves, allocation).average, k + Rational(1, r)

    def facts() -> Iterator[Fact]:
        yield "the leaves are t-cohesive", is_cohesive(instance, leaves, level)
        yield (
            "each centre is k-cohesive, and approves less than 1 of cake",
            all(is_cohesive(instance, [c.name], k) and Bundle(cake=c.cake).size < 1 for c in agents[s:]),
        )
        yield "so k + 1 common goods do not fit beside k goods in each star", k + 1 + k * m > instance.alpha
        yield (
            "each star has more than k leaves, each (k + 1/r)-cohesive with its centre",
            all(
                len(star) > k and all(is_cohesive(instance, [leaves[i], centre], claim) for i in star)
                for centre, star in zip(centres, stars)
            ),
        )
        yield "so k common goods do not fit either", k + m * claim > instance.alpha
        yield "the allocation satisfies EJR-M", ejrm.check(instance, allocation, "ejr-m")
        yield "no more is possible with k - 1 common goods", average == k - 1 + (alpha - k + 1) / s
        yield (
            "that average is within epsilon of a bound below t - 1",
            average - tolerance <= bound < level - 1,
        )

    return Construction(instance, facts, {"t": level, "epsilon": tolerance, "r": r}, average)


def _star_numbers(t: fmpq, most: fmpq) -> tuple[int, int, int]:
    """The least r = n / alpha that keeps the average to `most`, with its numbers of leaves and of stars."""
    k, r = int(t.floor()), 1
    while True:
        r += 1
        s = int((t * r).ceil())
        m = s - k * r + 1
        check_size(k * s + k + 1 + m)
        fits = s < (k + 1) * r and m * (k + 1) <= s <= m * (r - 1)
        if fits and k - 1 + (k * m + fmpq(s, r) - k + 1) / s <= most:
            return r, s, m
