"""Ties in completions, the note that a tie decided a run, and bounds as they are shown."""

import re
from fractions import Fraction
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.explore.strategies import instances
from ejrm.render.outcomes import outcome_lines
from tests.helpers import FIGURE_1, two_parties
from tests.reference import definitions as reference

TWO = Instance(alpha=1, goods=["a", "b"], agents=[Agent(["a"]), Agent(["b"])])


def completions(instance, chosen):
    def support(good):
        return sum(agent.count for agent in instance.agents if good in agent.goods)

    rest = [good for good in instance.goods if good not in chosen]
    seats = int(instance.alpha) - len(chosen)
    return {
        frozenset([*chosen, *sorted(order, key=support, reverse=True)[:seats]])
        for order in permutations(rest)
    }


@given(instances("goods"))
def test_every_completion_of_every_run_is_listed(instance):
    expected = set().union(*(completions(instance, goods) for goods, _ in reference.mes_outcomes(instance)))
    listed = [outcome.allocation for outcome in ejrm.solve_all(instance, "mes", complete=True)]
    assert sorted(map(sorted, expected)) == sorted(sorted(bundle.goods) for bundle in listed)
    first = ejrm.solve(instance, "mes", complete=True)
    assert (first.allocation, first.tied) == (listed[0], len(expected) > 1)


@given(instances(), st.sampled_from(["mes", "greedy-ejr-m", "priced-pav"]))
def test_the_first_completion_is_that_of_solve(instance, rule):
    first = next(ejrm.solve_all(instance, rule, complete=True))
    assert first.allocation == ejrm.solve(instance, rule, complete=True).allocation


def test_a_check_of_all_outcomes_sees_each_completion():
    # The first completion gives each agent 1. The second leaves agent 1 short of its good.
    agents = [Agent(["g1"], [(0, "1/2")]), Agent(["g2", "g3"], [(0, "1/2")]), Agent()]
    instance = Instance(alpha=3, goods=4, cake="1/2", agents=agents)
    listed = [outcome.allocation for outcome in ejrm.solve_all(instance, "mes", complete=True)]
    assert [bundle.goods for bundle in listed] == [("g1", "g2"), ("g1", "g3"), ("g2", "g3")]
    assert ejrm.check_rule(instance, "mes", "ejr-m", complete=True)
    verdict = ejrm.check_rule(instance, "mes", "ejr-m", complete=True, all_outcomes=True).verdicts["ejr-m"]
    assert (verdict.status, verdict.allocation) == ("violated", listed[2])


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


def test_a_completion_that_ends_inside_a_cell_is_a_continuum():
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)]), Agent()])
    (outcome,) = ejrm.solve_all(instance, "mes", complete=True)
    assert (outcome.allocation, outcome.continuum) == (Bundle(cake=[(0, 1)]), True)
    assert not any(outcome.continuum for outcome in ejrm.solve_all(FIGURE_1, "mes", complete=True))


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
