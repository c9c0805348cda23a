"""The axioms and the degree on crowded instances, with each shortcut, and for outcomes known within bounds."""

from fractions import Fraction
from itertools import pairwise

import pytest

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import axiom_named, built_in_axioms, consequences, every_axiom
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.envelope import Envelope, Segment
from ejrm.engines.degree.screen import Screen
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.questions.check import resolve
from ejrm.support.work_limit import WorkLimit
from tests.engines.cohesive.test_symmetric_search import forced
from tests.generators import crowded, some_allocation
from tests.reference import definitions as reference

KINDS = [(0, (1,)), (0, (1, 2, 2, 3)), (2, (1,)), (1, (1, 2, 3))]


@pytest.mark.parametrize(("cells", "sizes"), KINDS)
def test_verdicts_with_each_shortcut(cells, sizes):
    for seed in range(25):
        instance = crowded(seed, goods=5 - cells, cells=cells, sizes=sizes, density=0.65)
        allocation, axioms = some_allocation(instance, seed), every_axiom(instance)
        expected = {a.name: reference.holds(instance, allocation, a.name, weighted=True) for a in axioms}
        for shortcut in ("none", "sweep", "symmetry"):
            with forced(shortcut):
                judge = AxiomChecker(instance, allocation)
                assert {a.name: judge.decide(a, WorkLimit()).holds for a in axioms} == expected
        verdicts = ejrm.check_all(instance, allocation, [*expected][::-1]).verdicts
        assert {name: verdict.holds for name, verdict in verdicts.items()} == expected


def test_up_to_one_good_counts_unselected_goods_of_the_same_size():
    """Only both goods of size 3 together are more than the agent has and one of them."""
    sizes, agents = {"a": 3, "b": 3, "c": 2, "d": 2}, [Agent(["a", "b", "c"]), Agent(["a", "b", "d"])]
    instance = Instance(alpha=7, goods=[*sizes], sizes=sizes, agents=agents)
    assert ejrm.check(instance, Bundle(["c", "d"]), "ejr-up-to-one").witness.t == 6


def test_the_group_that_is_left_once_its_best_off_member_is_dropped():
    """All three can afford g1 or g2 but not both, and the third has as much. The first two have nothing."""
    agents = [Agent(["g1", "g2", "g4"]), Agent(["g1", "g2", "g5"]), Agent(["g1", "g2", "g3"])]
    sizes = {"g1": 4, "g2": 6, "g3": 6, "g4": 20, "g5": 20}
    instance = Instance(alpha=9, goods=5, sizes=sizes, agents=agents)
    for axiom in ("ejr-m", "pjr-m"):
        assert ejrm.check(instance, Bundle(["g3"]), axiom).witness.group == {"1": 1, "2": 1}


@pytest.mark.parametrize(("cells", "sizes"), KINDS)
def test_the_degree_with_each_shortcut(cells, sizes):
    for seed in range(6):
        instance = crowded(seed, goods=5 - cells, cells=cells, sizes=sizes, counts=(1, 1, 3)[: 1 + seed % 3])
        allocation = some_allocation(instance, seed)
        points = [Fraction(1, 1000), *(Fraction(n, 3) for n in range(1, 13, 2)), 2]
        expected = [reference.weighted_degree(instance, allocation, t) for t in points]
        for shortcut in ("none", "sweep", "symmetry"):
            with forced(shortcut):
                curve = ejrm.degree(instance, allocation)
                assert [curve.at(t).average for t in points] == expected
                assert ejrm.degree(instance, allocation, points[2]).average == expected[2]
        assert all(a.average < b.average for a, b in pairwise(curve.steps()))


def test_neighbouring_parts_of_one_line_are_joined():
    envelope = Envelope(0, 9, 1)
    envelope.lower([Segment(0, 2, 0, 1, 1), Segment(2, 4, 0, 1, 1), Segment(4, 5, 0, 1, 3)])
    assert envelope.segments == [Segment(0, 4, 0, 1, 1), Segment(4, 5, 0, 1, 3), Segment(5, 9, 0, 0, 0)]


@pytest.mark.parametrize(("cells", "quota"), [(2, "hare"), (0, "droop")])
def test_a_verdict_within_bounds_is_true_at_both_ends(cells, quota):
    seen = set()
    for seed in range(20):
        instance = crowded(seed, agents=3, goods=4 - cells, cells=cells)
        instance = instance if cells else instance.replace(alpha=2 + seed % 2)
        index, most = index_of(instance), some_allocation(instance, seed)
        least = most - Bundle(cake=[(0, "1/4")]) if cells else most - Bundle(["g1"])
        low, high = (ScaledAllocation.of(index, index.amounts(end)) for end in (least, most))
        for axiom in resolve(instance, ["all", "core", "fjr"], quota):
            ends = [ejrm.check(instance, end, axiom.name, quota=quota).holds for end in (least, most)]
            bounded = AxiomChecker(instance, most, [Enclosure(low, high)]).decide(axiom, WorkLimit())
            assert bounded.holds == (ends[0] if ends[0] == ends[1] else None)
            both = AxiomChecker(instance, most, [Enclosure(high, high), Enclosure(low, None)])
            assert both.decide(axiom, WorkLimit()).holds == (ends[0] or None)
            seen.add(bounded.holds)
    assert seen == {True, False, None}


def test_what_follows_from_an_axiom_depends_on_cake_and_sizes():
    up_to = {"ejr-up-to-any", "ejr-up-to-one"}
    assert implied("ejr+", False, True) == implied("ejr+", True, True) == up_to
    assert implied("ejr+", True) == {*up_to, "strong-ejr-1", "ejr-1", "pjr-1"}
    assert implied("ejr+", False) == set(built_in_axioms()) - {
        "ejr+",
        "cake-ejr",
        "core",
        "fjr",
        "pareto",
        "priceable",
    }
    assert implied("pjr", False, True) == {"pjr-m"}
    assert implied("priceable", False) == set()


@pytest.mark.parametrize("bits", range(44, 68, 3))
@pytest.mark.parametrize("cake", [0, 1])
def test_the_core_around_the_size_of_a_machine_integer(bits, cake):
    """A good that nobody can afford, or counts, or all sizes, are that large."""
    big = 2**bits
    for size, dear, count in ((1, big, 1), (1, 2, big), (big, big + 1, 1)):
        agents = [Agent(["g1", "g3"], [(0, cake)], count=count), Agent(["g2", "g3"], count=count + 1)]
        sizes = {"g1": size, "g2": size, "g3": 2 * dear + 1}
        instance = Instance(alpha=2 * size, goods=3, cake=cake, sizes=sizes, agents=agents)
        assert not ejrm.check(instance, Bundle(["g1"]), "core")
        assert ejrm.check(instance, Bundle(["g1", "g2"]), "core")


@pytest.mark.parametrize("cells", [0, 1])
def test_a_search_for_a_sum_may_stop_at_the_least_total_that_is_enough(cells, monkeypatch):
    def least_that_is_enough(sizes, most, _, enough=None):
        totals = sorted(total for part in reference.subsets(sizes) if (total := sum(part)) <= most)
        return next((total for total in totals if enough is not None and total >= enough), totals[-1])

    for module in ("exact_size", "subset_sum", "violations"):
        monkeypatch.setattr(f"ejrm.engines.cohesive.{module}.largest_sum", least_that_is_enough)
    for seed in range(40):
        instance = crowded(seed, agents=1 + seed % 3, goods=5, cells=cells, sizes=(1, 2, 3), density=0.8)
        allocation = some_allocation(instance, seed)
        for axiom in ["ejr-m", "pjr-m"] + ["ejr-up-to-any", "ejr-up-to-one"] * (not cells):
            expected = reference.holds(instance, allocation, axiom, weighted=True)
            assert ejrm.check(instance, allocation, axiom).holds == expected


def test_too_many_agents_for_the_screen(monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", 1)
    instance = Instance(alpha=1, goods=1, agents=[Agent(["g1"], count=10**30)])
    assert ejrm.degree(instance, Bundle(), 1).average == 0


def test_pareto_optimality_with_a_good_too_small_for_floats():
    agents = [Agent(["g1", "g3"], [(0, 1)]), Agent(["g2", "g3"], [(1, 2)])]
    instance = Instance(alpha=1, goods=3, cake=2, sizes={"g3": Fraction(1, 10**400)}, agents=agents)
    assert not ejrm.check(instance, Bundle(cake=[(0, "1/2"), (1, "3/2")]), "pareto")


@pytest.mark.parametrize("counts", [(1, 1), (64, 70), (130, 1)])
def test_the_screen_leaves_the_best_off_agents_own_goods_open(counts, monkeypatch):
    monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", 1)
    agents = [Agent(["g1"], count=counts[0]), Agent(["g1", "g2", "g3", "g4"], count=counts[1])]
    for ballots in (agents, agents[1:], [agents[1], Agent(["g2", "g3"], count=counts[0])]):
        instance, allocation = Instance(alpha=4, goods=4, agents=ballots), Bundle(["g2", "g3", "g4"])
        curve = ejrm.degree(instance, allocation)
        for t in (Fraction(n, 2) for n in range(1, 9)):
            assert curve.at(t).average == reference.weighted_degree(instance, allocation, t)
    index = index_of(instance := instance.replace(agents=agents))
    ranking = UtilityOrder(index, ScaledAllocation.of(index, index.amounts(allocation)))
    screen = Screen(ranking.table, list(counts), ranking.utilities, 4 * ranking.table.unit)
    assert not screen.has_needs or 3 in screen.needs(ranking.table.everyone, [3], 0)


def implied(name, has_cake, sized=False):
    instance = ejrm.Instance(
        alpha=1, goods=1, cake=int(has_cake), sizes={"g1": 1 + sized}, agents=[ejrm.Agent()]
    )
    return consequences(axiom_named(name), instance)
