"""Asking z3, so that the answer depends on the question alone: not on earlier ones, nor on the machine's load."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import z3

from ejrm.engines.smt import Solver
from ejrm.support.work_limit import UndecidedError, WorkLimit
from proofs.symbolic.terms import PolynomialKey, constant, floor, integer_polynomial_variables, real, subterms

# Each method, with its limit in z3's own units of work. z3's default solver is no option: it switches by the clock.
# nlsat counts an operation on huge numbers as one unit, so at twice its limit hard questions stall.
_PORTFOLIO = (
    ("smt", 20_000),
    ("nlsat", 200_000),
    ("as written", 50_000),
    ("smt", 1_000_000),
)
_MOST_WITH_INNER_NLSAT = 50_000
_QUANTIFIER_LIMIT = 30_000
_MOST_ORDERED = 8
_MOST_REMAINDERS = 64


@dataclass(frozen=True)
class Answer:
    """Whether formulas can all hold (None if undecided), and at which values."""

    possible: bool | None
    values: str = ""


def satisfy(
    formulas: list[Any], variables: dict[str, Any], effort: int = 1, *, quick: bool = False
) -> Answer:
    written = z3.And(*formulas)
    purified = _Purified(written)
    # The usual limits go first, so that more effort never loses an answer.
    raised = [(method, limit * effort) for method, limit in reversed(_PORTFOLIO[1:]) if effort > 1]
    for method, limit in (*(_PORTFOLIO[:3] if quick else _PORTFOLIO), *raised):
        relaxed = method == "nlsat"
        question = purified.relaxed() if relaxed else purified.formula if method == "smt" else written
        solver, possible = _check(question, limit, nlsat=relaxed)
        if possible is False:
            return Answer(False)
        if possible:
            shown = variables
            if relaxed:
                if not all(_is_integer(_at(solver, relaxation)) for _, relaxation in purified.integers):
                    continue
                shown = {name: z3.substitute(term, *purified.integers) for name, term in variables.items()}
            return Answer(True, ", ".join(f"{name} = {_at(solver, shown[name])}" for name in sorted(shown)))
    return Answer(None)


def contradictory(quantified: list[Any]) -> bool:
    """Whether z3 finds, with little work, that formulas with quantifiers cannot all hold."""
    return _check(z3.And(*quantified), _QUANTIFIER_LIMIT, nlsat=False)[1] is False


def _check(question: Any, limit: int, *, nlsat: bool) -> tuple[Solver, bool | None]:
    solver = Solver(WorkLimit(), method="qfnra-nlsat" if nlsat else "smt")
    solver.native.set("rlimit", limit, "seed" if nlsat else "random_seed", 0)
    if not nlsat and limit > _MOST_WITH_INNER_NLSAT:
        # Its own calls to nlsat would stall.
        solver.native.set("arith.nl.nra", False)
    solver.add(question.translate(solver.context))
    try:
        return solver, solver.is_satisfiable()
    except UndecidedError:
        return solver, None


def _at(solver: Solver, term: Any) -> Any:
    return solver.evaluate(term.translate(solver.context))


def _is_integer(value: Any) -> bool:
    return bool(z3.is_rational_value(value) and value.as_fraction().denominator == 1)


class _Purified:
    """A formula in polynomials only: each floor, quotient and function value is a variable, defined by facts."""

    def __init__(self, formula: Any) -> None:
        self._context = formula.ctx
        self._facts: list[Any] = []
        self._named: dict[tuple[str, tuple[Any, ...]], tuple[list[Any], Any]] = {}
        self.integers: list[tuple[Any, Any]] = []
        changed: dict[int, Any] = {}
        for term in subterms([formula]):
            parts = term.children()
            touched = any(part.get_id() in changed for part in parts)
            new = self._replace(term, [changed.get(part.get_id(), part) for part in parts], touched)
            if new is not term:
                changed[term.get_id()] = new
        self.formula = z3.And(changed.get(formula.get_id(), formula), *self._facts)

    def relaxed(self) -> Any:
        """With reals for the integers. Of being whole, they keep that any two are equal or at least 1 apart."""
        relaxations = [relaxation for _, relaxation in self.integers[:_MOST_ORDERED]]
        pairs = [(a, real(b, self._context)) for a in relaxations for b in (-1, 0, 1)]
        apart = [z3.Or(a <= b - 1, a == b, a >= b + 1) for a, b in (*pairs, *combinations(relaxations, 2))]
        return z3.And(z3.substitute(self.formula, *self.integers), *apart)

    def _replace(self, term: Any, parts: list[Any], touched: bool) -> Any:
        if not parts:
            if z3.is_int(term):
                self._note_integer(term)
            return term
        kind = term.kind()
        if kind == z3.Z3_OP_DIV and (divisor := constant(parts[1])):
            return parts[0] * real(1 / divisor, self._context)
        if kind in (z3.Z3_OP_DIV, z3.Z3_OP_TO_INT, z3.Z3_OP_UNINTERPRETED):
            key = (f"{kind} {term.decl().name()}", tuple(map(PolynomialKey, parts)))
            if key not in self._named:
                self._named[key] = parts, self._define(kind, key[0], parts)
                if kind == z3.Z3_OP_TO_INT:
                    self._use_remainders(term.arg(0), parts[0], self._named[key][1])
            return self._named[key][1]
        return term.update(*parts) if touched else term

    def _define(self, kind: int, function: str, parts: list[Any]) -> Any:
        label = f"#value{len(self._named)}"
        value = z3.Real(label, self._context)
        if kind == z3.Z3_OP_TO_INT:
            # A variable for the argument keeps products out of the integer constraints.
            self._note_integer(whole := z3.Int(f"{label}whole", self._context))
            self._facts += [value == parts[0], z3.ToReal(whole) <= value, value < z3.ToReal(whole) + 1]
            return whole
        if kind == z3.Z3_OP_DIV:
            self._facts.append(z3.Or(parts[1] == 0, value * parts[1] == parts[0]))
            return value
        for (other_function, _), (others, other) in self._named.items():
            if other_function == function and not any(constant(a - b) for a, b in zip(parts, others)):
                self._facts.append(
                    z3.Implies(z3.And(*(a == b for a, b in zip(parts, others))), value == other)
                )
        return value

    def _use_remainders(self, quotient: Any, purified: Any, whole: Any) -> None:
        """z3 does not know that an integer polynomial modulo m depends only on its variables modulo m."""
        divisor = constant(quotient.arg(1)) if z3.is_div(quotient) else None
        if not divisor or divisor.denominator != 1 or divisor < 2:
            return
        variables = integer_polynomial_variables(quotient.arg(0))
        if not variables or divisor ** len(variables) > _MOST_REMAINDERS:
            return
        modulus, label = int(divisor), f"#multiple{len(self._named)}"
        multiples = [z3.Int(f"{label} {place}", self._context) for place in range(len(variables))]
        for multiple in multiples:
            self._note_integer(multiple)
        cases = []
        for remainders in product([real(r, self._context) for r in range(modulus)], repeat=len(variables)):
            split = [v == modulus * z3.ToReal(q) + r for v, q, r in zip(variables, multiples, remainders)]
            small = z3.substitute(purified, *zip(variables, remainders))
            cases.append(z3.And(*split, purified - z3.ToReal(whole) == z3.simplify(small - floor(small))))
        self._facts.append(z3.Or(*cases))

    def _note_integer(self, variable: Any) -> None:
        self.integers.append((z3.ToReal(variable), z3.Real(f"#real {variable.decl().name()}", self._context)))
