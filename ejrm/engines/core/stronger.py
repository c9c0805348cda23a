"""The core, FJR and Pareto optimality: another bundle, which need not be common, serves some agents better."""

from __future__ import annotations

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.cohesive.violations import Violation
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import size_of
from ejrm.support.work_limit import WorkLimit


def core_violation(order: UtilityOrder, axiom: Axiom, work: WorkLimit, fjr: bool = False) -> Violation | None:
    from ejrm.engines.core.blocking import find_blocking

    if (found := find_blocking(order.index, order.allocation, fjr, work)) is None:
        return None
    ballots, bundle = found
    return Violation(None, ballots, [], size_of(bundle), bundle)


def fjr_violation(order: UtilityOrder, axiom: Axiom, work: WorkLimit) -> Violation | None:
    return core_violation(order, axiom, work, fjr=True)


def pareto_violation(order: UtilityOrder, axiom: Axiom, work: WorkLimit) -> Violation | None:
    """The group is those who gain."""
    from ejrm.engines.pareto.improvement import find_improvement

    index, current = order.index, order.allocation
    if (bundle := find_improvement(index, current, work)) is None:
        return None
    improved = ScaledAllocation.of(index, index.amounts(bundle))
    ballots = [b for b in range(len(index.ballots)) if improved.utility(b) > current.utility(b)]
    return Violation(None, ballots, [], size_of(bundle), bundle)
