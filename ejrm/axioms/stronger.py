"""The core, FJR and Pareto optimality: another bundle, which need not be common, serves some agents better."""

from __future__ import annotations

from ejrm.axioms.violations import Violation
from ejrm.model.bundle import size_of
from ejrm.model.holding import Holding
from ejrm.model.index import Index
from ejrm.support.deadline import Deadline


def find_better_bundle(index: Index, holding: Holding, axiom: str, deadline: Deadline) -> Violation | None:
    """For Pareto optimality, the group is those who gain."""
    deadline.check()
    if axiom == "pareto":
        from ejrm.axioms.pareto import find_improvement

        if (bundle := find_improvement(index, holding, deadline)) is None:
            return None
        improved = Holding.of(index, index.amounts(bundle))
        ballots = [b for b in range(len(index.ballots)) if improved.utility(b) > holding.utility(b)]
    else:
        from ejrm.axioms.blocking import find_blocking

        if (found := find_blocking(index, holding, axiom == "fjr", deadline)) is None:
            return None
        ballots, bundle = found
    return Violation(None, ballots, [], size_of(bundle), bundle)
