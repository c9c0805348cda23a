"""The definitions of the rules, against the independent reference and against the engines."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.mes.market import Market
from ejrm.explore.strategies import instances
from tests.helpers import FIGURE_1, thresholds
from tests.reference import definitions as reference
from tests.reference.rules import Election

SMALL = {"max_agents": 4, "max_goods": 4}
ANY = instances(**SMALL) | instances(sized=True, **SMALL)
UNIT_GOODS = instances("goods", **SMALL)
GOODS = UNIT_GOODS | instances("goods", sized=True, **SMALL)
ORDERS = st.sampled_from(["listed", "reversed", "cake-first"])
CASES = [
    ("greedy-ejr-m", False, ANY),
    ("mes", False, ANY),
    ("mes", "approvals", ANY),
    ("mes", "add1", ANY),
    ("mes", "add1-exhaustive", ANY),
    ("mes", ["add1", "phragmen", "approvals"], GOODS),
    ("mes", "phragmen", GOODS),
    ("utilitarian", False, ANY),
    ("phragmen", False, GOODS),
    ("pav", False, UNIT_GOODS),
    ("mnw", "approvals", UNIT_GOODS),
    ("priced-pav", "approvals", UNIT_GOODS),
]


def every(instance, rule, method="definition", **options):
    return [outcome.allocation for outcome in ejrm.solve_all(instance, rule, method=method, **options)]


@pytest.mark.parametrize(("rule", "complete", "strategy"), CASES, ids=[f"{r}-{c}" for r, c, _ in CASES])
@settings(max_examples=30)
@given(data=st.data(), order=ORDERS)
def test_both_methods_agree(rule, complete, strategy, data, order):
    instance, options = data.draw(strategy), {"complete": complete, "tie_break": order}
    literal, fast = (ejrm.solve(instance, rule, method=m, **options) for m in ("definition", "fast"))
    assert (literal.allocation, literal.added) == (fast.allocation, fast.added)
    assert literal.steps == fast.steps or literal.budget != fast.budget
    assert literal.tied == fast.tied or literal.possibly_tied or fast.possibly_tied
    listed = every(instance, rule, **options)
    assert listed[0] == literal.allocation
    assert set(listed) == set(every(instance, rule, "fast", **options))
    if fast.definition.sequential and fast.budget is None:
        assert ejrm.replay(instance, rule, fast.steps).allocation == fast.allocation - fast.added
        assert ejrm.replay(instance, rule, fast.steps)
        assert not fast.steps or ejrm.replay(instance, rule, fast.steps[:-1]).step == len(fast.steps)


@settings(max_examples=30)
@given(ANY)
def test_sequential_rules_match_the_reference(instance):
    literal = Election(instance)

    def amounts(rule, **options):
        return set(map(literal.amounts, every(instance, rule, **options)))

    assert amounts("mes") == literal.mes()
    assert amounts("utilitarian") == literal.utilitarian()
    for completion in ["approvals", "add1"] + ["phragmen"] * (not instance.cake):
        assert amounts("mes", complete=completion) == literal.completed_mes(completion)
    assert instance.cake or amounts("phragmen") == literal.phragmen()


@settings(max_examples=30)
@given(UNIT_GOODS)
def test_committees_match_the_reference(instance):
    def committees(rule):
        return {frozenset(bundle.goods) for bundle in every(instance, rule)}

    assert committees("greedy-ejr-m") == set(map(frozenset, reference.greedy_committees(instance)))
    approved = {good for agent in instance.agents for good in agent.goods}
    for rule in ("pav", "mnw", "priced-pav"):
        assert committees(rule) == {
            frozenset(best) & approved for best in reference.best_committees(instance, rule)
        }


def test_replay_catches_a_fault_in_the_market(monkeypatch):
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1", "g2"]), Agent(["g1"]), Agent(["g2"])])
    price = Market._better_offer
    monkeypatch.setattr(Market, "_better_offer", lambda *given: (rho := price(*given)) and rho * 11 / 10)
    result = ejrm.replay(instance, "mes", ejrm.solve(instance, "mes").steps)
    assert (result.step, result.reason) == (1, "the price is 1/2, not 11/20")


@pytest.mark.parametrize(
    ("rule", "step", "reason"),
    [
        (
            "phragmen",
            {"item": {"goods": ["g2"]}},
            "{g2} is not among the earliest: {g1} is paid for at time 1/2",
        ),
        ("phragmen", {"item": {"goods": ["g1"]}, "time": 1}, "the time is 1/2, not 1"),
        ("utilitarian", {"item": {"goods": ["g1"]}, "approvers": 1}, "the number of approvers is 2, not 1"),
        ("utilitarian", {"item": {"goods": ["g1"]}, "time": 1}, "a step of this rule has no time"),
    ],
)
def test_replay_names_the_fault_in_a_selection(rule, step, reason):
    instance = Instance(alpha=1, goods=2, agents=[Agent(["g1", "g2"]), Agent(["g1"])])
    assert ejrm.replay(instance, rule, [step]).reason == reason


def test_what_the_definition_cannot_reach_is_undecided():
    with pytest.raises(ejrm.UndecidedError, match="infinitely many bundles"):
        ejrm.solve(FIGURE_1, "pav", method="definition")
    with thresholds(rule_definition_steps=3), pytest.raises(ejrm.UndecidedError, match="too large"):
        ejrm.solve(FIGURE_1, "greedy-ejr-m", method="definition")
    assert not ejrm.solve(FIGURE_1, "mes", method="definition", time_limit=0).finished
    assert ejrm.solve(FIGURE_1, "mes", method="definition").allocation == Bundle(cake=[(0, "9/10")])
