"""The constructions that show the bounds on the proportionality degree to be tight."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from sympy import Rational, ceiling, floor, ilcm
from sympy.utilities.iterables import partitions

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
from ejrm import Agent, Bundle, GreedyStep, Instance
from ejrm.model.errors import at
from ejrm.model.numbers import Number, whole


def thm_4_6(t: Number = 2, epsilon: Number = "1/10", n: Number | None = None) -> Construction:
    """Theorem 4.6: an EJR-1 allocation that comes within epsilon of the EJR-1 bound

    All agents approve [0, t] of the cake [0, 2t]. The instance carries the allocation [t, 2t], of which they
    approve just enough for EJR-1.

    Args:
        t: The level of cohesion, at least 1.
        epsilon: How far above `ejrm.ejr_1_bound(t)` the average may be; above 0.
        n: The number of agents; by default enough for epsilon. With fewer, the average can be further off.

    >>> import ejrm
    >>> from counterexamples import thm_4_6
    >>> thm_4_6(t=2, epsilon="1/10").average, ejrm.ejr_1_bound(2)
    (9681/33620, 1/4)
    """
    level, tolerance = at_least("t", t, 1), above_zero("epsilon", epsilon)
    delta = min(tolerance, 1) / Rational(2)
    with at("n"):
        total = int(ceiling((3 * level - 2 + 2 * delta) / tolerance)) if n is None else whole(n)
    check_size(total)
    ratio = total / level
    first = int(ceiling(ratio))
    agents = [Agent(cake=[(0, level)], name="first", count=first - 1)] if first > 1 else []
    agents += [
        Agent(cake=[(0, level + (i - ratio) / ratio + delta)], name=str(i)) for i in range(first, total + 1)
    ]
    allocation = Bundle(cake=[(level, 2 * level)])
    instance = Instance(alpha=level, cake=2 * level, agents=agents, allocation=allocation)
    everyone = [agent.name for agent in agents]
    average = named_group(instance, everyone, allocation).average
    error = delta * (level - 1) / level + level / (2 * total**2) + (level - 1 + delta) / total

    def facts() -> Iterator[Fact]:
        bound = ejrm.ejr_1_bound(level)
        yield (
            "all n agents form a t-cohesive group",
            instance.n == total and is_cohesive(instance, everyone, level),
        )
        yield "the allocation [t, 2t] satisfies EJR-1", ejrm.check(instance, allocation, "ejr-1")
        yield "no t-cohesive group is worse off", ejrm.degree(instance, allocation, level).average == average
        yield (
            "its average is above the bound by at most the paper's error term",
            bound < average <= bound + error,
        )
        if n is None:
            yield "which is at most epsilon", error <= tolerance

    return Construction(
        instance, facts, {"t": level, "epsilon": tolerance, "n": total, "delta": delta}, average
    )


def thm_4_7(t: Number = "5/2", epsilon: Number = "1/10") -> Construction:
    """Theorem 4.7: a GreedyEJR-M outcome that comes within epsilon of the EJR-M bound

    The rule can serve a t-cohesive group in layers, whose utilities are floor(t), ..., 1, 0. The instance
    carries that outcome, which also proves Theorem 4.4.

    Args:
        t: The level of cohesion, at least 1.
        epsilon: How far above `ejrm.ejr_m_bound(t)` the average may be; above 0.

    >>> import ejrm
    >>> from counterexamples import thm_4_7
    >>> thm_4_7(t="5/2", epsilon="1/10").average, ejrm.ejr_m_bound("5/2")
    (17/20, 4/5)
    """
    level, tolerance = at_least("t", t, 1), above_zero("epsilon", epsilon)
    k = int(floor(level))
    alpha = k * (k + 1) // 2 + 1
    check_size(alpha + k)
    ratio = int(ceiling(max(2, 1 / (k + 1 - level), 2 * k / (level * tolerance))))
    size = int(ceiling(level * ratio))
    layers = [ratio - 1, *[ratio] * (k - 1), size - k * ratio + 1]
    dummies = [1, *((j - 1) * ratio for j in range(2, k)), k * ratio - layers[k]]
    if k == 1:  # Case 2 of the proof.
        dummies = [2 * ratio - size]
    shared = named("g", int(ceiling(level)))
    own = [named(f"d{j}_", j) for j in range(k + 1)]
    agents = [Agent(shared + own[j], name=f"N{j}", count=count) for j, count in enumerate(layers)]
    target = [agent.name for agent in agents]
    agents += [Agent(own[j], name=f"D{j}", count=count) for j, count in enumerate(dummies, 1)]
    allocation = Bundle([good for goods in own for good in goods])
    instance = Instance(alpha=alpha, goods=[*shared, *allocation.goods], agents=agents, allocation=allocation)
    run = [
        GreedyStep({f"N{j}": layers[j], f"D{j}": dummies[j - 1]}, Rational(j), Bundle(own[j]))
        for j in range(k, 0, -1)
    ]
    average = named_group(instance, target, allocation).average

    def facts() -> Iterator[Fact]:
        bound = ejrm.ejr_m_bound(level)
        yield "the groups add up to n, a multiple of alpha", instance.n == ratio * alpha
        yield "the target group is t-cohesive", is_cohesive(instance, target, level)
        yield "no group is (floor(t) + 1)-cohesive", ejrm.degree(instance, allocation, k + 1).group is None
        replay = ejrm.replay(instance, "greedy-ejr-m", run)
        yield "the paper's run is legal for GreedyEJR-M", replay.legal and replay.allocation == allocation
        yield "its outcome satisfies EJR-M", ejrm.check(instance, allocation, "ejr-m")
        yield "layer j has utility j", all(agents[j].utility(allocation) == j for j in range(k + 1))
        error = 2 * k / (level * ratio)
        yield (
            "the target's average is within epsilon above the bound",
            bound <= average <= bound + min(error, tolerance),
        )

    return Construction(instance, facts, {"t": level, "epsilon": tolerance, "n": ratio * alpha}, average)


def thm_b_1(t: Number = "3/2", epsilon: Number = "1/10") -> Construction:
    """Theorem B.1: no allocation beats t - 1 + z(1 - z)/t by epsilon for all t-cohesive groups

    Here z = t - floor(t). There are floor(t) + 1 overlapping t-cohesive groups, each with its own set of
    goods. Only floor(t) goods fit, so some group gets none of its set.

    Args:
        t: The level of cohesion, at least 1.
        epsilon: The margin above `ejrm.optimal_bound(t)` that no allocation reaches; above 0.

    >>> import ejrm
    >>> from counterexamples import thm_b_1
    >>> thm_b_1(t="3/2", epsilon="1/10").average, ejrm.optimal_bound("3/2")
    (7/10, 2/3)
    """
    level, tolerance = at_least("t", t, 1), above_zero("epsilon", epsilon)
    k = int(floor(level))
    check_size((k + 1) ** 3)
    z = level - k
    gamma = min(tolerance, 1 - z) / 2
    q = ilcm(z.q, gamma.q)
    sets = [named(f"g{i}_", k + 1) for i in range(1, k + 2)]
    goods = [good for own in sets for good in own]
    agents = [Agent(goods, name="N0", count=q * ((k + 1) * z + k * gamma))]
    agents += [
        Agent([good for good in goods if good not in own], name=f"N{i}", count=q * (1 - z - gamma))
        for i, own in enumerate(sets, 1)
    ]
    instance = Instance(alpha=k + 1 - gamma, goods=goods, agents=agents)
    groups = [[agent.name for agent in agents if agent.name != f"N{i}"] for i in range(1, k + 2)]

    def worst(allocation: Bundle) -> Rational:
        return min(named_group(instance, group, allocation).average for group in groups)

    def allocations() -> Iterator[Bundle]:
        if k <= 2:
            yield from (Bundle(chosen) for size in range(k + 1) for chosen in combinations(goods, size))
            return
        # The sets of goods are interchangeable, and so are the goods within one.
        for size in range(k + 1):
            for shape in partitions(size):
                counts = [part for part, times in shape.items() for _ in range(times)]
                yield Bundle([good for own, count in zip(sets, counts) for good in own[:count]])

    def facts() -> Iterator[Fact]:
        bound = ejrm.optimal_bound(level)
        yield "n = q (k + 1 - gamma)", instance.n == q * instance.alpha
        yield "each group M_i is t-cohesive", all(is_cohesive(instance, group, level) for group in groups)
        pairs = [
            (worst(allocation), ejrm.degree(instance, allocation, level).average)
            for allocation in allocations()
        ]
        yield (
            "under every allocation some M_i averages at most the bound + gamma",
            max(pairs)[0] <= bound + gamma < bound + tolerance,
        )
        yield (
            "the library's degree is no higher",
            all(degree is not None and degree <= own for own, degree in pairs),
        )
        yield "some allocation reaches the bound", any(degree >= bound for _, degree in pairs)

    parameters = {"t": level, "epsilon": tolerance, "gamma": gamma}
    return Construction(instance, facts, parameters, worst(Bundle(sets[0][:k])))


def mes_degree(t: Number = 3) -> Construction:
    """Section 4.2: MES gives a t-cohesive group only (ceil(t) + 1)/2 (the paper gives no instance)

    Parties of 1, ..., ceil(t) agents each buy as many goods as they have members. Their leaders are t-cohesive
    through other goods, which lose every tie. This instance is model-derived and not peer-reviewed.

    Args:
        t: The level of cohesion, at least 1.

    >>> import ejrm
    >>> from counterexamples import mes_degree
    >>> mes_degree(t=4).average, ejrm.mes_upper_bound(4)
    (5/2, 5/2)
    """
    level = at_least("t", t, 1)
    parties = int(ceiling(level))
    check_size(parties**2)
    own = [named(f"p{size}_", size) for size in range(1, parties + 1)]
    common = named("c", parties)
    agents = [Agent(goods + common, name=f"leader{len(goods)}") for goods in own]
    leaders = [agent.name for agent in agents]
    agents += [Agent(goods, name=f"party{len(goods)}", count=len(goods) - 1) for goods in own[1:]]
    allocation = Bundle([good for goods in own for good in goods])
    instance = Instance(
        alpha=allocation.size, goods=[*allocation.goods, *common], agents=agents, allocation=allocation
    )
    average = named_group(instance, leaders, allocation).average

    def facts() -> Iterator[Fact]:
        yield "the parties' leaders are t-cohesive", is_cohesive(instance, leaders, level)
        yield (
            "with ties towards party goods, MES buys just those",
            ejrm.solve(instance, "mes").allocation == allocation,
        )
        yield "the leaders average (ceil(t) + 1)/2", average == ejrm.mes_upper_bound(level)

    return Construction(instance, facts, {"t": level}, average)
