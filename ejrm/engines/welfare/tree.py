"""Branch and bound over the goods of one problem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from ejrm.engines.thresholds import THRESHOLDS
from ejrm.engines.welfare.box import Box
from ejrm.engines.welfare.candidates import Candidate, guessed, refined
from ejrm.engines.welfare.mirrors import Mirrors
from ejrm.engines.welfare.objectives import Nash
from ejrm.engines.welfare.problem import Problem
from ejrm.engines.welfare.standards import Standard
from ejrm.model.harmonic import upper
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit

if TYPE_CHECKING:
    from ejrm.engines.welfare.bound import Verifier

# Below these volumes, trying every choice is quicker than bounding.
_SMALL_WITH_CAKE = 4


class _Open(NamedTuple):
    box: Box
    ceiling: fmpq
    # The ceiling, but deaf to rounding errors, so that the search goes deep among boxes that tie.
    promise: fmpq
    can_only_tie: bool = False
    first: bool = False


class Tree:
    """With `skip_mirrors`, a choice may be left out if a renaming makes it one that wins their tie.

    Choices of fewer than `least` goods are left out.
    """

    def __init__(
        self, problem: Problem, standard: Standard, work: WorkLimit, *, skip_mirrors: bool, least: int = 0
    ) -> None:
        self.problem = problem
        self.standard = standard
        self.work = work
        self.skip_mirrors = skip_mirrors
        with precision(64):
            most = problem.most_goods + problem.cake
            ceiling = max(ZERO, upper(problem.index.n * problem.objective.value(most)))
        self._open: list[tuple[fmpq, int, _Open]] = []
        self._ages = count()
        self._bounds = 0
        self._mirrors: Mirrors | None = None
        whole = Box.whole(problem, least)
        if root := whole.within(whole.lower, whole.upper):
            self._push(_Open(root, ceiling, ceiling, first=True))

    @property
    def ceilings(self) -> list[fmpq]:
        """Upper bounds that between them cover everything not yet searched."""
        return [node.ceiling for _, _, node in self._open]

    def leaves(self) -> Iterator[Candidate]:
        """The leaves that may reach the standard. A node stays open until its work is done."""
        while self._open:
            self.work.check()
            node = self._open[0][2]
            children: list[_Open] = []
            if not self._is_hopeless(node, node.box) and (box := self._without_mirrors(node.box)):
                if self._is_small(box):
                    yield from self._without_bounds(node, box)
                else:
                    yield from self._with_bounds(node._replace(box=box), children)
            heappop(self._open)
            for child in children:
                self._push(child)

    def _push(self, node: _Open) -> None:
        heappush(self._open, (-node.promise if self.standard.rises else ZERO, -next(self._ages), node))

    def _is_hopeless(self, node: _Open, box: Box) -> bool:
        standard = self.standard
        if standard.floor is not None and node.ceiling < standard.floor:
            return True
        return self._can_only_tie(node) and not standard.prefers(
            self.problem, box.preferred(self.problem.good_runs)
        )

    def _can_only_tie(self, node: _Open) -> bool:
        return node.can_only_tie or self.standard.can_only_tie(node.ceiling)

    def _without_mirrors(self, box: Box) -> Box | None:
        if self.skip_mirrors and not self._mirrors and self._bounds >= THRESHOLDS.bounds_before_symmetry:
            self._mirrors = Mirrors(self.problem)
        return self._mirrors.narrowed(box) if self._mirrors else box

    def _twins(self, good: int) -> list[int]:
        return self.problem.twins(good) if self.skip_mirrors else []

    def _is_small(self, box: Box) -> bool:
        if not self.problem.caps:
            return box.volume <= THRESHOLDS.enumerate_up_to_choices
        return (
            box.volume <= _SMALL_WITH_CAKE and len(self.problem.index.ballots) * len(self.problem.caps) <= 40
        )

    def _without_bounds(self, node: _Open, box: Box) -> Iterator[Candidate]:
        if not box.free:
            self.work.check()
            guess = guessed(self.problem, box.lower, None, node.ceiling)
            # With no budget to spread, a guess takes no cake, and would never raise the floor.
            is_blind = self.problem.price and self.problem.caps and self.standard.rises
            yield refined(guess, ONE, self.work) if is_blind else guess
            return
        good, _, stop = box.first_free(self.problem.good_runs)
        for part in reversed(box.split(good, stop, self._twins(good))):
            if part and not self._is_hopeless(node, part) and (kept := self._without_mirrors(part)):
                yield from self._without_bounds(node, kept)

    def _with_bounds(self, node: _Open, children: list[_Open]) -> Iterator[Candidate]:
        # numpy is slow to load, and hand-built instances rarely get here.
        from ejrm.engines.welfare import interior, lattice, local_search

        problem, box, verifier, first = self.problem, node.box, self._verifier, node.first
        self._bounds += 1
        cheap = first and not problem.caps
        proposal = (
            local_search.propose(verifier.model, self.work)
            if cheap
            else interior.propose(verifier.model, box, self.work, rough=self._is_about_zeros(node))
        )
        bound = verifier.verify(box, proposal)
        node = node._replace(ceiling=min(node.ceiling, bound.value), first=False)
        if node.ceiling < node.promise - fmpq(problem.index.n, 10**8):
            node = node._replace(promise=node.ceiling)
        self._open[0] = (*self._open[0][:2], node)
        if self._is_hopeless(node, box):
            return
        amounts = proposal.amounts.tolist()
        if not box.free:
            yield self._rounded(box, amounts, node.ceiling)
            return
        if first or not problem.caps:
            self.standard.note(self._rounded(box, amounts, node.ceiling))
        if (best := self.standard.best) and not self._can_only_tie(node):
            node = node._replace(can_only_tie=lattice.cannot_beat(verifier, box, bound, best))
        floor = self.standard.floor
        if narrowed := box if floor is None else bound.narrowed(box, floor):
            node = node._replace(box=narrowed)
            if self._can_only_tie(node):
                # If the box's preferred choice ties, nothing else in it needs a bound.
                self.standard.note(
                    guessed(problem, narrowed.preferred(problem.good_runs), None, node.ceiling)
                )
            parts = [narrowed] if cheap or not narrowed.free else self._branches(node, amounts)
            children += [node._replace(box=part) for part in parts if part]

    def _is_about_zeros(self, node: _Open) -> bool:
        """Whether the box may still reach more agents than the best choice, so that the product can wait."""
        objective, floor = self.problem.objective, self.standard.floor
        if self.problem.caps or floor is None or not isinstance(objective, Nash):
            return False
        return (
            len(self.problem.index.ballots) > THRESHOLDS.welfare_many_ballots
            and node.ceiling - floor > 2 * objective.penalty
        )

    def _branches(self, node: _Open, amounts: Sequence[float]) -> Sequence[Box | None]:
        """Two parts of the box, the more promising one last."""
        box = node.box
        good, start, stop = box.first_free(self.problem.good_runs)
        if box.least < box.most and not self.problem.caps:
            # Only Priced PAV gets here. The size decides its ties, and a whole size tightens the bound.
            return box.split_total(min(box.most, max(box.least + 1, round(sum(amounts) + 0.49))))
        if self._mirrors and self._mirrors.moves(good):
            return box.split(good, (start + stop + 1) // 2, self._mirrors.of_first_free(box))
        if self._can_only_tie(node):
            at, upwards = stop, True
        else:
            good = max(box.free, key=lambda g: abs(amounts[g] - round(amounts[g])))
            at = min(box.upper[good], max(box.lower[good], int(amounts[good])) + 1)
            upwards = amounts[good] >= at - 0.5
        parts = box.split(good, at, self._twins(good))
        return parts if upwards else parts[::-1]

    def _rounded(self, box: Box, amounts: Sequence[float], ceiling: fmpq) -> Candidate:
        goods = len(box.lower)
        lengths = [_snapped(amount, cap) for amount, cap in zip(amounts[goods:], self.problem.caps)]
        return guessed(self.problem, box.nearest(amounts[:goods]), lengths, ceiling)

    @cached_property
    def _verifier(self) -> Verifier:
        from ejrm.engines.welfare.bound import Verifier
        from ejrm.engines.welfare.floats import FloatModel

        return Verifier(FloatModel(self.problem), self.work)


def _snapped(amount: float, cap: fmpq) -> fmpq:
    """An interior-point method never quite reaches a bound."""
    length, margin = fmpq(*amount.as_integer_ratio()), cap / 10**7
    return ZERO if length < margin else cap if length > cap - margin else length
