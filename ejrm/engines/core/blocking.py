"""The exact search for a group that blocks an allocation, for the core and FJR."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq

from ejrm.engines.core.problem import BlockingProblem, ScaledBallots
from ejrm.engines.core.search import Search
from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.model.bundle import Bundle
from ejrm.support.work_limit import WorkLimit

# Up to this many levels are searched one by one, without first trying to rule them out together.
_FEW_LEVELS = 4


def find_blocking(
    index: Index, allocation: ScaledAllocation, fjr: bool, work: WorkLimit
) -> tuple[list[int], Bundle] | None:
    """Ballots that, with all their copies, can afford a bundle that lifts them above `allocation.utilities`."""
    work.check()
    ballots = ScaledBallots(index, allocation)
    if not fjr:
        return _blocking(ballots, dict(enumerate(allocation.utilities)), work)
    # A level is the utility of the group's best-off member.
    ranges = [sorted(set(allocation.utilities))]
    while ranges:
        levels = ranges.pop()
        # What blocks at any of these levels also exceeds these thresholds.
        thresholds = {
            b: max(own, levels[0]) for b, own in enumerate(allocation.utilities) if own <= levels[-1]
        }
        if len(levels) == 1:
            if found := _blocking(ballots, thresholds, work):
                return found
        elif len(levels) <= _FEW_LEVELS:
            ranges += ([level] for level in reversed(levels))
        elif not Search(BlockingProblem(ballots, thresholds), work).is_pruned_at_root():
            ranges += levels[len(levels) // 2 :], levels[: len(levels) // 2]
    return None


def _blocking(
    ballots: ScaledBallots, thresholds: Mapping[int, int], work: WorkLimit
) -> tuple[list[int], Bundle] | None:
    problem = BlockingProblem(ballots, thresholds)
    amounts = Search(problem, work).run()
    if amounts is None:
        return None
    index, unit = ballots.index, ballots.allocation.unit
    group = [b for b, threshold in thresholds.items() if ballots.utility(b, amounts) > fmpq(threshold, unit)]
    # The rest of the bundle would serve no member.
    wanted = ballots.approves[group].sum(axis=0)
    return group, index.bundle((atom, amount) for atom, amount in enumerate(amounts) if wanted[atom])
