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
from ejrm.engines.welfare.incumbent import Incumbent
from ejrm.engines.welfare.objectives import Nash
from ejrm.engines.welfare.problem import Problem
from ejrm.engines.welfare.symmetry_breaking import SymmetryBreaker
from ejrm.model.harmonic import upper
from ejrm.model.numbers import ONE, ZERO
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit

if TYPE_CHECKING:
    from ejrm.engines.welfare.lagrangian_bound import Lagrangian

# Below these volumes, trying every choice is quicker than bounding.
_SMALL_WITH_CAKE = 4


class _Node(NamedTuple):
    box: Box
    upper_bound: fmpq
    # The upper bound up to rounding errors, so that the search is depth-first among boxes that tie.
    priority: fmpq
    can_only_tie: bool = False
    first: bool = False


class BranchAndBound:
    """With `break_symmetry`, a choice may be left out if a renaming makes it one that wins their tie.

    Choices of fewer than `least` goods are left out.
    """

    def __init__(
        self, problem: Problem, incumbent: Incumbent, work: WorkLimit, *, break_symmetry: bool, least: int = 0
    ) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self.break_symmetry = break_symmetry
        with precision(64):
            most = problem.most_goods + problem.cake
            upper_bound = max(ZERO, upper(problem.index.n * problem.objective.value(most)))
        self._open: list[tuple[fmpq, int, _Node]] = []
        self._ages = count()
        self._bounded_nodes = 0
        self._symmetry: SymmetryBreaker | None = None
        whole = Box.whole(problem, least)
        if root := whole.within(whole.lower, whole.upper):
            self._push(_Node(root, upper_bound, upper_bound, first=True))

    @property
    def upper_bounds(self) -> list[fmpq]:
        """Upper bounds that between them cover everything not yet searched."""
        return [node.upper_bound for _, _, node in self._open]

    def leaves(self) -> Iterator[Candidate]:
        """The leaves that may reach the threshold. A node stays open until its work is done."""
        while self._open:
            self.work.check()
            node = self._open[0][2]
            children: list[_Node] = []
            if not self._is_pruned(node, node.box) and (box := self._without_symmetric(node.box)):
                if self._is_small(box):
                    yield from self._enumerate(node, box)
                else:
                    yield from self._bound_and_branch(node._replace(box=box), children)
            heappop(self._open)
            for child in children:
                self._push(child)

    def _push(self, node: _Node) -> None:
        heappush(self._open, (-node.priority if self.incumbent.rises else ZERO, -next(self._ages), node))

    def _is_pruned(self, node: _Node, box: Box) -> bool:
        incumbent = self.incumbent
        if incumbent.threshold is not None and node.upper_bound < incumbent.threshold:
            return True
        return self._can_only_tie(node) and not incumbent.prefers(
            self.problem, box.preferred(self.problem.good_runs)
        )

    def _can_only_tie(self, node: _Node) -> bool:
        return node.can_only_tie or self.incumbent.can_only_tie(node.upper_bound)

    def _without_symmetric(self, box: Box) -> Box | None:
        if (
            self.break_symmetry
            and not self._symmetry
            and self._bounded_nodes >= THRESHOLDS.bounds_before_symmetry
        ):
            self._symmetry = SymmetryBreaker(self.problem)
        return self._symmetry.narrowed(box) if self._symmetry else box

    def _twins(self, good: int) -> list[int]:
        return self.problem.twins(good) if self.break_symmetry else []

    def _is_small(self, box: Box) -> bool:
        if not self.problem.caps:
            return box.volume <= THRESHOLDS.enumerate_up_to_choices
        return (
            box.volume <= _SMALL_WITH_CAKE and len(self.problem.index.ballots) * len(self.problem.caps) <= 40
        )

    def _enumerate(self, node: _Node, box: Box) -> Iterator[Candidate]:
        if not box.free:
            self.work.check()
            guess = guessed(self.problem, box.lower, None, node.upper_bound)
            # With no budget to spread, a guess takes no cake, and would never raise the threshold.
            takes_no_cake = self.problem.price and self.problem.caps and self.incumbent.rises
            yield refined(guess, ONE, self.work) if takes_no_cake else guess
            return
        good, _, stop = box.first_free(self.problem.good_runs)
        for part in reversed(box.split(good, stop, self._twins(good))):
            if part and not self._is_pruned(node, part) and (kept := self._without_symmetric(part)):
                yield from self._enumerate(node, kept)

    def _bound_and_branch(self, node: _Node, children: list[_Node]) -> Iterator[Candidate]:
        # numpy is slow to load, and hand-built instances rarely get here.
        from ejrm.engines.welfare import interior, local_search
        from ejrm.engines.welfare.lagrangian_bound import cannot_beat

        problem, box, lagrangian, first = self.problem, node.box, self._lagrangian, node.first
        self._bounded_nodes += 1
        by_local_search = first and not problem.caps
        proposal = (
            local_search.propose(lagrangian.model, self.work)
            if by_local_search
            else interior.propose(
                lagrangian.model, box, self.work, coverage_only=self._may_cover_more_agents(node)
            )
        )
        bound = lagrangian.bound(box, proposal)
        node = node._replace(upper_bound=min(node.upper_bound, bound.value), first=False)
        if node.upper_bound < node.priority - fmpq(problem.index.n, 10**8):
            node = node._replace(priority=node.upper_bound)
        self._open[0] = (*self._open[0][:2], node)
        if self._is_pruned(node, box):
            return
        amounts = proposal.amounts.tolist()
        if not box.free:
            yield self._rounded(box, amounts, node.upper_bound)
            return
        if first or not problem.caps:
            self.incumbent.observe(self._rounded(box, amounts, node.upper_bound))
        if (best := self.incumbent.best) and not self._can_only_tie(node):
            node = node._replace(can_only_tie=cannot_beat(lagrangian, box, bound, best))
        threshold = self.incumbent.threshold
        if narrowed := box if threshold is None else bound.narrowed(box, threshold):
            node = node._replace(box=narrowed)
            if self._can_only_tie(node):
                # If the box's preferred choice ties, nothing else in it needs a bound.
                self.incumbent.observe(
                    guessed(problem, narrowed.preferred(problem.good_runs), None, node.upper_bound)
                )
            parts = [narrowed] if by_local_search or not narrowed.free else self._branches(node, amounts)
            children += [node._replace(box=part) for part in parts if part]

    def _may_cover_more_agents(self, node: _Node) -> bool:
        """Whether the box may still reach more agents than the best choice, so that the product can wait."""
        objective, threshold = self.problem.objective, self.incumbent.threshold
        if self.problem.caps or threshold is None or not isinstance(objective, Nash):
            return False
        return (
            len(self.problem.index.ballots) > THRESHOLDS.welfare_many_ballots
            and node.upper_bound - threshold > 2 * objective.penalty
        )

    def _branches(self, node: _Node, amounts: Sequence[float]) -> Sequence[Box | None]:
        """Two parts of the box, the more promising one last."""
        box = node.box
        good, start, stop = box.first_free(self.problem.good_runs)
        if box.least < box.most and not self.problem.caps:
            # Only Priced PAV gets here. The size decides its ties, and a whole size tightens the bound.
            return box.split_total(min(box.most, max(box.least + 1, round(sum(amounts) + 0.49))))
        if self._symmetry and self._symmetry.moves(good):
            return box.split(good, (start + stop + 1) // 2, self._symmetry.of_first_free(box))
        if self._can_only_tie(node):
            at, upwards = stop, True
        else:
            good = max(box.free, key=lambda g: abs(amounts[g] - round(amounts[g])))
            at = min(box.upper[good], max(box.lower[good], int(amounts[good])) + 1)
            upwards = amounts[good] >= at - 0.5
        parts = box.split(good, at, self._twins(good))
        return parts if upwards else parts[::-1]

    def _rounded(self, box: Box, amounts: Sequence[float], upper_bound: fmpq) -> Candidate:
        goods = len(box.lower)
        lengths = [_snapped(amount, cap) for amount, cap in zip(amounts[goods:], self.problem.caps)]
        return guessed(self.problem, box.nearest(amounts[:goods]), lengths, upper_bound)

    @cached_property
    def _lagrangian(self) -> Lagrangian:
        from ejrm.engines.welfare.floats import FloatModel
        from ejrm.engines.welfare.lagrangian_bound import Lagrangian

        return Lagrangian(FloatModel(self.problem), self.work)


def _snapped(amount: float, cap: fmpq) -> fmpq:
    """An interior-point method never quite reaches a bound."""
    length, margin = fmpq(*amount.as_integer_ratio()), cap / 10**7
    return ZERO if length < margin else cap if length > cap - margin else length
