"""What halving the cake leaves open is decided by z3, in exact linear arithmetic."""

from __future__ import annotations

import numpy as np
from flint import fmpq

from ejrm.axioms.blocking.contest import Box, Contest
from ejrm.support.deadline import Deadline, OutOfTimeError


def solve(contest: Contest, box: Box, deadline: Deadline) -> list[fmpq] | None:
    """The amounts of a blocking bundle in the box, if there is one."""
    import z3

    context = z3.Context()
    solver = z3.Solver(ctx=context)

    def number(value: fmpq | int) -> z3.ArithRef:
        # FLINT prints integers of any length, which Python refuses to.
        return z3.RealVal(str(fmpq(value)), context)

    zero, step = number(0), contest.ballots.step
    share = contest.ballots.index.share / step
    extra = {}
    for atom in np.flatnonzero(box.width).tolist():
        width = number(int(box.width[atom]))
        if contest.is_cake[atom]:
            extra[atom] = z3.Real(f"x{atom}", context)
            solver.add(extra[atom] >= 0, extra[atom] <= width)
        else:
            extra[atom] = z3.If(z3.Bool(f"x{atom}", context), width, zero)
    money = [number(box.sure * share)]
    for row, lacks in zip(box.rows.tolist(), box.lacks.tolist(), strict=True):
        deadline.check()
        gain = z3.Sum(zero, *(amount for atom, amount in extra.items() if contest.approves[row, atom]))
        joins = z3.Bool(f"y{row}", context)
        solver.add(z3.Implies(joins, gain > number(lacks - 1)))
        money.append(z3.If(joins, number(int(contest.counts[row]) * share), zero))
    solver.add(z3.Sum(money) > 0, z3.Sum(number(int(box.low.sum())), *extra.values()) <= z3.Sum(money))
    deadline.bind(solver)
    answer = solver.check()
    if answer == z3.unknown:
        raise OutOfTimeError
    if answer == z3.unsat:
        return None
    model = solver.model()
    amounts = [fmpq(steps) for steps in box.low.tolist()]
    for atom, amount in extra.items():
        amounts[atom] += fmpq(model.eval(amount, model_completion=True).as_string())
    return [steps * step for steps in amounts]
