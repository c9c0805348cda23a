"""Decide the demands with z3, in rational arithmetic."""

from __future__ import annotations

from flint import fmpq

from ejrm.engines.pareto.demands import Amounts, Demands
from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.support.work_limit import WorkLimit


def solve_exactly(demands: Demands, work: WorkLimit) -> Amounts | None:
    import z3

    context = z3.Context()
    solver = new_solver(context)

    def number(value: fmpq | int) -> z3.ArithRef:
        return z3.RealVal(str(value), context)

    zero = number(0)
    amounts = {atom: z3.Real(f"x{atom}", context) for atom in demands.open}
    for atom, amount in amounts.items():
        work.check()
        size = number(demands.sizes[atom])
        solver.add(amount >= zero, amount <= size)
        if atom < demands.goods:
            solver.add(z3.Or(amount <= zero, amount >= size))
    for atoms, need in demands.needs.items():
        work.check()
        solver.add(z3.Sum(zero, *map(amounts.__getitem__, atoms)) >= number(need))
    solver.add(z3.Sum(zero, *amounts.values()) <= number(demands.room))
    welfare = [number(demands.weights[atom]) * amount for atom, amount in amounts.items()]
    solver.add(z3.Sum(zero, *welfare) > number(demands.to_beat))
    if not is_satisfiable(solver, work):
        return None
    model = solver.model()
    return {atom: fmpq(model.eval(x, model_completion=True).as_string()) for atom, x in amounts.items()}
