"""Hypothesis strategies for instances and allocations. They need the `hypothesis` extra.

Endpoints lie on a coarse grid and alpha is often a simple multiple of n, so that examples land exactly on
the axioms' boundaries: u = t, u = t - 1, and groups of exactly t n / alpha agents. Sizes lie on the same grid,
so that u + s(g), and sums of sizes, often equal a quota.
"""

from __future__ import annotations

from itertools import accumulate

from flint import fmpq
from hypothesis import strategies as st

from ejrm.engines.index import index_of
from ejrm.explore.matrix import check_kind
from ejrm.model.agent import Agent, make_agent
from ejrm.model.bundle import Bundle, make_bundle
from ejrm.model.cake import leftmost, merged
from ejrm.model.instance import Instance, inside
from ejrm.model.numbers import ZERO, exact

__all__ = ["allocations", "instances"]
_SMALL_GROUPS = 20


@st.composite
def instances(
    draw: st.DrawFn,
    kind: str | None = None,
    *,
    max_agents: int = 5,
    max_goods: int = 4,
    max_cells: int = 4,
    max_count: int = 2,
    sized: bool = False,
) -> Instance:
    """A Hypothesis strategy for small instances, which often lie exactly on an axiom's boundary.

    Args:
        kind: "goods", "cake" or "mixed"; None for any of them.
        max_agents: The most entries of agents.
        max_goods: The most goods.
        max_cells: The most cells of cake. Each has length 1, 1/2 or 1/3.
        max_count: The most copies of one entry.
        sized: Give some good a size other than 1.

    >>> import ejrm
    >>> from ejrm.explore.strategies import instances
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=10, deadline=None, derandomize=True)
    ... @given(instances("mixed"))
    ... def test_mes_satisfies_ejr_1(instance):
    ...     assert ejrm.check_rule(instance, "mes", "ejr-1")
    >>> test_mes_satisfies_ejr_1()
    """
    kinds = ["mixed", "goods"] if sized else ["mixed", "goods", "cake"]
    kind = check_kind(kind, sized) or draw(st.sampled_from(kinds))
    goods = [f"g{n + 1}" for n in range(0 if kind == "cake" else draw(st.integers(1, max_goods)))]
    step = fmpq(1, draw(st.integers(1, 3)))
    cells = [
        (n * step, (n + 1) * step) for n in range(0 if kind == "goods" else draw(st.integers(1, max_cells)))
    ]
    agents = []
    for _ in range(draw(st.integers(1, max_agents))):
        approved = tuple(good for good in goods if draw(st.booleans()))
        ballot = make_bundle(approved, merged(cell for cell in cells if draw(st.booleans())))
        agents.append(make_agent("", ballot, draw(st.integers(1, max_count))))
    n, total = sum(agent.count for agent in agents), len(goods) + len(cells) * step
    if sized:
        return draw(_with_sizes(goods, len(cells) * step, agents, step))
    sizes = {step * k / 2 for k in range(1, int((2 * total / step).p) + 1)}
    round_quotas = {n * step * k / group for k in (1, 2, 3) for group in (1, 2, 3)}
    alpha = draw(st.sampled_from(sorted(size for size in sizes | round_quotas if size <= total)))
    return Instance(alpha=alpha, goods=goods, cake=len(cells) * step, agents=agents)


@st.composite
def _with_sizes(draw: st.DrawFn, goods: list[str], cake: fmpq, agents: list[Agent], step: fmpq) -> Instance:
    grid = [step * k for k in range(1, 6)]
    sizes = {good: draw(st.sampled_from(grid)) for good in goods}
    if all(size == 1 for size in sizes.values()):
        sizes[goods[0]] += step
    n, total = sum(agent.count for agent in agents), sum(sizes.values(), cake)
    steps = int((total / step).p)
    # With one of these, some number of agents have a quota on the grid.
    groups = {*range(1, min(n, _SMALL_GROUPS) + 1), *accumulate(agent.count for agent in agents)}
    round_quotas = {n * step * k / group for k in range(1, steps + 1) for group in groups}
    choices = (
        sorted(alpha for alpha in round_quotas if alpha <= total),
        [step * k for k in range(1, steps + 3)],
        sorted(alpha for alpha in round_quotas if alpha <= 3 * total / 2),
    )
    alpha = draw(st.sampled_from(draw(st.sampled_from(choices))))
    return Instance(alpha=alpha, goods=goods, sizes=sizes, cake=cake, agents=agents)


@st.composite
def allocations(draw: st.DrawFn, instance: Instance) -> Bundle:
    """A Hypothesis strategy for allocations: bundles of size at most alpha.

    Args:
        instance: The instance that they must fit.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> from ejrm.explore.strategies import allocations
    >>> from hypothesis import given, settings
    >>> instance = figure_1().instance
    >>> @settings(max_examples=10, deadline=None, derandomize=True)
    ... @given(allocations(instance))
    ... def test_only_both_goods_satisfy_ejr_m(allocation):
    ...     assert ejrm.check(instance, allocation).holds == (allocation == ejrm.Bundle(["g1", "g2"]))
    >>> test_only_both_goods_satisfy_ejr_m()
    """
    index = index_of(instance)
    goods, room = [], exact(instance.alpha)
    for good, size in zip(instance.goods, index.sizes, strict=False):
        if draw(st.booleans()) and size <= room:
            goods.append(good)
            room -= size
    intervals = []
    for start, end in map(index.cell, range(len(index.goods), len(index.sizes))):
        middle, share = (start + end) / 2, min(end, start + index.share)
        parts = [(ZERO, ZERO), (start, end), (start, end), (start, middle), (middle, end), (start, share)]
        intervals.append(draw(st.sampled_from(parts)))
    return inside(instance, make_bundle(tuple(goods), leftmost(merged(intervals), room)))
