"""What a box must be able to reach for the search to enter it."""

from __future__ import annotations

from flint import fmpq

from ejrm.engines.welfare.candidates import Candidate, compare, tie_order
from ejrm.engines.welfare.problem import Problem, by_run
from ejrm.model.numbers import ZERO


class Leaders:
    """The leaves that are not proven worse than another, or equal to a preferred one."""

    rises = True

    def __init__(self) -> None:
        self.contenders: list[Candidate] = []
        self.best_that_fits: Candidate | None = None
        self.floor: fmpq | None = None
        self._granule = ZERO

    @property
    def best(self) -> Candidate | None:
        """The one choice to beat, in an instance without cake."""
        alone = len(self.contenders) == 1 and not self.contenders[0].problem.index.cuts[-1]
        return self.contenders[0] if alone else None

    def note(self, candidate: Candidate) -> None:
        """Take note of a good allocation that was met on the way."""
        if self.floor is None or candidate.low > self.floor:
            self.floor = candidate.low
        fits = candidate.size <= candidate.problem.index.alpha
        if fits and (self.best_that_fits is None or candidate.low > self.best_that_fits.low):
            self.best_that_fits = candidate
        if not candidate.problem.caps:
            self._enter(candidate)

    def offer(self, candidate: Candidate) -> None:
        self.note(candidate)
        if candidate.problem.caps:
            self._enter(candidate)

    def can_only_tie(self, ceiling: fmpq) -> bool:
        """Whether no score up to `ceiling` can be above the best one known."""
        return bool(self._granule) and ceiling < self.contenders[0].low + self._granule

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        """Whether these counts would win a tie."""
        preference = fmpq(sum(counts)) if problem.price else ZERO, by_run(problem.good_runs, counts)
        return any(preference > other.preference for other in self.contenders)

    def _enter(self, candidate: Candidate) -> None:
        kept = []
        for other in self.contenders:
            order = compare(candidate, other)
            if order == -1 or (order == 0 and tie_order(candidate, other) <= 0):
                return
            if order is None:
                kept.append(other)
        self.contenders = [*kept, candidate]
        problem = candidate.problem
        # Without cake, scores lie on a grid, so a bound just above the best one rules out any gain.
        if not kept and not problem.index.cuts[-1]:
            self._granule = problem.objective.granule(candidate.terms, problem.most_utility) / problem.price.q


class Fixed:
    """A known floor, under which ties are all kept."""

    rises = False
    best = None

    def __init__(self, floor: fmpq) -> None:
        self.floor = floor

    def can_only_tie(self, ceiling: fmpq) -> bool:
        return False

    def prefers(self, problem: Problem, counts: tuple[int, ...]) -> bool:
        return True

    def note(self, candidate: Candidate) -> None:
        pass


Standard = Leaders | Fixed
