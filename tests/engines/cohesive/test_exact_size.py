"""Claims of exact size, which are subset sums."""

from random import Random
from unittest.mock import patch

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.cohesive import subset_sum
from ejrm.support.work_limit import WorkLimit
from tests.helpers import thresholds
from tests.reference import definitions as reference
from tests.reference.definitions import subsets

NO_LIMIT = WorkLimit()


@pytest.mark.parametrize("divisor", [1, 3])
@pytest.mark.parametrize(("few", "short", "bits"), [(18, 4, 0), (0, 2, 2**27), (0, 2, 0), (0, 16, 0)])
def test_a_search_for_a_sum_stops_early_only_with_enough(divisor, few, short, bits):
    limits = {"subset_sum_few_goods": few, "subset_sum_most_bits": bits, "subset_sum_first_tries": 1}
    for seed in range(25):
        random = Random(seed)
        sizes = [divisor * random.randint(3, 30) for _ in range(7)]
        most = random.randint(1, sum(sizes))
        totals = {total for part in subsets(sizes) if (total := sum(part)) <= most}
        for enough in range(max(totals) - 2 * divisor, max(totals) + 2):
            with thresholds(**limits), patch.multiple(subset_sum, _SHORT_LIST=short, _LONG_LIST=4):
                found = subset_sum.largest_sum(sizes, most, NO_LIMIT, enough)
            assert found in totals
            assert found >= min(enough, max(totals))
        for longest in (1, 2, 8):
            assert subset_sum._by_lists(
                sorted(sizes)[::-1], max(totals), most, longest, None, NO_LIMIT
            ) == max(totals)


@pytest.mark.parametrize("axiom", ["ejr+", "ejr-m", "pjr-m", "ejr-up-to-any", "ejr-up-to-one"])
def test_small_whole_sizes_where_one_unit_decides(axiom):
    for seed in range(60):
        random = Random(seed)
        sizes = {good: random.randint(1, 4) for good in "abcde"}
        agents = [Agent([good for good in sizes if random.random() < 0.6]) for _ in range(3)]
        allocation = Bundle(random.sample(list(sizes), 2))
        alpha = 3 * random.randint(0, 1) - 3 * (-sum(map(sizes.get, allocation.goods)) // 3)
        instance = Instance(alpha=min(alpha, sum(sizes.values())), goods=[*sizes], sizes=sizes, agents=agents)
        assert ejrm.check(instance, allocation, axiom).holds == reference.holds(instance, allocation, axiom)


def test_a_witness_shows_all_that_its_group_shares_unless_the_size_must_be_exact():
    instance = Instance(alpha=1, goods=3, agents=[Agent(["g1", "g2", "g3"])])
    bundles = {axiom: ejrm.check(instance, Bundle(), axiom).witness.bundle for axiom in ("ejr-1", "ejr")}
    assert bundles == dict.fromkeys(bundles, instance.resource)
    assert ejrm.check(instance, Bundle(), "ejr-m").witness.bundle == Bundle(["g1"])
