"""Branch and bound over the goods of one problem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from flint import fmpq

from ejrm.model.harmonic import upper
from ejrm.model.numbers import ZERO
from ejrm.rules.welfare.box import Box
from ejrm.rules.welfare.candidates import Candidate, guessed
from ejrm.rules.welfare.problem import Problem
from ejrm.support.deadline import Deadline
from ejrm.support.precision import precision

if TYPE_CHECKING:
    from ejrm.rules.welfare.bound import Verifier

# Below these volumes, trying every choice is quicker than bounding.
_SMALL_WITH_CAKE = 4
_SMALL_WITHOUT = 32


class Standard(Protocol):
    """What a box must be able to reach."""

    @property
    def floor(self) -> fmpq | None: ...

    def can_only_tie(self, ceiling: fmpq) -> bool:
        """Whether no score up to `ceiling` can be above the best one known."""

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        """Whether these counts would win a tie."""

    def note(self, candidate: Candidate) -> None:
        """Take note of a good allocation that was met on the way."""


class _Open(NamedTuple):
    box: Box
    ceiling: fmpq
    first: bool = False


class Tree:
    def __init__(
        self, problem: Problem, standard: Standard, deadline: Deadline, *, skip_mirrors: bool
    ) -> None:
        self.problem = problem
        self.standard = standard
        self.deadline = deadline
        self.skip_mirrors = skip_mirrors
        with precision(64):
            most = problem.most_goods + problem.cake
            ceiling = max(ZERO, upper(problem.index.n * problem.objective.value(most)))
        root = Box.within(problem, [0] * len(problem.copies), problem.copies)
        self._open = [_Open(root, ceiling, first=True)] if root else []

    @property
    def ceilings(self) -> list[fmpq]:
        """Upper bounds that between them cover everything not yet searched."""
        return [node.ceiling for node in self._open]

    def leaves(self) -> Iterator[Candidate]:
        """The leaves that may reach the standard. A node stays open until its work is done."""
        while self._open:
            self.deadline.check()
            node = self._open[-1]
            children: list[_Open] = []
            if not self._is_hopeless(node.box, node.ceiling):
                if self._is_small(node.box):
                    yield from self._without_bounds(node, children)
                else:
                    yield from self._with_bounds(node, children)
            self._open[-1:] = children

    def _is_hopeless(self, box: Box, ceiling: fmpq) -> bool:
        standard = self.standard
        if standard.floor is not None and ceiling < standard.floor:
            return True
        return standard.can_only_tie(ceiling) and not standard.prefers(
            self.problem, box.filled(self.problem, box.free)
        )

    def _is_small(self, box: Box) -> bool:
        if not self.problem.caps:
            return box.volume <= _SMALL_WITHOUT
        return (
            box.volume <= _SMALL_WITH_CAKE and len(self.problem.index.ballots) * len(self.problem.caps) <= 40
        )

    def _without_bounds(self, node: _Open, children: list[_Open]) -> Iterator[Candidate]:
        if free := node.box.free:
            parts = node.box.split(self.problem, free[0], node.box.upper[free[0]], [free[0]])
            children += [_Open(part, node.ceiling) for part in parts if part]
        else:
            yield guessed(self.problem, node.box.lower, None, node.ceiling)

    def _with_bounds(self, node: _Open, children: list[_Open]) -> Iterator[Candidate]:
        # numpy is slow to load, and hand-built instances rarely get here.
        from ejrm.rules.welfare import interior, local_search

        problem, box, model = self.problem, node.box, self._verifier.model
        cheap = node.first and not problem.caps
        proposal = (
            local_search.propose(model, self.deadline)
            if cheap
            else interior.propose(model, box, self.deadline)
        )
        bound = self._verifier.verify(box, proposal)
        ceiling = min(node.ceiling, bound.value)
        self._open[-1] = node._replace(ceiling=ceiling)
        if self._is_hopeless(box, ceiling):
            return
        amounts = proposal.amounts.tolist()
        if not box.free:
            yield self._rounded(box, amounts, ceiling)
            return
        if node.first or not problem.caps:
            self.standard.note(self._rounded(box, amounts, ceiling))
        floor = self.standard.floor
        narrowed = box if floor is None else bound.narrowed(problem, box, floor)
        if narrowed and (cheap or not narrowed.free):
            children.append(_Open(narrowed, ceiling))
        elif narrowed:
            children += [_Open(part, ceiling) for part in self._branches(narrowed, amounts, ceiling) if part]

    def _branches(self, box: Box, amounts: Sequence[float], ceiling: fmpq) -> Sequence[Box | None]:
        """Two parts of the box, the more promising one last."""
        if self.standard.can_only_tie(ceiling):
            good = box.free[0]
            at, upwards = box.upper[good], True
        else:
            good = max(box.free, key=lambda g: abs(amounts[g] - round(amounts[g])))
            at = min(box.upper[good], max(box.lower[good], int(amounts[good])) + 1)
            upwards = amounts[good] >= at - 0.5
        parts = box.split(self.problem, good, at, self.problem.twins[good] if self.skip_mirrors else [good])
        return parts if upwards else parts[::-1]

    def _rounded(self, box: Box, amounts: Sequence[float], ceiling: fmpq) -> Candidate:
        problem, goods = self.problem, len(box.lower)
        floors = tuple(min(high, max(low, int(x))) for x, low, high in zip(amounts, box.lower, box.upper))
        start = Box(floors, box.upper) if sum(floors) <= problem.most_goods else box
        total = min(problem.most_goods, max(problem.least_goods, round(sum(amounts[:goods]))))
        nearest = Box(start.lower, tuple(min(low + 1, high) for low, high in zip(start.lower, box.upper)))
        counts = nearest.filled(problem, sorted(nearest.free, key=lambda g: floors[g] - amounts[g]), total)
        lengths = [_snapped(amount, cap) for amount, cap in zip(amounts[goods:], problem.caps)]
        return guessed(problem, counts, lengths, ceiling)

    @cached_property
    def _verifier(self) -> Verifier:
        from ejrm.rules.welfare.bound import Verifier
        from ejrm.rules.welfare.floats import FloatModel

        return Verifier(FloatModel(self.problem), self.deadline)


def _snapped(amount: float, cap: fmpq) -> fmpq:
    """An interior-point method never quite reaches a bound."""
    length, margin = fmpq(*amount.as_integer_ratio()), cap / 10**7
    return ZERO if length < margin else cap if length > cap - margin else length
