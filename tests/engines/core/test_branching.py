"""The branch and bound for the core, without its heuristics."""

from itertools import product
from random import Random

import numpy as np
import pytest
from flint import fmpq

from ejrm import Agent, Instance
from ejrm.engines.core.prices import Prices, Pricing
from ejrm.engines.core.problem import BlockingProblem, ScaledBallots
from ejrm.engines.core.search import Search, solve_with_z3
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.support.work_limit import WorkLimit
from tests.engines.core.test_blocking import close_case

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
