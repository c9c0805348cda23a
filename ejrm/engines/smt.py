"""Asking z3. An answer other than yes or no raises an error that gives its cause."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ejrm.model.errors import UndecidedError
from ejrm.support.work_limit import WorkLimit

# Where steps are limited, one call counts for so many, and gets so much of z3's own measure of work.
_STEPS_OF_A_CALL, _RESOURCES_OF_A_CALL = 150, 100_000


def new_solver(context: Any = None, *, optimizing: bool = False) -> Any:
    """By default in a context of its own, as threads cannot share one."""
    import z3

    solver = (z3.Optimize if optimizing else z3.SimpleSolver)(ctx=context or z3.Context())
    # z3 would take Ctrl-C for itself, and report it in the same words as its own limits.
    solver.set(ctrl_c=False)
    return solver


def is_satisfiable(solver: Any, work: WorkLimit, *assumptions: Any) -> bool:
    """For a solver from `new_solver`. Raises WorkLimitError at the limit, or else UndecidedError."""
    import z3

    work.check(_STEPS_OF_A_CALL)
    if (seconds := work.remaining()) is not None:
        solver.set(timeout=math.ceil(min(1000 * seconds + 1, 2**32 - 1)))
    if work.counts_steps:
        solver.set(rlimit=_RESOURCES_OF_A_CALL)
    # Python sees Ctrl-C only in a thread that is not inside z3.
    with ThreadPoolExecutor(1) as pool:
        asked = pool.submit(solver.check, *assumptions)
        try:
            answer = asked.result()
        finally:
            while not asked.done():
                solver.ctx.interrupt()
                wait([asked], timeout=0.01)
    if answer == z3.unknown:
        work.check()
        raise UndecidedError(f"z3 gave up: {solver.reason_unknown()}")
    return bool(answer == z3.sat)
