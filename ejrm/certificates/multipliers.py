"""Multipliers that add up linear inequalities to a contradiction (Motzkin's transposition theorem)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from ejrm.certificates.checker import Inequality, System, total
from ejrm.model.linear import Constraint, Infeasible, solve
from ejrm.support.work_limit import WorkLimit

# An inequality, with the name by which a leaf refers to it. An assumption's name is its number.
Row = tuple[Any, Inequality]


def contradiction(system: System, rows: Sequence[Row], work: WorkLimit) -> dict[str, Any]:
    """The leaf {"sum": ...} that refutes the rows, or else a point within the bounds that meets them all.

    A point gives a Fraction for each variable of the rows. No variable is called "sum".
    """
    names = list(dict.fromkeys(name for _, row in rows for name in row.form.terms if name != "1"))
    signed = [(i, sign) for i, (_, row) in enumerate(rows) for sign in (1, -1)[: 1 + (row.relation == "=")]]
    # The last variable is the margin by which all strict inequalities hold.
    program: list[Constraint] = []
    for i, sign in signed:
        terms, is_strict = rows[i][1].form.terms, rows[i][1].relation == ">"
        factors = [_fmpq(terms[name]) * -sign if name in terms else 0 for name in names]
        program.append(([*factors, int(is_strict)], _fmpq(terms.get("1", 0)) * sign))
    program += [
        ([*(int(other == name) for other in names), 0], _fmpq(system.upper[name]))
        for name in names
        if name in system.upper
    ]
    margin = [0] * len(names) + [1]
    answer = solve(margin, [*program, (margin, 1)], work.check)
    if not isinstance(answer, Infeasible) and answer.value > 0:
        return dict(zip(names, map(_fraction, answer.point)))
    factors_of_rows = [Fraction(0)] * len(rows)
    for (i, sign), y in zip(signed, answer.multipliers if isinstance(answer, Infeasible) else answer.duals):
        factors_of_rows[i] += sign * _fraction(y)
    return leaf((name, factor) for (name, _), factor in zip(rows, factors_of_rows))


def leaf(multipliers: Iterable[tuple[Any, Fraction]]) -> dict[str, Any]:
    """The leaf with these multipliers of named rows."""
    return {"sum": [[name, str(factor)] for name, factor in multipliers if factor]}


def tested_leaf(
    system: System, multipliers: Sequence[tuple[Row, Fraction]], bounds: Sequence[Row]
) -> dict[str, Any] | None:
    """The leaf with these positive multipliers, if it is valid. It uses those `bounds` on one variable that help."""
    terms = total(row.form * factor for (_, row), factor in multipliers).terms
    used = list(multipliers)
    for name, row in bounds:
        (variable,) = row.form.terms.keys() - {"1"}
        if (factor := Fraction(-terms.get(variable, 0), row.form.terms[variable])) > 0:
            terms[variable], terms["1"] = 0, terms.get("1", 0) + factor * row.form.terms.get("1", 0)
            used.append(((name, row), factor))
    largest = terms.pop("1", 0) + sum(c * system.upper[name] for name, c in terms.items() if c > 0)
    if largest < 0 or (largest == 0 and any(row.relation == ">" for (_, row), _ in used)):
        return leaf((name, factor) for (name, _), factor in used)
    return None


def _fmpq(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
