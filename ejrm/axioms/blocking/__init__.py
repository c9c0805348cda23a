"""The exact search for a group that blocks an allocation, for the core and FJR."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq

from ejrm.axioms.blocking.contest import Ballots, Contest
from ejrm.axioms.blocking.search import Search
from ejrm.model.bundle import Bundle
from ejrm.model.holding import Holding
from ejrm.model.index import Index
from ejrm.support.deadline import Deadline

# Up to this many levels are searched one by one, without first trying to rule them out together.
_FEW_LEVELS = 4


def find_blocking(
    index: Index, holding: Holding, fjr: bool, deadline: Deadline
) -> tuple[list[int], Bundle] | None:
    """Ballots that, with all their copies, can afford a bundle that lifts them above `holding.utilities`."""
    deadline.check()
    ballots = Ballots(index, holding)
    if not fjr:
        return _blocking(ballots, dict(enumerate(holding.utilities)), deadline)
    # A level is the utility of the group's best-off member.
    ranges = [sorted(set(holding.utilities))]
    while ranges:
        levels = ranges.pop()
        # What blocks at any of these levels also passes these bars.
        bars = {b: max(own, levels[0]) for b, own in enumerate(holding.utilities) if own <= levels[-1]}
        if len(levels) == 1:
            if found := _blocking(ballots, bars, deadline):
                return found
        elif len(levels) <= _FEW_LEVELS:
            ranges += ([level] for level in reversed(levels))
        elif not Search(Contest(ballots, bars), deadline).is_hopeless():
            ranges += levels[len(levels) // 2 :], levels[: len(levels) // 2]
    return None


def _blocking(
    ballots: Ballots, bars: Mapping[int, int], deadline: Deadline
) -> tuple[list[int], Bundle] | None:
    contest = Contest(ballots, bars)
    amounts = Search(contest, deadline).run()
    if amounts is None:
        return None
    index, unit = ballots.index, ballots.holding.unit
    group = [b for b, bar in bars.items() if ballots.utility(b, amounts) > fmpq(bar, unit)]
    # The rest of the bundle would serve no member.
    wanted = ballots.approves[group].sum(axis=0)
    return group, index.bundle((atom, amount) for atom, amount in enumerate(amounts) if wanted[atom])
