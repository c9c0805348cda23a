"""Steps that come as sympy expressions. sympy has worked on them already, so much has to be refused."""

from __future__ import annotations

import ast
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from sympy.logic.boolalg import BooleanAtom

from counterexamples import FalseClaimError
from ejrm.definitions import bounds
from proofs.symbolic.chains import fold
from proofs.symbolic.text import Step, call, number

_AS_TEXT = 'write the step as text, as in for_all(what, "t + 1 > t", given=["t >= 1"])'
_RELATIONS = {"==": ast.Eq, "!=": ast.NotEq, "<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE}
_SIGNS = {"positive": ">", "negative": "<", "zero": "==", "nonnegative": ">=", "nonpositive": "<="}
_CONNECTIVES = (sympy.And, sympy.Or, sympy.Not, sympy.Implies, sympy.Equivalent)
_FUNCTIONS = (sympy.floor, sympy.ceiling, sympy.frac, sympy.Mod, sympy.Min, sympy.Max, sympy.Abs)
# Sets of numbers that z3 cannot be told about. It proves the step for a larger set.
_IGNORED = ("prime", "composite", "irrational", "transcendental")


def convert_step(sides: tuple[Any, ...], given: tuple[Any, ...]) -> Step:
    then = sides[0] if len(sides) == 1 else sympy.Eq(*map(_side, sides), evaluate=False)
    for statement in (*given, then):
        if isinstance(statement, bool):
            # Python's == and != compare how two expressions are written, not their values.
            raise FalseClaimError(
                f"Python has already made it {statement}; write Eq and Ne for == and !=, or {_AS_TEXT}"
            )
        if not isinstance(statement, (sympy.Rel, BooleanAtom, sympy.ITE, *_CONNECTIVES)):
            raise FalseClaimError(f"{statement!r} is not a comparison of sympy expressions")
    _refuse_evaluated(then)
    everything = sympy.Tuple(*given, then)
    converter = _Converter(everything)
    free = [symbol for symbol in converter.names if symbol in everything.free_symbols]
    ignored = [f"{s} is {kind}" for s in free for kind in _IGNORED if getattr(s, f"is_{kind}")]
    ignored += [f"{s} is rational" for s in free if s.is_rational and not s.is_integer]
    return Step(
        converter.tree(then),
        [converter.tree(hypothesis) for hypothesis in given],
        frozenset(converter.names[symbol] for symbol in free if symbol.is_integer),
        declared=[fact for symbol in free for fact in converter.declared(symbol)],
        sympy_form=str(then) + (f" (without using that {', '.join(ignored)})" if ignored else ""),
        ignored=tuple(ignored),
    )


def library_bound(name: str) -> ast.expr:
    """The library's own formula for a public bound, in t."""
    formula = getattr(bounds, name)(sympy.Symbol("t"))
    return _Converter(formula).tree(formula)


def _side(value: Any) -> Any:
    try:
        # Strict conversion takes numbers and expressions, never text.
        side = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        side = None
    if not isinstance(side, sympy.Expr):
        raise FalseClaimError(f"{value!r} is not a number or an expression")
    return side


def _refuse_evaluated(then: Any) -> None:
    if isinstance(then, BooleanAtom):
        raise FalseClaimError(f"sympy has already made it {then}, so ejrm has checked nothing; {_AS_TEXT}")
    if isinstance(then, sympy.Rel) and then.lhs == then.rhs:
        raise FalseClaimError(f"both sides arrived as {then.lhs}, so ejrm has checked nothing; {_AS_TEXT}")
    if isinstance(then, _CONNECTIVES):
        for part in then.args:
            _refuse_evaluated(part)


class _Converter:
    def __init__(self, expression: Any) -> None:
        self.names: dict[Any, str] = {}
        for symbol in sympy.preorder_traversal(expression):
            if isinstance(symbol, sympy.Symbol) and symbol not in self.names:
                _refuse_unreal(symbol)
                name = f"_{symbol.name}{len(self.names)}" if symbol.is_Dummy else symbol.name
                if name in self.names.values():
                    raise FalseClaimError(f"two different symbols are both called {name}")
                self.names[symbol] = name

    def declared(self, symbol: Any) -> list[ast.expr]:
        """What sympy assumes of a symbol, besides that it is an integer."""
        facts = []
        for sign, relation in _SIGNS.items():
            if (holds := getattr(symbol, f"is_{sign}")) is not None:
                fact = sympy.Rel(symbol, 0, relation, evaluate=False)
                facts.append(self.tree(fact) if holds else call("Not", self.tree(fact)))
        for kind, divisor, rest in (("integer", 1, 0), ("even", 2, 0), ("odd", 2, 1)):
            holds = getattr(symbol, f"is_{kind}")
            if holds is not None and not (holds and kind == "integer"):
                remainder = call("Mod", self.tree(symbol), number(Fraction(divisor)))
                facts.append(call("Eq" if holds else "Ne", remainder, number(Fraction(rest))))
        if symbol.is_prime or symbol.is_composite:
            facts.append(self.tree(sympy.Ge(symbol, 2 if symbol.is_prime else 4, evaluate=False)))
        return facts

    def tree(self, value: Any) -> ast.expr:
        node = self._tree(value)
        vars(node)["origin"] = value
        return node

    def _tree(self, value: Any) -> ast.expr:
        match value:
            case BooleanAtom():
                return ast.Constant(bool(value))
            case sympy.Rational():
                return number(Fraction(value.p, value.q))
            case sympy.Symbol():
                return ast.Name(self.names[value])
            case sympy.Rel():
                return ast.Compare(self.tree(value.lhs), [_RELATIONS[value.rel_op]()], [self.tree(value.rhs)])
            case sympy.Add() | sympy.Mul():
                sign = ast.Add() if value.is_Add else ast.Mult()
                return fold(lambda a, b: ast.BinOp(a, sign, b), [self.tree(part) for part in value.args])
            case sympy.Pow() if value.exp.is_integer:
                return ast.BinOp(self.tree(value.base), ast.Pow(), self.tree(value.exp))
            case sympy.ITE():
                return ast.IfExp(*map(self.tree, value.args))
            case sympy.Piecewise():
                return call("Piecewise", *(ast.Tuple([self.tree(v), self.tree(c)]) for v, c in value.args))
            case sympy.Sum():
                return reduce(self._sum, value.limits, self.tree(value.function))
        if type(value) in (*_CONNECTIVES, *_FUNCTIONS):
            return call(type(value).__name__, *map(self.tree, value.args))
        hint = "; write it as a Rational" if isinstance(value, sympy.Float) else ""
        raise FalseClaimError(f"{value} is outside exact arithmetic with floors and finite sums{hint}")

    def _sum(self, term: ast.expr, limits: Any) -> ast.expr:
        index = limits[0]
        if any(getattr(index, f"is_{kind}", None) is not None for kind in ("prime", "composite")) and (
            index.is_positive
        ):
            raise FalseClaimError(f"sympy assumes more of the index {index} than a sum assures; {_AS_TEXT}")
        node = ast.Tuple([self.tree(part) for part in limits])
        # sympy has simplified the term by these assumptions, so they must hold over the whole range.
        vars(node)["declared"] = self.declared(index)
        return call("Sum", term, node)


def _refuse_unreal(symbol: Any) -> None:
    wider = symbol.is_complex or symbol.is_extended_real
    if symbol.is_real is False or not symbol.is_commutative or (wider and not symbol.is_real):
        raise FalseClaimError(f"{symbol} is declared to have values that need not be real numbers")
