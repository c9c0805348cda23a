"""Orbits and canonical keys against all permutations, and ties up to renaming against the literal lists."""

import subprocess
import sys
from dataclasses import replace
from itertools import permutations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ejrm
from ejrm import Agent, Instance
from ejrm.engines.index import index_of
from ejrm.engines.symmetry import Symmetry
from ejrm.questions.partial_runs import PartialRunChecker
from ejrm.questions.solve import every_outcome, make_task
from ejrm.support.work_limit import WorkLimit
from tests.benchmarks import families
from tests.reference import definitions as reference
from tests.reference.rules import Election


def scaled(share):
    return settings(max_examples=max(1, int(settings().max_examples * share)))


@st.composite
def symmetric_instances(draw, cake=True, sized=True, most_agents=6):
    """Ballots closed under a permutation of the atoms, which a size, a kind or a last ballot may spoil."""
    atoms = draw(st.integers(2, 5))
    goods = draw(st.sampled_from([atoms, atoms, atoms - 2, 0])) if cake else atoms
    turn = [*draw(st.permutations(range(goods))), *draw(st.permutations(range(goods, atoms)))]
    ballots = []
    for seed in draw(st.lists(st.frozensets(st.integers(0, atoms - 1)), min_size=1, max_size=3)):
        orbit = [seed]
        while (image := frozenset(turn[atom] for atom in orbit[-1])) != seed:
            orbit.append(image)
        ballots += orbit * draw(st.integers(1, 2))
    names = [f"g{good}" for good in range(goods)]
    agents = [
        Agent(
            [names[atom] for atom in ballot if atom < goods],
            [(atom - goods, atom - goods + 1) for atom in sorted(ballot) if atom >= goods],
        )
        for ballot in ballots[:most_agents]
    ]
    large = draw(st.sets(st.sampled_from(names))) if sized and names and draw(st.booleans()) else ()
    alpha = f"{draw(st.integers(2, 2 * atoms))}/2"
    return Instance(
        alpha=alpha, goods=names, cake=atoms - goods, agents=agents, sizes=dict.fromkeys(large, 2)
    )


def renamings(index):
    """Every automorphism, as the images of the atoms and of the ballots."""
    atoms = range(len(index.sizes))
    ballots = [
        frozenset(atom for atom in atoms if index.table.approvers[atom] >> ballot & 1)
        for ballot in range(len(index.ballots))
    ]
    kinds = [(index.is_good(atom), index.sizes[atom]) for atom in atoms]
    for images in permutations(atoms):
        moved = [frozenset(images[atom] for atom in ballot) for ballot in ballots]
        if [kinds[a] for a in images] == kinds and set(zip(moved, index.counts)) == set(
            zip(ballots, index.counts)
        ):
            yield list(images), [ballots.index(ballot) for ballot in moved]


def through(images, colours):
    return [colours[image] for image in images]


@scaled(0.6)
@given(symmetric_instances(), st.data())
def test_orbits_and_keys(instance, data):
    index = index_of(instance)
    symmetry, group = Symmetry(index), list(renamings(index))

    def colouring():
        return [
            data.draw(st.lists(st.sampled_from([None, None, None, "x"]), min_size=size, max_size=size))
            for size in (len(index.sizes), len(index.ballots))
        ]

    colours, other = colouring(), colouring()
    copies = [list(map(through, renaming, colours)) for renaming in group]
    kept = [renaming for renaming, copy in zip(group, copies) if copy == colours]
    graph = networkx.Graph(pair for atoms, _ in kept for pair in enumerate(atoms))
    assert symmetry.orbits(*colours) == sorted(map(sorted, networkx.connected_components(graph)))
    assert {symmetry.canonical(*copy) for copy in copies} == {symmetry.canonical(*colours)}
    assert (symmetry.canonical(*other) == symmetry.canonical(*colours)) == (other in copies)
    assert symmetry.moves(colours[0]) == any(atoms != colours[0] for atoms, _ in copies)
    assert symmetry.is_trivial() == (len(group) == 1)


def test_counts_break_symmetry_where_supports_do_not():
    def orbits_with(counts):
        symmetry = Symmetry(index_of(families.with_counts(families.cycle(4, 2, 2), counts)))
        return symmetry.orbits([1, 0, 0, 0])

    assert orbits_with([1]) == [[0], [1, 3], [2]]
    assert orbits_with([1, 2]) == [[0], [1], [2], [3]]


def test_igraph_loads_late_and_stays_whole():
    script = """
import sys, ejrm
def check(n):
    agents = [ejrm.Agent([f"g{good + 1}"]) for good in range(n)]
    ejrm.check_rule(ejrm.Instance(alpha=2, goods=n, agents=agents), "phragmen", all_outcomes=True)
    print("igraph" in sys.modules)
check(4), check(9)
import igraph
print(igraph.split_join_distance([0, 1], [0, 0]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["False", "True", "(0, 1)"]


def force_symmetry(patch):
    patch.setattr("ejrm.engines.thresholds.THRESHOLDS.states_before_isomorphism", 0)
    patch.setattr("ejrm.engines.thresholds.THRESHOLDS.atoms_before_orbits", 0)
    patch.setattr("ejrm.engines.thresholds.THRESHOLDS.ties_few_atoms", 0)


def literal_outcomes(instance, rule, completion):
    election = Election(instance)
    if completion and rule == "mes":
        return election.completed_mes(completion)
    if rule in ("mes", "phragmen", "utilitarian"):
        return getattr(election, rule)()
    if rule == "greedy-ejr-m" and not (completion or instance.cake):
        return {election.amounts(ejrm.Bundle(goods)) for goods in reference.greedy_committees(instance)}
    return {election.amounts(o.allocation) for o in ejrm.solve_all(instance, rule, complete=completion)}


WALKS = [
    ("mes", None, False),
    ("mes", "approvals", False),
    ("mes", "phragmen", False),
    ("mes", "add1", False),
    ("phragmen", None, False),
    ("utilitarian", None, False),
    ("greedy-ejr-m", None, False),
    ("greedy-ejr-m", None, True),
]


@pytest.mark.parametrize(("rule", "completion", "plans"), [*WALKS, ("greedy-ejr-m", "approvals", False)])
@scaled(0.2)
@given(data=st.data())
def test_one_outcome_of_each_orbit_at_least(rule, completion, plans, data):
    instance = data.draw(symmetric_instances(cake="phragmen" not in (rule, completion) and not plans))
    election, group = Election(instance), list(renamings(index_of(instance)))
    expected = literal_outcomes(instance, rule, completion)
    task = replace(make_task(instance, rule, "listed", 1, WorkLimit()), up_to_symmetry=True)
    with pytest.MonkeyPatch.context() as patch:
        force_symmetry(patch)
        patch.setattr("ejrm.engines.thresholds.THRESHOLDS.greedy_steps_before_program", 0 if plans else 10**9)
        found = {election.amounts(outcome.allocation) for outcome in every_outcome(task, completion)}
    assert {tuple(through(atoms, amounts)) for amounts in found for atoms, _ in group} == expected


@pytest.mark.parametrize("rule", ["mes", "phragmen"])
def test_runs_with_the_same_goods_can_differ_in_their_money(rule, monkeypatch):
    instance = families.with_counts(families.cycle(6, 4, 4), [1, 2])
    election, group = Election(instance), list(renamings(index_of(instance)))
    force_symmetry(monkeypatch)
    task = replace(make_task(instance, rule, "listed", 1, WorkLimit()), up_to_symmetry=True)
    found = [election.amounts(outcome.allocation) for outcome in every_outcome(task, None)]
    renamed = {tuple(through(atoms, amounts)) for amounts in found for atoms, _ in group}
    assert renamed == literal_outcomes(instance, rule, None)


def test_the_limit_counts_orbits(monkeypatch):
    monkeypatch.setattr(PartialRunChecker, "suffices", lambda *_: False)
    instance = families.projective_plane(3, 6)
    reports = [ejrm.check_rule(instance, "utilitarian", "ejr-1", all_outcomes=True, limit=n) for n in (3, 4)]
    assert [report.status for report in reports] == ["undecided", "holds"]


@pytest.mark.parametrize("rule", ["mes", "greedy-ejr-m", "utilitarian", "pav", "mnw", "priced-pav"])
@scaled(0.1)
@given(data=st.data(), complete=st.booleans())
def test_renaming_changes_no_verdict(rule, data, complete):
    sequential = rule in ("mes", "greedy-ejr-m", "utilitarian")
    instance = data.draw(symmetric_instances(cake=sequential, sized=sequential))

    def statuses():
        axioms = ["ejr-m", "ejr+", "cake-ejr"]
        report = ejrm.check_rule(instance, rule, axioms, all_outcomes=True, complete=complete)
        for name, verdict in report.verdicts.items():
            if verdict.status == "violated":
                assert not ejrm.check(instance, verdict.allocation or report.allocation, name)
        return [verdict.status for verdict in report.verdicts.values()]

    plain = statuses()
    with pytest.MonkeyPatch.context() as patch:
        force_symmetry(patch)
        assert statuses() == plain


@pytest.mark.parametrize(
    ("instance", "rule", "orbits"),
    [
        (families.singletons(13, 6), "pav", 1),
        (families.singletons(26, 12), "phragmen", 1),
        (families.all_but_one(16), "mes", 1),
        (families.all_but_one(16), "utilitarian", 1),
        (families.projective_plane(3, 6), "greedy-ejr-m", 2),
    ],
)
def test_the_reason_counts_orbits(instance, rule, orbits, monkeypatch):
    monkeypatch.setattr(PartialRunChecker, "suffices", lambda *_: False)
    verdict = ejrm.check_rule(instance, rule, "ejr-1", all_outcomes=True).verdicts["ejr-1"]
    assert verdict.reason == f"every tied outcome passes; {orbits} checked, up to renaming"


def test_renaming_is_not_mentioned_where_it_changes_nothing():
    verdict = ejrm.check_rule(families.singletons(20, 20), "mes", "jr", all_outcomes=True).verdicts["jr"]
    assert verdict.reason == "every tied outcome passes; 1 checked"


def test_solve_all_lists_the_renamed_copies():
    assert len(list(ejrm.solve_all(families.singletons(7, 3), "phragmen"))) == 35
