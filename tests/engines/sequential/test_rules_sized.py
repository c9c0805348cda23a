"""MES with sizes, the utilitarian rule, sequential Phragmen and the completions."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, InputError, Instance, UndecidedError
from ejrm.explore.strategies import instances
from tests.helpers import FIGURE_1, needs_data
from tests.locations import DATA
from tests.reference.rules import Election

HUGE = 10**12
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


@st.composite
def sized(draw, kind=None):
    instance = draw(instances(kind, max_agents=4, max_goods=5, max_count=3))
    sizes = {good: draw(st.sampled_from([1, 1, 2, 3, 7, Fraction(1, 2)])) for good in instance.goods}
    if set(sizes.values()) <= {1}:
        return instance
    return instance.replace(sizes=sizes, alpha=instance.alpha * draw(st.integers(1, 3)))


@pytest.mark.parametrize(("rule", "complete"), VARIANTS)
@given(data=st.data())
def test_outcomes_and_ties_are_those_of_the_definition(rule, complete, data):
    instance = data.draw(sized("goods" if "phragmen" in (rule, complete) else None))
    literal = Election(instance)
    one, every = (
        election.completed_mes(complete) if complete else getattr(election, rule)()
        for election in (Election(instance, every=False), literal)
    )
    outcome = ejrm.solve(instance, rule, complete=complete)
    listed = list(ejrm.solve_all(instance, rule, complete=complete))
    assert {literal.amounts(outcome.allocation)} == one
    assert {literal.amounts(other.allocation) for other in listed} == every
    assert (listed[0].allocation, listed[0].steps) == (outcome.allocation, outcome.steps)
    assert outcome.size == sum(*one)
    assert sum(step.item.size for step in outcome.steps) + outcome.added.size == outcome.size
    assert outcome.tied == (len(every) > 1)
    assert outcome.met_tie or not outcome.tied


@given(sized(), st.sampled_from(["mes", "greedy-ejr-m"]))
def test_a_run_with_sizes_replays(instance, rule):
    outcome = ejrm.solve(instance, rule)
    result = ejrm.replay(instance, rule, outcome.to_dict(steps=True)["steps"])
    assert (result.legal, result.allocation, result.allocation.size) == (
        True,
        outcome.allocation,
        outcome.size,
    )


def test_replay_measures_steps_by_the_sizes():
    step = {"group": {"1": 3}, "t": 1, "bundle": {"goods": ["g1"]}}
    assert "has size 6" in ejrm.replay(TOWN, "greedy-ejr-m", [step]).reason
    assert "is 1/3, not 2" in ejrm.replay(TOWN, "mes", [{"item": {"goods": ["g1"]}, "price": 2}]).reason


@pytest.mark.parametrize("extra", [-1, 0, 1])
def test_huge_sizes_tie_only_when_equal(extra):
    sizes = {"g1": HUGE**2 + extra, "g2": HUGE**2}
    instance = Instance(alpha=HUGE**2 + 1, goods=2, sizes=sizes, agents=[Agent(["g1"]), Agent(["g2"])])
    expected = {-1: ["g1"], 0: ["g1", "g2"], 1: ["g2"]}[extra]
    for rule, complete in (("phragmen", False), ("mes", "phragmen")):
        listed = ejrm.solve_all(instance, rule, complete=complete)
        assert [outcome.allocation for outcome in listed] == [Bundle([good]) for good in expected]


def test_add1_skips_raises_that_must_fit():
    sizes = {"g1": HUGE + 1, "g2": HUGE}
    instance = Instance(alpha=HUGE + 5, goods=2, sizes=sizes, agents=[Agent(["g1"]), Agent(["g2"])])
    assert ejrm.solve(instance, "mes", complete="add1").allocation == Bundle(["g2"])
    roomy = instance.replace(alpha=3 * HUGE, agents=[Agent(["g1", "g2"]), Agent(count=9)])
    assert ejrm.solve(roomy, "mes", complete="add1").size == 2 * HUGE + 1


def test_add1_ends_at_the_time_limit_with_a_feasible_allocation():
    sizes = {"g1": HUGE + 1, "g2": HUGE}
    instance = Instance(alpha=HUGE + 5, goods=2, sizes=sizes, agents=[Agent(["g1", "g2"])])
    options = {"complete": "add1", "time_limit": 0.05}
    outcome = ejrm.solve(instance, "mes", **options)
    assert (outcome.finished, outcome.exact) == (False, False)
    assert outcome.size <= instance.alpha
    assert ejrm.check_rule(instance, "mes", "ejr-m", all_outcomes=True, **options).status == "undecided"


@pytest.mark.parametrize(("rule", "complete"), VARIANTS)
def test_no_time_gives_no_outcome(rule, complete):
    assert not ejrm.solve(TOWN, rule, complete=complete, time_limit=0).finished
    with pytest.raises(UndecidedError):
        list(ejrm.solve_all(TOWN, rule, complete=complete, time_limit=0))


@pytest.mark.parametrize("completion", ["phragmen", "add1"])
@given(instance=sized("goods"))
def test_a_check_of_all_outcomes_judges_the_completed_ones(completion, instance):
    listed = [outcome.allocation for outcome in ejrm.solve_all(instance, "mes", complete=completion)]
    report = ejrm.check_rule(instance, "mes", "ejr-m", complete=completion, all_outcomes=True)
    assert report.allocation == listed[0]
    assert bool(report) == all(ejrm.check(instance, allocation, "ejr-m") for allocation in listed)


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


@needs_data
def test_mes_agrees_with_the_sized_cases():
    for case in map(json.loads, (DATA / "sized-cases.jsonl").read_text().splitlines()):
        outcome = ejrm.solve(Instance.from_dict(case["instance"]), "mes")
        assert outcome.allocation == Bundle.from_dict(case["mes"])
        assert [good for step in outcome.steps for good in step.item.goods] == case["mes"]["goods"]


@needs_data
@pytest.mark.parametrize("name", ["Poland_Wieliczka_2023_Green_Budget.pb", "Poland_Swiecie_2023.pb"])
def test_add1_gives_the_official_winners(name):
    instance = ejrm.load(DATA / "pabulib" / name)
    assert ejrm.solve(instance, "mes", complete="add1").allocation == instance.allocation


@needs_data
@pytest.mark.slow
def test_phragmen_gives_the_committees_that_abcvoting_expects():
    fileio = pytest.importorskip("abcvoting.fileio")
    ours = {"equal-shares": ("mes", "phragmen"), "seqphragmen": ("phragmen", False)}
    compared = 0
    for path in sorted(DATA.glob("abcvoting/*.abc.yaml"))[::5]:
        profile, seats, runs, _ = fileio.read_abcvoting_yaml_file(str(path))
        if seats is None or len(profile.approved_candidates()) < seats:
            continue
        instance = ejrm.load(path)
        for run in runs:
            if run["rule_id"] in ours and run["result"] and not run["resolute"]:
                rule, complete = ours[run["rule_id"]]
                listed = ejrm.solve_all(instance, rule, complete=complete)
                found = {frozenset(map(int, outcome.allocation.goods)) for outcome in listed}
                assert found == set(map(frozenset, run["result"])), path.name
                compared += 1
    assert compared
