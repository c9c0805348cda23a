"""Sums and powers: in closed form where there is one, and otherwise known by their recurrence."""

from __future__ import annotations

import operator
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from typing import Any

import z3
from flint import fmpq_poly

from proofs.symbolic.chains import fold
from proofs.symbolic.terms import constant, containing, real

# Counted over all terms, so that a sum of sums cannot multiply up.
_MOST_PARTS_WRITTEN_OUT = 3000
_HIGHEST_POWER = 64
_MOST_BITS = 10_000


class Recurrences:
    """Builds sums and powers. One without a closed form becomes a function, which `unfold` describes."""

    def __init__(self, context: Any) -> None:
        self._context, self._real = context, z3.RealSort(context)
        self._power = z3.Function("#power", self._real, self._real, self._real)
        self._shapes: dict[str, Any] = {}

    def power(self, base: Any, exponent: Any) -> Any:
        """Right if the exponent is whole, and the base is not zero when the exponent is negative."""
        times, value = constant(exponent), constant(base)
        if times is None or times.denominator != 1:
            return self._power(base, exponent)
        if value and abs(times) * (value.numerator * value.denominator).bit_length() <= _MOST_BITS:
            return real(value ** int(times), self._context)
        if value or abs(times) > _HIGHEST_POWER:
            return self._power(base, exponent)
        product = reduce(operator.mul, [base] * abs(int(times))) if times else real(1, self._context)
        return product if times >= 0 else 1 / product

    def sum(self, term: Any, index: Any, low: Any, high: Any) -> Any:
        """Right if the limits are whole and high >= low - 1."""
        varying, zero = containing(term, index), real(0, self._context)
        if (coefficients := _coefficients(term, index, varying)) is not None:
            return sum((c * _power_sum(p, low, high) for p, c in enumerate(coefficients)), zero)
        if (span := constant(high - low)) is not None and span * len(varying) < _MOST_PARTS_WRITTEN_OUT:
            terms = [z3.substitute(term, (index, low + j)) for j in range(int(span) + 1)]
            return fold(operator.add, [zero, *terms])
        # Sums of one shape share a function, whose arguments are the parts that do not vary with the index.
        arguments = [low, high]

        def shape_of(part: Any) -> Any:
            if part.eq(index):
                return self._slot(0)
            if z3.is_real(part) and part.get_id() not in varying:
                arguments.append(part)
                return self._slot(len(arguments) - 1)
            return part.update(*map(shape_of, part.children())) if part.num_args() else part

        shape = shape_of(term)
        known = (name for name, other in self._shapes.items() if other.eq(shape))
        name = next(known, f"#sum{len(self._shapes)}")
        self._shapes[name] = shape
        return z3.Function(name, *[self._real] * (len(arguments) + 1))(*arguments)

    def unfold(self, application: Any) -> list[Any]:
        """True facts that tie a sum or a power to its neighbours."""
        function = application.decl()
        if function.eq(self._power):
            base, exponent = application.children()
            return [
                z3.Implies(exponent == 0, application == 1),
                z3.Implies(exponent >= 1, application == base * function(base, exponent - 1)),
                z3.Implies(
                    z3.And(exponent <= -1, base != 0), application * base == function(base, exponent + 1)
                ),
                z3.Implies(base > 0, application > 0),
            ]
        if function.name() not in self._shapes:
            return []
        low, high, *rest = application.children()
        slots = [(self._slot(place), part) for place, part in enumerate(rest, 2)]
        first, last = (
            z3.substitute(self._shapes[function.name()], (self._slot(0), end), *slots) for end in (low, high)
        )
        return [
            z3.Implies(high == low - 1, application == 0),
            z3.Implies(high >= low, application == function(low, high - 1, *rest) + last),
            z3.Implies(high >= low, application == first + function(low + 1, high, *rest)),
        ]

    def _slot(self, place: int) -> Any:
        return z3.Real(f"#slot{place}", self._context)


def _coefficients(term: Any, index: Any, varying: set[int]) -> list[Any] | None:
    """The term as a polynomial in the index, lowest power first, if it is one."""
    if term.get_id() not in varying:
        return [term]
    zero = real(0, term.ctx)
    if term.eq(index):
        return [zero, real(1, term.ctx)]
    divides = z3.is_div(term) and term.arg(1).get_id() not in varying
    if not (divides or term.kind() in (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_MUL, z3.Z3_OP_UMINUS)):
        return None
    parts = []
    for child in term.children():
        if (part := _coefficients(child, index, varying)) is None:
            return None
        parts.append(part)
    if divides:
        return [coefficient / term.arg(1) for coefficient in parts[0]]
    if not z3.is_mul(term):
        return [term.decl()(*column) for column in zip_longest(*parts, fillvalue=zero)]
    product = parts[0]
    for factor in parts[1:]:
        before, product = product, [zero] * (len(product) + len(factor) - 1)
        for i, a in enumerate(before):
            for j, b in enumerate(factor):
                product[i + j] += a * b
    return product if len(product) <= _HIGHEST_POWER else None


def _power_sum(power: int, low: Any, high: Any) -> Any:
    """The sum of i ** power, by Faulhaber's formula."""
    antidifference = (fmpq_poly.bernoulli_poly(power + 1) / (power + 1)).coeffs()
    coefficients = [real(Fraction(str(c)), low.ctx) for c in reversed(antidifference)]

    def at(point: Any) -> Any:
        return reduce(lambda total, c: total * point + c, coefficients)

    return at(high + 1) - at(low)
