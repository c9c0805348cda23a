"""From sympy to z3, keeping track of what must be true for an expression to mean anything."""

from __future__ import annotations

import operator
from functools import reduce
from typing import Any

import sympy
import z3

from counterexamples import FalseClaimError

_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CONNECTIVES = {sympy.And: z3.And, sympy.Or: z3.Or, sympy.Not: z3.Not, sympy.Implies: z3.Implies}
_SIGNS = {
    "positive": operator.gt,
    "nonnegative": operator.ge,
    "negative": operator.lt,
    "nonpositive": operator.le,
    "nonzero": operator.ne,
}


class Translator:
    """`facts` define the variables; `obligations` are side conditions that a proof must establish."""

    def __init__(self) -> None:
        self.variables: dict[Any, Any] = {}
        self.facts: list[Any] = []
        self.obligations: dict[str, Any] = {}
        self._rounded: dict[Any, Any] = {}

    def formula(self, statement: Any) -> Any:
        if isinstance(statement, bool):
            # Python's == and != compare how two expressions are written, not their values.
            raise FalseClaimError(f"Python has already made it {statement}; write Eq and Ne for == and !=")
        if isinstance(statement, sympy.logic.boolalg.BooleanAtom):
            return z3.BoolVal(bool(statement))
        if isinstance(statement, sympy.Rel):
            return _RELATIONS[statement.rel_op](self.term(statement.lhs), self.term(statement.rhs))
        if type(statement) in _CONNECTIVES:
            return _CONNECTIVES[type(statement)](*map(self.formula, statement.args))
        raise FalseClaimError(f"{statement!r} is not a comparison of sympy expressions")

    def term(self, value: Any) -> Any:
        match value:
            case sympy.Rational():
                return z3.RealVal(f"{value.p}/{value.q}")
            case sympy.Symbol():
                return self._variable(value)
            case sympy.Add() | sympy.Mul():
                return reduce(operator.add if value.is_Add else operator.mul, map(self.term, value.args))
            case sympy.Pow() if value.exp.is_Integer:
                return self._power(value.base, int(value.exp))
            case sympy.floor() | sympy.ceiling():
                return self._round(value)
            case sympy.Min() | sympy.Max():
                wins = operator.le if isinstance(value, sympy.Min) else operator.ge
                return reduce(lambda a, b: z3.If(wins(a, b), a, b), map(self.term, value.args))
            case sympy.Abs():
                return z3.Abs(self.term(value.args[0]))
            case sympy.Sum():
                return self._sum(value)
        hint = "; write it as a Rational" if isinstance(value, sympy.Float) else ""
        raise FalseClaimError(
            f"{value} is outside exact arithmetic with floors, ceilings and finite sums{hint}"
        )

    def _variable(self, symbol: Any) -> Any:
        if symbol not in self.variables:
            variable = z3.ToReal(z3.FreshInt()) if symbol.is_integer else z3.FreshReal()
            self.variables[symbol] = variable
            self.facts += [
                holds(variable, 0) for sign, holds in _SIGNS.items() if getattr(symbol, f"is_{sign}")
            ]
            if symbol.is_even is not None and symbol.is_integer:
                self.facts.append(variable == 2 * z3.ToReal(z3.FreshInt()) + int(not symbol.is_even))
        return self.variables[symbol]

    def _power(self, base: Any, exponent: int) -> Any:
        factor = self.term(base)
        power = reduce(operator.mul, [factor] * abs(exponent), z3.RealVal(1))
        if exponent >= 0:
            return power
        # z3 lets x / 0 be anything.
        self.obligations[f"the denominator {base} is not zero"] = factor != 0
        return 1 / power

    def _round(self, value: Any) -> Any:
        if value not in self._rounded:
            # A fresh variable for the argument keeps products out of the integer constraints.
            argument, whole = z3.FreshReal(), z3.ToReal(z3.FreshInt())
            distance = argument - whole if isinstance(value, sympy.floor) else whole - argument
            self.facts += [argument == self.term(value.args[0]), distance >= 0, distance < 1]
            self._rounded[value] = whole
        return self._rounded[value]

    def _sum(self, total: Any) -> Any:
        """Polynomial sums have a closed form, which is right if the limits are whole and not reversed."""
        if len(total.limits) != 1 or not total.function.is_polynomial(total.limits[0][0]):
            raise FalseClaimError(
                f"{total} is not a single sum of a polynomial; prove it by induction instead"
            )
        index, start, end = total.limits[0]
        if not (start.is_integer and end.is_integer):
            raise FalseClaimError(f"the limits of {total} are not known to be integers")
        self.obligations[f"the limits of {total} are in order"] = self.term(end) >= self.term(start) - 1
        low, high = sympy.Dummy(integer=True), sympy.Dummy(integer=True)
        closed = sympy.summation(sympy.expand(total.function), (index, low, high))
        return self.term(closed.subs({low: start, high: end}))
