"""Arithmetic in a family's parameters, and conditions on them. The text is parsed, and never run as code."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sympy import And, Basic, Float, Rational
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom

from ejrm.model import limits
from ejrm.model.errors import InputError, quoted, unknown
from ejrm.model.numbers import ONE, ZERO, exact, spell

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|{NAME.pattern}|\*\*|[<>=!]=|\S")
_RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "!=": operator.ne}
_RELATIONS |= {"=": operator.eq, "==": operator.eq, "\u2264": operator.le, "\u2265": operator.ge}
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}

# A number, a parameter's name, or an operator and its two operands.
_Tree = Any


@dataclass(frozen=True)
class Expression:
    """A rational function as it was written, so that c / c has no value at 0."""

    text: str
    tree: _Tree = field(repr=False, compare=False)

    def value(self, values: Mapping[str, Any]) -> Any:
        """The values may be any numbers that mix with FLINT's rationals."""
        try:
            return _value(self.tree, values)
        except ZeroDivisionError:
            raise InputError(f"{quoted(self.text)} divides by zero") from None


@dataclass(frozen=True)
class Condition:
    """A chain of comparisons, such as 0 < c <= 3."""

    text: str
    terms: tuple[Expression, ...] = field(repr=False, compare=False)
    relations: tuple[str, ...] = field(repr=False, compare=False)

    def holds(self, values: Mapping[str, Any]) -> bool:
        terms = [term.value(values) for term in self.terms]
        return all(_RELATIONS[sign](*pair) for sign, *pair in zip(self.relations, terms, terms[1:]))


def read_expression(written: object, parameters: Sequence[str]) -> Expression:
    """From text, a number or a sympy expression.

    >>> read_expression("(1 + c)^2 / 2", ["c"]).value({"c": exact(2)})
    9/2
    """
    text = _text(written) if isinstance(written, Basic) and not isinstance(written, Rational) else written
    if not isinstance(text, str) or re.fullmatch(r"\s*[+-]?[\d.,]++(?:/\d++)?\s*", text):
        return Expression(spell(number := exact(text)), number)
    parser = _Parser(text, parameters)
    expression = parser.expression()
    parser.expect("")
    return expression


def read_conditions(written: object, parameters: Sequence[str]) -> list[Condition]:
    """From text or a sympy relation. A conjunction gives several."""
    if isinstance(written, And):
        return [found for part in written.args for found in read_conditions(part, parameters)]
    if isinstance(written, bool | BooleanAtom):
        if written and isinstance(written, BooleanAtom):
            return []  # sympy has settled it by the symbols' assumptions, which are conditions too.
        raise InputError(f'this condition arrived as {written}; write it as text, such as "c != 1"')
    if isinstance(written, Relational):
        written = f"{_text(written.lhs)} {written.rel_op} {_text(written.rhs)}"
    if not isinstance(written, str):
        raise InputError(f'expected a condition such as "0 < c", found {quoted(written)}')
    parser = _Parser(written, parameters)
    terms, relations = [parser.expression()], []
    while relation := parser.take(*_RELATIONS):
        relations.append(relation)
        terms.append(parser.expression())
    parser.expect("")
    if not relations:
        raise InputError(f"{quoted(written)} compares nothing; write a condition such as 0 < c")
    return [Condition(parser.text, tuple(terms), tuple(relations))]


def _text(expression: Any) -> str:
    if floats := expression.atoms(Float):
        exact(floats.pop())  # It refuses, and says what to write.
    return str(expression)


def _value(tree: _Tree, values: Mapping[str, Any]) -> Any:
    if not isinstance(tree, tuple):
        return values[tree] if isinstance(tree, str) else tree
    sign, left, right = tree[0], _value(tree[1], values), _value(tree[2], values)
    if sign == "^":
        power = ONE
        for _ in range(int(right)):
            power = left * power
        return power
    if sign == "/" and right == 0:
        raise ZeroDivisionError
    return left / right if sign == "/" else _OPERATIONS[sign](left, right)


def _factors(tree: _Tree) -> int:
    """How many numbers and names it has with its powers written out. This bounds its degree and its digits."""
    if not isinstance(tree, tuple):
        return 1
    sign, left, right = tree
    return _factors(left) * max(1, int(right)) if sign == "^" else _factors(left) + _factors(right)


class _Parser:
    """Recursive descent, with the usual precedence."""

    def __init__(self, text: str, parameters: Sequence[str]) -> None:
        self.text, self.parameters = " ".join(text.split()), parameters
        if len(self.text) > limits.EXPRESSION_LENGTH:
            raise InputError(
                f"an expression is longer than the limit of {limits.EXPRESSION_LENGTH:,} characters"
            )
        self.tokens = [*_TOKEN.findall(self.text), ""]
        self.position = self.depth = 0

    def take(self, *wanted: str) -> str:
        if (token := self.tokens[self.position]) not in wanted:
            return ""
        self.position += 1
        return str(token)

    def expect(self, wanted: str) -> None:
        if self.tokens[self.position] != wanted:
            raise self._unexpected()
        self.position += 1

    def expression(self) -> Expression:
        return Expression(self.text, self._sum())

    def _sum(self) -> _Tree:
        tree = self._product()
        while sign := self.take("+", "-"):
            tree = self._node(sign, tree, self._product())
        return tree

    def _product(self) -> _Tree:
        tree = self._signed()
        while sign := self.take("*", "/"):
            tree = self._node(sign, tree, self._signed())
        return tree

    def _signed(self) -> _Tree:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise InputError(f"an expression is nested deeper than the limit of {limits.NESTING}")
        tree = self._node(sign, ZERO, self._signed()) if (sign := self.take("+", "-")) else self._power()
        self.depth -= 1
        return tree

    def _power(self) -> _Tree:
        base = self._operand()
        if not self.take("^", "**"):
            return base
        bracket, negative = self.take("("), self.take("-")
        if not re.fullmatch("[0-9]+", digits := self.tokens[self.position]):
            raise InputError(f"in {quoted(self.text)}, an exponent must be a whole number")
        self.position += 1
        if bracket:
            self.expect(")")
        power = self._node("^", base, exact(digits))
        return self._node("/", ONE, power) if negative else power

    def _operand(self) -> _Tree:
        if self.take("("):
            tree = self._sum()
            self.expect(")")
            return tree
        token = self.tokens[self.position]
        is_name = NAME.fullmatch(token)
        if not (is_name or re.match(r"\.?[0-9]", token)):
            raise self._unexpected()
        self.position += 1
        if is_name and token not in self.parameters:
            raise (
                self._unexpected()
                if self.tokens[self.position] == "("
                else unknown("parameter", token, self.parameters)
            )
        return token if is_name else exact(token)

    def _node(self, *tree: _Tree) -> _Tree:
        if _factors(tree) > limits.EXPRESSION_TERMS:
            raise InputError(
                f"with its powers written out, {quoted(self.text)} has more than the limit of "
                f"{limits.EXPRESSION_TERMS} numbers and names"
            )
        return tree

    def _unexpected(self) -> InputError:
        token = self.tokens[self.position]
        return InputError(
            f"cannot read {quoted(self.text)} at {quoted(token) if token else 'its end'}; "
            "use numbers, parameters, brackets and + - * / ^, as in 2*c + 1/2"
        )
