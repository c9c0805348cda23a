"""Small tools for z3 terms. Every number has the sort Real; an integer is `ToReal` of an Int."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import z3

_KEEP_WHOLE = (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_MUL, z3.Z3_OP_UMINUS, z3.Z3_OP_ITE)


class PolynomialKey:
    """A dictionary key under which equal polynomials coincide."""

    def __init__(self, term: Any) -> None:
        self._term = z3.simplify(term, som=True, sort_sums=True)

    def __hash__(self) -> int:
        return int(self._term.get_id())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PolynomialKey) and bool(self._term.eq(other._term))


def real(value: Fraction | int, context: Any) -> Any:
    return z3.RealVal(str(value), context)


def floor(term: Any) -> Any:
    return z3.ToReal(z3.ToInt(term))


def constant(term: Any) -> Fraction | None:
    """The value of a term, if it is a number once simplified."""
    simplified = z3.simplify(term)
    return simplified.as_fraction() if z3.is_rational_value(simplified) else None


def is_whole(term: Any) -> Any:
    """The condition that a term is an integer."""
    return z3.BoolVal(True, term.ctx) if _syntactically_whole(term) else floor(term) == term


def subterms(roots: Iterable[Any]) -> Iterator[Any]:
    """Each distinct subterm once, children first, in an order that depends on the structure alone."""
    seen: set[int] = set()
    stack: list[tuple[Any, bool]] = [(root, False) for root in reversed(list(roots))]
    while stack:
        term, finished = stack.pop()
        if finished:
            yield term
        elif (key := term.get_id()) not in seen:
            seen.add(key)
            stack += [(term, True), *((child, False) for child in reversed(term.children()))]


def applications(roots: Iterable[Any]) -> list[Any]:
    """Where functions that z3 knows nothing about are applied."""
    return [term for term in subterms(roots) if term.num_args() and term.kind() == z3.Z3_OP_UNINTERPRETED]


def containing(term: Any, part: Any) -> set[int]:
    """The ids of the subterms in which `part` occurs."""
    found = {part.get_id()}
    for each in subterms([term]):
        if any(child.get_id() in found for child in each.children()):
            found.add(each.get_id())
    return found


def integer_polynomial_variables(term: Any) -> list[Any]:
    """The variables of a nonlinear polynomial in integers with whole coefficients; none for any other term."""
    parts = list(subterms([term]))
    products = [part for part in parts if z3.is_mul(part) and not any(map(constant, part.children()))]
    if not products or not _syntactically_whole(term) or any(z3.is_bool(p) or z3.is_to_int(p) for p in parts):
        return []
    return [part for part in parts if z3.is_to_real(part)]


def _syntactically_whole(term: Any) -> bool:
    if z3.is_rational_value(term):
        return bool(term.as_fraction().denominator == 1)
    if term.kind() in _KEEP_WHOLE:
        return all(z3.is_bool(child) or _syntactically_whole(child) for child in term.children())
    return bool(z3.is_to_real(term))
