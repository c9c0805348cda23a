"""What HiGHS proposes about priceability can be made exact."""

from unittest.mock import patch

import pytest

from ejrm import Agent, Bundle, Instance
from ejrm.engines.index import index_of
from ejrm.engines.priceability import decide as prices
from ejrm.engines.priceability.program import KEEP, PaymentProgram
from ejrm.engines.priceability.proposal import Proposal, propose
from ejrm.support.work_limit import WorkLimit
from tests.engines.priceability.test_priceability import MIXED, PAID, decide, election
from tests.helpers import thresholds


def test_proposals_alone_decide_ordinary_elections():
    """Above the size for the exact method, a verdict depends on them."""
    verdicts = set()
    for seed in range(16):
        instance = election(seed, 14, 10, 3 + seed % 4, cake=seed % 2)
        allocation = Bundle(instance.goods[: 2 + seed % 4], [(0, instance.cake)])
        instance = instance.replace(alpha=9) if seed % 3 else instance
        expected = decide(instance, allocation).status
        with (
            thresholds(simplex_few_rows=0, simplex_most_rows=0),
            patch.object(prices, "rich_group", lambda *_: None),
        ):
            assert decide(instance, allocation).status == expected
        verdicts.add(expected)
    assert verdicts == {"holds", "violated"}


def test_a_proposal_in_whole_numbers_and_as_plans():
    proposal = Proposal([{0: 1.0, KEEP: 3.0}, {1: 1.0, 0: 1.0}], [], [2.0, -6.0, 0.0, 3.0])
    assert list(proposal.whole_weights())[:3] == [[2, -6, 0, 3], [3, -10, 0, 5], [4, -10, 0, 5]]
    assert proposal.plans() == [(0, 1), (KEEP, 1), (KEEP, 0)]


@pytest.mark.parametrize(("alpha", "status"), [(1, "holds"), (2, "holds"), (3, "violated")])
def test_a_proposal_respects_the_least_budget(alpha, status):
    instance = Instance(alpha=alpha, goods=3, agents=[Agent(["g1", "g2"])])
    with (
        thresholds(simplex_few_rows=0, simplex_most_rows=0),
        patch.object(prices, "rich_group", lambda *_: None),
    ):
        assert decide(instance, Bundle(["g1"])).status == status


def test_a_proposal_is_in_units_of_the_least_budget_of_the_largest_ballot():
    proposal = propose(PaymentProgram(index_of(MIXED), PAID), WorkLimit())
    assert [sum(money.values()) for money in proposal.money] == pytest.approx([1, 1 / 2, 1 / 2])
    assert proposal.weights == []


def test_without_an_exact_proposal_a_large_program_is_undecided():
    instance = Instance(alpha=1501, goods=1501, agents=[Agent([f"g{n + 1}" for n in range(1501)])])
    with patch.object(prices, "propose", lambda *_: None):
        assert decide(instance, instance.resource).reason.endswith("stops at 1,500 goods and cells")
