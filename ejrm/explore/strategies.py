"""Hypothesis strategies for instances and allocations. They need the `hypothesis` extra.

Endpoints lie on a coarse grid and alpha is often a simple multiple of n, so that examples land exactly on
the axioms' boundaries: u = t, u = t - 1, and groups of exactly t n / alpha agents.
"""

from __future__ import annotations

from flint import fmpq
from hypothesis import strategies as st

from ejrm.explore.sketch import check_kind
from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle, make_bundle, size_of
from ejrm.model.cake import leftmost, merged
from ejrm.model.instance import Instance, index_of
from ejrm.model.numbers import ZERO, exact

__all__ = ["allocations", "instances"]


@st.composite
def instances(
    draw: st.DrawFn,
    kind: str | None = None,
    *,
    max_agents: int = 5,
    max_goods: int = 4,
    max_cells: int = 4,
    max_count: int = 2,
) -> Instance:
    """Instances of the kind "goods", "cake" or "mixed", or of any kind."""
    kind = check_kind(kind) or draw(st.sampled_from(["mixed", "goods", "cake"]))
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
    sizes = {step * k / 2 for k in range(1, int((2 * total / step).p) + 1)}
    round_quotas = {n * step * k / group for k in (1, 2, 3) for group in (1, 2, 3)}
    alpha = draw(st.sampled_from(sorted(size for size in sizes | round_quotas if size <= total)))
    return Instance(alpha=alpha, goods=goods, cake=len(cells) * step, agents=agents)


@st.composite
def allocations(draw: st.DrawFn, instance: Instance) -> Bundle:
    """Allocations that fit the instance."""
    index = index_of(instance)
    goods = [good for good in instance.goods if draw(st.booleans())][: int(instance.alpha)]
    intervals = []
    for start, end in map(index.cell, range(len(index.goods), len(index.sizes))):
        middle, share = (start + end) / 2, min(end, start + index.share)
        parts = [(ZERO, ZERO), (start, end), (start, end), (start, middle), (middle, end), (start, share)]
        intervals.append(draw(st.sampled_from(parts)))
    room = exact(instance.alpha) - size_of(make_bundle(tuple(goods)))
    return make_bundle(tuple(goods), leftmost(merged(intervals), room))
