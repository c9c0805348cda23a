"""Eliminating unknowns from linear inequalities, near one solution. This is model-based projection."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import fmpq

from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Inequality:
    """The constant plus the weighted unknowns is at least 0, or more if `strict`."""

    weights: Mapping[str, fmpq]
    constant: fmpq = ZERO
    strict: bool = False

    def slack(self, values: Mapping[str, fmpq]) -> fmpq:
        return sum((weight * values[name] for name, weight in self.weights.items()), self.constant)


def project(
    system: list[Inequality], unknowns: Iterable[str], solution: Mapping[str, fmpq], work: WorkLimit
) -> list[Inequality]:
    """Inequalities without these unknowns, true of the solution, under which the system can still be solved.

    Each unknown needs a lower bound, and is set to the one that is greatest at the solution. So a system has
    finitely many projections.
    """
    for name in unknowns:
        work.check()
        lower = [row for row in system if row.weights.get(name, ZERO) > 0]
        _, _, place = min(
            (row.slack(solution) / row.weights[name], not row.strict, place)
            for place, row in enumerate(lower)
        )
        system = [_at_bound(row, lower[place], name) for row in system if row is not lower[place]]
    return [row for row in system if row.weights]


def _at_bound(row: Inequality, bound: Inequality, name: str) -> Inequality:
    """The row with the unknown at that lower bound, or just above it if the bound is strict."""
    if name not in row.weights:
        return row
    ratio, weights = row.weights[name] / bound.weights[name], dict(row.weights)
    for other, weight in bound.weights.items():
        weights[other] = weights.get(other, ZERO) - ratio * weight
    strict = ratio < 0 if bound.strict else row.strict
    return Inequality({n: w for n, w in weights.items() if w}, row.constant - ratio * bound.constant, strict)
