"""What a search keeps fixed, and how to make an instance keep it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from random import Random

from flint import fmpq

from ejrm.explore.generators import with_random_allocation
from ejrm.explore.matrix import ApprovalMatrix
from ejrm.model.errors import InputError, at
from ejrm.model.numbers import ZERO, Number, brief, positive, whole

# With more, not even a few cases would be tried.
_MOST_GOODS = 1000
# Where it may, cake makes up the rest of a large alpha.
_MOST_GOODS_BEFORE_CAKE = 20


@dataclass(frozen=True)
class Shape:
    """The exact alpha and numbers of goods and agents. None leaves one free."""

    alpha: fmpq | None = None
    goods: int | None = None
    agents: int | None = None

    @classmethod
    def checked(cls, alpha: Number | None, goods: int | None, agents: int | None) -> Shape:
        with at("alpha"):
            size = None if alpha is None else positive(alpha)
        with at("goods"):
            goods = None if goods is None else whole(goods, 0)
            if goods and goods > _MOST_GOODS:
                raise InputError(f"a search takes at most {_MOST_GOODS:,}")
        with at("agents"):
            return cls(size, goods, None if agents is None else whole(agents))

    def kind_within(self, kind: str | None, sized: bool) -> str | None:
        """The kind to search. It raises if no such instance has this shape."""
        if self.goods == 0:
            if sized or kind not in (None, "cake"):
                raise InputError("this search needs instances with goods, so it does not go with --goods 0")
            return "cake"
        if self.goods and kind == "cake":
            raise InputError("--kind cake has no goods, so it does not go with --goods")
        if self.alpha and kind == "goods" and not sized and self.alpha > (self.goods or _MOST_GOODS):
            raise InputError(
                f"this search is without cake, so --alpha cannot exceed the {self.goods or _MOST_GOODS:,} goods"
            )
        return kind

    def __str__(self) -> str:
        return ", ".join(
            f"{name} = {brief(value)}" for name, value in vars(self).items() if value is not None
        )

    def fits(self, matrix: ApprovalMatrix) -> bool:
        return (
            self.alpha in (None, matrix.alpha)
            and self.goods in (None, matrix.goods)
            and self.agents in (None, matrix.n)
        )

    def fitted(
        self, random: Random, matrix: ApprovalMatrix, kind: str | None, density: float
    ) -> ApprovalMatrix:
        """A relative of this shape. A ballot approves an added good with probability `density`."""
        if self.fits(matrix):
            return matrix
        if self.agents:
            matrix = _with_agents(random, matrix, self.agents)
        if self.alpha and (matrix.costs or not (matrix.goods or self.goods)):
            # Where sizes are free, another currency keeps the whole structure.
            scaled = matrix.scaled(self.alpha / matrix.alpha)
            matrix = replace(scaled, costs=scaled.costs or None)
        goods = matrix.goods if self.goods is None else self.goods
        if self.goods is None and self.alpha and not matrix.costs and self.alpha > sum(matrix.sizes, ZERO):
            enough = int(self.alpha.ceil()) + random.randint(0, 3)
            goods = enough if kind == "goods" else min(enough, _MOST_GOODS_BEFORE_CAKE)
        while matrix.goods > goods:
            matrix = matrix.without_atom(random.randrange(matrix.goods))
        while matrix.goods < goods:
            matrix = _with_good(random, matrix, density)
        if matrix.costs and all(cost == 1 for cost in matrix.costs):
            matrix = matrix.with_cost(random.randrange(goods), fmpq(2))
        total = sum(matrix.sizes, ZERO)
        matrix = replace(matrix, alpha=self.alpha or min(matrix.alpha, total))
        if matrix.alpha > total and not matrix.costs:
            matrix = _with_more_cake(random, matrix, (matrix.alpha - total) + random.randint(0, 2))
        return matrix if matrix.is_valid(kind) else with_random_allocation(random, matrix)


ANY_SHAPE = Shape()


def _with_agents(random: Random, matrix: ApprovalMatrix, agents: int) -> ApprovalMatrix:
    """The ballots keep their shares, up to rounding."""
    counts = [count * agents // matrix.n for _, count in matrix.ballots]
    extra = Counter(random.sample(range(len(counts)), agents - sum(counts)))
    ballots = ((atoms, counts[row] + extra[row]) for row, (atoms, _) in enumerate(matrix.ballots))
    return replace(matrix, ballots=tuple(ballot for ballot in ballots if ballot[1]))


def _with_good(random: Random, matrix: ApprovalMatrix, density: float) -> ApprovalMatrix:
    padded = matrix.with_unapproved_good()
    if matrix.costs:
        padded = padded.with_cost(matrix.goods, random.choice(matrix.costs))
    return _approved(random, padded, matrix.goods, density)


def _with_more_cake(random: Random, matrix: ApprovalMatrix, length: fmpq) -> ApprovalMatrix:
    selected = matrix.selected and (*matrix.selected, ZERO)
    longer = replace(matrix, lengths=(*matrix.lengths, length), selected=selected)
    return _approved(random, longer, len(matrix.sizes), 0.5)


def _approved(random: Random, matrix: ApprovalMatrix, atom: int, density: float) -> ApprovalMatrix:
    ballots = tuple((atoms | (random.random() < density) << atom, count) for atoms, count in matrix.ballots)
    return replace(matrix, ballots=ballots)
