"""Trials refute false statements, and accept only answers whose truth is meant."""

from random import Random

import numpy
import pytest
from sympy import Rational, Symbol

import counterexamples
import ejrm
from ejrm.explore.families import structured_matrix
from ejrm.explore.matrix import ApprovalMatrix
from proofs import (
    FalseClaimError,
    Slack,
    by_intervals,
    exhaustive,
    for_all,
    occurred,
    on_instance,
    over_cases,
    sampled,
)
from proofs.instance_trial import varied
from proofs.paper.swaps import no_swap_helps
from proofs.paper.trials import implies
from tests.helpers import FIGURE_1


def has_degree(rule, bound):
    def holds(instance):
        steps = [s for s in ejrm.degree(instance, ejrm.solve(instance, rule).allocation).steps() if s.t >= 1]
        return all(step.average >= bound(step.t) for step in steps) if steps else None

    return holds


def pays_equally(instance):
    return all(len(set(step.payments.values())) == 1 for step in ejrm.solve(instance, "mes").steps)


FALSE_STATEMENTS = {
    "MNW satisfies EJR-1": lambda instance: ejrm.check_rule(instance, "mnw", "ejr-1"),
    "MES has degree t - 1": has_degree("mes", ejrm.pav_bound),
    "GreedyEJR-M has degree t - 1": has_degree("greedy-ejr-m", ejrm.pav_bound),
    "PAV meets the optimal bound": has_degree("pav", ejrm.optimal_bound),
    "PAV has degree t - 9/10": has_degree("pav", lambda t: t - Rational(9, 10)),
    "t is at most 5": lambda instance: ejrm.degree(instance, ejrm.Bundle()).largest_t <= 5,
}


@pytest.mark.parametrize("trial", [sampled, exhaustive])
@pytest.mark.parametrize("name", FALSE_STATEMENTS)
def test_default_trials_refute(trial, name):
    with pytest.raises(FalseClaimError, match="refuted by Instance"):
        trial(name, FALSE_STATEMENTS[name]).run(False)


@pytest.mark.parametrize("trial", [sampled, exhaustive])
def test_default_trials_refute_a_false_implication(trial):
    with pytest.raises(FalseClaimError, match="refuted by Instance"):
        trial("", implies("pjr-m", "ejr-1"), allocations=True).run(False)


@pytest.mark.parametrize("seed", range(3))
def test_samples_reach_poor_payers(seed):
    with pytest.raises(FalseClaimError, match="refuted"):
        sampled("all pay alike", pays_equally, kind="goods", seed=seed).run(False)


def test_search_has_the_structured_families_too():
    def has_degree_t_less_1(instance, allocation):
        return all(step.average >= step.t - 1 for step in ejrm.degree(instance, allocation).steps())

    found = ejrm.search("greedy-ejr-m", has_degree_t_less_1, cases=2500).instance
    assert not has_degree_t_less_1(found, found.allocation)


@pytest.mark.parametrize(
    "answer",
    [
        "violated",
        (False, "why"),
        [ejrm.check(FIGURE_1, ejrm.Bundle())],
        (value for value in [False]),
        {"ejr-m": False},
        lambda: False,
        1,
        Rational(1, 2),
        Symbol("x"),
        numpy.array([True]),
        ejrm.solve(FIGURE_1, "mes"),
        ejrm.check(FIGURE_1, ejrm.Bundle()).witness,
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_other_truthy_answers_confirm_nothing(answer):
    for evidence in (
        on_instance("", lambda: answer),
        by_intervals("", lambda: answer),
        over_cases("", lambda _: answer, lambda _: [1], size="one"),
        sampled("", lambda _: answer, count=1),
        exhaustive("", lambda _: answer),
        # A construction calls a fact that is a function, and judges what that returns.
        on_instance(
            "", lambda: counterexamples.Construction(FIGURE_1, lambda: iter([("it", lambda: answer)]))
        ),
    ):
        with pytest.raises(FalseClaimError, match="must return True, False or a verdict"):
            evidence.run(False)
    with pytest.raises(ejrm.InputError, match="must return True, False or a verdict"):
        ejrm.search("mes", lambda *_: answer, cases=1)


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (numpy.True_, numpy.False_),
        (Rational(1) > 0, Rational(1) < 0),
        (Slack(0), Slack(0, strict=True)),
        (ejrm.check(FIGURE_1, ejrm.Bundle(["g1", "g2"])), ejrm.check(FIGURE_1, ejrm.Bundle())),
        (ejrm.check_rule(FIGURE_1, "mes", "ejr-1"), ejrm.check_rule(FIGURE_1, "mes", "ejr-m")),
    ],
)
def test_answers_whose_truth_is_meant(true, false):
    assert on_instance("", lambda: true).run(False) == "exact computation"
    with pytest.raises(FalseClaimError):
        on_instance("", lambda: false).run(False)


def test_a_construction_without_facts_shows_nothing():
    with pytest.raises(FalseClaimError, match="claims nothing"):
        on_instance("", lambda: counterexamples.Construction(FIGURE_1, lambda: iter(()))).run(False)


def test_a_case_that_never_occurs_fails_the_trial():
    def holds(number):
        occurred("even" if number % 2 == 0 else "odd")
        return number < 3 or None

    detail = over_cases("", holds, lambda _: range(3), size="", must_occur=["even", "odd"]).run(False)
    assert detail.endswith("occurred: even (2), odd (1)")
    # What occurs in a vacuous case does not count.
    with pytest.raises(FalseClaimError, match="never occurred in 2 cases: odd"):
        over_cases("", holds, lambda _: (2, 3), size="", must_occur=["even", "odd"]).run(False)


def test_a_twin_must_be_refuted():
    def trial(margin):
        return over_cases("", Slack, lambda _: (2, 3), size="", twin=lambda value: Slack(value - margin))

    assert trial(3).run(False).endswith("least slack 2; the stronger twin is refuted")
    with pytest.raises(FalseClaimError, match="twin survives"):
        trial(2).run(False)


def test_local_search_goes_where_the_sample_does_not():
    def slack(instance):
        return 15_000 - max(agent.count for agent in instance.agents)

    assert sampled("", lambda instance: slack(instance) >= 0).run(False)
    with pytest.raises(FalseClaimError, match="refuted"):
        sampled("", lambda instance: Slack(slack(instance)), count=1500).run(False)


def test_small_samples_stay_small():
    assert sampled("", lambda case: len(case.goods) <= 6 and case.n <= 45, small=True).run(False)


@pytest.mark.parametrize("allocated", [False, True])
@pytest.mark.parametrize("kind", [None, "goods", "cake", "mixed"])
def test_cases_are_of_the_kind_asked_for(kind, allocated):
    random = Random(1)
    matrices = [*varied(random, kind, allocated, 300), structured_matrix(random, kind, allocated=allocated)]
    assert all(s.is_valid(kind) and (s.selected is not None) == allocated for s in matrices)


def test_a_matrix_keeps_an_instances_verdicts():
    instance = counterexamples.appendix_a().instance
    twin = ApprovalMatrix.of(instance).instance()
    assert (twin.n, twin.alpha, twin.allocation) == (instance.n, instance.alpha, instance.allocation)
    assert ejrm.check(twin, twin.allocation, "strong-ejr-1").witness.t == Rational(9, 5)


@pytest.mark.parametrize("allocation", [ejrm.Bundle(), ejrm.Bundle(cake=[(2, 3)])])
def test_the_swap_argument_rejects_what_is_not_pav(allocation):
    instance = ejrm.Instance(alpha=1, cake=3, agents=[ejrm.Agent(cake=[(0, 2)], count=3)])
    assert no_swap_helps(instance, ejrm.solve(instance, "pav").allocation)
    with pytest.raises(FalseClaimError, match="gains less"):
        no_swap_helps(instance, allocation)


def undecided_at_first(then):
    """A check that leaves its first two cases undecided."""
    seen = []

    def holds(case):
        seen.append(case)
        if len(seen) <= 2:
            return ejrm.check_rule(FIGURE_1, "pav", "ejr-1", all_outcomes=True, limit=1)
        return then

    return holds


TRIALS = {
    "sampled": lambda holds, **more: sampled("", holds, count=6, **more),
    "small": lambda holds, **more: sampled("", holds, count=6, small=True, **more),
    "exhaustive": lambda holds, **more: exhaustive("", holds, agents=2, atoms=1, **more),
    "own cases": lambda holds, **more: over_cases("", holds, lambda _: range(5), size="", **more),
}


@pytest.mark.parametrize("trial", TRIALS.values(), ids=TRIALS)
def test_a_trial_goes_on_after_an_undecided_case(trial):
    with pytest.raises(FalseClaimError, match=r"^refuted by"):
        trial(undecided_at_first(False)).run(False)
    assert trial(lambda _: True, twin=undecided_at_first(False)).run(False).endswith("twin is refuted")


@pytest.mark.parametrize("trial", TRIALS.values(), ids=TRIALS)
@pytest.mark.parametrize("rest", [True, None, Slack(1)])
def test_a_trial_with_an_undecided_case_does_not_pass(trial, rest):
    with pytest.raises(FalseClaimError, match=r"^undecided, not refuted.*undecided cases: 2 of"):
        trial(undecided_at_first(rest)).run(False)
    with pytest.raises(FalseClaimError, match=r"^undecided, not refuted.*twin: 2 of"):
        trial(lambda _: True, twin=undecided_at_first(rest)).run(False)


def test_an_undecided_step_within_a_trial_refutes_nothing():
    step = for_all("", "f(1) > 0", functions={"f(x)": ["f(0) == 0"]})
    with pytest.raises(FalseClaimError, match=r"^undecided, not refuted"):
        over_cases("", lambda _: bool(step.run(False)), lambda _: [1], size="").run(False)
