"""What halving the cake leaves open is decided by z3, in exact linear arithmetic."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from flint import fmpq

from ejrm.engines.core.contest import Box, Contest
from ejrm.engines.smt import is_satisfiable, new_solver
from ejrm.support.work_limit import WorkLimit


def solve(contest: Contest, box: Box, work: WorkLimit) -> list[fmpq] | None:
    """The amounts of a blocking bundle in the box, if there is one."""
    import z3

    step = contest.ballots.step
    share = contest.ballots.index.share / step
    # The question is written in SMT-LIB, as z3's Python terms take longer to build than most take to answer.
    lines, extra = [], {}
    for atom in np.flatnonzero(box.width).tolist():
        x, width = f"x{atom}", _number(int(box.width[atom]))
        within = f"(<= 0.0 {x} {width})" if contest.is_cake[atom] else f"(or (= {x} 0.0) (= {x} {width}))"
        lines.append(f"(declare-const {x} Real) (assert {within})")
        extra[atom] = x
    money = [_number(box.sure * share)]
    for row, lacks in zip(box.rows.tolist(), box.lacks.tolist(), strict=True):
        work.check()
        gain = _sum(x for atom, x in extra.items() if contest.approves[row, atom])
        lines.append(f"(declare-const y{row} Bool) (assert (=> y{row} (> {gain} {_number(lacks - 1)})))")
        money.append(f"(ite y{row} {_number(int(contest.counts[row]) * share)} 0.0)")
    size = _sum([_number(int(box.low.sum())), *extra.values()])
    lines.append(f"(assert (> {_sum(money)} 0.0)) (assert (<= {size} {_sum(money)}))")
    solver = new_solver()
    solver.from_string("\n".join(lines))
    if not is_satisfiable(solver, work):
        return None
    model = solver.model()
    amounts = [fmpq(steps) for steps in box.low.tolist()]
    for atom, x in extra.items():
        amounts[atom] += fmpq(model.eval(z3.Real(x, solver.ctx), model_completion=True).as_string())
    return [steps * step for steps in amounts]


def _number(value: fmpq | int) -> str:
    """For a value of at least 0. FLINT prints integers of any length, which Python refuses to."""
    return f"(/ {fmpq(value).p}.0 {fmpq(value).q}.0)"


def _sum(terms: Iterable[str]) -> str:
    return f"(+ 0.0 0.0 {' '.join(terms)})"
