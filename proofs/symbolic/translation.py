"""From a step's syntax to z3, keeping track of what must be true for an expression to mean anything."""

from __future__ import annotations

import ast
import operator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import count, pairwise
from typing import Any

import z3

from counterexamples import FalseClaimError
from proofs.symbolic.chains import fold
from proofs.symbolic.sums import Recurrences
from proofs.symbolic.terms import floor, is_whole, real
from proofs.symbolic.text import ALIASES, BOUNDS, CALLS, Step, exact_value, show

_RELATIONS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_OF_THE_STEP = "$"
_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
_OF_NUMBERS: dict[str, Any] = {
    "Eq": operator.eq,
    "Ne": operator.ne,
    "floor": floor,
    "ceiling": lambda x: -floor(-x),
    "frac": lambda x: x - floor(x),
    "Abs": lambda x: z3.If(x >= 0, x, -x),
    "Min": lambda *terms: fold(lambda a, b: z3.If(a <= b, a, b), terms),
    "Max": lambda *terms: fold(lambda a, b: z3.If(a >= b, a, b), terms),
}


@dataclass(frozen=True)
class Scope:
    """The bound names at a place in a step, the conditions for reaching it, and the abbreviations it lacks."""

    bound: dict[str, Any] = field(default_factory=dict)
    guards: tuple[Any, ...] = ()
    later: tuple[str, ...] = ()

    def under(self, *conditions: Any) -> Scope:
        return replace(self, guards=(*self.guards, *conditions))


class Translator:
    """`obligations` are the side conditions that a proof must establish, each with its wording."""

    def __init__(
        self, step: Step, context: Any, recurrences: Recurrences, prefix: str = _OF_THE_STEP
    ) -> None:
        self.step, self.context, self.recurrences = step, context, recurrences
        self.variables: dict[str, Any] = {}
        self.indices: dict[str, Any] = {}
        self.obligations: list[tuple[str, Any]] = []
        self._prefix, self._serial = prefix, count()
        self._in_property = prefix != _OF_THE_STEP

    def formula(self, node: ast.expr, scope: Scope) -> Any:
        if not z3.is_bool(value := self._value(node, scope)):
            raise FalseClaimError(f"{show(node)} is a number, not a comparison")
        return value

    def term(self, node: ast.expr, scope: Scope) -> Any:
        if z3.is_bool(value := self._value(node, scope)):
            raise FalseClaimError(
                f"{show(node)} is a statement, not a number; Equivalent compares statements"
            )
        return value

    def variable(self, name: str) -> Any:
        if name not in self.variables:
            label, whole = self._prefix + name, name in self.step.integers
            self.variables[name] = (
                z3.ToReal(z3.Int(label, self.context)) if whole else z3.Real(label, self.context)
            )
        return self.variables[name]

    def require(self, wording: str, condition: Any, scope: Scope) -> None:
        if not z3.is_true(z3.simplify(condition)):
            self.obligations.append((wording, z3.Implies(z3.And(*scope.guards, self.context), condition)))

    def _value(self, node: ast.expr, scope: Scope) -> Any:
        if (exact := exact_value(node)) is not None:
            return real(exact, self.context)
        match node:
            case ast.Constant(bool(truth)):
                return z3.BoolVal(truth, self.context)
            case ast.Name(name) if name in scope.bound:
                return scope.bound[name]
            case ast.Name(name):
                defined = (self.step.where, self.step.functions)
                is_defined = any(name in names for names in defined)
                if scope.later and not is_defined and self._in_property:
                    raise FalseClaimError(
                        f"a property holds for all values of its names, so its abbreviation {scope.later[0]} "
                        f"must take {name} as a parameter"
                    )
                return self._call(name, [], scope) if is_defined else self.variable(name)
            case ast.UnaryOp(ast.Not(), operand):
                return z3.Not(self.formula(operand, scope))
            case ast.UnaryOp(ast.USub(), operand):
                return -self.term(operand, scope)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.term(operand, scope)
            case ast.BinOp(left, sign, right) if type(sign) in _ARITHMETIC:
                return _ARITHMETIC[type(sign)](self.term(left, scope), self.term(right, scope))
            case ast.BinOp(left, ast.Div() | ast.FloorDiv() | ast.Mod() as sign, right):
                return self._divide(left, sign, right, scope)
            case ast.BinOp(left, ast.Pow(), right):
                base, exponent = self.term(left, scope), self.term(right, scope)
                self.require(f"the exponent {show(right)} is an integer", is_whole(exponent), scope)
                self.require(
                    f"the denominator {show(left)} is not zero", z3.Or(exponent >= 0, base != 0), scope
                )
                return self.recurrences.power(base, exponent)
            case ast.Compare(left, relations, others) if all(type(each) in _RELATIONS for each in relations):
                links: list[Any] = []
                before = self.term(left, scope)
                for relation, other in zip(relations, others):
                    after = self.term(other, scope.under(*links))
                    links.append(_RELATIONS[type(relation)](before, after))
                    before = after
                return z3.And(*links)
            case ast.BoolOp(connective, parts):
                return self._connect(isinstance(connective, ast.And), parts, scope)
            case ast.IfExp(condition, value, otherwise):
                return self._cases([(value, condition), (otherwise, ast.Constant(True))], scope)
            case ast.Call(ast.Name(name), arguments, []) if name not in scope.bound:
                return self._call(ALIASES.get(name, name), arguments, scope)
        hint = "; write and, or, not" if any(sign in show(node) for sign in "&|~") else ""
        raise FalseClaimError(f"{show(node)} is outside exact arithmetic with floors and finite sums{hint}")

    def _call(self, name: str, arguments: list[ast.expr], scope: Scope) -> Any:
        self._check_call(name, len(arguments), scope)
        if name in self.step.where:
            definition, order = self.step.where[name], tuple(self.step.where)
            bound = {p: self._value(each, scope) for p, each in zip(definition.parameters, arguments)}
            return self._value(definition.body, Scope(bound, scope.guards, order[order.index(name) :]))
        match name, arguments:
            case "And" | "Or", _:
                return self._connect(name == "And", arguments, scope)
            case "Not", [statement]:
                return z3.Not(self.formula(statement, scope))
            case "Implies", [premise, conclusion]:
                condition = self.formula(premise, scope)
                return z3.Implies(condition, self.formula(conclusion, scope.under(condition)))
            case "Equivalent", [_, _, *_]:
                return z3.And(*(a == b for a, b in pairwise([self.formula(s, scope) for s in arguments])))
            case "Equivalent", _:
                raise FalseClaimError("Equivalent takes two or more statements")
            case "Mod", [left, right]:
                return self._divide(left, ast.Mod(), right, scope)
            case "Piecewise", _:
                pairs = [
                    (p.elts[0], p.elts[1]) for p in arguments if isinstance(p, ast.Tuple) and len(p.elts) == 2
                ]
                if len(pairs) != len(arguments):
                    raise FalseClaimError("write Piecewise((value, condition), ..., (value, True))")
                return self._cases(pairs, scope)
            case "Sum", _:
                return self._sum(arguments[0], arguments[1], scope)
        terms = [self.term(argument, scope) for argument in arguments]
        if name in BOUNDS:
            from proofs.symbolic.from_sympy import library_bound

            self.require(f"{show(arguments[0])} >= 1, as {name} needs", terms[0] >= 1, scope)
            return self.term(library_bound(name), Scope({"t": terms[0]}, scope.under(terms[0] >= 1).guards))
        if name in self.step.functions:
            return z3.Function(name, *[z3.RealSort(self.context)] * (len(terms) + 1))(*terms)
        return _OF_NUMBERS[name](*terms)

    def _check_call(self, name: str, received: int, scope: Scope) -> None:
        if name in scope.later:
            raise FalseClaimError(f"an abbreviation may use only earlier ones, and {name} is not earlier")
        known = CALLS | self.step.functions | {key: len(d.parameters) for key, d in self.step.where.items()}
        if name not in known:
            raise FalseClaimError(f"{name} is not a known function; state it in where or in functions")
        if received != (expected := known[name]) and (expected is not None or not received):
            wanted = "1 or more" if expected is None else expected
            raise FalseClaimError(f"{name} takes {wanted} argument{'s' * (expected != 1)}, not {received}")

    def _divide(self, left: ast.expr, sign: ast.operator, right: ast.expr, scope: Scope) -> Any:
        top, bottom = self.term(left, scope), self.term(right, scope)
        # z3 lets x / 0 be anything.
        self.require(f"the denominator {show(right)} is not zero", bottom != 0, scope)
        if isinstance(sign, ast.Div):
            return top / bottom
        return floor(top / bottom) if isinstance(sign, ast.FloorDiv) else top - bottom * floor(top / bottom)

    def _connect(self, conjunction: bool, parts: list[ast.expr], scope: Scope) -> Any:
        """A part is reached unless an earlier one decides. As sympy reorders them, there any other may decide."""
        values, undecided, side_conditions = [], [], []
        outer = self.obligations
        for part in parts:
            self.obligations = []
            values.append(value := self.formula(part, scope))
            continues = value if conjunction else z3.Not(value)
            defined = z3.And(*(condition for _, condition in self.obligations), self.context)
            undecided.append(z3.Implies(defined, continues) if self.step.sympy_form else continues)
            side_conditions.append(self.obligations)
        self.obligations = outer
        for place, obligations in enumerate(side_conditions):
            others = undecided[:place] + (undecided[place + 1 :] if self.step.sympy_form else [])
            for wording, condition in obligations:
                self.require(wording, condition, Scope(guards=tuple(others)))
        return z3.And(*values) if conjunction else z3.Or(*values)

    def _cases(self, pairs: list[tuple[ast.expr, ast.expr]], scope: Scope) -> Any:
        cases = []
        for value, condition in pairs:
            applies = self.formula(condition, scope)
            cases.append((applies, self._value(value, scope.under(applies))))
            scope = scope.under(z3.Not(applies))
        if len({z3.is_bool(value) for _, value in cases}) > 1:
            raise FalseClaimError(f"the cases that start with {show(pairs[0][0])} mix numbers and statements")
        self.require("the Piecewise covers all cases", cases[-1][0], replace(scope, guards=scope.guards[:-1]))
        return reduce(lambda rest, case: z3.If(*case, rest), reversed(cases[:-1]), cases[-1][1])

    def _sum(self, term: ast.expr, limits: ast.expr, scope: Scope) -> Any:
        match limits:
            case ast.Tuple([ast.Name(name) as variable, start, end]) if exact_value(variable) is None:
                low, high = self.term(start, scope), self.term(end, scope)
            case _:
                raise FalseClaimError("write Sum(term, (index, low, high))")
        wording = f"the limits {show(start)} and {show(end)} of the sum"
        self.require(f"{wording} are integers", z3.And(is_whole(low), is_whole(high)), scope)
        self.require(f"{wording} are in order", high >= low - 1, scope)
        index = z3.ToReal(z3.Int(f"#index{self._prefix}{next(self._serial)}", self.context))
        self.indices[f"the index {name}"] = index
        inside = replace(scope.under(low <= index, index <= high), bound=scope.bound | {name: index})
        for declared in vars(limits).get("declared", ()):
            self.require(
                f"{show(declared)} throughout the sum, as declared", self.formula(declared, inside), inside
            )
        return self.recurrences.sum(self.term(term, inside), index, low, high)
