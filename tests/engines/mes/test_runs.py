"""The runs of MES against the reference: outcomes, prices and payments."""

import json

from hypothesis import Phase, find, given, settings

import ejrm
from ejrm import Bundle, Instance
from ejrm.explore.strategies import instances
from tests.generators import blocs, poor_payers
from tests.helpers import needs_data, shared_cases
from tests.locations import DATA
from tests.reference import definitions as reference


def as_bundle(item):
    return Bundle([item]) if isinstance(item, str) else Bundle(cake=[item])


@given(poor_payers() | blocs(most_copies=3))
def test_mes_prices_and_payments_agree_with_the_definition(instance):
    expected = next(reference.mes_runs(instance, weighted=True))
    assert [(step.item, step.price, dict(step.payments)) for step in ejrm.solve(instance, "mes").steps] == [
        (as_bundle(item), price, payments) for item, price, payments in expected
    ]


def test_the_poor_payers_pay_three_different_amounts_for_a_good():
    def amounts(instance):
        return max(
            (len(set(paid.values())) for _, _, paid in next(reference.mes_runs(instance, True))), default=0
        )

    assert find(poor_payers(), lambda i: amounts(i) >= 3, settings=settings(phases=[Phase.generate]))


@needs_data
def test_mes_agrees_with_the_sized_cases():
    for case in map(json.loads, (DATA / "sized-cases.jsonl").read_text().splitlines()):
        outcome = ejrm.solve(Instance.from_dict(case["instance"]), "mes")
        assert outcome.allocation == Bundle.from_dict(case["mes"])
        assert [good for step in outcome.steps for good in step.item.goods] == case["mes"]["goods"]


@given(instances(max_agents=6, max_count=3))
def test_mes_agrees_with_the_definition(instance):
    assert ejrm.solve(instance, "mes").allocation == Bundle(*next(reference.mes_outcomes(instance)))


@given(instances(max_agents=3, max_goods=3, max_cells=3))
def test_all_mes_outcomes(instance):
    expected = {Bundle(*outcome) for outcome in reference.mes_outcomes(instance)}
    assert {outcome.allocation for outcome in ejrm.solve_all(instance, "mes")} == expected


@given(instances())
def test_mes_payments_add_up(instance):
    counts = {agent.name: agent.count for agent in instance.agents}
    for step in ejrm.solve(instance, "mes").steps:
        assert sum(counts[name] * paid for name, paid in step.payments.items()) == step.item.size


@needs_data
def test_shared_mes_outcomes():
    for instance, _, case in shared_cases():
        assert ejrm.solve(instance, "mes").allocation.to_dict() == case["mes"]
