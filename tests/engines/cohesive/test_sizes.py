"""The axioms, the degree and GreedyEJR-M where goods have sizes."""

import json
import pickle
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named, consequences
from ejrm.engines.cohesive import subset_sum
from ejrm.explore.strategies import instances
from ejrm.support.work_limit import WorkLimit
from tests.helpers import FIGURE_1, allocated, needs_data, refutes, thresholds
from tests.locations import DATA
from tests.reference import definitions as reference

GENERAL = ["ejr-m", "pjr-m", "ejr+", "ejr", "cake-ejr", "ejr-beta:1/2", "weak-ejr-beta:1"]
WITHOUT_CAKE = ["ejr-up-to-any", "ejr-up-to-one", "pjr"]
TOWN = Instance(
    alpha=4, goods=3, sizes={"g1": 3, "g2": "1/2"}, agents=[Agent(["g1", "g2"], count=3), Agent(["g3"])]
)


def agree(instance, allocation):
    axioms = GENERAL + WITHOUT_CAKE * (not instance.cake)
    expected = {axiom: reference.holds(instance, allocation, axiom, weighted=True) for axiom in axioms}
    assert {axiom: ejrm.check(instance, allocation, axiom).holds for axiom in axioms} == expected
    for axiom in filter(expected.get, axioms):
        assert all(expected.get(name, True) for name in consequences(axiom_named(axiom), instance))


@given(allocated(sized=True))
def test_verdicts_are_those_of_the_definitions(case):
    agree(*case)


@given(allocated("goods", sized=True, max_goods=6, max_count=40))
def test_verdicts_without_cake(case):
    agree(*case)


@given(allocated())
def test_the_new_axioms_with_unit_sizes(case):
    agree(*case)


@pytest.mark.parametrize("seed", range(40))
def test_deep_bundles_of_unrelated_sizes(seed):
    random = Random(seed)
    goods = [f"g{number}" for number in range(1, 8)]
    sizes = {good: random.choice((1, 2, 3, 5, 8, 13)) * 10**12 + random.randint(0, 1) for good in goods}
    agents = [
        Agent([g for g in goods if random.random() < 0.75], count=random.choice((1, 1, 5))) for _ in range(4)
    ]
    instance = Instance(alpha=random.randint(8, 25) * 10**12, goods=goods, sizes=sizes, agents=agents)
    chosen = []
    for good in random.sample(goods, 5):
        chosen += [good] * bool(instance.size(Bundle([*chosen, good])) <= instance.alpha)
    agree(instance, Bundle(chosen))


@given(allocated(sized=True), st.sampled_from(["1/2", "1", "3/2", "5/2"]))
def test_the_degree(case, t):
    average = ejrm.degree(*case, t).average
    assert (None if average is None else reference.fraction(average)) == reference.degree(*case, t)


@given(instances(sized=True, max_agents=4), st.sampled_from(["listed", "reversed", "cake-first"]))
def test_each_round_of_greedy_has_the_largest_t(instance, order):
    outcome, world = ejrm.solve(instance, "greedy-ejr-m", tie_break=order), reference.World(instance)
    remaining = list(range(world.n))
    for step in outcome.steps:
        assert reference.greedy_options(world, remaining)[0] == step.t == instance.size(step.bundle)
        remaining = [agent for agent in remaining if world.names[agent] not in step.group]
    assert not reference.greedy_options(world, remaining)[0]
    assert reference.holds(instance, outcome.allocation, "ejr-m")
    assert ejrm.replay(instance, "greedy-ejr-m", [step.to_dict() for step in outcome.steps])


@given(instances("goods", sized=True, max_agents=3))
def test_every_outcome_of_greedy(instance):
    listed = {frozenset(outcome.allocation.goods) for outcome in ejrm.solve_all(instance, "greedy-ejr-m")}
    assert listed == reference.greedy_committees(instance)


@pytest.mark.parametrize(("few", "short", "bits"), [(18, 2**12, 2**27), (0, 2, 2**27), (0, 2, 0), (0, 8, 0)])
@given(
    sizes=st.lists(st.integers(1, 60), max_size=9),
    most=st.integers(0, 200),
    scale=st.sampled_from([1, 10**30]),
)
def test_each_way_to_the_largest_sum(few, short, bits, sizes, most, scale):
    sizes, most = [size * scale + size % 3 for size in sizes], most * scale
    fitting = [
        list(part) for part in reference.subsets(range(len(sizes))) if sum(sizes[i] for i in part) <= most
    ]
    best = max(sum(sizes[i] for i in part) for part in fitting)
    with (
        thresholds(subset_sum_few_goods=few, subset_sum_most_bits=bits, subset_sum_first_tries=1),
        patch.multiple(subset_sum, _SHORT_LIST=short, _LONG_LIST=16),
    ):
        assert subset_sum.largest_sum(sizes, most, WorkLimit()) == best
        assert best // 2 <= subset_sum.largest_sum(sizes, most, WorkLimit(), best // 2) <= best
        listed = list(subset_sum.subsets_between(sizes, best - 2, most, WorkLimit()))
    assert sorted(listed) == sorted(part for part in fitting if sum(sizes[i] for i in part) >= best - 2)
    assert listed[0] == subset_sum.first_subset(sizes, best - 2, most, WorkLimit())


def test_many_common_goods_of_unrelated_sizes():
    random = Random(0)
    sizes = {f"g{number}": random.randrange(10**17, 10**18) for number in range(1, 35)}
    planted = Bundle(random.sample(sorted(sizes), 17))
    alpha = sum(sizes[good] for good in planted.goods)
    instance = Instance(alpha=alpha + 1, goods=34, sizes=sizes, agents=[Agent(list(sizes))])
    assert ejrm.solve(instance, "greedy-ejr-m").allocation == planted
    assert ejrm.check(instance, planted, "ejr-m")
    assert not ejrm.check(instance, planted - Bundle(planted.goods[:1]), "ejr-m")


def test_bundles_know_their_sizes():
    outcome = ejrm.solve(TOWN, "greedy-ejr-m")
    assert (outcome.size, outcome.allocation.size, TOWN.resource.size) == (4, 4, Rational(9, 2))
    assert TOWN.agents[0].utility(Bundle(["g1"])) == Agent(["g1"]).utility(outcome.allocation) == 3
    assert (
        TOWN.size(Bundle(["g1", "g2"]))
        == (outcome.allocation - Bundle(["g3"]) | Bundle(["g2"])).size
        == Rational(7, 2)
    )
    assert ejrm.check_all(TOWN, Bundle(["g2"])).to_dict()["size"] == "1/2"
    assert pickle.loads(pickle.dumps(outcome)).allocation.size == 4
    assert TOWN.replace(alpha=2, sizes=None).agents[0].approves.size == 2
    with pytest.raises(ejrm.InputError, match="different sizes"):
        TOWN.replace(sizes={"g1": 2}).agents[0].utility(outcome.allocation)


def test_which_axioms_apply():
    assert list(ejrm.check_all(TOWN, Bundle()).verdicts) == ["ejr-m", "ejr+"]
    every = {"cake-ejr", "ejr+", "ejr-m", "ejr", "pjr-m", "pjr", "ejr-up-to-any", "ejr-up-to-one"}
    assert set(ejrm.check_all(TOWN, Bundle(), "all").verdicts) == every
    assert "ejr+" not in ejrm.check_all(FIGURE_1, Bundle(), "all").verdicts
    for axiom in ("ejr-1", "strong-ejr-1", "pjr-1", "jr"):
        with pytest.raises(ejrm.InputError, match=r"try ejr-m.*ejr-up-to-one"):
            ejrm.check(TOWN, Bundle(), axiom)


@pytest.mark.parametrize("axiom", ["ejr-m", "ejr+", "ejr-up-to-any", "ejr-up-to-one"])
def test_the_recheck_uses_sizes(axiom):
    witness = ejrm.check(TOWN, Bundle(["g3"]), axiom).witness
    assert refutes(TOWN, Bundle(["g3"]), axiom, witness)
    assert not refutes(TOWN.replace(sizes={"g1": 5, "g2": 5}), Bundle(["g3"]), axiom, witness)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"g1": 0}, "g1: must be positive"),
        ({"g1": "-1"}, "positive"),
        ({"g9": 2}, "unknown good"),
        ([2], "a mapping"),
    ],
)
def test_bad_sizes(sizes, message):
    with pytest.raises(ejrm.InputError, match=message):
        TOWN.replace(sizes=sizes)


@needs_data
def test_the_public_cases():
    for case in map(json.loads, (DATA / "sized-cases.jsonl").read_text().splitlines()):
        instance = Instance.from_dict(case["instance"])
        for axiom in case["holds"].keys() & {*GENERAL, *WITHOUT_CAKE}:
            assert ejrm.check(instance, case["allocation"], axiom).holds == case["holds"][axiom]


@pytest.mark.parametrize("axiom", ["ejr-m", "pjr-m"])
def test_a_claim_that_falls_in_steps_to_the_least_size_is_still_owed(axiom):
    """All seven claim 5, which five have. The other two claim 1, which one has. So the last is owed 1."""
    common, sizes = ["g1", "g2", "g3"], {"g2": 4, "g3": 4, "g5": 5}
    agents = [Agent([*common, "g5"], count=5), Agent([*common, "g4"]), Agent(common)]
    instance, allocation = Instance(alpha=7, goods=5, sizes=sizes, agents=agents), Bundle(["g4", "g5"])
    assert not reference.holds(instance, allocation, axiom, weighted=True)
    assert ejrm.check(instance, allocation, axiom).status == "violated"
