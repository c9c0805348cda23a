"""The search for blocking groups, against the literal definitions, the public cases and abcvoting."""

import json
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.core.blocking import find_blocking
from ejrm.engines.core.groups import blocking_among_few
from ejrm.engines.core.prices import Pricing
from ejrm.engines.core.problem import BlockingProblem, ScaledBallots
from ejrm.engines.core.search import Search, solve_with_z3
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.generators import random_instance
from tests.helpers import allocated, needs_data, thresholds
from tests.locations import DATA
from tests.reference import blocking as reference_blocking
from tests.reference.definitions import World, subsets

AXIOMS = ("core", "fjr")


def assert_agrees(instance, allocation, quota="hare"):
    for axiom in AXIOMS:
        verdict = ejrm.check(instance, allocation, axiom, quota=quota)
        expected = reference_blocking.holds(instance, allocation, axiom, droop=quota == "droop")
        assert verdict.status == ("holds" if expected else "violated"), axiom
        if instance.cake:
            with thresholds(core_few_ballots=0):
                assert ejrm.check(instance, allocation, axiom).holds == expected, axiom


def close_case(seed, cells=0, sizes=(1,), counts=(1, 2, 3), agents=5, goods=5):
    """A nearly full allocation, so that the verdict is seldom plain."""
    random = Random(seed)
    names = [f"g{number}" for number in range(goods)]
    size = {name: Fraction(random.choice(sizes)) for name in names}
    ballots = [
        Agent(
            [name for name in names if random.random() < 0.5],
            [(cell, cell + 1) for cell in range(cells) if random.random() < 0.4],
            count=random.choice(counts),
        )
        for _ in range(agents)
    ]
    chosen = random.sample(names, random.randint(1, goods - 1))
    cake = [(cell, cell + Fraction(random.randint(1, 4), 4)) for cell in range(cells)]
    alpha = sum(map(size.get, chosen)) + sum(end - start for start, end in cake)
    instance = Instance(alpha=alpha, goods=names, sizes=size, cake=cells, agents=ballots)
    return instance, Bundle(chosen, cake)


seeds = st.integers(0, 10**6)


@settings(max_examples=60)
@given(allocated() | allocated(sized=True))
def test_small_instances(case):
    assert_agrees(*case)


@settings(max_examples=120)
@given(
    seeds,
    st.sampled_from([0, 0, 2, 3]),
    st.sampled_from([(1,), (1, 2, 3), ("1/2", "2/3", 1), (10**30, 10**30 + 1, 1), (Fraction(1, 10**400), 1)]),
    st.sampled_from([(1,), (1, 2, 3), (10**40, 10**40 + 1), (1, 10**400)]),
)
def test_close_cases_with_extreme_sizes_and_counts(seed, cells, sizes, counts):
    assert_agrees(*close_case(seed, cells, sizes, counts, agents=4, goods=4))


@settings(max_examples=30)
@given(seeds, st.sampled_from([(1,), (1, 2, 3), (10**40, 10**40 + 1)]))
def test_droop_quota(seed, counts):
    assert_agrees(*close_case(seed, counts=counts), quota="droop")


@settings(max_examples=20)
@given(seeds, st.sampled_from([(1,), (2, 3, 5), (10, 11, 30)]))
def test_thresholds_that_are_just_high_enough(seed, sizes):
    """Each blocking group gets one member's threshold raised, until none is left. They are not sums of amounts."""
    instance, allocation = close_case(seed, sizes=sizes, agents=14, goods=8)
    index, random = index_of(instance), Random(seed)
    amounts = index.amounts(allocation)
    to_exceed = [fmpq(random.randint(0, 2), 2) for _ in index.ballots]
    options = [
        (
            sum(index.sizes[g] for g in goods),
            [sum(index.sizes[g] for g in own if g in goods) for own in index.ballot_goods],
        )
        for goods in subsets(range(len(index.goods)))
    ]
    while found := find_blocking(index, ScaledAllocation.of(index, amounts, to_exceed), False, WorkLimit()):
        group, bundle = found
        gains = ScaledAllocation.of(index, index.amounts(bundle))
        assert all(gains.utility(ballot) > to_exceed[ballot] for ballot in group)
        assert sum(index.amounts(bundle)) <= index.share * sum(index.counts[ballot] for ballot in group)
        raised = random.choice(group)
        to_exceed[raised] = gains.utility(raised)
    for size, gains in options:
        agents = sum(
            count for count, gain, limit in zip(index.counts, gains, to_exceed, strict=True) if gain > limit
        )
        assert not agents or agents * index.share < size


@settings(max_examples=8)
@given(seeds)
def test_cake_is_given_just_enough(seed):
    """As above with cake, and with the solver alone as the judge of the end."""
    instance, allocation = close_case(seed, cells=3, sizes=(1, "1/2"), agents=8, goods=3)
    index, random = index_of(instance), Random(seed)
    amounts, to_exceed = index.amounts(allocation), [fmpq(1, 2)] * len(index.ballots)
    while found := find_blocking(
        index, scaled := ScaledAllocation.of(index, amounts, to_exceed), False, WorkLimit()
    ):
        to_exceed[random.choice(found[0])] += fmpq(1, 2)
    problem = BlockingProblem(ScaledBallots(index, scaled), dict(enumerate(scaled.utilities)))
    assert solve_with_z3(problem, problem.everything(), WorkLimit()) is None


def test_trying_every_group_decides_most_problems_as_the_solver_does():
    answers = []
    for seed in range(120):
        sizes = [(1, "1/2"), (10**30, 1)][seed % 2]
        instance, allocation = close_case(seed, cells=4, sizes=sizes, agents=6, goods=2)
        index = index_of(instance)
        scaled = ScaledAllocation.of(index, index.amounts(allocation))
        problem = BlockingProblem(ScaledBallots(index, scaled), dict(enumerate(scaled.utilities)))
        everything = problem.everything()
        if box := problem.narrowed(everything, everything.low, everything.width):
            is_decided, found = blocking_among_few(problem, box, WorkLimit())
            if is_decided:
                assert (found is None) == (solve_with_z3(problem, everything, WorkLimit()) is None)
                answers.append(found is None)
    assert min(answers.count(True), answers.count(False)) >= 10


@settings(max_examples=60)
@given(seeds, st.sampled_from([0, 2]), st.sampled_from([(1,), (2, 3, 5), (10**30, 10**30 + 1)]))
def test_prices_bound_the_surplus_whatever_the_floats_propose(seed, cells, sizes):
    instance, allocation = close_case(seed, cells, sizes, agents=10, goods=6)
    index, random = index_of(instance), Random(seed)
    scaled = ScaledAllocation.of(index, index.amounts(allocation))
    problem = BlockingProblem(
        ScaledBallots(index, scaled), {b: own // 2 for b, own in enumerate(scaled.utilities)}
    )
    everything = problem.everything()
    box = problem.narrowed(everything, everything.low, everything.width)
    if not box:
        return
    pricing = Pricing(problem, box)
    first, second = (pricing.prices(np.array([random.random() ** 3 for _ in pricing.atoms])) for _ in "12")
    for _ in range(40):
        amounts = [
            random.randint(0, width) if cake else random.choice([0, width])
            for width, cake in zip(box.width.tolist(), problem.is_cake, strict=True)
        ]
        amounts = np.array(amounts, object)
        agents = int(problem.counts[box.rows][problem.approves[box.rows] @ amounts >= box.deficits].sum())
        surplus = (agents * index.share / problem.ballots.step - amounts.sum()) * problem.parts
        for prices in (first, second, first.towards(second, random.randint(1, 63))):
            assert surplus <= prices.fixed + prices.profits @ amounts


@settings(max_examples=40)
@given(seeds)
def test_fjr_with_many_levels(seed):
    instance, allocation = close_case(seed, sizes=(2, 3, 5, 7, 11), agents=12, goods=7)
    world = World(instance, allocation, weighted=True)
    blocked = False
    for goods in map(frozenset, subsets(world.goods)):
        gains = [world.size(goods & ballot) for ballot in world.ballots]
        for level in set(world.utilities):
            group = [agent for agent, gain in enumerate(gains) if world.utilities[agent] <= level < gain]
            blocked |= bool(group) and world.size(goods) * world.n <= world.heads(group) * world.alpha
    assert ejrm.check(instance, allocation, "fjr").status == ("violated" if blocked else "holds")


def test_the_solver_finds_a_good_with_a_sliver_of_cake():
    agents = [Agent(["a", "b"], [(0, 1)]), Agent(["b"])]
    instance = Instance(alpha="1001/1000", goods=["a", "b"], cake=1, agents=agents)
    index = index_of(instance)
    scaled = ScaledAllocation.of(index, index.amounts(Bundle(["a"])))
    problem = BlockingProblem(ScaledBallots(index, scaled), dict(enumerate(scaled.utilities)))
    a, b, cake = solve_with_z3(problem, problem.everything(), WorkLimit())
    assert (a, b) == (0, 1)
    assert 0 < cake <= fmpq(1, 1000)


def test_gains_below_one_step_of_the_search_count():
    """All 70 agents are needed, and they share out one unit of cake, which the search cuts in 64 steps."""
    agents = [Agent(["a"], [(cell, cell + 1)]) for cell in range(70)]
    instance = Instance(alpha=70, goods=["a"], sizes={"a": 69}, cake=70, agents=agents)
    assert len(ejrm.check(instance, Bundle(["a"]), "core").witness.group) == 70


@pytest.mark.parametrize("shortfall", [0, Fraction(1, 10**30)])
def test_a_tie_in_cake_does_not_block_and_the_least_gain_does(shortfall):
    agents = [Agent(cake=[(0, 1)]), Agent(cake=[(1, 2)]), Agent(cake=[(2, 3)])]
    instance = Instance(alpha=1, cake=3, agents=agents)
    allocation = Bundle(cake=[(0, Fraction(1, 3) - shortfall), (1, "4/3"), (2, "7/3")])
    assert ejrm.check(instance, allocation, "core").status == ("violated" if shortfall else "holds")


def test_the_deadline_ends_the_search():
    instance = random_instance(0, agents=100, goods=40, density=0.5, alpha=10)
    index = index_of(instance)
    scaled = ScaledAllocation.of(index, index.amounts(Bundle(instance.goods[:8])))
    with pytest.raises(WorkLimitError):
        Search(
            BlockingProblem(ScaledBallots(index, scaled), dict(enumerate(scaled.utilities))), WorkLimit(0)
        ).run()


@needs_data
def test_public_cases():
    for line in (DATA / "sized-cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        instance, allocation = Instance.from_dict(case["instance"]), Bundle.from_dict(case["allocation"])
        for axiom in AXIOMS:
            assert ejrm.check(instance, allocation, axiom).holds == case["holds"][axiom], (axiom, line)


@pytest.mark.slow
def test_full_committees_agree_with_abcvoting():
    properties = pytest.importorskip("abcvoting.properties")
    from abcvoting.preferences import Profile

    seen = set()
    for seed in range(40):
        instance = random_instance(seed, agents=8, goods=7, density=0.35, alpha=4)
        profile = Profile(7)
        profile.add_voters([list(map(instance.goods.index, agent.goods)) for agent in instance.agents])
        committee = Random(seed).sample(range(7), 4)
        for axiom, theirs in (("core", properties.check_core), ("fjr", properties.check_FJR)):
            ours = ejrm.check(instance, Bundle([instance.goods[c] for c in committee]), axiom).holds
            assert ours == theirs(profile, set(committee), algorithm="brute-force"), (seed, axiom)
            seen.add((axiom, ours))
    assert len(seen) == 4
