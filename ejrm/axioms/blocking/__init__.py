"""The exact search for a group that blocks an allocation, for the core and FJR."""

from __future__ import annotations

from flint import fmpq

from ejrm.model.bundle import Bundle
from ejrm.model.holding import Holding
from ejrm.model.index import Index
from ejrm.support.deadline import Deadline, OutOfTimeError


def find_blocking(
    index: Index, holding: Holding, fjr: bool, deadline: Deadline
) -> tuple[list[int], Bundle] | None:
    import z3

    deadline.check()
    context = z3.Context()
    solver = z3.Solver(ctx=context)

    def number(value: fmpq | int) -> z3.ArithRef:
        return z3.RealVal(str(value), context)

    zero, level = number(0), z3.Real("level", context)
    amounts = [z3.Real(f"x{atom}", context) for atom in range(len(index.sizes))]
    joins = [z3.Bool(f"y{ballot}", context) for ballot in range(len(index.ballots))]
    for atom, (amount, size) in enumerate(zip(amounts, index.sizes, strict=True)):
        solver.add(amount >= 0, amount <= number(size))
        if index.is_good(atom):
            solver.add(z3.Or(amount <= 0, amount >= number(size)))
    for ballot, member in enumerate(joins):
        own = (x for x, mask in zip(amounts, index.table.approvers, strict=True) if mask >> ballot & 1)
        gain, now = z3.Sum(zero, *own), number(holding.utility(ballot))
        solver.add(z3.Implies(member, z3.And(gain > level, level >= now) if fjr else gain > now))
    quotas = (
        z3.If(y, number(count * index.share), zero) for y, count in zip(joins, index.counts, strict=True)
    )
    solver.add(z3.Or(joins), z3.Sum(zero, *amounts) <= z3.Sum(zero, *quotas))
    if (left := deadline.remaining()) is not None:
        solver.set(timeout=min(2**31, int(left * 1000) + 1))
    answer = solver.check()
    if answer == z3.unknown:
        raise OutOfTimeError
    if answer == z3.unsat:
        return None
    model = solver.model()
    values = [fmpq(str(model.eval(x, model_completion=True))) for x in amounts]
    return [b for b, y in enumerate(joins) if z3.is_true(model.eval(y))], index.bundle(enumerate(values))
