"""Evidence for all parameter values: steps written as text, and proved by z3."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from proofs.claims import Evidence
from proofs.symbolic.text import Step, read_step

__all__ = ["for_all", "identity", "induction"]

Where = Mapping[str, str] | None
Functions = Mapping[str, Iterable[str]] | None


def for_all(
    what: str,
    then: Any,
    given: Iterable[Any] = (),
    *,
    integers: str | Iterable[str] = "",
    where: Where = None,
    functions: Functions = None,
) -> Evidence:
    """`then` holds wherever everything in `given` does. Names are real unless listed in `integers`.

    `where` has abbreviations, and `functions` the assumed properties of abstract functions. The hypotheses
    must be satisfiable and every denominator nonzero where it is reached. If z3 cannot tell, that is a failure.
    """
    return _evidence(what, (then,), given, integers, where, functions)


def identity(
    what: str,
    left: Any,
    right: Any,
    given: Iterable[Any] = (),
    *,
    integers: str | Iterable[str] = "",
    where: Where = None,
    functions: Functions = None,
) -> Evidence:
    """Two expressions are equal wherever everything in `given` holds. The keywords are those of `for_all`."""
    return _evidence(what, (left, right), given, integers, where, functions)


def induction(
    what: str,
    then: str,
    given: Iterable[str] = (),
    *,
    on: str = "n",
    start: int | str = 0,
    integers: str | Iterable[str] = "",
    where: Where = None,
    functions: Functions = None,
) -> Evidence:
    """`then` holds wherever `given` does, for each integer `on` from `start` up: by a base case and a step."""
    hypotheses, names, properties = _listed(given), _listed(integers), _properties(functions)

    def run(_: bool) -> str:
        from proofs.symbolic.proving import prove_by_induction

        step = read_step((then,), hypotheses, (*names, on), where, properties)
        return prove_by_induction(step, on, start)

    return Evidence("symbolic", what, run)


def _evidence(
    what: str, sides: tuple[Any, ...], given: Any, integers: Any, where: Where, functions: Functions
) -> Evidence:
    hypotheses, names, properties = _listed(given), _listed(integers), _properties(functions)

    def read() -> Step:
        if any(isinstance(part, str) for part in (*sides, *hypotheses)) or any(names) or where or functions:
            return read_step(sides, hypotheses, names, where, properties)
        from proofs.symbolic.from_sympy import convert_step

        return convert_step(sides, hypotheses)

    def run(_: bool) -> str:
        from proofs.symbolic.proving import prove

        return prove(read())

    return Evidence("symbolic", what, run)


def _listed(items: Any) -> tuple[Any, ...]:
    if isinstance(items, set | frozenset):
        # The order of a set differs from run to run.
        return tuple(sorted(items, key=str))
    return tuple(items) if isinstance(items, Iterable) and not isinstance(items, str) else (items,)


def _properties(functions: Functions) -> Any:
    if not isinstance(functions, Mapping):
        return functions
    return {head: _listed(stated) for head, stated in functions.items()}
