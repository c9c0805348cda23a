"""The tied outcomes of the sequential rules, and what a run says of its ties."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.outcome import Outcome
from ejrm.explore.strategies import instances
from ejrm.questions.deciding_ties import tie_decided
from tests.engines.greedy.test_ties_and_counts import task_for
from tests.engines.test_symmetry import literal_outcomes
from tests.generators import crowded
from tests.reference import definitions as reference
from tests.reference.rules import Election, fraction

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


@st.composite
def sized(draw, kind=None):
    instance = draw(instances(kind, max_agents=4, max_goods=5, max_count=3))
    sizes = {good: draw(st.sampled_from([1, 1, 2, 3, 7, Fraction(1, 2)])) for good in instance.goods}
    if set(sizes.values()) <= {1}:
        return instance
    return instance.replace(sizes=sizes, alpha=instance.alpha * draw(st.integers(1, 3)))


HUGE = 10**12
TWO = Instance(alpha=1, goods=["a", "b"], agents=[Agent(["a"]), Agent(["b"])])


@pytest.mark.parametrize(
    ("ballots", "goods", "size", "followed"),
    [(200, 200, 1, True), (201, 201, 1, False), (2, 24, 2, True), (2, 25, 2, False)],
)
def test_up_to_what_size_the_other_runs_are_followed(ballots, goods, size, followed):
    agents = [Agent([f"g{good + 1}"]) for good in range(ballots)]
    task = task_for(Instance(alpha=1, goods=goods, sizes={"g1": size}, agents=agents))
    outcome = Outcome("mes", Bundle(), task.index, met_tie=True)
    other = replace(outcome, allocation=Bundle(["g2"]))
    for runs, decided in (([outcome, other], True), ([outcome], False)):
        found = tie_decided(task, outcome, 0, lambda _: outcome, lambda _, runs=runs: iter(runs))
        assert found is (decided if followed else None)


@pytest.mark.parametrize(("rule", "completion"), WALKS)
def test_outcomes_ties_and_continua(rule, completion):
    for seed in range(80 if completion == "phragmen" else 30):
        cells = 0 if "phragmen" in (rule, completion) else seed % 3
        instance = crowded(
            seed, goods=5 - cells, cells=cells, sizes=(1, 1, 2, 3)[: 1 + seed % 4], density=0.5
        )
        election, first = Election(instance), ejrm.solve(instance, rule, complete=completion)
        outcomes = list(ejrm.solve_all(instance, rule, complete=completion))
        expected = literal_outcomes(instance, rule, completion)
        assert sorted(election.amounts(o.allocation) for o in outcomes) == sorted(expected)
        assert (first.allocation, first.tied) == (outcomes[0].allocation, len(expected) > 1)
        assert first.met_tie >= first.tied
        for outcome in outcomes if completion else [first, *outcomes]:
            in_part = any(
                0 < x < size for x, size in zip(election.amounts(outcome.allocation), election.sizes)
            )
            assert outcome.continuum >= in_part if completion else outcome.continuum == in_part
            assert sum(step.item.size for step in outcome.steps) + outcome.added.size == outcome.size
            if completion == "add1":
                raised = outcome.budget - instance.alpha / instance.n
                assert election.amounts(outcome.allocation) in election.mes(fraction(raised))


@pytest.mark.parametrize("rule", ["mes", "phragmen"])
def test_a_tie_is_met_exactly_where_two_items_are_best(rule):
    for seed in range(40):
        instance = crowded(seed, agents=5, sizes=(1, 2), density=0.5)
        election, outcome = Election(instance), ejrm.solve(instance, rule)
        moves = election._mes_moves if rule == "mes" else election._phragmen_moves
        held, money = list(election.nothing), [election.alpha / election.n * (rule == "mes")] * election.n
        tied, time = False, 0
        for step in outcome.steps:
            options = sorted(moves(held, money))
            (score, item, amount, money), *others = options
            tied |= any(other[0] == score for other in others)
            held[item], time = amount, time + score
            assert step.item.goods == (instance.goods[item],)
            if rule == "phragmen":
                assert (fraction(step.time), step.approvers) == (time, len(election.approvers[item]))
                assert step.to_dict()["time"] == str(time)
        assert outcome.met_tie == tied


def test_too_many_partial_runs_are_undecided(monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.most_partial_runs", 5)
    instance = Instance(alpha=2, goods=5, agents=[Agent([f"g{n + 1}" for n in range(5)])])
    with pytest.raises(ejrm.UndecidedError, match="more than 5 partial runs"):
        list(ejrm.solve_all(instance, "mes"))
    assert ejrm.solve(instance, "mes").tied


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


@pytest.mark.parametrize("extra", [-1, 0, 1])
def test_huge_sizes_tie_only_when_equal(extra):
    sizes = {"g1": HUGE**2 + extra, "g2": HUGE**2}
    instance = Instance(alpha=HUGE**2 + 1, goods=2, sizes=sizes, agents=[Agent(["g1"]), Agent(["g2"])])
    expected = {-1: ["g1"], 0: ["g1", "g2"], 1: ["g2"]}[extra]
    for rule, complete in (("phragmen", False), ("mes", "phragmen")):
        listed = ejrm.solve_all(instance, rule, complete=complete)
        assert [outcome.allocation for outcome in listed] == [Bundle([good]) for good in expected]


@given(instances("goods", max_agents=3))
def test_tied_means_that_another_run_differs(instance):
    assert ejrm.solve(instance, "greedy-ejr-m").tied == (len(reference.greedy_committees(instance)) > 1)
    assert ejrm.solve(instance, "mes").tied == (
        len({frozenset(g) for g, _ in reference.mes_outcomes(instance)}) > 1
    )


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m"])
@pytest.mark.parametrize("tied", [False, True])
def test_ties_in_an_election_with_many_ballots(rule, tied):
    private = [f"p{number}" for number in range(250)]
    agents = [Agent(["a", "b", good] if tied else ["a", good]) for good in private]
    assert ejrm.solve(Instance(alpha=1, goods=["a", "b", *private], agents=agents), rule).tied == tied


@pytest.mark.parametrize("name", ["solve", "check", "degree"])
def test_the_commands_say_so(command, name):
    ejrm.save(TWO, "two.yaml")
    for options, tied in ((["--complete"], True), ([], False)):
        done = command(name, "two.yaml", "--rule", "mes", *options)
        assert ("tie decided" in done.stdout + done.stderr) == tied
    assert "2 tied outcomes:" in command("solve", "two.yaml", "--rule", "mes", "--complete", "--all").stdout
