"""The exact ranges of one parameter on which formulas hold.

Between two neighbouring roots of their polynomials no formula changes, so one value decides the whole interval.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby, pairwise
from typing import Any

from flint import fmpq, fmpq_poly
from sympy import Expr, Poly, Rational, Symbol, rootof

from ejrm.engines.smt import Term
from ejrm.model.errors import UndecidedError
from ejrm.model.numbers import ZERO, exact, rational, spell
from ejrm.support.work_limit import WorkLimit

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "distinct": operator.ne}
_CONNECTIVES: dict[str, Callable[[Iterator[bool]], bool]] = {"and": all, "true": all, "or": any, "false": any}
_CONNECTIVES["not"] = lambda parts: not any(parts)
_CONNECTIVES["="] = lambda parts: len(set(parts)) == 1
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


@dataclass(frozen=True)
class Range:
    """An interval of a parameter, or a single value. An end is exact, and None where there is none."""

    status: str
    parameter: str
    low: Expr | None
    high: Expr | None
    low_closed: bool
    high_closed: bool
    # Rational values in it: one inside, and its closed ends.
    samples: tuple[Rational, ...]

    def __str__(self) -> str:
        name, low, high = self.parameter, _text(self.low), _text(self.high)
        if low == high:
            return f"{name} = {low}" if low else f"every {name}"
        if high is None:
            return f"{name} {'>=' if self.low_closed else '>'} {low}"
        start = f"{low} {'<=' if self.low_closed else '<'} " if low else ""
        return f"{start}{name} {'<=' if self.high_closed else '<'} {high}"

    def to_dict(self) -> dict[str, Any]:
        ends = {"low": _text(self.low), "high": _text(self.high)}
        closed = {"low_closed": self.low_closed, "high_closed": self.high_closed}
        return {"status": self.status, **ends, **closed, "text": str(self)}


def _text(end: Expr | None) -> str | None:
    return None if end is None else spell(end) if end.is_Rational else str(end)


@dataclass
class _Root:
    """The only root of an irreducible polynomial in [low, high]."""

    factor: fmpq_poly
    value: Expr
    low: fmpq
    high: fmpq

    def bisect(self) -> None:
        middle = (self.low + self.high) / 2
        if self.factor(self.low) * self.factor(middle) > 0:
            self.low = middle
        else:
            self.high = middle


def ranges_of(parameter: str, regions: Mapping[str, Sequence[Term]], work: WorkLimit) -> list[Range]:
    """From left to right. A value has the first status of whose formulas one is true, if there is one."""
    polynomials: list[fmpq_poly] = []
    known: dict[int, Any] = {}
    tests = {status: [_test(f, polynomials, known) for f in formulas] for status, formulas in regions.items()}

    def status_at(values: list[fmpq]) -> str:
        work.check()
        return next((status for status, own in tests.items() if any(test(values) for test in own)), "")

    parts = []
    for left, right in pairwise([None, *_roots(polynomials, parameter, work), None]):
        sample = _simplest(left.high if left else None, right.low if right else None)
        values = [polynomial(sample) for polynomial in polynomials]
        low, high = (root.value if root else None for root in (left, right))
        parts.append(Range(status_at(values), parameter, low, high, False, False, (rational(sample),)))
        if right:
            # A polynomial that does not vanish at the root has the sign that it has just before.
            values = [
                ZERO if (p % right.factor).is_zero() else value for p, value in zip(polynomials, values)
            ]
            samples = (high,) if right.value.is_Rational else ()
            parts.append(Range(status_at(values), parameter, high, high, True, True, samples))
    return [part for part in _joined(parts) if part.status]


def _joined(ranges: Sequence[Range]) -> list[Range]:
    """With neighbours of one status as one range. They must leave no gap."""
    result = []
    for _, group in groupby(ranges, lambda part: part.status):
        parts = list(group)
        inner = [x for part in parts for x in part.samples if x not in (parts[0].low, parts[-1].high)]
        ends = [x for part in (parts[0], parts[-1]) for x in part.samples if x not in inner]
        samples = tuple(dict.fromkeys(sorted(inner, key=lambda x: (x.q, abs(x)))[:1] + ends))
        result.append(
            replace(parts[0], high=parts[-1].high, high_closed=parts[-1].high_closed, samples=samples)
        )
    return result


def _test(formula: Term, polynomials: list[fmpq_poly], known: dict[int, Any]) -> Callable[[list[fmpq]], bool]:
    """The formula as a function of the values of `polynomials`, to which it adds its own."""
    if (key := formula.get_id()) not in known:
        name, parts = formula.decl().name(), formula.children()
        if name in _CONNECTIVES and all(part.sort().name() == "Bool" for part in parts):
            tests = [_test(part, polynomials, known) for part in parts]
            known[key] = lambda values: _CONNECTIVES[name](test(values) for test in tests)
        elif name in _COMPARISONS and len(parts) == 2:
            position = len(polynomials)
            polynomials.append(_polynomial(parts[0]) - _polynomial(parts[1]))
            known[key] = lambda values: _COMPARISONS[name](values[position], 0)
        else:
            raise UndecidedError("a condition on the parameter is no comparison of polynomials")
    test: Callable[[list[fmpq]], bool] = known[key]
    return test


def _polynomial(term: Term) -> fmpq_poly:
    import z3

    if z3.is_rational_value(term):
        return fmpq_poly([fmpq(term.as_string())])
    if z3.is_const(term) and z3.is_real(term):
        return fmpq_poly([0, 1])
    if (name := term.decl().name()) not in _OPERATIONS:
        raise UndecidedError("a condition on the parameter is no comparison of polynomials")
    parts = [_polynomial(part) for part in term.children()]
    return -parts[0] if name == "-" and len(parts) == 1 else reduce(_OPERATIONS[name], parts)


def _roots(polynomials: list[fmpq_poly], parameter: str, work: WorkLimit) -> list[_Root]:
    """In order, and with disjoint bounds."""
    factors = (f / f[f.degree()] for p in polynomials if p.degree() > 0 for f, _ in p.factor()[1])
    roots = []
    for factor in {str(factor): factor for factor in factors}.values():
        if factor.degree() == 1:
            roots.append(_Root(factor, rational(-factor[0]), -factor[0], -factor[0]))
            continue
        poly = Poly([rational(c) for c in reversed(factor.coeffs())], Symbol(parameter))
        for k, (low, high) in enumerate(poly.intervals(sqf=True)):
            roots.append(_Root(factor, rootof(poly, k, radicals=True), exact(low), exact(high)))
    while True:
        work.check()
        roots.sort(key=lambda root: root.low)
        if not (close := [root for pair in pairwise(roots) if pair[0].high >= pair[1].low for root in pair]):
            return roots
        for root in close:
            root.bisect()


def _simplest(low: fmpq | None, high: fmpq | None) -> fmpq:
    """A number strictly between, with the smallest denominator. It is found as a continued fraction."""
    if low is None:
        return ZERO if high is None else fmpq(high.ceil() - 1)
    wholes = []
    while high is not None and (whole := low.floor()) + 1 >= high:
        wholes.append(whole)
        low, high = 1 / (high - whole), None if low == whole else 1 / (low - whole)
    return reduce(lambda rest, whole: whole + 1 / rest, reversed(wholes), fmpq(low.floor() + 1))
