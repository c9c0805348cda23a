"""The search for blocking groups, against the literal definitions, the public cases and abcvoting."""

import json
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.axioms.blocking import find_blocking
from ejrm.axioms.blocking.contest import Ballots, Contest
from ejrm.axioms.blocking.search import Search
from ejrm.model.holding import Holding
from ejrm.model.instance import index_of
from ejrm.support.deadline import Deadline, OutOfTimeError
from tests import reference_blocking
from tests.locations import DATA
from tests.reference import subsets
from tests.support import allocated, needs_data
from tests.synthetic import random_instance

AXIOMS = ("core", "fjr")


def assert_agrees(instance, allocation, quota="hare"):
    for axiom in AXIOMS:
        verdict = ejrm.check(instance, allocation, axiom, quota=quota)
        expected = reference_blocking.holds(instance, allocation, axiom, droop=quota == "droop")
        assert verdict.status == ("holds" if expected else "violated"), axiom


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
def test_bars_that_are_just_high_enough(seed, sizes):
    """Each blocking group gets one member's bar raised, until none is left. Bars are not sums of amounts."""
    instance, allocation = close_case(seed, sizes=sizes, agents=14, goods=8)
    index, random = index_of(instance), Random(seed)
    amounts = index.amounts(allocation)
    bars = [fmpq(random.randint(0, 2), 2) for _ in index.ballots]
    options = [
        (
            sum(index.sizes[g] for g in goods),
            [sum(index.sizes[g] for g in own if g in goods) for own in index.ballot_goods],
        )
        for goods in subsets(range(len(index.goods)))
    ]
    while found := find_blocking(index, Holding.of(index, amounts, bars), False, Deadline()):
        group, bundle = found
        gains = Holding.of(index, index.amounts(bundle))
        assert all(gains.utility(ballot) > bars[ballot] for ballot in group)
        assert sum(index.amounts(bundle)) <= index.share * sum(index.counts[ballot] for ballot in group)
        raised = random.choice(group)
        bars[raised] = gains.utility(raised)
    for size, gains in options:
        agents = sum(count for count, gain, bar in zip(index.counts, gains, bars, strict=True) if gain > bar)
        assert not agents or agents * index.share < size


@settings(max_examples=8)
@given(seeds)
def test_cake_is_given_just_enough(seed):
    """As above with cake, and with the solver alone as the judge of the end."""
    from ejrm.axioms.blocking.solver import solve

    instance, allocation = close_case(seed, cells=3, sizes=(1, "1/2"), agents=8, goods=3)
    index, random = index_of(instance), Random(seed)
    amounts, bars = index.amounts(allocation), [fmpq(1, 2)] * len(index.ballots)
    while found := find_blocking(index, holding := Holding.of(index, amounts, bars), False, Deadline()):
        bars[random.choice(found[0])] += fmpq(1, 2)
    contest = Contest(Ballots(index, holding), dict(enumerate(holding.utilities)))
    assert solve(contest, contest.everything(), Deadline()) is None


@pytest.mark.parametrize("shortfall", [0, Fraction(1, 10**30)])
def test_a_tie_in_cake_does_not_block_and_the_least_gain_does(shortfall):
    agents = [Agent(cake=[(0, 1)]), Agent(cake=[(1, 2)]), Agent(cake=[(2, 3)])]
    instance = Instance(alpha=1, cake=3, agents=agents)
    allocation = Bundle(cake=[(0, Fraction(1, 3) - shortfall), (1, "4/3"), (2, "7/3")])
    assert ejrm.check(instance, allocation, "core").status == ("violated" if shortfall else "holds")


def test_the_deadline_ends_a_search_under_way():
    instance = random_instance(0, agents=100, goods=40, density=0.5, alpha=10)
    index = index_of(instance)
    holding = Holding.of(index, index.amounts(Bundle(instance.goods[:8])))
    with pytest.raises(OutOfTimeError):
        Search(Contest(Ballots(index, holding), dict(enumerate(holding.utilities))), Deadline(0)).run()


@needs_data
def test_public_cases():
    for line in (DATA / "sized-cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        instance, allocation = Instance.from_dict(case["instance"]), Bundle.from_dict(case["allocation"])
        for axiom in AXIOMS:
            assert ejrm.check(instance, allocation, axiom).holds == case["holds"][axiom], (axiom, line)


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
