"""The best solutions so far of the branch and bound, and the pruning threshold that they give."""

from __future__ import annotations

from flint import fmpq

from ejrm.engines.welfare.candidates import Candidate, compare, tie_order
from ejrm.engines.welfare.problem import Problem, by_run
from ejrm.model.numbers import ZERO


class Incumbent:
    """The leaves that are not proven worse than another, or equal to a preferred one.

    A box that cannot reach the threshold is pruned. A `fixed` threshold never rises, so that all ties are kept.
    """

    def __init__(self, fixed: fmpq | None = None) -> None:
        self.undominated: list[Candidate] = []
        self.best_that_fits: Candidate | None = None
        self.threshold = fixed
        self.rises = fixed is None
        self._least_gain = ZERO

    @property
    def best(self) -> Candidate | None:
        """The one choice to beat, in an instance without cake."""
        alone = len(self.undominated) == 1 and not self.undominated[0].problem.index.cuts[-1]
        return self.undominated[0] if alone else None

    def observe(self, candidate: Candidate) -> None:
        """Raise the threshold by a feasible allocation, whose leaf may be searched later."""
        if not self.rises:
            return
        if self.threshold is None or candidate.low > self.threshold:
            self.threshold = candidate.low
        fits = candidate.size <= candidate.problem.index.alpha
        if fits and (self.best_that_fits is None or candidate.low > self.best_that_fits.low):
            self.best_that_fits = candidate
        if not candidate.problem.caps:
            self._insert(candidate)

    def add(self, candidate: Candidate) -> None:
        """Add a leaf that the search has reached."""
        self.observe(candidate)
        if candidate.problem.caps:
            self._insert(candidate)

    def can_only_tie(self, upper_bound: fmpq) -> bool:
        """Whether no score up to `upper_bound` can be above the best one known."""
        return bool(self._least_gain) and upper_bound < self.undominated[0].low + self._least_gain

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        """Whether these counts would win a tie."""
        preference = fmpq(sum(counts)) if problem.price else ZERO, by_run(problem.good_runs, counts)
        return any(preference > other.preference for other in self.undominated)

    def _insert(self, candidate: Candidate) -> None:
        kept = []
        for other in self.undominated:
            order = compare(candidate, other)
            if order == -1 or (order == 0 and tie_order(candidate, other) <= 0):
                return
            if order is None:
                kept.append(other)
        self.undominated = [*kept, candidate]
        problem = candidate.problem
        # Without cake, scores lie on a grid, so a bound just above the best one rules out any gain.
        if not kept and not problem.index.cuts[-1]:
            self._least_gain = (
                problem.objective.least_gain(candidate.terms, problem.most_utility) / problem.price.q
            )
