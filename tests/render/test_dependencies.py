"""The drawing of which claim uses which."""

import re
from dataclasses import replace
from itertools import combinations, pairwise, product

import networkx
from hypothesis import given, settings
from hypothesis import strategies as st

from ejrm.render.dependencies import dependency_drawings
from ejrm.render.scene import Box, Label, Line
from proofs.page import dependencies, report_page
from proofs.paper import CLAIMS
from tests.proofs.made_up import paper_run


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
    assert '<span class="chip is-tested">tested</span>' in graph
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
