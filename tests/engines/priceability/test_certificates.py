"""The certificates of priceability are values, and the re-check refuses any that was tampered with."""

import json
import pickle
from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axioms import priceability
from ejrm.definitions.prices.payments import Payment, PriceSystem, supports
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved, rules_out
from tests.engines.priceability.test_priceability import (
    HALF,
    MIXED,
    PAID,
    TINY,
    cases,
    decide,
    election,
    literally_priceable,
)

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
    with patch.object(priceability, check, lambda *_: False), pytest.raises(AssertionError, match="re-check"):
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
