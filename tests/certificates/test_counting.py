"""Witnesses, trees of cases and runs: the checker accepts them, and none is found for a false claim."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance, UndecidedError
from ejrm.certificates import checker, counting, runs, witnesses
from ejrm.support.work_limit import WorkLimit
from tests.generators import crowded, extreme_cases, poor_payers, random_instance, some_allocation
from tests.helpers import FIGURE_1

STRONGER = ["core", "fjr", "pareto"]
COUNTED = [name for name in checker.AXIOMS if name not in [*STRONGER, "priceable"]]
COUNTED += ["ejr-beta:1/2", "ejr-beta:0", "weak-ejr-beta:1"]


@st.composite
def crowded_cases(draw):
    seed, cells = draw(st.integers(0, 10**6)), draw(st.sampled_from([0, 0, 2]))
    instance = crowded(
        seed,
        agents=draw(st.integers(2, 6)),
        goods=draw(st.integers(0 if cells else 2, 6)),
        cells=cells,
        sizes=draw(st.sampled_from([(1,), (1,), (1, 2, 3), (2, 3, 5)])),
        counts=draw(st.sampled_from([(1,), (1, 1, 2), (1, 10**12, 10**12 + 1)])),
        density=draw(st.sampled_from([0.5, 0.8])),
    )
    return instance, some_allocation(instance, seed)


cases = st.one_of(crowded_cases(), crowded_cases(), extreme_cases())


def election(instance, allocation, quota="hare"):
    return checker.Election(instance.to_dict(), allocation.to_dict(), quota == "droop")


def verdicts(instance, allocation, names):
    """For each quota and axiom that the checker takes."""
    for quota in ("hare", "droop"):
        for name in names:
            try:
                checker.axiom_named(e := election(instance, allocation, quota), name)
            except checker.InvalidError:
                continue
            yield e, name, ejrm.check(instance, allocation, name, quota=quota)


@settings(max_examples=60)
@given(cases)
def test_a_verdict_has_evidence_and_its_opposite_has_none(case):
    for e, name, verdict in verdicts(*case, COUNTED):
        if verdict:
            evidence = counting.holds(e, name, WorkLimit())
        else:
            evidence = witnesses.from_witness(e, case[0], name, verdict.witness)
            with pytest.raises(UndecidedError, match="contradicts the claim"):
                counting.holds(e, name, WorkLimit())
        checker.verify_verdict(e, name, verdict.status, evidence)


@settings(max_examples=40)
@given(crowded_cases())
def test_witnesses_against_the_stronger_axioms(case):
    for e, name, verdict in verdicts(*case, STRONGER):
        if not verdict:
            evidence = witnesses.from_witness(e, case[0], name, verdict.witness)
            checker.verify_verdict(e, name, "violated", evidence)


def test_a_witness_against_another_allocation_is_refused():
    witness = ejrm.check(FIGURE_1, Bundle(["g1"]), "ejr-m").witness
    with pytest.raises(UndecidedError, match="does not show"):
        witnesses.from_witness(election(FIGURE_1, Bundle(["g1", "g2"])), FIGURE_1, "ejr-m", witness)


def test_pjr_is_certified_where_ejr_fails():
    agents = [Agent(["a", "b", "c", own], count=10**12) for own in "xyz"]
    instance, allocation = Instance(alpha=3, goods=list("abcxyz"), agents=agents), Bundle(list("xyz"))
    assert not ejrm.check(instance, allocation, "ejr")
    evidence = counting.holds(e := election(instance, allocation), "pjr", WorkLimit())
    assert any(isinstance(node, list) for node in evidence)
    checker.verify_verdict(e, "pjr", "holds", evidence)


@given(cases, st.integers(1, 8))
def test_the_degree_is_certified_and_no_higher_one(case, eighths):
    instance, allocation = case
    e, degree = election(*case), ejrm.degree(instance, allocation, t=instance.alpha * eighths / 8)
    checker.verify_degree(e, counting.degree(e, instance, degree, WorkLimit()))
    for wrong in [] if degree.average is None else [None, degree.average + Fraction(1, 10**50)]:
        with pytest.raises(UndecidedError, match="contradicts the claim"):
            counting.degree(e, instance, replace(degree, average=wrong), WorkLimit())


RUNS = [(rule, complete) for rule in ("mes", "phragmen", "greedy-ejr-m") for complete in (False, True)]
RUNS += [("mes", complete) for complete in ("add1", "add1u", "add1-exhaustive", "phragmen")]


@settings(max_examples=60)
@given(cases.map(lambda case: case[0]) | poor_payers(), st.sampled_from(["listed", "reversed", "cake-first"]))
def test_runs_are_certified(instance, tie_break):
    methods = ["fast", "definition"] if instance.n < 6 and len(instance.goods) < 6 else ["fast"]
    for rule, complete in RUNS:
        if (instance.cake and "phragmen" in (rule, complete)) or (
            "add1" in str(complete) and instance.n > 99
        ):
            continue
        for method in methods:
            outcome = ejrm.solve(instance, rule, complete=complete, tie_break=tie_break, method=method)
            e = election(instance, outcome.allocation)
            run = runs.from_outcome(e, instance, outcome, WorkLimit())
            checker.verify_run(e, run)
            assert ("budget" in run) == ("add1" in str(complete))
            assert complete or "completed" not in run


def test_only_a_finished_legal_run_of_a_known_rule_has_evidence():
    outcome = ejrm.solve(FIGURE_1, "greedy-ejr-m")
    e = election(FIGURE_1, outcome.allocation)
    assert runs.from_outcome(e, FIGURE_1, ejrm.solve(FIGURE_1, "utilitarian"), WorkLimit()) is None
    with pytest.raises(UndecidedError, match="ended the rule's run early"):
        runs.from_outcome(e, FIGURE_1, replace(outcome, finished=False), WorkLimit())
    with pytest.raises(UndecidedError, match="contradicts the claim"):
        runs.from_outcome(e, FIGURE_1, replace(outcome, steps=outcome.steps[:1]), WorkLimit())


def test_the_tree_does_not_depend_on_the_scale_of_the_counts():
    instance = random_instance(1, agents=24, goods=12, density=0.4, alpha=6)
    scaled = instance.replace(agents=[Agent(agent.goods, count=10**6) for agent in instance.agents])
    allocation = ejrm.solve(instance, "greedy-ejr-m").allocation
    small, large = (counting.holds(election(i, allocation), "ejr-m", WorkLimit()) for i in (instance, scaled))
    assert small == large
    assert 1 < len(large) < 100


def test_a_symmetric_family_ends_at_the_limit_on_cases(monkeypatch):
    monkeypatch.setattr(counting, "MOST_CASES", 100)
    goods = [f"g{i}" for i in range(30)]
    instance = Instance(alpha=30, goods=goods, agents=[Agent(set(goods) - {good}) for good in goods])
    allocation = Bundle(goods[:16])
    assert ejrm.check(instance, allocation, "ejr-m")
    with pytest.raises(UndecidedError, match="400 cases were not enough"):
        counting.holds(election(instance, allocation), "ejr-m", WorkLimit())
