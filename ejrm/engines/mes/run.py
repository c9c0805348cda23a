"""The Generalized Method of Equal Shares (Section 3.2)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import partial

from flint import fmpq

from ejrm.definitions.steps import Step
from ejrm.engines.mes.market import Market
from ejrm.engines.outcome import Outcome, Task, unfinished
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.sequential.orbits import Colouring, one_of_each_orbit
from ejrm.engines.sequential.runs import final_states, settled_by, worth_trying
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.work_limit import WorkLimitError

_Run = tuple[Market, tuple[Step, ...]]


def run(task: Task) -> Outcome:
    return run_in(task, markets_for(task)(0))


def markets_for(task: Task) -> Callable[[int], Market]:
    """Opens a market for a given raise of the budgets. Both kinds make the same purchases."""
    index = task.index
    if len(index.ballots) >= THRESHOLDS.mes_many_ballots and not index.cuts[-1]:
        from ejrm.engines.mes.rounded_market import RoundedMarket, Voters

        return partial(RoundedMarket, Voters(index), task.ranks, task.work)
    return partial(Market, index, task.ranks, task.work)


def run_all(task: Task) -> Iterator[Outcome]:
    return every_run_in(task, Market(task.index, task.ranks, task.work))


def run_in(task: Task, market: Market) -> Outcome:
    """Leaves the market as the run ends."""
    steps: list[Step] = []
    met_tie = False
    try:
        while offer := market.cheapest():
            met_tie = met_tie or market.has_tie()
            steps.append(market.buy(*offer))
    except WorkLimitError:
        return unfinished(task, market.allocation(), steps)
    return _outcome(task, market, tuple(steps), met_tie)


def every_run_in(task: Task, opening: Market) -> Iterator[Outcome]:
    """A run with raised budgets is cut short once it exceeds alpha."""
    start: _Run = (opening, ())
    is_new = one_of_each_orbit(task, _colouring)
    is_settled = settled_by(task, _held)
    for market, steps in final_states(start, _purchases, _key, task.work, is_new, is_settled):
        yield _outcome(task, market, steps)


def _outcome(task: Task, market: Market, steps: tuple[Step, ...], met_tie: bool = False) -> Outcome:
    # Any other part of a partly bought cell would do as well, and would change no utility.
    split = any(0 < left < size for left, size in zip(market.left, task.index.sizes))
    return Outcome(task.rule, market.allocation(), task.index, steps, continuum=split, met_tie=met_tie)


def _purchases(run: _Run) -> Iterator[_Run]:
    market, steps = run
    if market.spent > market.index.alpha:
        return
    offers = market.tied()
    for position in worth_trying([market.table.approvers[atom] & market.solvent for _, atom in offers]):
        fork = market.fork()
        yield fork, (*steps, fork.buy(*offers[position]))


def _held(run: _Run) -> ScaledAllocation:
    market, _ = run
    return ScaledAllocation.of(
        market.index, [size - left for size, left in zip(market.index.sizes, market.left)]
    )


def _colouring(run: _Run) -> Colouring:
    market, _ = run
    return list(map(str, market.left)), [str(fmpq(budget, market.unit)) for budget in market.budgets]


def _key(run: _Run) -> Hashable:
    market, _ = run
    return market.unit, tuple(market.budgets), tuple(map(str, market.left))
