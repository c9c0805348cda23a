"""Pareto optimality: find an allocation that is worse for nobody and better for somebody."""

from __future__ import annotations

from ejrm.axioms.pareto.demands import Amounts, Demands
from ejrm.axioms.pareto.search import branch_and_bound
from ejrm.model.bundle import Bundle
from ejrm.model.holding import Holding
from ejrm.model.index import Index
from ejrm.model.numbers import ZERO
from ejrm.support.deadline import Deadline


def find_improvement(index: Index, holding: Holding, deadline: Deadline) -> Bundle | None:
    """A bundle within alpha that gives every ballot at least its utility in `holding`, and some ballot more."""
    deadline.check()
    demands = Demands.of(index, holding, deadline)
    amounts = _topped_up(demands, holding)
    if amounts is None and (settled := demands.settled(deadline)) is not None:
        amounts = branch_and_bound(settled, deadline)
    return None if amounts is None else index.bundle(amounts.items())


def _topped_up(demands: Demands, holding: Holding) -> Amounts | None:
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
