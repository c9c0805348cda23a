"""The linear relaxation of a better bundle, in floats. It proposes cuts, multipliers and a point to branch on.

Each variable is divided by its upper bound, and each row by its largest coefficient. Each coefficient is then raised
by a small part of itself, so multipliers that refute the program in floats still do so when they are rounded.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from decimal import Context
from fractions import Fraction
from typing import Any, NamedTuple

from ejrm.certificates.checker import ONE, Deviation, Improvement, Inequality
from ejrm.certificates.multipliers import Row
from ejrm.engines.highs import Constraint, FloatProgram
from ejrm.support.work_limit import WorkLimit

_RAISED_BY = 1e-6
_DIGITS = 8
# HiGHS has absolute tolerances, which must be far below one agent's money.
_OBJECTIVE_SCALE = 1e4
# The last variable relaxes all rows at this cost, so that there are always multipliers.
_PENALTY = 1e3 * _OBJECTIVE_SCALE
_LEAST_VIOLATION = 1e-4
# Without variables for the ballots, a basis has few rows, and more cuts at once are wasted.
_MOST_PARETO_CUTS = 200


class Proposal(NamedTuple):
    """The most money that can be left, in units of the largest coefficient, and where."""

    surplus: float
    point: dict[str, float]
    duals: list[float]


class Relaxation:
    """Maximise the slack of the row "fits". The cuts hold in every case, so one program serves the whole tree."""

    def __init__(self, system: Improvement) -> None:
        self.system, e = system, system.e
        self._columns = {name: i for i, name in enumerate(name for name, top in system.upper.items() if top)}
        self._has_members = isinstance(system, Deviation)
        ballots = system.bars if isinstance(system, Deviation) else range(len(e.ballots))
        self.needs = {b: need for b in ballots if (need := system.need(b)[0])}
        unit = math.lcm(e.size.denominator, *(need.denominator for need in self.needs.values()))
        self._sizes = [int(size * unit) for size in e.sizes]
        self._needs = {b: int(need * unit) for b, need in self.needs.items()}
        self._known: set[str] = set()
        self._objective, self._constant, self._unit = self._scaled(system.row("fits"))
        costs = [-_OBJECTIVE_SCALE * self._objective.get(i, 0.0) for i in self._columns.values()]
        self.rows: list[tuple[Row, Fraction]] = []
        self._program = FloatProgram([*costs, _PENALTY], [self._added("gain")], presolve="off")

    def _scaled(self, row: Inequality) -> tuple[dict[int, float], float, Fraction]:
        """The coefficients and the constant, and what the row was divided by."""
        upper, constant = self.system.upper, row.form.terms.get("1", 0)
        terms = {self._columns[v]: c * upper[v] for v, c in row.form.terms.items() if v in self._columns}
        unit = max(abs(Fraction(c)) for c in (constant, *terms.values())) or ONE
        floats = ((i, float(c / unit)) for i, c in terms.items())
        return {i: c + abs(c) * _RAISED_BY for i, c in floats if c}, float(constant / unit), unit

    def _added(self, name: Any) -> Constraint:
        coefficients, constant, unit = self._scaled(row := self.system.row(name))
        self.rows.append(((name, row), unit))
        self._known.add(str(name))
        return Constraint(coefficients | {len(self._columns): 1.0}, -constant - abs(constant) * _RAISED_BY)

    def solve(self, fixed: Mapping[str, bool], work: WorkLimit) -> Proposal:
        """`fixed` says which variables are at their upper bound, and which are 0."""
        self._program.set_bounds(
            [*(float(fixed.get(name, False)) for name in self._columns), 0.0],
            [*(float(fixed.get(name, True)) for name in self._columns), math.inf],
        )
        _, point, duals = self._program.solve(work)
        surplus = self._constant + sum(c * point[i] for i, c in self._objective.items())
        return Proposal(
            surplus - point[-1] * _PENALTY / _OBJECTIVE_SCALE, dict(zip(self._columns, point)), duals
        )

    def multipliers(self, proposal: Proposal) -> list[tuple[Row, Fraction]]:
        """Rounded to short decimals."""
        rounding, found = Context(prec=_DIGITS), [(("fits", self.system.row("fits")), ONE)]
        if self._has_members:
            # The empty bundle leaves no money, and only this strict row excludes it.
            found.append((("gain", self.system.row("gain")), Fraction(1, 10**_DIGITS)))
        for (row, unit), dual in zip(self.rows, proposal.duals):
            if dual > 0:
                factor = Fraction(dual / _OBJECTIVE_SCALE) * self._unit / unit
                found.append((row, Fraction(rounding.divide(factor.numerator, factor.denominator))))
        return found

    def add_cuts(self, point: Mapping[str, float]) -> bool:
        """Add inequalities that the point violates, and say whether there were any."""
        taken = [point[f"x{a}"] for a in self.system.e.atoms]
        names = [name for name in self._covers(taken, point) if str(name) not in self._known]
        if self._has_members:
            names += [name for name in self._unpaid(taken, point) if str(name) not in self._known]
        else:
            names = sorted(names, key=lambda name: len(self.system.e.ballots[name[1]]))[:_MOST_PARETO_CUTS]
        if names:
            self._program.add_rows([self._added(name) for name in names])
        return bool(names)

    def _covers(self, taken: list[float], point: Mapping[str, float]) -> Iterator[list[Any]]:
        """For each ballot, the most violated cover among those that consist of its most taken atoms."""
        e, sizes = self.system.e, self._sizes
        for b, rest in self._needs.items():
            least = belongs = point.get(f"y{b}", 1.0) - _LEAST_VIOLATION
            if belongs <= 0:
                continue
            atoms, best = sorted((a for a in e.ballots[b] if taken[a] > 0), key=lambda a: -taken[a]), None
            for k in range(len(atoms) + 1):
                if (rest := rest - (sizes[atoms[k - 1]] if k else 0)) <= 0:
                    break
                # Adding to the cover an atom that is taken as much as the ballot belongs only tightens it.
                if k < len(atoms) and taken[atoms[k]] >= belongs:
                    continue
                # The limit for cake only keeps the ratio within the range of floats.
                got = sum(min(sizes[a], rest if a < e.m else rest << 60) / rest * taken[a] for a in atoms[k:])
                if got < least:
                    least, best = got - _LEAST_VIOLATION, k
            if best is not None:
                yield ["cover", b, sorted(atoms[:best])]

    def _unpaid(self, taken: list[float], point: Mapping[str, float]) -> Iterator[list[Any]]:
        """The atoms that cost more than the members who approve them have."""
        e, terms = self.system.e, self._objective
        money = {int(v[1:]): terms.get(i, 0.0) * point[v] for v, i in self._columns.items() if v[0] == "y"}
        for a in e.atoms:
            cost = -terms.get(self._columns[f"x{a}"], 0.0) * taken[a] * (1 - _LEAST_VIOLATION)
            if cost > 0 and cost > sum(money.get(b, 0.0) for b in e.approvers[a]):
                yield ["pay", [a]]
