"""The core, FJR and Pareto optimality: another bundle, which need not be common, serves some agents better."""

from __future__ import annotations

from ejrm.engines.cohesive.violations import Violation
from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import size_of
from ejrm.support.work_limit import WorkLimit


def find_better_bundle(
    index: Index, holding: ScaledAllocation, axiom: str, work: WorkLimit
) -> Violation | None:
    """For Pareto optimality, the group is those who gain."""
    work.check()
    if axiom == "pareto":
        from ejrm.engines.pareto.improvement import find_improvement

        if (bundle := find_improvement(index, holding, work)) is None:
            return None
        improved = ScaledAllocation.of(index, index.amounts(bundle))
        ballots = [b for b in range(len(index.ballots)) if improved.utility(b) > holding.utility(b)]
    else:
        from ejrm.engines.core.blocking import find_blocking

        if (found := find_blocking(index, holding, axiom == "fjr", work)) is None:
            return None
        ballots, bundle = found
    return Violation(None, ballots, [], size_of(bundle), bundle)
