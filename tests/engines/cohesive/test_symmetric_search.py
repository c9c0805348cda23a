"""The sweep and the use of symmetry, each forced on from the first node, against the literal definitions."""

from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.definitions.axiom import every_axiom
from ejrm.engines.cohesive import swept_groups
from ejrm.engines.cohesive.utility_order import UtilityOrder
from ejrm.engines.degree.screen import Screen
from ejrm.engines.greedy import run as greedy
from ejrm.engines.index import index_of
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.explore.strategies import allocations
from ejrm.questions.degree import group_changes
from ejrm.questions.solve import make_task
from ejrm.support.work_limit import WorkLimit
from tests.benchmarks import families
from tests.generators import random_instance
from tests.helpers import thresholds
from tests.reference import definitions as reference

_FORCED = {
    "none": {"nodes_before_sweeps": ()},
    "sweep": {"nodes_before_sweeps": (0,), "sweep_steps_per_node_and_atom": 10**9},
    "symmetry": {
        "nodes_before_sweeps": (0,),
        "sweep_steps_per_node_and_atom": 0,
        "sweeps_before_symmetry": 0,
    },
}
quick = settings(max_examples=max(1, settings.default.max_examples // 3))


@contextmanager
def forced(shortcut, **more):
    with pytest.MonkeyPatch.context() as patch, thresholds(**_FORCED[shortcut]):
        for name, value in more.items():
            patch.setattr(swept_groups, name, value)
        yield


@st.composite
def dense_instances(draw):
    """Each agent misses a few atoms: the same few, turned around a cycle, or any."""
    atoms = draw(st.integers(2, 6))
    missed = st.sets(st.integers(0, atoms - 1), min_size=1, max_size=max(1, atoms - 2))
    if draw(st.booleans()):
        pattern = draw(missed)
        misses = [{(atom + turn) % atoms for atom in pattern} for turn in range(atoms)]
    else:
        misses = draw(st.lists(missed, min_size=1, max_size=6))
    goods = draw(st.sampled_from([atoms, atoms, 0, atoms // 2]))
    cell = draw(st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(2, 3)]))
    counts = draw(st.sampled_from([[1], [1], [3], [1, 2], [2, 3, 5], [10**30, 3 * 10**30 + 1]]))
    sizes = draw(st.sampled_from([[1], [1], [1], [2], [1, 2], ["1/2", 3, 1]]))
    agents = [
        Agent(
            [f"g{atom + 1}" for atom in range(goods) if atom not in lacking],
            [((a - goods) * cell, (a - goods + 1) * cell) for a in range(goods, atoms) if a not in lacking],
            count=counts[number % len(counts)],
        )
        for number, lacking in enumerate(misses)
    ]
    sizes = {f"g{good + 1}": Fraction(sizes[good % len(sizes)]) for good in range(goods)}
    cake = (atoms - goods) * cell
    alpha = (sum(sizes.values()) + cake) * Fraction(draw(st.integers(2, 6)), 6)
    return Instance(alpha=alpha, goods=goods, sizes=sizes, cake=cake, agents=agents)


dense_cases = dense_instances().flatmap(lambda i: st.tuples(st.just(i), st.just(Bundle()) | allocations(i)))


@quick
@given(dense_cases)
def test_verdicts_agree_with_the_definitions(case):
    for axiom in [*(axiom.name for axiom in every_axiom(case[0])), "ejr-beta:0"]:
        expected = "holds" if reference.holds(*case, axiom, weighted=True) else "violated"
        for shortcut in ("sweep", "symmetry"):
            with forced(shortcut):
                assert ejrm.check(*case, axiom).status == expected, (axiom, shortcut)


@quick
@given(dense_cases)
def test_the_degree_agrees_with_the_definition(case):
    with forced("none"):
        curve = ejrm.degree(*case)
    # Steps can be as many as agents, so the points come from the curve's few linear pieces.
    ends = [0, *map(reference.fraction, [*group_changes(curve), curve.largest_t + 1])]
    points = [t for start, end in pairwise(ends) for t in ((9 * start + end) / 10, end)]
    expected = [reference.weighted_degree(*case, t) for t in points]
    ways = [{"_by_levels": swept_groups._by_totals}, {"_by_totals": swept_groups._by_levels}]
    for shortcut, way in [("symmetry", {}), *(("sweep", way) for way in ways)]:
        with forced(shortcut, **way):
            curve = ejrm.degree(*case)
            assert [curve.at(t).average for t in points] == expected
            assert ejrm.degree(*case, points[len(points) // 2]).average == expected[len(points) // 2]


@given(dense_instances(), st.data())
def test_greedy_breaks_ties_as_it_does_without_shortcuts(instance, data):
    order = data.draw(st.sampled_from(["listed", "reversed", "cake-first"]) | st.permutations(instance.goods))

    def run(shortcut):
        with forced(shortcut):
            outcome = greedy.run(make_task(instance, "greedy-ejr-m", order, "1e-30", WorkLimit()))
        return [(dict(step.group), step.t, step.bundle) for step in outcome.steps], outcome.met_tie

    steps, met_tie = run("none")
    assert run("sweep") == run("symmetry") == (steps, met_tie)
    world = reference.World(instance, weighted=True)
    assert (steps[0][1] if steps else 0) == reference.greedy_options(world, range(len(world.ballots)))[0]


@pytest.mark.parametrize("counts", [[1], [1, 1, 40]])
def test_the_screen_for_many_atoms_closes_no_t_that_a_single_test_leaves_open(counts):
    instance = families.with_counts(random_instance(0, agents=400, goods=14, density=0.6, alpha=8), counts)
    index = index_of(instance)
    ranking = UtilityOrder(index, ScaledAllocation.of(index, index.amounts(goods(1, 7))))
    table, end = ranking.table, 8 * ranking.table.unit
    screen = Screen(table, [index.counts[ballot] for ballot in table.order], ranking.utilities, end)
    if not screen.has_needs:
        pytest.skip("needs numpy 2")
    screen.lower(table.everyone, table.unit)
    screen.lower(table.approvers[8], 3 * table.unit)
    for members in table.approvers:
        needs = screen.needs(members, range(14), table.unit // 2)
        for atom, approvers in enumerate(table.approvers):
            quota = table.weigh(members & approvers) * table.share
            if span := screen.open_range(members & approvers, table.unit // 2, quota):
                assert needs[atom] <= span[0]


def test_the_sweep_minds_the_ballot_that_counts_in_part():
    """Utilities 0 and 3 have the larger total, but five copies have less than five of 1 and 1."""
    ballots = [[3], [0, 1, 2, 3], [0, 4], [1, 4]]
    instance = families.with_counts(families.approving(ballots, 5, "16/5"), [4])
    with forced("sweep"):
        assert ejrm.degree(instance, goods(1, 3), 1).average == Fraction(3, 5)


def test_a_group_of_exactly_the_quota_can_avoid_a_selected_good():
    instance = families.approving([[0], [1, 2]], 3, 2)
    assert ejrm.check(instance, Bundle(["g2"]), "pjr").status == "violated"


@pytest.mark.parametrize("seed", range(2))
def test_the_screen_for_many_atoms_at_once_changes_no_answer(seed, monkeypatch):
    """It counts agents by the machine word, so it needs a few hundred of them."""
    instance = random_instance(seed, agents=150, goods=4, density=0.5, alpha=6, cells=9, intervals=2)
    instance = families.with_counts(instance, [1, 1, 4] if seed % 2 else [1])
    allocation = Bundle(["g1"], [("1/7", "4/3"), ("5/2", 3 + Fraction(seed, 11))])

    def steps():
        return [(step.t, step.average) for step in ejrm.degree(instance, allocation).steps()]

    with forced("none"):
        unscreened = steps()
        monkeypatch.setattr("ejrm.engines.thresholds.THRESHOLDS.screen_from_ballots", 1)
        assert steps() == unscreened


def goods(first, last):
    return Bundle([f"g{number}" for number in range(first, last + 1)])


@pytest.mark.parametrize(
    ("instance", "t"),
    [
        # A group for t has 2t agents, and t goods in a row lose t + r - 1 agents who each miss r.
        (families.all_but_one(80), 80 // 3),
        (families.cycle(60, 58, 30), 59 // 3),
        (families.cycle(41, 38, "41/2"), 39 // 3),
    ],
)
def test_all_but_a_few_neighbouring_goods(instance, t):
    outcome = ejrm.solve(instance, "greedy-ejr-m")
    assert (outcome.steps[0].t, outcome.steps[0].bundle, outcome.tied) == (t, goods(1, t), True)
    assert t <= ejrm.degree(instance, outcome.allocation).largest_t < t + 1
    assert ejrm.check(instance, outcome.allocation, "ejr-m").status == "holds"
    assert ejrm.check(instance, goods(1, t - 1), "ejr-m").status == "violated"


def test_the_degree_where_each_agent_misses_one_good():
    """Ten agents have 9 and the others 10, and a group for t takes the 2t worst-off."""
    curve = ejrm.degree(families.all_but_one(80), goods(1, 10))
    assert [curve.at(t).average for t in (1, 5, 6, 26, 27)] == [
        9,
        9,
        Fraction(110, 12),
        Fraction(510, 52),
        None,
    ]


def test_an_agent_for_each_pair_of_missed_goods():
    """Of 190 agents, 105 share any 5 goods and 91 any 6, and t goods take 19 t agents."""
    instance = families.k_subsets(20, 18, 10)
    assert ejrm.solve(instance, "greedy-ejr-m").steps[0].bundle == goods(1, 5)
    assert ejrm.degree(instance, goods(1, 5)).largest_t == 5


def test_the_complement_of_a_projective_plane():
    """Of 31 lines, 16 miss the corners of a triangle, and t = 3 takes 31/2 agents."""
    instance = families.complement(families.projective_plane(5, 6))
    assert ejrm.solve(instance, "greedy-ejr-m").steps[0].t == 3
    assert ejrm.degree(instance, Bundle()).largest_t == 3


def test_pjr_holds_where_very_many_groups_fall_short_of_ejr():
    instance = families.complement(families.laminar(5, 26))
    allocation = Bundle(Random(1).sample(instance.goods, 17))
    report = ejrm.check_all(instance, allocation, ["ejr", "pjr"])
    assert [verdict.status for verdict in report.verdicts.values()] == ["violated", "holds"]
