"""What `solve` and `solve_all` return and refuse."""

import json
import pickle
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq
from sympy import Rational

import ejrm
from ejrm import Agent, InputError, Instance, UndecidedError
from ejrm.engines.outcome import Extent
from ejrm.engines.scaled_allocation import Enclosure
from ejrm.questions.degree_bounds import degree_bounds
from ejrm.questions.solve import RULES
from ejrm.render.outcomes import outcome_lines
from ejrm.support.work_limit import WorkLimit, WorkLimitError
from tests.generators import crowded
from tests.helpers import FIGURE_1, two_parties

WALKS = [
    *(("mes", completion) for completion in (False, "approvals", "phragmen", "add1")),
    ("phragmen", False),
    ("utilitarian", False),
]
VARIANTS = [
    ("mes", False),
    ("utilitarian", False),
    ("phragmen", False),
    ("mes", "approvals"),
    ("mes", "phragmen"),
    ("mes", "add1"),
]
TOWN = Instance(
    alpha=10, goods=3, sizes={"g1": 6, "g2": 4, "g3": 4}, agents=[Agent(["g1", "g2"], count=3), Agent(["g3"])]
)


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "pav", "utilitarian"])
def test_every_outcome_survives_pickling_and_steps_survive_their_documents(rule):
    for outcome in ejrm.solve_all(crowded(1, goods=2, cells=2), rule, limit=4):
        twin = pickle.loads(pickle.dumps(outcome))
        assert (twin.to_dict(steps=True), twin.enclosure) == (outcome.to_dict(steps=True), outcome.enclosure)
        if rule in ("mes", "greedy-ejr-m"):
            assert tuple(type(step).from_dict(step.to_dict()) for step in outcome.steps) == outcome.steps


@pytest.mark.parametrize(("rule", "completion"), [*WALKS, ("greedy-ejr-m", False), ("greedy-ejr-m", True)])
def test_a_run_cut_short_at_any_point_claims_nothing(rule, completion, monkeypatch):
    instance, left = crowded(3), [0]

    def check(_):
        left[0] -= 1
        if left[0] < 0:
            raise WorkLimitError

    whole = ejrm.solve(instance, rule, complete=completion)
    monkeypatch.setattr(WorkLimit, "check", check)
    for left[0] in (0, 1, 2, 4, 8, 16, 32, 64):
        outcome = ejrm.solve(instance, rule, complete=completion)
        assert outcome.finished == outcome.exact == (outcome.gap == 0) == (left[0] >= 0)
        assert outcome.allocation == whole.allocation if outcome.finished else outcome.size <= instance.alpha


@pytest.mark.parametrize(("rule", "complete"), VARIANTS)
def test_no_time_gives_no_outcome(rule, complete):
    assert not ejrm.solve(TOWN, rule, complete=complete, time_limit=0).finished
    with pytest.raises(UndecidedError):
        list(ejrm.solve_all(TOWN, rule, complete=complete, time_limit=0))


@pytest.mark.parametrize("call", [ejrm.solve, ejrm.solve_all, ejrm.check_rule])
@pytest.mark.parametrize(
    ("instance", "rule", "complete", "message"),
    [
        *((TOWN, rule, False, "needs goods of size 1") for rule in ("pav", "mnw", "priced-pav")),
        (FIGURE_1, "phragmen", False, "without cake"),
        (FIGURE_1, "mes", "phragmen", "without cake"),
        (TOWN, "utilitarian", "add1", "for mes only"),
        (TOWN, "mes", "add2", "did you mean"),
    ],
)
def test_what_does_not_apply_is_refused(call, instance, rule, complete, message):
    with pytest.raises(InputError, match=message):
        call(instance, rule, complete=complete)


def test_the_command_explains_each_rule(command, folder):
    (folder / "town.json").write_text(json.dumps(TOWN.to_dict()))
    solve = ("solve", "town.json", "--explain", "--rule")
    assert "takes {g1}, which has 3 approvers" in command(*solve, "utilitarian").stdout
    assert "at time 4/3, buys {g2}" in command(*solve, "phragmen").stdout
    (folder / "run.json").write_text(command(*solve, "mes", "--completion", "add1", "--json").stdout)
    assert json.loads((folder / "run.json").read_text())["budget"] == "7/2"
    assert command("replay", "town.json", "run.json", "--rule", "mes").returncode == 2


@pytest.mark.parametrize("gap", ["1e-8", "1e-30", "1e-60"])
@pytest.mark.parametrize("counts", [(2, 1), (3, 2), (5, 3), (7, 4), (9, 7)])
def test_shown_bounds_are_still_bounds(counts, gap):
    instance = two_parties(*counts)
    outcome = ejrm.solve(instance, "pav", gap=gap)
    text = "\n".join(outcome_lines(outcome, False))
    for words in (text, *ejrm.check_rule(instance, "pav", "ejr-1", gap=gap).notes):
        assert Fraction(re.search(r"within (\S+) of", words)[1]) >= outcome.gap
    for name, (low, high) in outcome.enclosure.items():
        shown, radius = map(Fraction, re.search(rf"^  {name} +(\S+) +(\S+)$", text, re.M).groups())
        assert shown - radius <= low <= high <= shown + radius


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@pytest.mark.parametrize(
    ("tie_break", "expected"),
    [("listed", "{g1}"), ("reversed", "{g3}"), ("cake-first", "{[0, 1]}"), (["g2"], "{g2}")],
)
def test_tie_breaking(rule, tie_break, expected):
    instance = Instance(alpha=1, goods=3, cake=1, agents=[Agent(["g1", "g2", "g3"], [(0, 1)])])
    assert str(ejrm.solve(instance, rule, tie_break=tie_break).allocation) == expected


def test_a_limit_cuts_the_list_of_outcomes():
    instance = Instance(alpha=2, goods=6, agents=[Agent([f"g{n}" for n in range(1, 7)])])
    assert len(list(ejrm.solve_all(instance, "mes"))) == 15
    assert len(list(ejrm.solve_all(instance, "mes", limit=4))) == 4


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


def test_an_exact_outcome_as_a_document():
    outcome, cake = ejrm.solve(FIGURE_1, "mes", complete=True), [["0", "9/10"]]
    document = {
        "rule": "mes",
        "allocation": {"goods": ["g1"], "cake": cake},
        "size": "19/10",
        "utilities": {"ann": "19/10", "2": "9/10"},
        "exact": True,
        "gap": "0",
        "added": {"goods": ["g1"], "cake": []},
    }
    step = {"item": {"goods": [], "cake": cake}, "price": "1/2", "payments": {"ann": "9/20", "2": "9/20"}}
    document["tied"] = True
    assert outcome.to_dict() == document
    assert outcome.to_dict(steps=True) == {**document, "steps": [step]}
    assert repr(outcome) == f"Outcome(rule='mes', allocation={outcome.allocation!r}, exact=True, gap=0)"
    assert pickle.loads(pickle.dumps(outcome)) == outcome == ejrm.solve(FIGURE_1, "mes", complete=True)


def test_an_inexact_outcome_as_a_document():
    outcome = ejrm.solve(two_parties(2), "pav")
    document = outcome.to_dict()
    assert [document[key] for key in ("exact", "finished", "separated")] == [False, True, True]
    assert Rational(document["gap"]) == outcome.gap
    assert {
        name: tuple(map(Rational, pair)) for name, pair in document["enclosure"].items()
    } == outcome.enclosure


@pytest.mark.parametrize("rule", [name for name, rule in RULES.items() if rule.takes_cake])
def test_a_rule_without_time_claims_nothing(rule):
    outcome = ejrm.solve(FIGURE_1, rule, complete=True, time_limit=0)
    document = outcome.to_dict()
    assert [document[key] for key in ("exact", "finished", "enclosure")] == [False, False, None]
    assert (document["gap"] is None) == RULES[rule].sequential
    assert not outcome.added
    for all_outcomes in (False, True):
        assert ejrm.check_rule(FIGURE_1, rule, all_outcomes=all_outcomes, time_limit=0).status == "undecided"
    with pytest.raises(ejrm.UndecidedError):
        list(ejrm.solve_all(FIGURE_1, rule, time_limit=0))


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@pytest.mark.parametrize(("alpha", "continuum"), [("1/2", True), (1, False)])
def test_part_of_a_cell_stands_for_a_continuum(rule, alpha, continuum):
    instance = Instance(alpha=alpha, cake=2, agents=[Agent(cake=[(0, 1)])])
    assert [outcome.continuum for outcome in ejrm.solve_all(instance, rule)] == [continuum]


def test_a_limit_may_be_of_any_size():
    assert len(list(ejrm.solve_all(FIGURE_1, "pav", limit=10**40))) == 2
