"""Pareto optimality: find an allocation that is worse for nobody and better for somebody."""

from __future__ import annotations

from ejrm.engines.index import Index
from ejrm.engines.pareto.demands import Amounts, Demands
from ejrm.engines.pareto.search import branch_and_bound
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit


def find_improvement(index: Index, holding: ScaledAllocation, work: WorkLimit) -> Bundle | None:
    """A bundle within alpha that gives every ballot at least its utility in `holding`, and some ballot more."""
    work.check()
    demands = Demands.of(index, holding, work)
    amounts = _topped_up(demands, holding)
    if amounts is None and (settled := demands.settled(work)) is not None:
        amounts = branch_and_bound(settled, work)
    return None if amounts is None else index.bundle(amounts.items())


def _topped_up(demands: Demands, holding: ScaledAllocation) -> Amounts | None:
    """The plainest witness: what is held and approved, and one more thing that fits."""
    held = {atom: min(holding.amount(atom), demands.sizes[atom]) for atom in demands.open}
    # A holding of bounds may have part of a good.
    held = {
        a: x if x == demands.sizes[a] or (a >= demands.goods and x > 0) else ZERO for a, x in held.items()
    }
    room = demands.room - sum(held.values(), ZERO)
    for atom in sorted(demands.open, key=lambda atom: -demands.weights[atom]):
        missing = demands.sizes[atom] - held[atom]
        more = missing if atom < demands.goods else min(missing, room)
        if 0 < more <= room:
            held[atom] += more
            return held if demands.met_by(held) else None
    return None
