"""How small an improvement could be if goods were divisible. HiGHS proposes multipliers; the bound is exact."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from ejrm.engines.highs import Constraint, FloatProgram
from ejrm.engines.pareto.problem import Amounts, ImprovementProblem
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.work_limit import WorkLimit

# With cake any gain counts. Asking for one that floats can see gives the welfare a positive multiplier.
_VISIBLE_GAIN = 1e-5
_GRID = 2**40
_SIMPLE_DENOMINATOR = 10**6


@dataclass(frozen=True)
class Bound:
    """Whatever meets the constraints leaves at most `spare` room, and less if `strict`.

    A good with a positive cost uses that much of it if taken, and one with a negative cost if left out.
    """

    spare: fmpq
    strict: bool
    costs: dict[int, fmpq]

    def allows(self, cost: fmpq = ZERO) -> bool:
        return cost < self.spare if self.strict else cost <= self.spare


class Relaxation:
    """One linear program for the root's problem. A node only changes the limits of its variables."""

    def __init__(self, root: ImprovementProblem) -> None:
        self._root = root
        self._needs = list(root.needs.items())
        self._room, self._welfare, self._strict = root.room, root.to_beat, root.has_cake
        if not root.has_cake:
            step = root.step(root.open)
            self._room = (root.room / step).floor() * step
            self._welfare = ((root.to_beat / step).floor() + 1) * step
        # Amounts are shares of the room, so that sizes of any magnitude fit in a float.
        self._sizes = [float(min(ONE, root.sizes[atom] / root.room)) for atom in root.open]
        columns = {atom: column for column, atom in enumerate(root.open)}
        rows = [
            Constraint({columns[atom]: 1.0 for atom in atoms}, float(need / root.room))
            for atoms, need in self._needs
        ]
        weights = {column: float(root.weights[atom]) for atom, column in columns.items()}
        welfare = float(min(max(self._welfare / root.room, -ONE), fmpq(max(root.weights.values()) + 1)))
        rows.append(Constraint(weights, welfare + _VISIBLE_GAIN * self._strict))
        self._program = FloatProgram([1.0] * len(columns), rows, presolve="off")

    def solve(self, node: ImprovementProblem, work: WorkLimit) -> tuple[Bound, dict[int, float]]:
        """A bound, and a guess at what part of each open atom to take. Both are useless, at worst."""
        atoms, still_open = self._root.open, set(node.open)
        lower = [size * (atom in node.taken) for atom, size in zip(atoms, self._sizes)]
        upper = [size * (atom in node.taken or atom in still_open) for atom, size in zip(atoms, self._sizes)]
        self._program.set_bounds(lower, upper)
        _, point, duals = self._program.solve(work)
        parts = {
            atom: x / size if size else 0.5
            for atom, x, size in zip(atoms, point, self._sizes)
            if atom in still_open
        }
        multipliers = {row: self._rational(y) for row, y in enumerate(duals) if 0 < y < _GRID}
        return self._bound(node, multipliers), parts

    def _rational(self, value: float) -> fmpq:
        # With cake the bound often has to meet the room exactly, which only the true multipliers do.
        if self._strict:
            return fmpq(*Fraction(value).limit_denominator(_SIMPLE_DENOMINATOR).as_integer_ratio())
        return fmpq(round(value * _GRID), _GRID)

    def _bound(self, node: ImprovementProblem, multipliers: dict[int, fmpq]) -> Bound:
        """Weak duality, which holds for any multipliers that are not negative."""
        root = self._root
        on_welfare = multipliers.pop(len(self._needs), ZERO)
        prices = {atom: ONE - on_welfare * root.weights[atom] for atom in root.open}
        least = on_welfare * self._welfare
        for row, multiplier in multipliers.items():
            atoms, need = self._needs[row]
            least += multiplier * need
            for atom in atoms:
                prices[atom] -= multiplier
        costs: Amounts = {atom: prices[atom] * root.sizes[atom] for atom in node.open}
        least += sum((cost for cost in costs.values() if cost < 0), ZERO)
        least += sum((prices[atom] * root.sizes[atom] for atom in root.open if atom in node.taken), ZERO)
        goods = {atom: costs[atom] for atom in node.open_goods}
        return Bound(self._room - least, self._strict and on_welfare > 0, goods)
