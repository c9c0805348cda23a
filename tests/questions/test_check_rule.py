"""What a check of a rule reports: which outcome fails, how many were seen, and what stays undecided."""

from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named, built_in_axioms
from ejrm.engines.outcome import Extent, Outcome
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.strategies import instances
from ejrm.questions import check_rule as verdicts
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.questions.check_rule import check_outcome
from ejrm.questions.deciding_ties import TIE_ADVICE
from ejrm.questions.distinct_outcomes import DistinctOutcomes
from ejrm.support.work_limit import WorkLimit
from tests.engines.greedy.test_ties_and_counts import task_for
from tests.generators import crowded
from tests.helpers import FIGURE_1, two_parties
from tests.reference import definitions as reference


@st.composite
def sized(draw, kind=None):
    instance = draw(instances(kind, max_agents=4, max_goods=5, max_count=3))
    sizes = {good: draw(st.sampled_from([1, 1, 2, 3, 7, Fraction(1, 2)])) for good in instance.goods}
    if set(sizes.values()) <= {1}:
        return instance
    return instance.replace(sizes=sizes, alpha=instance.alpha * draw(st.integers(1, 3)))


THREE = Instance(alpha=1, goods=3, agents=[Agent(["g1", "g2", "g3"])])
fewer = settings(max_examples=settings.default.max_examples // 3)


def test_a_verdict_within_the_enclosure_is_undecided():

    instance = two_parties(2)
    outcome = ejrm.solve(instance, "pav", gap="1e-6")
    low, high = outcome.enclosure["2"]
    judge = AxiomChecker(instance, outcome.allocation, outcome.extent.enclosures)

    def status(owed):
        return judge.decide(axiom_named(f"weak-ejr-beta:{Rational(1, 3) - owed}"), WorkLimit(None)).status

    tiny = (high - low) / 10**9
    assert [status(owed) for owed in (low, low + tiny, high, high + tiny)] == [
        "holds",
        "undecided",
        "undecided",
        "violated",
    ]


@pytest.mark.parametrize("completion", ["phragmen", "add1"])
@given(instance=sized("goods"))
def test_a_check_of_all_outcomes_judges_the_completed_ones(completion, instance):
    listed = [outcome.allocation for outcome in ejrm.solve_all(instance, "mes", complete=completion)]
    report = ejrm.check_rule(instance, "mes", "ejr-m", complete=completion, all_outcomes=True)
    assert report.allocation == listed[0]
    assert bool(report) == all(ejrm.check(instance, allocation, "ejr-m") for allocation in listed)


def test_a_check_of_all_outcomes_sees_each_completion():
    # The first completion gives each agent 1. The second leaves agent 1 short of its good.
    agents = [Agent(["g1"], [(0, "1/2")]), Agent(["g2", "g3"], [(0, "1/2")]), Agent()]
    instance = Instance(alpha=3, goods=4, cake="1/2", agents=agents)
    listed = [outcome.allocation for outcome in ejrm.solve_all(instance, "mes", complete=True)]
    assert [bundle.goods for bundle in listed] == [("g1", "g2"), ("g1", "g3"), ("g2", "g3")]
    assert ejrm.check_rule(instance, "mes", "ejr-m", complete=True)
    verdict = ejrm.check_rule(instance, "mes", "ejr-m", complete=True, all_outcomes=True).verdicts["ejr-m"]
    assert (verdict.status, verdict.allocation) == ("violated", listed[2])


@given(instances(max_agents=3, max_goods=3, max_cells=3))
def test_guarantees_hold_for_every_tied_outcome(instance):
    assert ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m", all_outcomes=True, limit=10**6)
    assert ejrm.check_rule(instance, "mes", "strong-ejr-1", all_outcomes=True, limit=10**6)


@pytest.mark.parametrize(("rule", "complete"), [("utilitarian", False), ("mes", True), ("pav", False)])
def test_a_violation_names_its_outcome_unless_that_is_the_first(rule, complete):
    for seed in range(15):
        instance = crowded(seed, agents=3, density=0.5)
        listed = [outcome.allocation for outcome in ejrm.solve_all(instance, rule, complete=complete)]
        report = ejrm.check_rule(instance, rule, ["cake-ejr", "jr"], all_outcomes=True, complete=complete)
        assert report.allocation == listed[0]
        for axiom, verdict in report.verdicts.items():
            failing = [bundle for bundle in listed if not reference.holds(instance, bundle, axiom)]
            assert (verdict.axiom, verdict.holds) == (axiom, not failing)
            assert verdict.allocation == (failing[0] if failing and failing[0] != listed[0] else None)
            assert verdict.to_dict().get("allocation") == (
                verdict.allocation and verdict.allocation.to_dict()
            )


def test_the_limit_the_count_and_the_note_on_ties():
    def verdict(**options):
        return ejrm.check_rule(THREE, "mes", "ejr", all_outcomes=True, **options).verdicts["ejr"]

    assert verdict(limit=3).reason == "every tied outcome passes; 3 checked"
    assert (verdict(limit=2).holds, verdict(limit=2).reason) == (
        None,
        "there are more tied outcomes than the limit of 2",
    )
    assert [verdict(quota=quota).to_dict().get("quota") for quota in ("hare", "droop")] == [None, "droop"]
    assert ejrm.check_rule(THREE, "mes").notes == (f"A tie decided this run. {TIE_ADVICE}",)
    assert ejrm.check_rule(THREE.replace(alpha=3), "mes").notes == ()
    with pytest.raises(ejrm.UndecidedError):
        bool(verdict(limit=2))


def test_an_allocation_is_checked_again_only_if_it_stands_for_more():
    task = task_for(THREE)
    seen, outcome = DistinctOutcomes(task), Outcome("mes", Bundle(["g1"]), task.index)
    floor = Extent(floor=lambda: ScaledAllocation.of(task.index, task.index.amounts(Bundle())))
    again = [outcome, outcome, replace(outcome, exact=False), replace(outcome, extent=floor)]
    assert ([seen.add(one) for one in again], seen.count) == ([True, False, True, True], 1)


@pytest.mark.parametrize(("floor", "status"), [("1/2", "undecided"), (1, "holds")])
def test_a_continuum_passes_only_if_its_floor_does(floor, status):
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])])
    index = task_for(instance).index
    extent = Extent(floor=lambda: ScaledAllocation.of(index, [fmpq(0)], [fmpq(floor)]))
    outcome = Outcome("mes", Bundle(cake=[(0, 1)]), index, extent=extent)
    assert (
        verdicts._check_continuum(task_for(instance), outcome, [built_in_axioms()["ejr-m"]])["ejr-m"].status
        == status
    )
    short = replace(outcome, allocation=Bundle())
    assert not verdicts._check_continuum(task_for(instance), short, [built_in_axioms()["ejr-m"]])["ejr-m"]


@pytest.mark.parametrize("all_outcomes", [False, True])
@pytest.mark.parametrize(("axiom", "digits"), [("ejr-1", [10]), ("priceable", [10, 30, 120, 480])])
def test_the_gap_is_tightened_only_while_a_verdict_is_undecided(axiom, digits, all_outcomes, monkeypatch):
    gaps, outcome = [], ejrm.solve(two_parties(2), "pav")
    monkeypatch.setattr(verdicts, "one_outcome", lambda task, _: gaps.append(task.gap) or outcome)
    monkeypatch.setattr(verdicts, "every_outcome", lambda task, _: gaps.append(task.gap) or [outcome])
    ejrm.check_rule(two_parties(2), "pav", axiom, gap="1e-10", all_outcomes=all_outcomes)
    assert gaps == [fmpq(1, 10**n) for n in digits]


@pytest.mark.parametrize(("rule", "holds"), [("pav", True), ("mnw", True), ("priced-pav", None)])
def test_only_a_rule_without_a_price_is_known_to_be_pareto_optimal(rule, holds):
    outcome = replace(ejrm.solve(two_parties(2), "pav"), rule=rule, _definition=None)
    assert (
        verdicts.check_outcome(two_parties(2), outcome, [built_in_axioms()["pareto"]], WorkLimit()).holds
        == holds
    )


@pytest.mark.parametrize("all_outcomes", [False, True])
def test_only_a_rounded_outcome_has_a_note(all_outcomes):
    assert ejrm.check_rule(two_parties(3), "pav", all_outcomes=all_outcomes).notes == ()
    (note,) = ejrm.check_rule(two_parties(2), "pav", all_outcomes=all_outcomes).notes
    assert "of the best score" in note


def test_unseparated_scores_have_a_note():
    outcome = replace(ejrm.solve(FIGURE_1, "pav"), separated=False)
    (note,) = check_outcome(FIGURE_1, outcome, [built_in_axioms()["ejr-1"]], WorkLimit(None)).notes
    assert "neither told apart" in note


@fewer
@given(instances(max_agents=3, max_goods=3, max_cells=2))
def test_a_verdict_on_all_outcomes_is_that_of_the_worst(instance):
    for rule in ("mes", "pav"):
        outcomes = list(ejrm.solve_all(instance, rule))
        if all(outcome.exact for outcome in outcomes):
            report = ejrm.check_rule(instance, rule, ["cake-ejr", "ejr-beta:0"], all_outcomes=True)
            for axiom, verdict in report.verdicts.items():
                failing = [
                    o.allocation for o in outcomes if not reference.holds(instance, o.allocation, axiom)
                ]
                assert (verdict.status == "violated") == bool(failing)
                assert not failing or failing[0] == (verdict.allocation or report.allocation)
