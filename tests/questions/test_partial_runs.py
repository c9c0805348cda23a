"""Runs that are not followed once they pass, forced on for small instances, against the literal outcomes."""

from dataclasses import replace
from functools import partial
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Instance
from ejrm.definitions.axiom import axiom_named
from ejrm.engines.index import index_of
from ejrm.engines.outcome import Extent
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.questions.distinct_outcomes import DistinctOutcomes
from ejrm.questions.partial_runs import PartialRunChecker
from ejrm.questions.solve import every_outcome, make_task
from ejrm.support.work_limit import WorkLimit
from tests.benchmarks import families
from tests.engines.test_symmetry import WALKS, force_symmetry, literal_outcomes, scaled, symmetric_instances
from tests.generators import crowded
from tests.reference import definitions as reference
from tests.reference.rules import Election

CUT_SHORT = "and any other extends a partial run that passes already"
every_walk = pytest.mark.parametrize(("rule", "completion", "plans"), WALKS)


@every_walk
@scaled(0.15)
@given(data=st.data())
def test_every_outcome_is_met_or_holds_what_sufficed(rule, completion, plans, data):
    instance = data.draw(symmetric_instances(cake="phragmen" not in (rule, completion) and not plans))
    atom = data.draw(st.integers(0, len(index_of(instance).sizes) - 1))
    check_nothing_is_lost(instance, rule, completion, plans, atom)


def test_add1_follows_every_run():
    instance = families.with_counts(families.approving([[2, 3], [4], [0, 4]], 5, 3), [2, 2, 1])
    check_nothing_is_lost(instance, "mes", "add1", False, 2)


def test_who_stays_matters_unless_each_bundle_of_the_group_suffices():
    instance = families.with_counts(families.approving([[0, 1, 3], [2], [0, 2, 3]], 4, 4), [4, 1, 1])
    check_nothing_is_lost(instance, "greedy-ejr-m", None, False, 3)


def check_nothing_is_lost(instance, rule, completion, plans, atom):
    """With a test that is content once this atom is selected."""
    task, election = make_task(instance, rule, "listed", 1, WorkLimit()), Election(instance)
    index = task.index

    def suffices(held):
        return held.amount(atom) == index.sizes[atom]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_steps_before_program", 0 if plans else 10**9)
        outcomes = list(every_outcome(replace(task, suffices=suffices), completion))
    found = {election.amounts(outcome.allocation) for outcome in outcomes}
    expected = literal_outcomes(instance, rule, completion)
    assert found <= expected
    assert all(amounts[atom] == election.sizes[atom] for amounts in expected - found)


@every_walk
@scaled(0.1)
@given(data=st.data())
def test_verdicts_are_those_of_the_literal_outcomes(rule, completion, plans, data):
    instance = data.draw(symmetric_instances(cake=False, most_agents=5))
    axioms = ["cake-ejr", "ejr-m", "pjr"]
    bundles = [
        ejrm.Bundle([good for good, amount in zip(instance.goods, amounts) if amount])
        for amounts in literal_outcomes(instance, rule, completion)
    ]
    with pytest.MonkeyPatch.context() as patch:
        force_symmetry(patch)
        patch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_steps_before_program", 0 if plans else 10**9)
        report = ejrm.check_rule(instance, rule, axioms, all_outcomes=True, complete=completion or False)
    assert report.allocation == ejrm.solve(instance, rule, complete=completion or False).allocation
    for axiom in axioms:
        holds = all(reference.holds(instance, bundle, axiom) for bundle in bundles)
        assert report.verdicts[axiom].status == ("holds" if holds else "violated")


def test_a_late_violation_is_not_passed_over():
    """Only a run that never takes g6 leaves its approvers with nothing."""
    agents = [Agent(["g1", "g2", "g3", "g4", "g5"], count=2), Agent(["g6"], count=2)]
    instance = Instance(alpha=3, goods=6, agents=agents)
    report = ejrm.check_rule(instance, "utilitarian", ["ejr-beta:3", "jr"], all_outcomes=True, tie_break="g6")
    assert "g6" in report.allocation.goods
    assert [verdict.status for verdict in report.verdicts.values()] == ["holds", "violated"]


def test_priceability_is_never_passed_on_a_partial_run():
    instance = families.cycle(8, 3, 4)
    alone = ejrm.check_rule(instance, "mes", "ejr-beta:3", all_outcomes=True)
    assert CUT_SHORT in alone.verdicts["ejr-beta:3"].reason
    both = ejrm.check_rule(instance, "mes", ["ejr-beta:3", "priceable"], all_outcomes=True)
    assert both.status == "holds"
    assert CUT_SHORT not in both.verdicts["priceable"].reason


@pytest.mark.parametrize("counts", [[1], [100, 300, 100]])
def test_the_reason_says_that_runs_were_cut_short(counts):
    instance = families.with_counts(families.all_but_one(30), counts)
    verdict = ejrm.check_rule(instance, "greedy-ejr-m", "ejr-m", all_outcomes=True).verdicts["ejr-m"]
    assert verdict.reason == f"every tied outcome passes; 1 checked, {CUT_SHORT}, up to renaming"


@pytest.mark.parametrize("axiom", ["core", "fjr"])
def test_remembered_blocking_bundles_change_no_answer(axiom):
    answers = set()
    for seed in range(6):
        instance, random = crowded(seed, goods=2, cells=3), Random(seed)
        index, checker = (
            index_of(instance),
            PartialRunChecker(instance, lambda: [axiom_named(axiom)], WorkLimit()),
        )
        for _ in range(25):
            amounts = [size * random.randint(0, 1) for size in index.sizes]
            if sum(amounts) <= index.alpha:
                holds = ejrm.check(instance, index.bundle(enumerate(amounts)), axiom).holds
                assert checker.suffices(ScaledAllocation.of(index, amounts)) == holds
                answers.add(holds)
    assert answers == {True, False}


def test_an_allocation_is_checked_again_only_with_other_lower_bounds():
    task = make_task(
        Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])]), "mes", "listed", 1, WorkLimit()
    )
    outcome, seen = next(every_outcome(task, None)), DistinctOutcomes(task)
    floors = [partial(ScaledAllocation, 1, [0], [utility]) for utility in (1, 1, 0, 1)]
    assert [seen.add(replace(outcome, extent=Extent(floor=f))) for f in floors] == [True, False, True, False]
