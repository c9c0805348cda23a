"""What a reader sees: the dependency graph, the degree's table, and a city's audit."""

import re
from dataclasses import replace
from itertools import combinations, cycle, pairwise, product

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import ejrm
from ejrm import Agent, Bundle, Instance
from ejrm.render.degrees import curve_lines
from ejrm.render.dependencies import dependency_drawings
from ejrm.render.scene import Box, Label, Line
from ejrm.render.stretches import stretches
from proofs.claims import ClaimGraph
from proofs.page import dependencies, report_page
from proofs.paper import CLAIMS, table_1
from proofs.results import Run, judged
from tests.formats.test_costs import TOWN
from tests.helpers import allocated


def paper_run():
    """The paper's claims as if their evidence had passed."""
    results = judged(CLAIMS, {claim.id: [] for claim in CLAIMS}, ClaimGraph(CLAIMS))
    return Run(tuple(results), table=table_1.recomputed(results))


def shapes(scene, kind):
    return [shape for shape in scene.shapes if isinstance(shape, kind)]


def height(line, x):
    (a, b), (c, d) = next(piece for piece in pairwise(line.points) if piece[1][0] >= x)
    return b + (d - b) * (x - a) / (c - a)


def crossings(scene):
    """How often two lines swap sides."""
    total = 0
    for one, other in combinations(shapes(scene, Line), 2):
        start, end = max(one.points[0], other.points[0])[0], min(one.points[-1], other.points[-1])[0]
        gaps = [height(one, x) - height(other, x) for x, _ in one.points if start <= x <= end]
        total += sum(a != b for a, b in pairwise(gap > 0 for gap in gaps if abs(gap) > 1e-6))
    return total


def lines_through_boxes(scene):
    def enters(line, box):
        # A piece that misses the box may still count; none that meets it is missed.
        return any(
            a < box.x + box.width - 0.01
            and c > box.x + 0.01
            and min(b, d) < box.y + box.height
            and max(b, d) > box.y
            for (a, b), (c, d) in pairwise(line.points)
        )

    return sum(enters(line, box) for line, box in product(shapes(scene, Line), shapes(scene, Box)))


def drawn_edges(scene):
    def claim_at(x, y):
        [claim] = [
            label.link
            for box, label in zip(shapes(scene, Box), shapes(scene, Label))
            if abs(x - label.x) < box.width / 2 + 0.01 and abs(y - label.y) < 0.01
        ]
        return claim

    return [(claim_at(*line.points[0]), claim_at(*line.points[-1])) for line in shapes(scene, Line)]


def drawings(edges, claims=()):
    graph = networkx.DiGraph(edges)
    graph.add_nodes_from(claims)
    uses = {claim: list(graph.predecessors(claim)) for claim in graph}
    return graph, *dependency_drawings(uses, dict.fromkeys(graph, "tested"))


def test_the_papers_graph_has_no_crossing_and_no_line_through_a_box():
    scenes, unlinked = dependencies(paper_run())
    drawn = [label.link for scene in scenes for label in shapes(scene, Label)]
    assert sorted(drawn + unlinked) == sorted(claim.id for claim in CLAIMS)
    assert {"thm-3.8", "thm-4.7"} <= set(drawn)
    assert {"def-3.1", "table-1"} <= set(unlinked)
    assert sum(map(crossings, scenes)) == sum(map(lines_through_boxes, scenes)) == 0
    assert max(scene.width for scene in scenes) <= 960


def test_the_page_links_each_claim_once_from_its_graph_and_has_a_legend():
    page = report_page(paper_run())
    graph = page[page.index('id="graph"') : page.index('id="claims"')]
    assert sorted(re.findall(r'href="#(.*?)"', graph)) == sorted(claim.id for claim in CLAIMS)
    assert '<span class="chip is-proved">proved</span>' in graph
    assert "<script" not in page


def test_the_counts_see_a_crossing_and_a_line_through_a_box():
    _, [scene], _ = drawings(product("ab", "cd"))
    assert (crossings(scene), lines_through_boxes(scene)) == (1, 0)
    assert lines_through_boxes(replace(scene, shapes=[*scene.shapes, Line([(0, 9), (999, 9)])])) == 2


def test_a_shuffled_tree_and_a_long_edge_are_untangled():
    tree = [(f"c{k // 2}", f"c{k}") for k in sorted(range(2, 32), key=lambda k: k * 11 % 31)]
    detour = [*pairwise("abcde"), *pairwise("axe")]
    _, scenes, _ = drawings(tree + detour)
    assert [(crossings(scene), lines_through_boxes(scene)) for scene in scenes] == [(0, 0), (0, 0)]


@settings(max_examples=40)
@given(st.lists(st.sets(st.integers(0, 11), min_size=2, max_size=2), max_size=24))
def test_any_graph_is_drawn_faithfully_and_around_its_boxes(pairs):
    names = ["w" * (k * 7 % 40) + str(k) for k in range(12)]
    graph, scenes, unlinked = drawings([(names[min(pair)], names[max(pair)]) for pair in pairs], names)
    assert set(unlinked) == set(networkx.isolates(graph))
    edges = [edge for scene in scenes for edge in drawn_edges(scene)]
    assert sorted(edges) == sorted(networkx.transitive_reduction(graph).edges)
    for scene in scenes:
        assert lines_through_boxes(scene) == 0
        boxes = shapes(scene, Box)
        assert all(a.x != b.x or abs(a.y - b.y) > a.height for a, b in combinations(boxes, 2))
        assert all(0 < box.y < scene.height - box.height and box.x + box.width < scene.width for box in boxes)


def three_parties(count):
    ballots = [(["g1"], count), (["g1", "g2", "g3"], 3 * count), (["g2"], count)]
    agents = [Agent(goods, count=copies) for goods, copies in ballots]
    return ejrm.degree(Instance(alpha=3, goods=["g1", "g2", "g3"], agents=agents), Bundle(["g1", "g2"]))


def test_small_steps_of_the_degree_share_a_row():
    lines = list(curve_lines(three_parties(100)))
    assert [re.split(r"\s\s+", line.strip())[:2] for line in lines[2:-3]] == [
        ["(0, 3/5]", "1"],
        ["(3/5, 1]", "102/101 to 234/167"],
        ["(1, 9/5]", "2"],
    ]
    assert "--t" in lines[-1]
    assert "--json" in lines[-1]


def test_astronomical_counts_give_as_few_rows():
    count = 10**40
    lowest = [part.lowest for part in stretches(three_parties(count))]
    assert lowest == [1, Rational(count + 2, count + 1), 2]


def test_a_long_curve_is_cut_at_round_values():
    agents = [Agent(cake=[(0, 100 - k)], count=3) for k in range(40)]
    parts = stretches(ejrm.degree(Instance(alpha=90, cake=100, agents=agents), Bundle(cake=[(20, 100)])))
    assert len(parts) <= 10
    assert {10, 20, 30, 40, 50, 60} <= {part.last.t for part in parts}


@settings(max_examples=80)
@given(allocated(), st.lists(st.sampled_from([1, 7, 20]), min_size=1, max_size=3))
def test_each_row_of_the_degree_spans_exactly_the_steps_in_it(case, counts):
    instance, allocation = case
    agents = [
        Agent(agent.approves.goods, agent.approves.cake, count=count)
        for agent, count in zip(instance.agents, cycle(counts))
    ]
    crowded = Instance(alpha=instance.alpha, goods=instance.goods, cake=instance.cake, agents=agents)
    curve = ejrm.degree(crowded, allocation)
    steps, parts = list(curve.steps()), stretches(curve)
    assert len(parts) <= 10
    assert [*(part.start for part in parts), curve.largest_t] == [0, *(part.last.t for part in parts)]
    for part in parts:
        starts = [0, *(step.t for step in steps)]
        met = [
            step.average for start, step in zip(starts, steps) if start < part.last.t and step.t > part.start
        ]
        assert (part.lowest, part.last.average) == (min(met), max(met))
    if len(steps) <= 10:
        assert [part.last.t for part in parts] == [step.t for step in steps]


@pytest.mark.parametrize(
    ("axiom", "options", "phrases"),
    [
        ("priceable", ["--allocation", "a, c"], ["holds", "2 voters each pay 300 EUR for", '"Pond" (no. a)']),
        ("priceable", [], ["violated", "333.50 EUR or more", 'All chose "Van" (no. c): 300 EUR, not funded']),
        ("priceable", ["--divisible", "all", "--rule", "mes"], ["holds", '300 EUR for "Van" (no. c)']),
        ("priceable", ["--divisible", "all"], ["violated", 'not funded in full: "Van" (no. c)']),
        ("priceable", ["--rule", "mes", "--all"], ["holds", "Every tied outcome passes"]),
        ("core", [], ["violated", "could spend its share", 'Prefer "Van" (no. c): 300 EUR, not funded']),
        ("pareto", [], ["holds", "No other use of the budget"]),
        (
            "pareto",
            ["--allocation", "b, c"],
            ['Add "Pond" (no. a): 600 EUR Drop "Car park" (no. b): 400 EUR'],
        ),
    ],
)
def test_a_citys_audit_speaks_of_titles_and_money(command, folder, axiom, options, phrases):
    (folder / "town.pb").write_text(TOWN)
    text = " ".join(command("check", "town.pb", "--axiom", axiom, *options).stdout.split())
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert not re.search("agent|alpha|bundle|unselected", text)
