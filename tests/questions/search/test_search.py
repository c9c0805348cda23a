from collections import Counter
from itertools import permutations, product

import pytest

import ejrm
from ejrm import Bundle
from ejrm.explore.generators import all_matrices
from tests.helpers import FIGURE_1
from tests.reference import definitions as reference


@pytest.mark.parametrize(
    ("rule", "axiom", "kind"),
    [
        ("mes", "ejr-m", None),
        ("pav", "ejr-m", None),
        ("greedy-ejr-m", "strong-ejr-1", None),
        ("mnw", "ejr-1", None),
        ("pav", "cake-ejr", "cake"),
    ],
)
def test_the_papers_negative_results_are_found(rule, axiom, kind):
    found = ejrm.search(rule, axiom, kind=kind, cases=20_000).instance
    assert found.allocation == ejrm.solve(found, rule).allocation
    assert not reference.holds(found, found.allocation, axiom)
    assert not (kind == "cake" and found.goods)


@pytest.mark.parametrize("seed", range(4))
def test_the_mes_find_is_no_larger_than_figure_1(seed):
    found = ejrm.search("mes", "ejr-m", seed=seed, cases=20_000).instance
    assert found.n <= FIGURE_1.n
    assert len(found.goods) <= len(FIGURE_1.goods)
    assert max(found.alpha.q, found.cake.q) <= FIGURE_1.cake.q


@pytest.mark.parametrize(
    ("rule", "axiom", "kind"),
    [
        ("greedy-ejr-m", "ejr-m", None),
        *((rule, "ejr-1", None) for rule in ("greedy-ejr-m", "mes", "pav")),
        *((rule, "ejr", "goods") for rule in ("greedy-ejr-m", "mes", "pav")),
        *((rule, "cake-ejr", "cake") for rule in ("greedy-ejr-m", "mes")),
    ],
)
def test_nothing_is_found_against_the_ticks_of_table_1(rule, axiom, kind):
    result = ejrm.search(rule, axiom, kind=kind, cases=1300)
    assert not result
    assert result.cases["exhaustive"] + result.cases["random"] + result.cases["mutated"] == 1300
    assert result.cases["random"] > 0 == result.cases["undecided"]
    assert (2, 2) in result.exhausted


@pytest.mark.parametrize(("assumed", "axiom"), [("ejr-1", "ejr-m"), ("ejr-m", "strong-ejr-1"), ("jr", "pjr")])
def test_a_false_implication(assumed, axiom):
    found = ejrm.search(axiom=axiom, assume=assumed, cases=20_000).instance
    assert reference.holds(found, found.allocation, assumed)
    assert not reference.holds(found, found.allocation, axiom)


def most_approved_goods(instance):
    ranked = sorted(
        instance.goods, key=lambda good: -sum(a.count for a in instance.agents if good in a.goods)
    )
    return Bundle(ranked[: int(instance.alpha)])


def spends_everything(instance, allocation):
    return allocation.size == instance.alpha


def test_own_rule_and_own_predicate():
    found = ejrm.search(most_approved_goods, "jr", cases=5000, jobs=2).instance
    assert not reference.holds(found, most_approved_goods(found), "jr")
    found = ejrm.search("mes", lambda *case: spends_everything(*case), cases=100, jobs=2).instance
    assert (found.n, found.allocation) == (1, Bundle())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rule": lambda instance: instance.resource}, "more than alpha"),
        ({"rule": "mes", "axiom": lambda *_: None}, "not None"),
    ],
)
def test_bad_functions(arguments, message):
    with pytest.raises(ejrm.InputError, match=message):
        ejrm.search(**arguments, cases=100)


def test_a_case_with_too_many_groups_for_an_own_axiom_is_soon_undecided():
    calls = Counter()

    @ejrm.axiom("anything")
    def anything(group):
        calls[group.instance] += 1
        return True

    result = ejrm.search("mes", anything, kind="goods", cases=500)
    assert not result.found
    assert 0 < result.cases["undecided"] < result.cases["random"] + result.cases["mutated"]
    assert max(calls.values()) < 2000


QUESTIONS = [
    {"rule": "greedy-ejr-m", "axiom": "strong-ejr-1", "seed": 3, "cases": 5000},
    {"rule": "mes", "axiom": "ejr-1", "kind": "mixed", "seed": 3, "cases": 1001},
]


@pytest.mark.parametrize("question", QUESTIONS)
def test_any_number_of_processes_gives_one_result(question):
    assert ejrm.search(**question) == ejrm.search(**question, jobs=3)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        for question in QUESTIONS:
            assert ejrm.search(**question, scheduler=cluster.scheduler_address) == ejrm.search(**question)


def test_the_exhaustive_cases_are_every_profile_once_up_to_symmetry():
    def orbit(rows):
        return frozenset(
            tuple(sorted(tuple(row[i] for i in p) for row in rows)) for p in permutations(range(3))
        )

    def rows(matrix):
        return [[atoms >> i & 1 for i in range(3)] for atoms, count in matrix.ballots for _ in range(count)]

    listed = [orbit(rows(matrix)) for matrix in all_matrices(3, 3, "goods") if matrix.alpha == 1]
    assert len(listed) == len(set(listed))
    assert set(listed) == set(map(orbit, product(product((0, 1), repeat=3), repeat=3)))
