"""The completions, and their ties."""

from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.engines.outcome import Outcome
from ejrm.engines.sequential.completion import completed
from ejrm.explore.strategies import instances
from ejrm.questions.solve import make_task
from tests.engines.welfare.test_bounds import NO_LIMIT
from tests.generators import crowded
from tests.helpers import FIGURE_1, WHOLE_CAKE, needs_data
from tests.locations import DATA
from tests.reference import definitions as reference
from tests.reference.rules import Election

HUGE = 10**12


def completions(instance, chosen):
    def support(good):
        return sum(agent.count for agent in instance.agents if good in agent.goods)

    rest = [good for good in instance.goods if good not in chosen]
    seats = int(instance.alpha) - len(chosen)
    return {
        frozenset([*chosen, *sorted(order, key=support, reverse=True)[:seats]])
        for order in permutations(rest)
    }


@pytest.mark.parametrize("seed", [124, 244, 306])
def test_money_left_by_mes_is_spent_only_once_in_phragmen(seed):
    instance = crowded(seed, goods=6, sizes=(1, 2, 3), density=0.4)
    election, outcome = Election(instance, every=False), ejrm.solve(instance, "mes", complete="phragmen")
    assert {election.amounts(outcome.allocation)} == election.completed_mes("phragmen")


def test_the_document_of_add1_has_its_budget():
    instance = Instance(alpha=2, goods=2, agents=[Agent(["g1"]), Agent(["g2"]), Agent()])
    assert ejrm.solve(instance, "mes", complete="add1").to_dict()["budget"] == "5/3"


@pytest.mark.parametrize(
    ("agents", "tied"),
    [([Agent(cake=[(0, 2)])], False), ([Agent(cake=[(0, 1)]), Agent(cake=[(1, 2)])], True)],
)
def test_a_completion_meets_a_tie_only_among_several(agents, tied):
    task = make_task(Instance(alpha=1, cake=2, agents=agents), "mes", "listed", 1, NO_LIMIT)
    assert completed(task, Outcome("mes", Bundle(), task.index)).met_tie == tied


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


@needs_data
@pytest.mark.parametrize("name", ["Poland_Wieliczka_2023_Green_Budget.pb", "Poland_Swiecie_2023.pb"])
def test_add1_gives_the_official_winners(name):
    instance = ejrm.load(DATA / "pabulib" / name)
    assert ejrm.solve(instance, "mes", complete="add1").allocation == instance.allocation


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


def test_a_completion_that_ends_inside_a_cell_is_a_continuum():
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 2)]), Agent()])
    (outcome,) = ejrm.solve_all(instance, "mes", complete=True)
    assert (outcome.allocation, outcome.continuum) == (Bundle(cake=[(0, 1)]), True)
    assert not any(outcome.continuum for outcome in ejrm.solve_all(FIGURE_1, "mes", complete=True))


def test_completion_adds_what_has_most_approvers_and_fits():
    outcome = ejrm.solve(FIGURE_1, "mes", complete=True)
    assert (outcome.allocation, outcome.added) == (Bundle(["g1"], WHOLE_CAKE), Bundle(["g1"]))


@given(instances(), st.sampled_from(["mes", "greedy-ejr-m", "priced-pav"]))
def test_nothing_fits_after_completion(instance, rule):
    plain, full = (ejrm.solve(instance, rule, complete=complete).allocation for complete in (False, True))
    assert plain <= full
    assert full.size == instance.alpha or (
        0 < instance.alpha - full.size < 1 and not (instance.resource - full).cake
    )
