"""A requirement of `satisfy` as case distinctions of the checker: one for each way in which it can be violated."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from ejrm.certificates.checker import ONE, ZERO, Existence, Linear, linear, total
from ejrm.engines.cohesive.exact_size import first_part
from ejrm.engines.index import index_of
from ejrm.engines.synthesis.result import Requirement
from ejrm.model.instance import Instance
from ejrm.model.linear import maximise
from ejrm.model.numbers import exact, scaled, spell
from ejrm.support.work_limit import WorkLimit

# The value of each variable. Those that are left out are 0.
Point = Mapping[str, Fraction]


class Splits:
    """Whatever allocation breaks the requirement is in no case of some split. There are finitely many splits."""

    def __init__(
        self, system: Existence, instance: Instance, requirement: Requirement, work: WorkLimit
    ) -> None:
        self.e, self.x, self.work = system.e, system.x, work
        self.name, self.axiom = requirement.axiom, system.axioms[requirement.axiom]
        self.index, self.t = index_of(instance), Fraction(spell(requirement.t))
        ballots = enumerate(dict.fromkeys(agent.approves for agent in instance.agents))
        cast = {agent.approves for agent in instance.agents if agent.name in requirement.group}
        self.group = [b for b, ballot in ballots if ballot in cast]
        self.atoms = [a for a, amount in enumerate(self.index.amounts(requirement.bundle)) if amount]
        self.is_deviation = self.axiom.kind in ("core", "fjr", "pareto")
        self.fixed = [] if self.is_deviation else [[self.name, subject] for subject in self._subjects()]

    def at(self, point: Point) -> list[list[Any]]:
        """Splits, among which is one that excludes the point if it breaks the requirement."""
        return (
            [[self.name, witness] for witness in self._deviations(point)] if self.is_deviation else self.fixed
        )

    def _subjects(self) -> Iterator[Any]:
        e, kind = self.e, self.axiom.kind
        if kind == "priceable":
            yield from e.atoms
        elif self.t > 0:
            bundle = {str(a): str(e.sizes[a]) for a in self.atoms if self.axiom.claim}
            if self.axiom.claim == "exact":
                table = self.index.table
                part = first_part(table, self.atoms, scaled(exact(self.t), table.unit), self.work)
                bundle = {str(a): str(Fraction(amount, table.unit)) for a, amount in part}
            witness = {"group": self.group, "t": str(self.t), "bundle": bundle}
            if kind in ("", "strong"):
                yield witness
            yield from (witness | {"item": a} for a in self.atoms if kind and (kind != "strong" or a >= e.m))

    def _deviations(self, point: Point) -> Iterator[dict[str, Any]]:
        """The requirement's goods, with the cake that is best for the group."""
        e = self.e
        old = [total(self.x[a] for a in e.ballots[b]) for b in self.group]
        bundle = {a: linear(e.sizes[a]) for a in self.atoms}
        if (cake := self._best_cake(old, point)) is None:
            return
        bundle |= cake
        witness = {"group": self.group, "bundle": {str(a): written(form) for a, form in bundle.items()}}
        if self.axiom.kind != "fjr":
            yield witness
        elif e.cake:
            yield witness | {"level": written(max(old, key=lambda utility: value(utility, point)))}
        else:
            least = min(sum(e.sizes[a] for a in e.ballots[b] if a in bundle) for b in self.group)
            yield witness | {"level": str(least - e.divisor)}

    def _best_cake(self, old: Sequence[Linear], point: Point) -> dict[int, Linear] | None:
        """Its lengths, as functions of the allocation. None if no cake makes up for what the goods lack."""
        e, kind = self.e, self.axiom.kind
        approved = [set(e.ballots[b]) for b in self.group]
        room = self.t - sum(e.sizes[a] for a in self.atoms)
        cells = sorted({a for ballot in approved for a in ballot if a >= e.m and room > 0})
        if not cells:
            return {}
        # The unknowns are the lengths and a gain: each member's, or for Pareto their sum. FJR counts it from 0.
        rows = [([1] * len(cells) + [0], linear(room))]
        rows += [([int(a == cell) for a in cells] + [0], linear(e.sizes[cell])) for cell in cells]
        gains = []
        for ballot, utility in zip(approved, old):
            from_goods = linear(sum((e.sizes[a] for a in self.atoms if a in ballot), ZERO))
            factors = [-int(a in ballot) for a in cells] + [int(kind != "pareto")]
            gains.append((factors, from_goods if kind == "fjr" else from_goods - utility))
        if kind == "pareto":
            factors = [-sum(a in ballot for ballot in approved) for a in cells] + [1]
            gains.append((factors, total(bound for _, bound in gains)))
        optimum = parametric_optimum(rows + gains, point, self.work)
        return (
            None if optimum is None else {a: length for a, length in zip(cells, optimum) if written(length)}
        )


def parametric_optimum(
    rows: Sequence[tuple[list[int], Linear]], point: Point, work: WorkLimit
) -> list[Linear] | None:
    """Maximise the last of z >= 0 with a.z <= b(point) for each row (a, b). Returns that basis's z for any point."""
    width = len(rows[0][0])
    program = [(factors, exact(value(bound, point))) for factors, bound in rows]
    if (best := maximise([0] * (width - 1) + [1], program, work.check)) is None:
        return None
    # With the rows that have a dual price, the basis stays optimal wherever it is feasible.
    tight = [
        rows[i]
        for i in sorted(range(len(rows)), key=lambda i: not best.duals[i])
        if sum(factor * z for factor, z in zip(program[i][0], best.point)) == program[i][1]
    ]
    zeros = [([int(i == j) for j in range(width)], Linear()) for i, z in enumerate(best.point) if not z]
    priced = sum(map(bool, best.duals))
    basis: list[tuple[list[int], Linear]] = []
    for row in [*tight[:priced], *zeros, *tight[priced:]]:
        if fmpq_mat([factors for factors, _ in [*basis, row]]).rank() > len(basis):
            basis.append(row)
    inverse: list[list[fmpq]] = fmpq_mat([factors for factors, _ in basis]).inv().tolist()
    return [
        total(bound * Fraction(spell(factor)) for factor, (_, bound) in zip(line, basis)) for line in inverse
    ]


def value(form: Linear, point: Point) -> Fraction:
    values = {**point, "1": ONE}
    return Fraction(sum(factor * values.get(name, ZERO) for name, factor in form.terms.items()))


def written(form: Linear) -> dict[str, str]:
    return {name: str(factor) for name, factor in form.terms.items() if factor}
