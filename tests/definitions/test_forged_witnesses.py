"""The re-checks accept exactly what is true. The searches hand them only true claims, so these are made up."""

from dataclasses import replace
from functools import reduce
from itertools import product
from operator import and_
from random import Random

import pytest
from sympy import Rational

from ejrm import Agent, Bundle, Instance
from ejrm.definitions.prices.payments import Payment, PriceSystem, supports
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, rules_out
from ejrm.definitions.verdict import Witness
from ejrm.questions.degree import Degree, _attains
from tests.helpers import refutes
from tests.reference.definitions import subsets

HALF = Rational(1, 2)


def small_case(seed, sizes):
    """Two agents, and whole sizes, so that equality is common."""
    random = Random(seed)
    size = {good: random.choice(sizes) for good in "abcd"}
    ballots = {name: set(random.sample("abcd", random.randint(2, 4))) for name in "xy"}
    chosen = set(random.sample("abcd", random.randint(0, 2)))
    alpha = random.randint(max(1, sum(map(size.get, chosen))), sum(size.values()))
    agents = [Agent(sorted(goods), name=name) for name, goods in ballots.items()]
    return Instance(alpha=alpha, goods=[*size], sizes=size, agents=agents), size, ballots, chosen


@pytest.mark.parametrize(("sizes", "droop"), [((1, 2, 3), False), ((1,), False), ((1,), True)])
def test_witnesses_with_any_group_bundle_and_t(sizes, droop):
    for seed in range(5):
        instance, size, ballots, chosen = small_case(seed, sizes)
        alpha, allocation = int(instance.alpha), Bundle(sorted(chosen))

        def cost(goods, size=size):
            return sum(map(size.get, goods))

        for group, goods in product(["x", "xy"], map(set, subsets("abcd"))):
            own = {name: cost(ballots[name] & chosen) for name in ballots}
            gain = {name: cost(ballots[name] & goods) for name in ballots}
            best, missed = max(map(own.get, group)), [size[good] for good in goods - chosen]
            pooled = cost(set().union(*map(ballots.get, group)) & chosen)
            for t in range(max(0, cost(goods) - 1), cost(goods) + 2):
                large = t > 0 and (len(group) * (alpha + 1) > 2 * t if droop else len(group) * alpha >= 2 * t)
                common, is_t = large and goods <= reduce(and_, map(ballots.get, group)), cost(goods) == t
                whole = is_t if instance.sized else cost(goods) >= t
                harmless = is_t and t <= alpha and all(gain[name] >= own[name] for name in ballots)
                expected = {
                    "core": large and is_t and all(gain[name] > own[name] for name in group),
                    "fjr": large and is_t and all(gain[name] > best for name in group),
                    "pareto": harmless and all(gain[name] > own[name] for name in group),
                    "ejr": common and whole and best < t,
                    "pjr": common and whole and pooled < t,
                    "ejr+": common and best + min(missed, default=t + 1) <= t,
                    "ejr-up-to-any": common and is_t and best + min(missed, default=t + 1) <= t,
                    "ejr-up-to-one": common and is_t and best + max(missed, default=t + 1) <= t,
                }
                witness = Witness(dict.fromkeys(group, 1), Rational(t), Bundle(sorted(goods)), own)
                assert {
                    a: refutes(instance, allocation, a, witness, droop=droop) for a in expected
                } == expected


@pytest.mark.parametrize(("length", "refuted"), [("1/4", True), ("1/2", False)])
def test_unselected_cake_refutes_ejr_plus_only_below_t(length, refuted):
    instance, own = Instance(alpha=1, cake=1, agents=[Agent(cake=[(0, 1)])]), {"1": Rational(length)}
    allocation = Bundle(cake=[(0, length)])
    assert refutes(instance, allocation, "ejr+", Witness({"1": 1}, HALF, instance.resource, own)) == refuted
    assert not refutes(instance, allocation, "ejr+", Witness({"1": 1}, HALF, allocation, own))


def test_a_worst_group_must_be_cohesive_and_have_the_stated_average():
    agents = [Agent(["g1", "g2"], name="a", count=3), Agent(["g2", "g3"], name="b", count=3)]
    instance = Instance(alpha=3, goods=3, agents=agents)
    for a, b, t in product(range(4), range(4), [HALF, Rational(1), 3 * HALF, Rational(2)]):
        if group := {name: copies for name, copies in (("a", a), ("b", b)) if copies}:
            cohesive, average = a + b >= 2 * t and t <= (1 if a and b else 2), Rational(a, a + b)
            assert _attains(instance, Bundle(["g1"]), group, Degree(t, average, group)) == cohesive
            assert not _attains(instance, Bundle(["g1"]), group, Degree(t, average + 1, group))


def test_payments_may_be_nothing_but_not_less_and_must_leave_little_for_each_good():
    agents = [Agent(["g1", "g2"], name="a"), Agent(["g1", "g2"], name="b"), Agent(["g3"]), Agent(["g4"])]
    instance, allocation = Instance(alpha=4, goods=4, agents=agents), Bundle(["g1", "g2"])

    def accepted(swap, instance=instance):
        payments = (
            Payment(("a",), {"g1": 1 - swap, "g2": swap}, ()),
            Payment(("b",), {"g1": swap, "g2": 1 - swap}, ()),
        )
        return supports(instance, allocation, PriceSystem(Rational(1), payments))

    assert [accepted(swap) for swap in (0, HALF, -HALF)] == [True, True, False]
    assert not accepted(0, instance.replace(alpha=3, sizes={"g3": HALF}))


def test_weights_and_groups_with_cake():
    agents = [Agent(["g1"], [(1, 2)], count=2), Agent(cake=[(0, 1)])]
    instance, allocation = Instance(alpha=3, goods=1, cake=2, agents=agents), Bundle(["g1"], [(0, 1)])
    good, first, second = Bundle(["g1"]), Bundle(cake=[(0, 1)]), Bundle(cake=[(1, 2)])
    weights = Multipliers(((good, 3), (first, 1)), ((second, 3),), 6, 4, 1)
    assert rules_out(instance, allocation, weights)
    assert not rules_out(instance, allocation, replace(weights, unselected=((second, 2),), least=4))
    assert not rules_out(instance, allocation, replace(weights, selected=((good | first, 3),), most=6))
    for budget, dear, payers in ((1, Bundle(), 3), (1, first, 1)):
        assert rules_out(instance, allocation, RichGroup(dear, payers, budget, 2, second, good))
        assert not rules_out(instance, allocation, RichGroup(dear, payers, budget, 1, second, good))
        assert not rules_out(instance, allocation, RichGroup(dear, payers, budget, 2, second, Bundle()))
    assert not rules_out(instance, allocation, RichGroup(good, 2, HALF, 2, second, good))


def test_no_claim_of_zero_refutes_anything():
    instance = Instance(alpha=1, goods=1, agents=[Agent()])
    assert not refutes(instance, Bundle(), "ejr-beta:0", Witness({"1": 1}, Rational(0), Bundle(), {"1": 0}))
