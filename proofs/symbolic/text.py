"""Reading a step's text into syntax trees. Nothing here evaluates it."""

from __future__ import annotations

import ast
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational
from typing import Any

from counterexamples import FalseClaimError
from proofs.symbolic.chains import regrouped

BOUNDS = ("ejr_m_bound", "ejr_1_bound", "mes_bound", "mes_upper_bound", "pav_bound", "optimal_bound")
ALIASES = {"ceil": "ceiling", "min": "Min", "max": "Max", "abs": "Abs"}
# How many arguments each call takes; None is one or more.
CALLS: dict[str, int | None] = {
    **dict.fromkeys(("Not", "floor", "ceiling", "frac", "Abs", *BOUNDS), 1),
    **dict.fromkeys(("Eq", "Ne", "Implies", "Mod", "Sum"), 2),
    **dict.fromkeys(("And", "Or", "Equivalent", "Piecewise", "Min", "Max"), None),
}


@dataclass(frozen=True)
class Definition:
    parameters: tuple[str, ...]
    body: ast.expr


@dataclass
class Step:
    then: ast.expr
    given: list[ast.expr]
    integers: frozenset[str]
    where: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, int] = field(default_factory=dict)
    properties: list[ast.expr] = field(default_factory=list)
    # For a step that came through sympy: what its symbols were declared to be, and how it arrived.
    declared: list[ast.expr] = field(default_factory=list)
    sympy_form: str = ""
    # Declarations that z3 is not told, so that its counterexample need not be one.
    ignored: tuple[str, ...] = ()


def read_step(
    sides: tuple[Any, ...], given: tuple[Any, ...], integers: tuple[Any, ...], where: Any, functions: Any
) -> Step:
    """`sides` is one statement, or the two sides of an identity."""
    trees = [parse(side) for side in sides]
    then = trees[0] if len(trees) == 1 else call("Eq", *trees)
    if _cannot_be_false(then):
        raise FalseClaimError(f"{show(then)} cannot be false as it is written, so the step says nothing")
    whole = frozenset(name(word) for words in integers for word in str(words).replace(",", " ").split())
    step = Step(then, [parse(hypothesis) for hypothesis in given], whole)
    for head, stated in _entries(functions, "functions"):
        function, parameters = _head(head, step)
        if not parameters:
            raise FalseClaimError(f"the function {function} needs its arguments, as in '{function}(x)'")
        step.functions[function] = len(parameters)
        step.properties += map(parse, stated)
    for head, body in _entries(where, "where"):
        abbreviation, parameters = _head(head, step)
        step.where[abbreviation] = Definition(parameters, parse(body))
    return step


def parse(text: Any) -> ast.expr:
    if isinstance(text, Rational) and not isinstance(text, bool):
        text = str(text)
    if not isinstance(text, str):
        raise FalseClaimError(f"{text!r} is not text; write all parts of this step in quotes")
    source = " ".join(text.split())
    if "^" in source:
        raise FalseClaimError(f"cannot read {source!r}: write ** for a power, not ^")
    if "#" in source:
        raise FalseClaimError(f"cannot read {source!r}: what follows # would be ignored")
    shallow = regrouped(source)
    try:
        tree: ast.expr = _ExactLiterals(shallow).visit(ast.parse(shallow, mode="eval").body)
    except (SyntaxError, ValueError) as error:
        hint = "; write == for equality" if re.search(r"(?<![<>=!])=(?!=)", source) else ""
        raise FalseClaimError(f"cannot read {source!r}: {getattr(error, 'msg', error)}{hint}") from None
    except (RecursionError, MemoryError):
        raise FalseClaimError(f"cannot read {source[:40]!r}...: it is nested too deeply") from None
    return tree


def name(word: str) -> str:
    if not (isinstance(word, str) and word.isidentifier()):
        raise FalseClaimError(f"{word!r} is not a name")
    # Python's parser does the same to the names in a step.
    return unicodedata.normalize("NFKC", word)


def call(function: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(function), list(arguments), [])


def number(value: Fraction, written: str = "") -> ast.expr:
    """A name to `ast.unparse`, which shows it as written, and an exact value to the translator."""
    node = ast.Name(written or (str(value) if value.denominator == 1 and value >= 0 else f"({value})"))
    vars(node)["exact"] = value
    return node


def exact_value(node: ast.expr) -> Fraction | None:
    return vars(node).get("exact")


def show(node: ast.expr) -> str:
    """The text of a node; one made from sympy remembers how sympy prints it."""
    return str(vars(node).get("origin", "")) or ast.unparse(node)


class _ExactLiterals(ast.NodeTransformer):
    """Python's parser rounds 0.9 to a float, so numbers are read again from their digits."""

    def __init__(self, source: str) -> None:
        self._bytes = source.encode()

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if isinstance(node.value, bool):
            return node
        if isinstance(node.value, int):
            return number(Fraction(node.value))
        digits = self._bytes[node.col_offset : node.end_col_offset].decode()
        if not isinstance(node.value, float):
            raise ValueError(f"{digits} is not a real number")
        if len(digits.lower().partition("e")[2].lstrip("+-0")) > 3:
            raise ValueError(f"the exponent of {digits} is too large")
        return number(Fraction(digits.replace("_", "")), digits)


def _entries(mapping: Any, keyword: str) -> list[tuple[Any, Any]]:
    if mapping is not None and not isinstance(mapping, Mapping):
        raise FalseClaimError(f"{keyword} must be a dictionary, not {mapping!r}")
    return list((mapping or {}).items())


def _head(text: Any, step: Step) -> tuple[str, tuple[str, ...]]:
    tree = parse(text)
    parts = [tree.func, *tree.args] if isinstance(tree, ast.Call) and not tree.keywords else [tree]
    names = [part.id for part in parts if isinstance(part, ast.Name) and exact_value(part) is None]
    if len(set(names)) != len(parts):
        raise FalseClaimError(f"{text!r} must be a name, or a name with distinct parameters as in 'f(x, y)'")
    if any(names[0] in taken for taken in (CALLS, ALIASES, step.where, step.functions)):
        raise FalseClaimError(f"the name {names[0]} is already taken")
    return names[0], tuple(names[1:])


def _cannot_be_false(node: ast.expr) -> bool:
    def same(nodes: list[ast.expr]) -> bool:
        return len({ast.dump(each) for each in nodes}) == 1

    match node:
        case ast.Constant(True):
            return True
        case ast.Compare(left, relations, others):
            reflexive = all(isinstance(each, ast.Eq | ast.LtE | ast.GtE) for each in relations)
            return reflexive and same([left, *others])
        case ast.Call(ast.Name("Eq" | "Equivalent"), parts):
            return same(parts)
        case ast.Call(ast.Name("Implies"), [premise, conclusion]):
            return same([premise, conclusion]) or _cannot_be_false(conclusion)
        case ast.BoolOp(ast.And(), parts) | ast.Call(ast.Name("And"), [_, *_] as parts):
            return all(map(_cannot_be_false, parts))
        case ast.BoolOp(ast.Or(), parts) | ast.Call(ast.Name("Or"), parts):
            return any(map(_cannot_be_false, parts))
    return False
