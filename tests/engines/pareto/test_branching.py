"""The relaxation and the branching for Pareto optimality, each alone."""

from types import SimpleNamespace
from unittest.mock import patch

import pytest
from flint import fmpq

from ejrm import Bundle
from ejrm.engines.pareto import improvement as pareto
from ejrm.engines.pareto.improvement import solve_exactly
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.support.work_limit import WorkLimit
from tests.engines.core.test_blocking import close_case
from tests.engines.pareto.test_pareto import crowded, demands_of
from tests.reference import definitions as reference
from tests.reference.definitions import subsets

NO_LIMIT = WorkLimit()


@pytest.mark.parametrize("scale", [1, 3, fmpq(1, 3)])
def test_the_relaxation_allows_every_improvement_and_its_costs(scale):
    met = 0
    for seed in range(6):
        instance, allocation = crowded(seed, seed % 2, scale=reference.fraction(scale))
        root = demands_of(instance, allocation - Bundle(allocation.goods[: seed // 4]))
        relaxation = Relaxation(root)
        for goods in subsets(root.open):
            if len(goods) <= 5 and root.met_by(root.whole(goods)):
                met += 1
                node = root.after(goods[:1], [atom for atom in root.open[:2] if atom not in goods])
                bound, _ = relaxation.solve(node, NO_LIMIT)
                against = [abs(cost) for good, cost in bound.costs.items() if (cost > 0) == (good in goods)]
                assert bound.allows(sum(against, fmpq(0)))
    assert met


@pytest.mark.parametrize("cake", [0, 2])
def test_branching_alone_decides_pareto_optimality(cake):
    """The relaxation proposes nothing, and the plainest witness is not tried."""
    import highspy

    verdicts = set()
    for seed in range(8):
        instance, allocation = close_case(seed, cake, (1, "1/2", "3/2"), agents=3, goods=4)
        demands = demands_of(instance, allocation)
        nothing = SimpleNamespace(col_value=[], row_dual=[])
        with patch.object(highspy.Highs, "getSolution", return_value=nothing):
            settled = demands.propagated(NO_LIMIT)
            found = settled and pareto.branch_and_bound(settled, NO_LIMIT)
        assert demands.met_by(found) if found else solve_exactly(demands, NO_LIMIT) is None
        verdicts.add(found is None)
    assert verdicts == {True, False}
