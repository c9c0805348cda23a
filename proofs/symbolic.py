"""Evidence for all parameter values: statements in sympy, proved by z3."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from counterexamples import FalseClaimError
from proofs.claims import Evidence

_MILLISECONDS = 60_000


def for_all(what: str, then: Any, given: Iterable[Any] = ()) -> Evidence:
    """`then` holds wherever everything in `given` does. Symbols are real unless declared integers.

    The hypotheses must be satisfiable and every denominator nonzero. If z3 cannot tell, that is a failure.
    """
    hypotheses = tuple(given) if isinstance(given, Iterable) else (given,)
    return Evidence("symbolic", what, lambda _: _prove(then, hypotheses))


def identity(what: str, left: Any, right: Any, given: Iterable[Any] = ()) -> Evidence:
    """Two expressions are equal wherever everything in `given` holds. Sums of polynomials are closed first."""
    from sympy import Eq, sympify

    # Strict conversion takes numbers and expressions, never text.
    return for_all(what, Eq(sympify(left, strict=True), sympify(right, strict=True), evaluate=False), given)


def _prove(then: Any, given: tuple[Any, ...]) -> str:
    import z3

    from proofs.translation import Translator

    translator = Translator()
    hypotheses: list[Any] = []
    for statement in (*given, then):
        # A side condition may rest on the hypotheses before it, but not on the one that needs it.
        translator.obligations.clear()
        formula = translator.formula(statement)
        for condition, obligation in translator.obligations.items():
            if (values := _example(translator, [*hypotheses, z3.Not(obligation)])) is not None:
                raise FalseClaimError(f"it is not assured that {condition}: take {values}")
        hypotheses.append(formula)
    conclusion = hypotheses.pop()
    if (example := _example(translator, hypotheses)) is None:
        raise FalseClaimError("the hypotheses contradict each other, so the step says nothing")
    if (values := _example(translator, [*hypotheses, z3.Not(conclusion)])) is not None:
        raise FalseClaimError(f"refuted by {values}" if translator.variables else "it is false as it stands")
    if not translator.variables:
        return "sympy evaluates it to true"
    return "proved by z3 for all values" + (f"; the hypotheses hold at {example}" if given else "")


def _example(translator: Any, formulas: list[Any]) -> str | None:
    """Values that satisfy the formulas, or None if there are none."""
    import z3

    solver = z3.Solver()
    solver.set(timeout=_MILLISECONDS)
    solver.add(*translator.facts, *formulas)
    answer = solver.check()
    if answer == z3.unknown:
        if solver.reason_unknown() == "interrupted from keyboard":
            raise KeyboardInterrupt
        raise FalseClaimError(f"z3 could not decide it ({solver.reason_unknown()})")
    if answer == z3.unsat:
        return None
    model = solver.model()
    values = {
        str(symbol): model.eval(variable, model_completion=True)
        for symbol, variable in translator.variables.items()
    }
    return ", ".join(f"{name} = {value}" for name, value in sorted(values.items(), key=lambda pair: pair[0]))
