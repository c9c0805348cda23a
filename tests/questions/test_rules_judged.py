"""What a check of a rule reports: which outcome fails, how many were seen, and what stays undecided."""

from dataclasses import replace

import pytest
from flint import fmpq

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import built_in_axioms
from ejrm.engines.outcome import Extent, Outcome
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.questions import check_rule as verdicts
from ejrm.questions.deciding_ties import TIE_ADVICE
from ejrm.questions.degree_bounds import degree_bounds
from ejrm.questions.distinct_outcomes import DistinctOutcomes
from ejrm.support.work_limit import WorkLimit
from tests.crowded import crowded
from tests.engines.greedy.test_ties_and_counts import task_for
from tests.helpers import FIGURE_1, two_parties
from tests.reference import definitions as reference

THREE = Instance(alpha=1, goods=3, agents=[Agent(["g1", "g2", "g3"])])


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
    tally, outcome = DistinctOutcomes(task), Outcome("mes", Bundle(["g1"]), task.index)
    floor = Extent(floor=lambda: ScaledAllocation.of(task.index, task.index.amounts(Bundle())))
    again = [outcome, outcome, replace(outcome, exact=False), replace(outcome, extent=floor)]
    assert ([tally.add(one) for one in again], tally.count) == ([True, False, True, True], 1)


@pytest.mark.parametrize(("floor", "status"), [("1/2", "undecided"), (1, "holds")])
def test_a_continuum_passes_only_if_its_floor_does(floor, status):
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])])
    index = task_for(instance).index
    extent = Extent(floor=lambda: ScaledAllocation.of(index, [fmpq(0)], [fmpq(floor)]))
    outcome = Outcome("mes", Bundle(cake=[(0, 1)]), index, extent=extent)
    assert (
        verdicts._judge_continuum(instance, outcome, [built_in_axioms()["ejr-m"]], WorkLimit())[
            "ejr-m"
        ].status
        == status
    )
    short = replace(outcome, allocation=Bundle())
    assert not verdicts._judge_continuum(instance, short, [built_in_axioms()["ejr-m"]], WorkLimit())["ejr-m"]


def test_without_upper_bounds_there_is_no_enclosure_and_no_bound_on_the_degree():
    instance = two_parties(2)
    outcome = ejrm.solve(instance, "pav")
    (bounds,) = outcome.extent.enclosures
    loose = replace(outcome, extent=Extent((Enclosure(bounds.lower, None),)))
    assert (loose.enclosure, degree_bounds(instance, loose, fmpq(1, 3), WorkLimit())) == (None, None)
    assert (
        ejrm.check_rule(instance, "pav", "ejr-1")
        .verdicts["ejr-1"]
        .reason.endswith("within the proven bounds")
    )
    assert (
        ejrm.check_rule(FIGURE_1, "pav", "ejr-1").verdicts["ejr-1"].reason == "no cohesive group falls short"
    )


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
    outcome = replace(ejrm.solve(two_parties(2), "pav"), rule=rule)
    assert (
        verdicts.check_outcome(two_parties(2), outcome, [built_in_axioms()["pareto"]], WorkLimit()).holds
        == holds
    )
