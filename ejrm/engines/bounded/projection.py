"""Model-based projection: replacing variables by terms in the others, so that a formula stays true in a model.

There are finitely many results for a formula, so refinement by them ends. z3 offers such terms too, but for strict
inequalities they can be false in the model.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from ejrm.engines.smt import Solver, Term

# The coefficient of each variable, or subterm without variables, by its z3 id.
Sum = dict[int, fmpq]


def instantiated(solver: Solver, formula: Term, variables: Sequence[Term]) -> Term:
    """The formula is linear in the variables, has none in a false equation, and is true in the solver's model."""
    if not variables:
        return formula
    implicant = _Implicant(solver, formula, variables)
    rows, value = implicant.rows, implicant.value
    terms: dict[int, Sum] = {}
    for key in (variable.get_id() for variable in variables):
        solver.work.check()
        lower: list[tuple[Sum, bool]] = []
        upper: list[tuple[Sum, bool]] = []
        for row, strict in rows:
            if key in row:
                (upper if row[key] > 0 else lower).append(
                    (_sum([(-1 / row[key], row), (1, {key: fmpq(1)})]), strict)
                )
        # The tightest bound from each side. The variable takes one that it may equal, or else their mean.
        tightest = sorted(lower, key=lambda bound: (value(bound[0]), bound[1]))[-1:]
        tightest += sorted(upper, key=lambda bound: (value(bound[0]), not bound[1]))[:1]
        attained = [bound for bound, strict in tightest if not strict]
        term = attained[0] if attained else _sum((fmpq(1, 2), bound) for bound, _ in tightest)
        rows = [(_replaced(row, key, term), strict) for row, strict in rows]
        terms = {other: _replaced(old, key, term) for other, old in terms.items()} | {key: term}
    return solver.substitute(formula, [(v, implicant.term(terms[v.get_id()])) for v in variables])


def _sum(parts: Iterable[tuple[fmpq | int, Sum]]) -> Sum:
    total: Sum = {}
    for factor, part in parts:
        for key, coefficient in part.items():
            total[key] = total.get(key, 0) + factor * coefficient
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _replaced(row: Sum, key: int, term: Sum) -> Sum:
    return _sum([(1, row), (-row[key], {key: fmpq(1)}), (row[key], term)]) if key in row else row


class _Implicant:
    """The inequalities that make the formula true in the model. Each row is at most 0, or if strict, below it."""

    def __init__(self, solver: Solver, formula: Term, variables: Sequence[Term]) -> None:
        self._solver = solver
        self._leaves: dict[int, tuple[Term, fmpq]] = {}
        self.rows: list[tuple[Sum, bool]] = []
        # A subterm has no variables if it is the same in a copy without them.
        self._explain(formula, solver.substitute(formula, [(v, solver.number(0)) for v in variables]), True)

    def value(self, row: Sum) -> fmpq:
        return sum((coefficient * self._leaves[key][1] for key, coefficient in row.items()), fmpq(0))

    def term(self, row: Sum) -> Term:
        return self._solver.total(self._solver.number(c) * self._leaves[key][0] for key, c in row.items())

    def _is_true(self, formula: Term) -> bool:
        return bool(self._solver.evaluate(formula))

    def _explain(self, formula: Term, copy: Term, truth: bool) -> None:
        if formula.eq(copy):
            return
        name, parts = formula.decl().name(), list(zip(formula.children(), copy.children(), strict=True))
        if name in ("and", "or"):
            if truth == (name == "or"):
                parts = [next(part for part in parts if self._is_true(part[0]) == truth)]
            for part, same in parts:
                self._explain(part, same, truth)
            return
        for sign in {"<=": [1], "<": [1], ">=": [-1], ">": [-1], "=": [1, -1]}[name]:
            side = sign if truth else -sign
            row = _sum([(side, self._linear(*parts[0])), (-side, self._linear(*parts[1]))])
            self.rows.append((row, (name in ("<", ">")) == truth))

    def _linear(self, term: Term, copy: Term) -> Sum:
        if term.eq(copy) or not term.num_args():
            if (key := term.get_id()) not in self._leaves:
                self._leaves[key] = term, self._solver.value(term)
            return {key: fmpq(1)}
        name, parts = term.decl().name(), list(zip(term.children(), copy.children(), strict=True))
        if name == "if":
            self._explain(parts[0][0], parts[0][1], truth := self._is_true(parts[0][0]))
            return self._linear(*parts[1 if truth else 2])
        sign = {"+": 1, "-": -1}[name]
        return _sum((sign if place else 1, self._linear(*part)) for place, part in enumerate(parts))
