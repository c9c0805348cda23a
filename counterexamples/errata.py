"""Instances on which the paper's text fails. They are model-derived and not peer-reviewed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from sympy import Rational

import ejrm
from counterexamples.construction import (
    Construction,
    Fact,
    is_cohesive,
    named,
    named_group,
)
from ejrm import Agent, Bundle, Instance


def _modified(instance: Instance, t: Rational) -> Instance:
    """Theorem B.2's instance: floor(t) new goods for each t-cohesive group, named after its members."""
    names = [agent.name for agent in instance.agents]
    groups = ["".join(group) for size in range(len(names)) for group in combinations(names, size + 1)]
    goods = {
        good: group
        for group in groups
        if is_cohesive(instance, group, t)
        for good in named(f"T{group}_", int(t))
    }
    agents = [Agent([good for good, group in goods.items() if name in group]) for name in names]
    return Instance(alpha=instance.alpha, goods=list(goods), agents=agents)


def transfer_fails() -> Construction:
    """Erratum 1: the transfer inequality in the proof of Theorem B.2 is false"""
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g1"])])

    def facts() -> Iterator[Fact]:
        outcomes = ejrm.solve_all(_modified(instance, Rational(1)), "pav")
        yield (
            "PAV on the modified instance gives utilities 2 and 1",
            all(sorted(o.utilities.values()) == [1, 2] for o in outcomes),
        )
        yield "no real utility can exceed 1", all(agent.approves.size == 1 for agent in instance.agents)

    return Construction(instance, facts)


def transfer_misses_bound() -> Construction:
    """Erratum 1: the construction in the proof of Theorem B.2 can miss the theorem's bound"""
    t, allocation = Rational(5, 2), Bundle(["g1", "g2"])
    agents = [Agent(["g2", "g3", "g4"]), Agent(["g1", "g2", "g3", "g4"]), Agent(["g1", "g2", "g4"])]
    instance = Instance(alpha="15/4", goods=4, agents=agents, allocation=allocation)

    def facts() -> Iterator[Fact]:
        optima = [outcome.allocation for outcome in ejrm.solve_all(_modified(instance, t), "pav")]
        yield (
            "PAV may take one good of group {1, 2} and two of {2, 3}",
            Bundle(["T12_1", "T23_1", "T23_2"]) in optima,
        )
        fits = (
            Bundle(["g2"]) <= named_group(instance, "12").common
            and allocation <= named_group(instance, "23").common
        )
        yield "the proof may turn those into g2 and {g1, g2}", fits
        average = named_group(instance, "12", allocation).average
        yield "agents 1 and 2 are 5/2-cohesive", is_cohesive(instance, "12", t)
        yield (
            "and average 3/2, below the bound 8/5",
            (average, ejrm.optimal_bound(t)) == (Rational(3, 2), Rational(8, 5)),
        )
        repaired = ejrm.degree(instance, ejrm.solve(instance, "priced-pav").allocation, t).average
        yield "Priced PAV beats the bound here", repaired > ejrm.optimal_bound(t)

    return Construction(instance, facts)


def pav_misses_bound() -> Construction:
    """Erratum 2: Generalized PAV does not meet the bound of Theorem B.2"""
    t, others, cake = Rational(29, 20), named("g", 11), [(0, "3/5")]
    agents = [Agent(["g0"], cake), Agent(others, count=7)]
    instance = Instance(alpha="58/5", goods=["g0", *others], cake="3/5", agents=agents)

    def facts() -> Iterator[Fact]:
        optima = [(outcome.allocation, outcome.exact) for outcome in ejrm.solve_all(instance, "pav")]
        yield "the only PAV allocation is the 11 goods and the cake", optima == [(Bundle(others, cake), True)]
        # Taking g0 instead gains H(8/5) - H(3/5) = 5/8, and costs seven agents their eleventh good.
        loss = 7 * (ejrm.harmonic(11)[0] - ejrm.harmonic(10)[0])
        yield "it is ahead by 1/88", loss - 1 / (Rational(3, 5) + 1) == Rational(1, 88)
        yield "agent 1 is 29/20-cohesive", is_cohesive(instance, "1", t)
        worst = ejrm.degree(instance, optima[0][0], t).average
        yield (
            "and gets 3/5, below the bound 18/29",
            (worst, ejrm.optimal_bound(t)) == (Rational(3, 5), Rational(18, 29)),
        )
        steps = [
            s
            for s in ejrm.degree(instance, ejrm.solve(instance, "priced-pav").allocation).steps()
            if s.t >= 1
        ]
        yield (
            "Priced PAV beats the bound for every t",
            steps and all(s.average > ejrm.optimal_bound(s.t) for s in steps),
        )

    return Construction(instance, facts)


def shared_points() -> Construction:
    """Erratum 3: closed intervals that share only points break the literal Definition 3.11"""
    agents = [Agent(["g1"], [(0, 1), (2, 3)]), Agent(["g1"], [(1, 2), (3, 4)])]
    instance = Instance(alpha="1/2", goods=1, cake=4, agents=agents)

    def facts() -> Iterator[Fact]:
        points = [x for x in range(5) if all(any(a <= x <= b for a, b in agent.cake) for agent in agents)]
        yield (
            "the common cake is the points 1, 2 and 3",
            points == [1, 2, 3] and not named_group(instance, "12").common.cake,
        )
        yield "the two agents are 1/2-cohesive", is_cohesive(instance, "12", Rational(1, 2))
        outcomes = list(ejrm.solve_all(instance, "mes"))
        yield "under MES each gets 1/4", all(set(o.utilities.values()) == {Rational(1, 4)} for o in outcomes)
        # One interval of length 1/4 holds at most one of the points, wherever in its cell it lies.
        yield "from two purchases, too few to hold three points", all(len(o.steps) == 2 for o in outcomes)
        yield (
            "ignoring single points, strong EJR-1 holds",
            ejrm.check_rule(instance, "mes", "strong-ejr-1", all_outcomes=True),
        )

    return Construction(instance, facts)
