"""Pareto optimality: find an allocation that is worse for nobody and better for somebody."""

from __future__ import annotations

from ejrm.axioms.pareto.demands import Demands
from ejrm.axioms.pareto.exact import solve_exactly
from ejrm.model.bundle import Bundle
from ejrm.model.holding import Holding
from ejrm.model.index import Index
from ejrm.support.deadline import Deadline


def find_improvement(index: Index, holding: Holding, deadline: Deadline) -> Bundle | None:
    demands = Demands.of(index, holding, deadline).settled(deadline)
    if demands is None or (amounts := solve_exactly(demands, deadline)) is None:
        return None
    return index.bundle((demands.taken | amounts).items())
