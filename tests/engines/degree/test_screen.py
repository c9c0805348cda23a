"""The degree's screen in machine integers."""

from random import Random

import pytest

from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.search import _Search
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.support.work_limit import WorkLimit
from tests.engines.core.test_blocking import close_case

NO_LIMIT = WorkLimit()


@pytest.mark.parametrize("bits", [1, 40])
def test_the_screen_keeps_every_offer_that_counts(bits, monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_bits", bits)
    for seed in range(30):
        instance, allocation = close_case(seed, 2, agents=8)
        index, random = index_of(instance), Random(seed)
        by_utility = UtilityOrder(index, ScaledAllocation.of(index, index.amounts(allocation)))
        table, end = by_utility.table, by_utility.table.share * index.n
        offers = [(random.randint(1, table.everyone), random.randint(1, end)) for _ in range(8)]
        lowest = []
        for ballots in (1, 100):
            monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", ballots)
            search = _Search(by_utility, 0, end)
            for offer in offers:
                search.offer(*offer)
            search.settle(NO_LIMIT)
            at, size = search.envelope.at, search.envelope.group_size
            lowest.append([at(t).total(size(t)) if at(t).members else None for t in range(1, end + 1)])
        assert lowest[0] == lowest[1]
