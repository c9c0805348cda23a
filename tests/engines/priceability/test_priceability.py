"""Priceability against a literal reading of its definition."""

import json
import random
from fractions import Fraction
from itertools import pairwise, product
from unittest.mock import patch

import pytest
import z3
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.prices.payments import PriceSystem
from ejrm.definitions.prices.refutations import RichGroup
from ejrm.engines.priceability import decide as prices
from ejrm.engines.priceability.program import KEEP
from ejrm.engines.priceability.proposal import Proposal
from ejrm.explore.strategies import allocations, instances
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.helpers import needs_data, thresholds
from tests.locations import DATA

TINY = Fraction(1, 10**30)
HALF = Rational(1, 2)
MIXED = Instance(
    alpha=2,
    goods=2,
    cake=2,
    agents=[Agent(["g1"], name="a", count=2), Agent(cake=[(0, 2)], name="b"), Agent(["g2"], name="c")],
)
PAID = Bundle(["g1"], [(0, HALF)])


def literally_priceable(instance, allocation):
    """Copies of an entry pay alike, which loses nothing: the mean of their payments does as well."""
    bundles = [allocation, *(agent.approves for agent in instance.agents)]
    cuts = sorted({0, instance.cake, *(end for bundle in bundles for ends in bundle.cake for end in ends)})
    items = {**instance.sizes, **{(start, end): end - start for start, end in pairwise(cuts)}}

    def has(bundle, item):
        if isinstance(item, str):
            return item in bundle.goods
        return any(start <= item[0] and item[1] <= end for start, end in bundle.cake)

    solver, budget, zero = z3.Solver(), z3.Real("budget"), z3.RealVal(0)
    solver.add(budget >= z3.RealVal(str(instance.alpha / instance.n)))
    pays = {(agent.name, item): z3.FreshReal() for agent in instance.agents for item in items}
    left = {
        agent.name: budget - z3.Sum([pays[agent.name, item] for item in items]) for agent in instance.agents
    }
    solver.add([amount >= 0 for amount in (*pays.values(), *left.values())])
    for item, size in items.items():
        approvers = [agent for agent in instance.agents if has(agent.approves, item)]
        solver.add([pays[agent.name, item] == 0 for agent in instance.agents if agent not in approvers])
        paid = z3.Sum(zero, *(agent.count * pays[agent.name, item] for agent in instance.agents))
        solver.add(paid == z3.RealVal(str(size if has(allocation, item) else 0)))
        if not has(allocation, item):
            kept = z3.Sum(zero, *(agent.count * left[agent.name] for agent in approvers))
            solver.add(kept <= z3.RealVal(str(size if isinstance(item, str) else 0)))
    return {"sat": True, "unsat": False}[str(solver.check())]


def decide(instance, allocation):
    return ejrm.check(instance, allocation, "priceable")


def both_ways(instance, allocation):
    """The verdicts with HiGHS's proposal and without, and with no search for a group that keeps too much."""
    found = {decide(instance, allocation).holds}
    for rows in (-1, 10**6):
        with thresholds(simplex_few_rows=rows), patch.object(prices, "rich_group", lambda *_: None):
            found.add(decide(instance, allocation).holds)
    return found


def election(seed, voters, goods, alpha, cake=0):
    rng = random.Random(seed)
    agents = [
        Agent(
            [f"g{good + 1}" for good in range(goods) if rng.random() < 0.25],
            [sorted(Fraction(rng.randint(0, 8 * cake), 8) for _ in "ab")],
            count=rng.randint(1, 3),
        )
        for _ in range(voters)
    ]
    return Instance(alpha=alpha, goods=goods, cake=cake, agents=agents)


@st.composite
def cases(draw):
    instance = draw(instances(sized=draw(st.booleans()), max_count=3))
    if draw(st.booleans()):
        factors = st.sampled_from([1, 10**30, 10**30 + 1, 10**400])
        agents = [Agent(a.goods, a.cake, count=a.count * draw(factors)) for a in instance.agents]
        instance = instance.replace(agents=agents)
    allocation = draw(allocations(instance))
    approved = Bundle()
    for agent in instance.agents:
        approved |= agent.approves & allocation
    return instance, draw(st.sampled_from([approved, approved, allocation]))


@given(cases())
def test_verdicts_follow_the_definition(case):
    assert both_ways(*case) == {literally_priceable(*case)}


@settings(max_examples=60)
@given(cases())
def test_equal_shares_is_priceable(case):
    assert both_ways(case[0], ejrm.solve(case[0], "mes").allocation) == {True}


def test_larger_elections_follow_the_definition():
    kinds = set()
    for seed in range(12):
        instance = election(seed, 12, 14, 6, cake=seed % 2)
        allocation = Bundle(instance.goods[:5], [(0, instance.cake)])
        assert both_ways(instance, allocation) == {literally_priceable(instance, allocation)}
        kinds.add(type(decide(instance, allocation).certificate))
    assert kinds >= {PriceSystem, RichGroup}


@settings(max_examples=60)
@given(cases(), st.randoms(use_true_random=False))
def test_a_wrong_proposal_changes_no_verdict(case, rng):
    def nonsense(program, _):
        rows = range(len(program.limits))
        money = [
            dict.fromkeys(rng.sample([*own, KEEP], rng.randint(1, len(own) + 1)), 1.0)
            for own in program.approved_selected
        ]
        reached = [row for row in range(len(rows) + 1) if rng.random() < 0.7]
        return Proposal(money, reached, [rng.choice([-1.0, 0.0, 1.0]) for _ in rows])

    with patch.object(prices, "propose", nonsense):
        assert both_ways(*case) == {literally_priceable(*case)}


@pytest.mark.parametrize(
    ("excess", "unit"), list(product([-TINY, 0, TINY], [1, Fraction(1, 10**400), 10**400]))
)
def test_near_ties_are_exact(excess, unit):
    """The first agent pays for g1 alone, and the two others then keep twice that."""
    sizes = {"g1": (1 + excess) * unit, "g2": 2 * unit}
    instance = Instance(alpha=2 * unit, goods=2, sizes=sizes, agents=[Agent(["g1"]), Agent(["g2"], count=2)])
    assert both_ways(instance, Bundle(["g1"])) == {excess <= 0}


@pytest.mark.parametrize("lacking", [0, TINY])
def test_a_partly_selected_cell_leaves_its_approvers_nothing(lacking):
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 1)]), Agent(cake=[(1, 2)])])
    allocation = Bundle(cake=[(0, "1/4"), ("1/2", "3/4"), (1 + lacking, "3/2")])
    assert both_ways(instance, allocation) == {not lacking}


def test_a_right_proposal_needs_no_simplex_method():
    instance = election(1, 100, 20, 8, cake=6)
    with thresholds(simplex_most_rows=0):
        assert decide(instance, ejrm.solve(instance, "mes").allocation).holds
        with patch.object(prices, "propose", lambda *_: None):
            assert decide(instance, ejrm.solve(instance, "mes").allocation).status == "undecided"


def test_the_time_limit_is_kept_at_every_stage():
    class Countdown(WorkLimit):
        def __init__(self, checks):
            super().__init__()
            self.checks = checks

        def check(self):
            self.checks -= 1
            if self.checks < 0:
                raise WorkLimitError

    whole = Countdown(10**6)
    assert isinstance(prices.find_certificate(MIXED, PAID, whole), PriceSystem)
    for checks in range(10**6 - whole.checks):
        with pytest.raises(WorkLimitError):
            prices.find_certificate(MIXED, PAID, Countdown(checks))
    assert ejrm.check(MIXED, PAID, "priceable", time_limit=0).status == "undecided"


@needs_data
def test_verdicts_agree_with_the_enumerated_cases():
    for line in (DATA / "sized-cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        assert both_ways(Instance.from_dict(case["instance"]), case["allocation"]) == {
            case["holds"]["priceable"]
        }


@needs_data
@pytest.mark.parametrize("name", ["Poland_Swiecie_2023", "Poland_Wieliczka_2023_Green_Budget"])
def test_official_outcomes_of_equal_shares_are_priceable(name):
    instance = ejrm.load(DATA / "pabulib" / f"{name}.pb")
    assert decide(instance, instance.allocation).holds


@pytest.mark.slow
def test_full_committees_agree_with_abcvoting():
    properties = pytest.importorskip("abcvoting.properties")
    preferences = pytest.importorskip("abcvoting.preferences")
    rng, seen = random.Random(0), set()
    for _ in range(60):
        ballots = [rng.sample(range(5), rng.randint(1, 3)) for _ in range(rng.randint(2, 6))]
        committee = set(rng.sample(range(5), rng.randint(1, 4)))
        profile = preferences.Profile(5)
        profile.add_voters(ballots)
        ours = decide(ejrm.from_abcvoting(profile, len(committee)), Bundle(map(str, committee))).holds
        padded = set().union(*ballots) < committee
        assert ours == (properties.check_priceability(profile, committee) and not padded)
        seen.add(ours)
    assert seen == {True, False}
