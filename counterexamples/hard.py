"""Instances that random search rarely finds. Their ballots are in `ejrm.explore.hard`, for `search` to try."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

import ejrm
from counterexamples.construction import Construction, Fact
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
