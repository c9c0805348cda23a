"""Users' own rules, and users' axioms in a check of a rule."""

import pickle
from itertools import repeat

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.questions.deciding_ties import tie_note
from tests.helpers import FIGURE_1, thresholds

TWO = Instance(alpha=1, goods=2, agents=[Agent(["g1"])])
CLONES = Instance(alpha=1, goods=7, agents=[Agent([f"g{number}" for number in range(1, 8)])])


@ejrm.rule("any-good")
def any_good(instance):
    for good in instance.goods:
        yield Bundle([good])


def giving(result):
    return ejrm.rule("mine")(lambda _: result)


def test_the_first_bundle_is_the_outcome_and_the_others_are_its_ties():
    outcome = ejrm.solve(TWO, any_good)
    assert (outcome.rule, outcome.allocation, outcome.tied) == ("any-good", Bundle(["g1"]), True)
    assert [each.allocation.goods for each in ejrm.solve_all(TWO, any_good)] == [("g1",), ("g2",)]
    assert ejrm.check_rule(TWO, any_good, "jr")
    assert ejrm.check_rule(TWO, any_good, "jr", all_outcomes=True).verdicts["jr"].allocation == Bundle(["g2"])
    assert pickle.loads(pickle.dumps(outcome)).definition == any_good


def test_a_repeated_bundle_is_no_tie():
    outcome = ejrm.solve(TWO, giving([Bundle(), Bundle()]))
    assert (outcome.tied, outcome.possibly_tied) == (False, False)
    with thresholds(tie_search_steps=5):
        assert ejrm.solve(TWO, giving(repeat(Bundle()))).possibly_tied


def test_completion_by_approvals():
    outcome = ejrm.solve(TWO, giving(Bundle()), complete="approvals")
    assert (outcome.allocation, outcome.added, outcome.tied) == (Bundle(["g1"]), Bundle(["g1"]), False)
    assert len(list(ejrm.solve_all(CLONES, giving(Bundle()), complete=True))) == 7


def test_the_time_limit_is_checked_between_bundles():
    assert not ejrm.solve(TWO, any_good, time_limit=0).finished
    report = ejrm.check_rule(TWO, giving(repeat(Bundle(["g1"]))), "jr", all_outcomes=True, time_limit=0.05)
    assert report.verdicts["jr"].reason == "the time limit was reached"


@pytest.mark.parametrize(
    "options", [{"tie_break": "reversed"}, {"complete": "add1"}, {"complete": "phragmen"}]
)
def test_a_setting_without_effect_is_refused(options):
    with pytest.raises(ejrm.InputError, match="any-good"):
        ejrm.solve(TWO, any_good, **options)


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (None, "must give a Bundle, but gave None"),
        (["g1"], "must give a Bundle, but gave 'g1'"),
        ([], "gave no bundle"),
        (Bundle(["g3"]), "unknown good 'g3'"),
        (Bundle(["g1", "g2"]), "more than alpha"),
        (map(lambda x: 1 / x, [0]), "raised ZeroDivisionError"),  # noqa: C417
    ],
)
def test_a_bad_function_gets_one_clear_error(result, cause):
    with pytest.raises(ejrm.InputError, match=f"^the rule mine .*{cause}"):
        ejrm.solve(TWO, giving(result))


@pytest.mark.parametrize("name", ["MES", "", len])
def test_a_bad_name(name):
    with pytest.raises(ejrm.InputError, match="name"):
        ejrm.rule(name)


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "pav", "utilitarian", any_good])
def test_a_users_axiom_sees_every_renamed_outcome(rule):
    not_last = ejrm.axiom("not-last")(lambda group: "g7" not in group.allocation.goods)
    assert (
        ejrm.check_rule(CLONES, rule, not_last, all_outcomes=True).verdicts["not-last"].status == "violated"
    )


@pytest.mark.parametrize("method", ["fast", "definition"])
@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "utilitarian"])
def test_a_continuum_is_undecided_for_an_axiom_that_may_depend_on_the_piece(rule, method):
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)])])
    left = ejrm.axiom("left")(lambda group: group.allocation <= Bundle(cake=[(0, 1)]))
    report = ejrm.check_rule(instance, rule, [left, "ejr-m"], all_outcomes=True, method=method)
    assert report.verdicts["left"].status == "undecided"
    by_lengths = method == "definition" and rule == "greedy-ejr-m"
    assert report.verdicts["ejr-m"].status == ("undecided" if by_lengths else "holds")


def test_a_check_is_undecided_where_the_definition_of_the_rule_is():
    for every in (False, True):
        report = ejrm.check_rule(FIGURE_1, "pav", "ejr-1", method="definition", all_outcomes=every)
        assert "infinitely many bundles" in report.verdicts["ejr-1"].reason


def test_a_check_of_all_ties_says_that_unapproved_goods_are_left_out():
    no_g2 = ejrm.axiom("no-g2")(lambda group: "g2" not in group.allocation.goods)
    report = ejrm.check_rule(TWO.replace(alpha=2), "pav", [no_g2], all_outcomes=True)
    assert report
    assert "leaves out what nobody approves" in report.notes[0]


def test_no_note_recommends_a_tie_order_that_the_rule_refuses():
    note = tie_note(ejrm.solve(TWO, any_good), "--tie-break sets the order of preference.")
    assert note == "A tie decided this run."
