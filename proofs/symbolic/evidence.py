"""Evidence for all parameter values: steps written as text, and proved by z3."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ejrm.model.errors import InputError, at
from ejrm.model.numbers import whole
from proofs.claims import Evidence
from proofs.symbolic.text import Step, read_step

# z3 keeps its limit in 32 bits.
MOST_EFFORT = 1000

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
    effort: int = 1,
) -> Evidence:
    """Evidence that a statement holds for all values of its names, proved by z3.

    Text is parsed, never evaluated; docs/reference/symbolic-steps.md has its forms. The hypotheses must be satisfiable,
    and every denominator nonzero where it is reached. If z3 cannot tell, the evidence fails.

    Args:
        what: What it shows, in words.
        then: The conclusion, as text or a sympy relation.
        given: The hypotheses, written likewise.
        integers: The names that are integers, such as "k m". All others are real.
        where: Abbreviations, such as {"z": "t - floor(t)"}.
        functions: Abstract functions and their assumed properties, such as {"H(x)": ["H(0) == 0"]}.
        effort: Multiplies z3's limit of work, by up to 1,000. Raise it for a step that is undecided.

    >>> from proofs import for_all
    >>> for_all("the floor is near", "0 <= z < 1", where={"z": "t - floor(t)"}).run(False)
    'proved by z3 for all values'
    """
    return _evidence(what, (then,), given, integers, where, functions, effort)


def identity(
    what: str,
    left: Any,
    right: Any,
    given: Iterable[Any] = (),
    *,
    integers: str | Iterable[str] = "",
    where: Where = None,
    functions: Functions = None,
    effort: int = 1,
) -> Evidence:
    """Evidence that two expressions are equal for all values of their names, proved by z3.

    Args:
        what: What it shows, in words.
        left: One side, as text or a sympy expression.
        right: The other side.
        given: The hypotheses, as for `for_all`.
        integers: As for `for_all`.
        where: As for `for_all`.
        functions: As for `for_all`.
        effort: As for `for_all`.

    >>> from proofs import identity
    >>> step = identity("as a square", "ejr_1_bound(t)", "(t - 1) ** 2 / (2 * t)", given=["t >= 1"])
    >>> step.run(False)  # doctest: +ELLIPSIS
    'proved by z3 for all values; the hypotheses hold at t = ...'
    """
    return _evidence(what, (left, right), given, integers, where, functions, effort)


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
    effort: int = 1,
) -> Evidence:
    """Evidence that a statement holds for each integer from a start up: z3 proves a base case and a step.

    Args:
        what: What it shows, in words.
        then: The conclusion, as text.
        given: The hypotheses. The step may use the statement at n only where they hold at n.
        on: The name of the integer.
        start: Its first value: an integer, or text in other names.
        integers: As for `for_all`.
        where: As for `for_all`.
        functions: As for `for_all`.
        effort: As for `for_all`.

    >>> from proofs import induction
    >>> induction("it telescopes", "Sum(1 / (k * (k + 1)), (k, 1, n)) == n / (n + 1)").run(False)
    'proved by z3, by induction on n from 0'
    """
    hypotheses, names, properties = _listed(given), _listed(integers), _properties(functions)
    effort = _checked_effort(effort)

    def run(_: bool) -> str:
        from proofs.symbolic.proving import prove_by_induction

        step = read_step((then,), hypotheses, (*names, on), where, properties)
        return prove_by_induction(step, on, start, effort)

    return Evidence("symbolic", what, run)


def _evidence(
    what: str,
    sides: tuple[Any, ...],
    given: Any,
    integers: Any,
    where: Where,
    functions: Functions,
    effort: int,
) -> Evidence:
    hypotheses, names, properties = _listed(given), _listed(integers), _properties(functions)
    effort = _checked_effort(effort)

    def read() -> Step:
        if any(isinstance(part, str) for part in (*sides, *hypotheses)) or any(names) or where or functions:
            return read_step(sides, hypotheses, names, where, properties)
        from proofs.symbolic.from_sympy import convert_step

        return convert_step(sides, hypotheses)

    def run(_: bool) -> str:
        from proofs.symbolic.proving import prove

        return prove(read(), effort)

    return Evidence("symbolic", what, run)


def _checked_effort(effort: int) -> int:
    with at("effort"):
        if whole(effort) > MOST_EFFORT:
            raise InputError(f"must be at most {MOST_EFFORT:,}")
        return whole(effort)


def _listed(items: Any) -> tuple[Any, ...]:
    if isinstance(items, set | frozenset):
        # The order of a set differs from run to run.
        return tuple(sorted(items, key=str))
    return tuple(items) if isinstance(items, Iterable) and not isinstance(items, str) else (items,)


def _properties(functions: Functions) -> Any:
    if not isinstance(functions, Mapping):
        return functions
    return {head: _listed(stated) for head, stated in functions.items()}
