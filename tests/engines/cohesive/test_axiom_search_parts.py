"""Each part of the axioms' searches keeps its own promise, though a later part could hide a fault in it."""

from itertools import product
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from flint import fmpq

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.cohesive import subset_sum
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.core.prices import Prices, Pricing
from ejrm.engines.core.problem import BlockingProblem, ScaledBallots
from ejrm.engines.core.search import Search, solve_with_z3
from ejrm.engines.degree.search import _Search
from ejrm.engines.index import index_of
from ejrm.engines.pareto import improvement as pareto
from ejrm.engines.pareto.improvement import solve_exactly
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.support.work_limit import WorkLimit
from tests.engines.core.test_blocking import close_case
from tests.engines.pareto.test_pareto import crowded, demands_of
from tests.reference import definitions as reference
from tests.reference.definitions import subsets

NO_LIMIT = WorkLimit()


def problem_of(index, bars):
    holding = ScaledAllocation.of(index, [fmpq(0)] * len(index.sizes), bars)
    return BlockingProblem(ScaledBallots(index, holding), dict(enumerate(holding.utilities)))


@pytest.mark.parametrize(("cells", "sizes"), [(0, (1,)), (0, (2, 3, 5)), (2, (1, "1/2"))])
def test_branching_alone_finds_the_last_blocking_bundle(cells, sizes, monkeypatch):
    """No guess helps, and bars rise until nothing blocks."""
    monkeypatch.setattr(Pricing, "best_prefix", lambda self, _: self.box.width * 0)
    monkeypatch.setattr(Search, "_try_cell", lambda *_: False)
    for seed in range(3 if cells else 8):
        index, random = index_of(close_case(seed, cells, sizes, agents=7, goods=6 - cells)[0]), Random(seed)
        bars = [fmpq(0)] * len(index.ballots)
        while amounts := Search(problem := problem_of(index, bars), NO_LIMIT).run():
            gains = [problem.ballots.utility(ballot, amounts) for ballot in range(len(bars))]
            group = [ballot for ballot, gain in enumerate(gains) if gain > bars[ballot]]
            assert all(0 <= amount <= size for amount, size in zip(amounts, index.sizes, strict=True))
            assert sum(amounts) <= index.share * sum(index.counts[ballot] for ballot in group)
            raised = random.choice(group)
            bars[raised] = max(gains[raised], bars[raised] + fmpq(1, 2))
        assert solve_with_z3(problem, problem.everything(), NO_LIMIT) is None


@pytest.mark.parametrize(("fixed", "profit"), [(0, 0), (1, -1), (0, 1)])
def test_a_bound_that_is_met_exactly_rules_nothing_out(fixed, profit, monkeypatch):
    problem = problem_of(index_of(Instance(alpha=1, goods=1, agents=[Agent(["g1"])])), None)
    prices = Prices(fixed * problem.parts, np.array([profit * problem.parts]))
    monkeypatch.setattr(Pricing, "best_prefix", lambda self, _: self.box.width * 0)
    monkeypatch.setattr(Search, "_priced", lambda _, __, node, ___: (prices, node.demand))
    assert Search(problem, NO_LIMIT).run() == [1]


def test_prices_cover_a_bar_that_cake_passes_by_less_than_a_step():
    for seed in range(20):
        index, random = index_of(close_case(seed, 1, (1,), agents=3, goods=2)[0]), Random(seed)
        problem = problem_of(index, [fmpq(random.randint(0, 2), 4) for _ in index.ballots])
        whole = problem.everything()
        if not (box := problem.narrowed(whole, whole.low, whole.width)):
            continue
        pricing = Pricing(problem, box)
        prices = pricing.prices(pricing.width / pricing.width.max())
        ends = [[fmpq(0), fmpq(width)] for width in box.width.tolist()]
        if problem.is_cake[-1]:
            ends[-1] += [
                deficits - fmpq(999, 1000) for deficits in box.deficits.tolist() if deficits <= box.width[-1]
            ]
        for amounts in product(*ends):
            agents = sum(
                int(problem.counts[row])
                for row, deficits in zip(box.rows, box.deficits.tolist())
                if sum(x for x, liked in zip(amounts, problem.approves[row]) if liked) > deficits - 1
            )
            surplus = (agents * index.share / problem.ballots.step - sum(amounts)) * problem.parts
            assert surplus <= prices.fixed + sum(p * x for p, x in zip(prices.profits.tolist(), amounts))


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


@pytest.mark.parametrize("grain", [1, 3])
@pytest.mark.parametrize(("few", "short", "bits"), [(18, 4, 0), (0, 2, 2**27), (0, 2, 0), (0, 16, 0)])
def test_a_search_for_a_sum_stops_early_only_with_enough(grain, few, short, bits):
    limits = {"_FEW_GOODS": few, "_SHORT_LIST": short, "_MOST_BITS": bits, "_LONG_LIST": 4, "_FIRST_TRIES": 1}
    for seed in range(25):
        random = Random(seed)
        sizes = [grain * random.randint(3, 30) for _ in range(7)]
        most = random.randint(1, sum(sizes))
        totals = {total for part in subsets(sizes) if (total := sum(part)) <= most}
        for enough in range(max(totals) - 2 * grain, max(totals) + 2):
            with patch.multiple(subset_sum, **limits):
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


@pytest.mark.parametrize("bits", [1, 40])
def test_the_screen_keeps_every_offer_that_counts(bits, monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_bits", bits)
    for seed in range(30):
        instance, allocation = close_case(seed, 2, agents=8)
        index, random = index_of(instance), Random(seed)
        ranking = UtilityOrder(index, ScaledAllocation.of(index, index.amounts(allocation)))
        table, end = ranking.table, ranking.table.share * index.n
        offers = [(random.randint(1, table.everyone), random.randint(1, end)) for _ in range(8)]
        lowest = []
        for ballots in (1, 100):
            monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", ballots)
            search = _Search(ranking, 0, end)
            for offer in offers:
                search.offer(*offer)
            search.settle(NO_LIMIT)
            at, size = search.envelope.at, search.envelope.group_size
            lowest.append([at(t).total(size(t)) if at(t).members else None for t in range(1, end + 1)])
        assert lowest[0] == lowest[1]
