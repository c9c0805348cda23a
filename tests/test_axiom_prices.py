"""Priceability against a literal reading of its definition, and its certificates against tampering."""

import json
import pickle
import random
from dataclasses import replace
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
from ejrm.axioms import prices
from ejrm.axioms.prices.market import KEEP
from ejrm.axioms.prices.payments import Payment, PriceSystem
from ejrm.axioms.prices.proposal import Proposal
from ejrm.axioms.prices.recheck import rules_out, supports
from ejrm.axioms.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.explore.strategies import allocations, instances
from ejrm.support.deadline import Deadline, OutOfTimeError
from tests.locations import DATA
from tests.support import needs_data

TINY = Fraction(1, 10**30)
HALF = Rational(1, 2)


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
    """The verdicts with HiGHS's proposal and without, and with no search for a plain reason."""
    found = {decide(instance, allocation).holds}
    for rows in (-1, 10**6):
        with patch.object(prices, "_FEW_ROWS", rows), patch.object(prices, "rich_group", lambda *_: None):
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
    def nonsense(market, _):
        rows = range(len(market.limits))
        money = [
            dict.fromkeys(rng.sample([*own, KEEP], rng.randint(1, len(own) + 1)), 1.0) for own in market.buys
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
    with patch.object(prices, "_MOST_ROWS", 0):
        assert decide(instance, ejrm.solve(instance, "mes").allocation).holds
        with patch.object(prices, "propose", lambda *_: None):
            assert decide(instance, ejrm.solve(instance, "mes").allocation).status == "undecided"


def test_the_time_limit_is_kept_at_every_stage():
    class Countdown(Deadline):
        def __init__(self, checks):
            super().__init__()
            self.checks = checks

        def check(self):
            self.checks -= 1
            if self.checks < 0:
                raise OutOfTimeError

    whole = Countdown(10**6)
    assert prices.decide_priceable(MIXED, PAID, whole).holds
    for checks in range(10**6 - whole.checks):
        with pytest.raises(OutOfTimeError):
            prices.decide_priceable(MIXED, PAID, Countdown(checks))
    assert ejrm.check(MIXED, PAID, "priceable", time_limit=0).status == "undecided"


MIXED = Instance(
    alpha=2,
    goods=2,
    cake=2,
    agents=[Agent(["g1"], name="a", count=2), Agent(cake=[(0, 2)], name="b"), Agent(["g2"], name="c")],
)
PAID = Bundle(["g1"], [(0, HALF)])
FOR_GOOD, FOR_CAKE = Payment(("a",), {"g1": HALF}, ()), Payment(("b",), {}, ((0, HALF, HALF),))


def test_payments_are_per_copy():
    assert decide(MIXED, PAID).certificate == PriceSystem(HALF, (FOR_GOOD, FOR_CAKE))


def test_the_recheck_refuses_tampered_payments():
    def accepted(*payments, budget=HALF, instance=MIXED, allocation=PAID):
        return supports(instance, allocation, PriceSystem(budget, payments))

    def on_cake(*paid):
        return replace(FOR_CAKE, cake=paid)

    quarter, (a, b, c) = HALF / 2, MIXED.agents
    assert accepted(FOR_GOOD, FOR_CAKE)
    assert not accepted(FOR_CAKE)
    assert not accepted(FOR_GOOD, FOR_CAKE, instance=MIXED.replace(alpha=2 + TINY))
    assert not accepted(FOR_GOOD, FOR_CAKE, budget=HALF + TINY)
    assert not accepted(FOR_GOOD, FOR_CAKE, instance=MIXED.replace(sizes={"g2": HALF - TINY}))
    assert not accepted(replace(FOR_GOOD, goods={"g1": HALF - TINY}), FOR_CAKE)
    assert not accepted(FOR_GOOD, FOR_CAKE, Payment(("nobody",), {}, ()))
    assert not accepted(replace(FOR_GOOD, goods={"g1": quarter}, agents=("a", "a")), FOR_CAKE)
    assert not accepted(replace(FOR_GOOD, goods={"g1": quarter}), Payment(("c",), {"g1": HALF}, ()), FOR_CAKE)
    assert not accepted(FOR_GOOD, FOR_CAKE, Payment(("c",), {"g2": HALF}, ()))
    assert not accepted(FOR_GOOD, on_cake((1, 1 + HALF, HALF)))
    assert not accepted(FOR_GOOD, on_cake((0, quarter, HALF), (quarter, HALF, 0)))
    assert not accepted(FOR_GOOD, on_cake((0, HALF, 1), (0, HALF, -HALF)))
    lone = MIXED.replace(agents=[Agent(["g1"], name="a"), b, Agent(count=2)])
    assert not accepted(replace(FOR_GOOD, goods={"g1": 1}), FOR_CAKE, instance=lone)
    content = MIXED.replace(agents=[a, Agent(cake=[(0, HALF)], name="b"), c])
    assert accepted(FOR_GOOD, FOR_CAKE, budget=1, instance=content)
    assert not accepted(FOR_GOOD, on_cake((0, HALF, HALF), (0, quarter, quarter)), budget=1, instance=content)
    assert not accepted(FOR_GOOD, replace(FOR_CAKE, agents=("c",)), instance=content)


def test_the_recheck_refuses_tampered_groups():
    instance = Instance(alpha=1, goods=3, agents=[Agent(["g1"]), Agent(["g2"], count=2)])
    g1, g2, g3 = (Bundle([good]) for good in instance.goods)
    assert decide(instance, g3).certificate == Unapproved(g3)
    assert not any(rules_out(instance, g1, Unapproved(part)) for part in (g1, g3, Bundle()))
    proof = decide(instance, g1).certificate
    assert proof == RichGroup(g1, 1, 1, 2, g2, Bundle())
    changes = {
        "dear": [g2, Bundle()],
        "payers": [2],
        "budget": [2],
        "members": [1, 3],
        "unselected": [g1, g3, g2 | g3],
        "selected": [g1],
    }
    for field, values in changes.items():
        assert not any(rules_out(instance, g1, replace(proof, **{field: value})) for value in values), field


TANGLED = Instance(
    alpha=5, goods=3, sizes={"g1": 2, "g2": 1, "g3": 1}, agents=[Agent(["g1", "g2"]), Agent(["g1", "g3"])]
)


def test_the_recheck_refuses_tampered_weights():
    """Either agent alone could spend 2 on g1, but not both."""
    g1, g2, g3 = (Bundle([good]) for good in TANGLED.goods)
    proof = Multipliers(((g1, 1),), ((g2, 1), (g3, 1)), 2, 4, 5 * HALF)
    assert decide(TANGLED, g1).certificate == proof
    for changes in (
        {"least": 3},
        {"most": 3},
        {"budget": 3},
        {"unselected": ((g2, 1),), "least": 1, "most": 3},
        {"selected": ((g1, -1), (g1, -1)), "unselected": (), "least": -2, "most": -4},
        {"selected": (), "most": 2},
        {"selected": ((g1, 1), (g2, 1)), "most": 5},
        {"unselected": ((g2 | g3, 1),)},
    ):
        assert not rules_out(TANGLED, g1, replace(proof, **changes)), changes
    assert not rules_out(TANGLED.replace(alpha=4), g1, replace(proof, budget=2))


@pytest.mark.parametrize(
    ("alpha", "selected", "unselected", "least", "most"),
    [
        pytest.param(1, {}, {"g2": -1}, 0, -1, id="negative weight on an unselected good"),
        pytest.param(6, {"g1": 1}, {"g1": 1}, 1, 2, id="selected good listed as unselected"),
        pytest.param(1, {"g1": -1}, {}, -1, -1, id="a larger budget would do"),
    ],
)
def test_right_sums_do_not_excuse_wrong_weights(alpha, selected, unselected, least, most):
    instance, allocation = Instance(alpha=alpha, goods=6, agents=[Agent(["g1"]), Agent()]), Bundle(["g1"])
    weights = (tuple((Bundle([good]), w) for good, w in side.items()) for side in (selected, unselected))
    assert literally_priceable(instance, allocation)
    assert not rules_out(instance, allocation, Multipliers(*weights, least, most, alpha * HALF))


@given(cases(), st.data())
def test_no_weights_refute_a_priceable_allocation(case, data):
    """The stated totals are computed here, so that only the rules on parts and signs can refuse them."""
    instance = case[0]
    allocation = ejrm.solve(instance, "mes").allocation
    parts = [Bundle([good]) for good in instance.goods] + [Bundle(cake=[ends]) for ends in allocation.cake]
    weights = st.lists(st.tuples(st.sampled_from(parts or [Bundle()]), st.integers(-2, 2)), max_size=3)
    selected, unselected = data.draw(weights), data.draw(weights)
    rest, least = allocation, 0
    for part, _ in selected:
        rest -= part
    for agent in instance.agents:
        uses = [weight for part, weight in selected if part & agent.approves] + [0] * bool(
            rest & agent.approves
        )
        least += agent.count * min(
            [sum(weight for part, weight in unselected if part & agent.approves), *uses]
        )
    counted = selected + [(part, weight) for part, weight in unselected if part.goods]
    most = sum(weight * instance.size(part) for part, weight in counted)
    proof = Multipliers(tuple(selected), tuple(unselected), least, most, instance.alpha / instance.n)
    assert not rules_out(instance, allocation, proof)


@pytest.mark.parametrize(("check", "allocation"), [("supports", PAID), ("rules_out", Bundle())])
def test_no_certificate_is_returned_unchecked(check, allocation):
    with patch.object(prices, check, lambda *_: False), pytest.raises(AssertionError, match="re-check"):
        decide(MIXED, allocation)


def test_certificates_are_values_with_short_rows():
    large = election(0, 300, 60, 20, cake=4)
    unapproved = Instance(alpha=50, goods=["x" * 99 + str(n) for n in range(50)], agents=[Agent()])
    examples = [
        (large, ejrm.solve(large, "mes").allocation),
        (large, Bundle(large.goods[:9])),
        (unapproved, unapproved.resource),
        (TANGLED, Bundle(["g1"])),
    ]
    kinds = []
    for instance, allocation in examples:
        verdict = decide(instance, allocation)
        twin, rows = pickle.loads(pickle.dumps(verdict)), verdict.certificate.rows()
        assert (twin, hash(twin), twin.certificate.rows()) == (verdict, hash(verdict), rows)
        assert len(rows) <= 6
        assert max(len(sentence) for _, sentence in rows) < 300
        text = json.dumps(verdict.certificate.to_dict())
        kinds.append(json.loads(text, parse_int=pytest.fail, parse_float=pytest.fail)["kind"])
    assert kinds == ["payments", "group", "unapproved", "weights"]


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
