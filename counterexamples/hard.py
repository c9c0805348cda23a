"""Instances that random search rarely finds. Their ballots are in `ejrm.explore.hard`, for `search` to try."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from sympy import Rational

import ejrm
from counterexamples.construction import Construction, Fact, is_cohesive, named_group
from ejrm import Bundle, Instance
from ejrm.explore import hard
from ejrm.explore.matrix import ApprovalMatrix


def _rule_fails(matrix: ApprovalMatrix, rule: str, axiom: str, meets: str, *, always: bool) -> Construction:
    instance = matrix.instance()
    allocation = instance.allocation or Bundle()

    def facts() -> Iterator[Fact]:
        yield f"{rule} selects {allocation}", ejrm.solve(instance, rule).allocation == allocation
        yield f"that satisfies {meets}", ejrm.check(instance, allocation, meets)
        yield f"but violates {axiom}", lambda: not ejrm.check(instance, allocation, axiom)
        passes = any(ejrm.check(instance, each.allocation, axiom) for each in ejrm.solve_all(instance, rule))
        yield f"{'no' if always else 'some'} other outcome satisfies {axiom}", passes != always

    return Construction(instance, facts)


def mes_cake_not_core() -> Construction:
    """Ours: on cake, an outcome of MES is not in the core"""
    return _rule_fails(hard.MES_CAKE_NOT_CORE, "mes", "core", "ejr-m", always=False)


def mnw_cake_not_core() -> Construction:
    """Ours: on cake, the outcome of MNW is not in the core"""
    return _rule_fails(hard.MNW_CAKE_NOT_CORE, "mnw", "core", "ejr-m", always=True)


def pav_not_core() -> Construction:
    """The only PAV committee, of 12 seats, is not in the core"""
    return _rule_fails(hard.PAV_NOT_CORE, "pav", "core", "ejr", always=True)


def pav_not_core_8_seats() -> Construction:
    """With 8 seats, one of the tied PAV committees is not in the core"""
    return _rule_fails(hard.PAV_NOT_CORE_8_SEATS, "pav", "core", "ejr", always=False)


def mes_not_fjr() -> Construction:
    """An outcome of MES violates FJR"""
    return _rule_fails(hard.MES_NOT_FJR, "mes", "fjr", "ejr", always=False)


def phragmen_not_ejr() -> Construction:
    """Phragmen's only outcome violates EJR"""
    return _rule_fails(hard.PHRAGMEN_NOT_EJR, "phragmen", "ejr", "pjr", always=True)


def sequential_pav_not_jr() -> Construction:
    """Adding the good that raises the PAV score most, one at a time, violates JR"""
    instance = hard.SEQUENTIAL_PAV_NOT_JR.instance()
    allocation = instance.allocation or Bundle()

    def facts() -> Iterator[Fact]:
        yield f"sequential PAV selects {allocation}", _sequential_pav(instance) == allocation
        yield "that violates JR", lambda: not ejrm.check(instance, allocation, "jr")
        yield "PAV satisfies JR", ejrm.check_rule(instance, "pav", "jr")

    return Construction(instance, facts)


def _sequential_pav(instance: Instance) -> Bundle:
    chosen: list[str] = []

    def gain(good: str) -> Rational:
        approvers = (agent for agent in instance.agents if good in agent.goods)
        return sum(Rational(agent.count, 1 + agent.utility(Bundle(chosen))) for agent in approvers)

    while len(chosen) < instance.alpha:
        chosen.append(max((good for good in instance.goods if good not in chosen), key=gain))
    return Bundle(chosen)


def ejr_m_vs_strong_ejr_1() -> Construction:
    """Ours: no allocation satisfies both EJR-M and strong EJR-1

    This result is model-derived and not peer-reviewed.
    """
    instance = hard.EJR_M_VS_STRONG_EJR_1.instance()

    def facts() -> Iterator[Fact]:
        yield "its allocation satisfies EJR-M", ejrm.check(instance, instance.allocation or Bundle(), "ejr-m")
        yield "MES satisfies strong EJR-1", ejrm.check_rule(instance, "mes", "strong-ejr-1")
        yield "no allocation satisfies both", lambda: not ejrm.satisfy(instance, ["ejr-m", "strong-ejr-1"])

    return Construction(instance, facts)


def ejr_m_vs_degree() -> Construction:
    """Ours: EJR-M leaves a cohesive group less than the best degree

    Eight leaves share g1 and g2. They form four stars, in which each leaf shares a good and cake of length 1/5
    with a centre of five agents. EJR-M needs a good in each star, so g1 and g2 do not both fit. With one of them,
    each star needs size 6/5, or else a leaf and its centre both stay below 6/5; that exceeds alpha = 28/5. With
    neither, the leaves average at most 7/10. `verify` checks the premises of this argument, which is
    model-derived and not peer-reviewed.
    """
    instance, t = hard.EJR_M_VS_DEGREE.instance(), Rational(8, 5)
    allocation, leaves = instance.allocation or Bundle(), [agent.name for agent in instance.agents[:8]]

    def facts() -> Iterator[Fact]:
        yield "agents 1 to 8 are 8/5-cohesive", is_cohesive(instance, leaves, t)
        yield "its allocation satisfies EJR-M", ejrm.check(instance, allocation, "ejr-m")
        average = named_group(instance, leaves, allocation).average
        yield "it gives them alpha / 8 = 7/10 on average", average == instance.alpha / 8 == Rational(7, 10)
        yield (
            "more needs g1 or g2",
            all(
                one & other == Bundle(["g1", "g2"])
                for one, other in combinations(named_group(instance, leaves).ballots, 2)
            ),
        )
        stars = [[leaves[star], leaves[star + 4], instance.agents[8 + star].name] for star in range(4)]
        yield (
            "each centre is 1-cohesive, and 6/5-cohesive with either leaf",
            all(
                is_cohesive(instance, [centre], 1) and is_cohesive(instance, [leaf, centre], Rational(6, 5))
                for *own, centre in stars
                for leaf in own
            ),
        )
        yield "a good and four stars of size 6/5 exceed alpha", 1 + 4 * Rational(6, 5) > instance.alpha
        priced = named_group(instance, leaves, ejrm.solve(instance, "priced-pav").allocation).average
        yield (
            "Priced PAV gives them more than the best degree, 3/4",
            priced > ejrm.optimal_bound(t) == Rational(3, 4),
        )

    return Construction(instance, facts, average=Rational(7, 10))
