"""The reduction from CLIQUE, and the comparison with the original MES: both must be able to fail."""

import json

import networkx
import pytest

import ejrm
from counterexamples import FalseClaimError, ejr_m_hardness
from counterexamples.hardness import cliques, reduction
from ejrm.engines.mes.market import Market
from proofs.paper import hardness, original_mes, table_1
from proofs.results import Result
from proofs.runner import examine
from tests.reference import definitions as reference


def test_the_clique_search_agrees_with_networkx():
    cases = list(hardness.small_graphs(5))
    assert len(cases) == 4 * 1 + 11 * 2 + 34 * 3
    for edges, k, vertices in cases:
        expected = [tuple(sorted(c)) for c in networkx.enumerate_all_cliques(networkx.Graph(edges))]
        assert cliques(edges, k, vertices) == sorted(c for c in expected if len(c) == k)


@pytest.mark.parametrize(("k", "held"), [(2, 2), (3, 11)])
def test_the_petersen_graph_has_edges_and_no_triangle(k, held):
    construction = ejr_m_hardness([(u + 1, v + 1) for u, v in networkx.petersen_graph().edges], k)
    assert construction.verify()
    assert len(ejrm.solve(construction.instance, "greedy-ejr-m").allocation.goods) == held
    assert all(len(agent.goods) == 1 for agent in construction.instance.agents)


def test_the_instance_has_the_proofs_numbers():
    instance = ejr_m_hardness("2 - 1; 1-2", 2, 3).instance
    assert [agent.count for agent in instance.agents] == [80, 1, 2, 79, 2, 79, 2, 79]
    assert [81 * (agent.approves.size - 1) for agent in instance.agents] == [82, 1, 0, 79, 0, 79, 82, 79]


@pytest.mark.parametrize(("edges", "holds"), [("", True), ("1-2", False)])
def test_all_goods_by_the_literal_definition(edges, holds):
    pairs = [(1, 2)] if edges else []
    instance = reduction(pairs, 2, 3, [2, 2, 2, 2]).instance
    assert reference.holds(instance, ejrm.Bundle(instance.goods), "ejr-m") == holds


@pytest.mark.parametrize(
    "wrong",
    [
        lambda edges, k, p: reduction(edges, k, p**4, [p**4 - 2 * (p - k), *[2] * p]),
        lambda edges, k, p: reduction(edges, k, p**4, [p**4 + 1 - 2 * (p - k), *[1] * p]),
    ],
)
def test_wrong_weights_are_refuted(wrong):
    with pytest.raises(FalseClaimError, match=r"on the edges .* it is false that"):
        hardness.decode_small_graphs(wrong, 5)


def test_both_answers_must_occur():
    with pytest.raises(FalseClaimError, match="must both occur"):
        hardness.decode_small_graphs(ejr_m_hardness, 2)


@pytest.mark.parametrize(
    ("parameter", "message"),
    [
        ("edges=1-2,3", "edges: an edge joins two vertices, numbered from 1, as in 1-2; found '3'"),
        ("edges=0-1", "found '0-1'"),
        ("edges=a-b", "found 'a-b'"),
        ("edges=1-2-3", "found '1-2-3'"),
        ("edges=1.5-4", "found '1.5-4'"),
        ("edges=4-4", "joins a vertex to itself"),
        ("edges=", "k: must be less than the number of vertices, 0"),
        ("edges=1-1e30", "too large"),
        ("vertices=3", "vertices: an edge names vertex 4"),
        ("k=4", "k: must be less than the number of vertices, 4"),
        ("k=1", "k: must be a whole number of at least 2"),
    ],
)
def test_bad_graphs(command, parameter, message):
    done = command("example", "ejr-m-hardness", "--param", parameter)
    assert done.returncode == 2
    assert message in done.stderr


@pytest.mark.parametrize("edges", [5, [5], ["12"], [(1, 2, 3)], [(1.0, 4)]])
def test_bad_graphs_in_python(edges):
    with pytest.raises(ejrm.InputError, match="edges: "):
        ejr_m_hardness(edges)


def test_the_command_writes_the_instance(command):
    done = command("example", "ejr-m-hardness", "--param", "edges=1-2", "--param", "vertices=5", "--json")
    assert json.loads(done.stdout) == ejr_m_hardness([(1, 2)], 3, 5).instance.to_dict()


def test_table_1_gives_our_answer_only_while_it_stands():
    def cell(status):
        results = [Result(hardness.CLAIMS[0], status, ()), Result(table_1.CLAIM, status, ())]
        return table_1.recomputed(results)["rows"][-1]["cells"][0]

    assert (cell("confirmed")["value"], cell("confirmed")["ours"]) == ("open", "NP-hard")
    assert "model-derived, not peer-reviewed" in cell("confirmed")["note"]
    assert cell("failed") == {"value": "FAILED", "claims": ["ejr-m-hardness"]}


def poor_payers_trial():
    return examine(original_mes.CLAIMS[0].evidence[-1], False)


def test_a_missed_tie_is_not_the_original_mes(monkeypatch):
    def first_only(market):
        offer = market.cheapest()
        return [offer] if offer else []

    monkeypatch.setattr(Market, "tied", first_only)
    assert "false that both rules have the same tied outcomes" in poor_payers_trial().detail


def test_ignoring_poor_payers_is_not_the_original_mes(monkeypatch):
    price = Market._better_offer

    def equal_split_only(market, atom, offer):
        rho = price(market, atom, offer)
        return (
            rho
            if rho and rho * market.table.weigh(market.table.approvers[atom] & market.solvent) == 1
            else None
        )

    monkeypatch.setattr(Market, "_better_offer", equal_split_only)
    assert poor_payers_trial().detail.startswith("refuted by")


def test_poor_payers_must_occur(monkeypatch):
    simple = ejrm.Instance(alpha=1, goods=["a"], agents=[ejrm.Agent(["a"])])
    monkeypatch.setattr(original_mes, "_overlapping_election", lambda _: simple)
    assert "never occurred in 200 cases: several copies" in poor_payers_trial().detail
