"""MES with each agent's money raised by 1 at a time, up to the last run before one exceeds alpha.

Outcomes are not monotone in the money: a raise can drop a good, and a run that fits can follow one that
does not. So no run is skipped unless it is proven to fit. With `exhaustive`, the raises also end at the
first outcome to which nothing more fits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, tee

from ejrm.engines.index import Index
from ejrm.engines.mes import run as mes
from ejrm.engines.mes.market import Market
from ejrm.engines.outcome import Outcome, Task
from ejrm.model.bundle import Bundle, part_of_size, size_of
from ejrm.model.numbers import ZERO, rational
from ejrm.support.work_limit import WorkLimitError


def run(task: Task, exhaustive: bool = False) -> Outcome:
    raised, markets = _safe_raise(task.index, exhaustive), mes.markets_for(task)
    if raised is None:
        return _buy_everything(task, markets)
    last = _run(task, markets, raised)
    met_tie = last.met_tie
    while last.finished and not (exhaustive and _is_exhaustive(task, last)):
        raised += 1
        following = _run(task, markets, raised)
        met_tie |= following.met_tie
        if not _fits(task, following):
            break
        if not following.finished:
            return replace(last, exact=False, gap=None, finished=False)
        last = following
    return replace(last, met_tie=met_tie)


def run_all(task: Task, exhaustive: bool = False) -> Iterator[Outcome]:
    """Each run may break its ties in its own way. The runs of a raise are followed only as far as needed."""
    first = run(task, exhaustive)
    if not first.finished:
        raise WorkLimitError
    yield first
    start = _safe_raise(task.index, exhaustive)
    if start is None or not first.met_tie:
        return
    runs = _every_run(task, start)
    for raised in count(start + 1):
        following, ahead = tee(_every_run(task, raised))
        # Whether some run of the next raise exceeds alpha. None until an outcome leads on to that raise.
        can_exceed = None
        for outcome in filter(partial(_fits, task), runs):
            is_last = exhaustive and _is_exhaustive(task, outcome)
            if not is_last and can_exceed is None:
                can_exceed = not all(map(partial(_fits, task), ahead))
            if is_last or can_exceed:
                yield outcome
        if can_exceed is None:
            return
        runs = following


def _run(task: Task, markets: Callable[[int], Market], raised: int) -> Outcome:
    outcome = mes.run_in(task, markets(raised))
    return replace(outcome, budget=rational(task.index.share + raised))


def _every_run(task: Task, raised: int) -> Iterator[Outcome]:
    # Whether a run counts depends on how the runs of the next raise end, so all are followed.
    task = replace(task, suffices=None)
    for outcome in mes.every_run_in(task, Market(task.index, task.ranks, task.work, raised)):
        yield replace(outcome, budget=rational(task.index.share + raised))


def _fits(task: Task, outcome: Outcome) -> bool:
    return size_of(outcome.allocation) <= task.index.alpha


def _is_exhaustive(task: Task, outcome: Outcome) -> bool:
    return not _more_fits(task.index, outcome.allocation)


def _more_fits(index: Index, chosen: Bundle) -> bool:
    rest = index.whole(range(len(index.sizes))) - chosen
    return bool(part_of_size(rest, index.alpha - size_of(chosen)))


def _safe_raise(index: Index, exhaustive: bool) -> int | None:
    """A raise up to which every run fits, or None if all that is approved fits.

    A run can buy a good only if its approvers start with its size, so it fits while all such goods and all
    approved cake do. Without a raise, there is only alpha to spend. While more fits beside all those,
    no run is exhaustive either.
    """
    table = index.table
    thresholds = sorted(
        (size / table.weigh(approvers) if index.is_good(atom) else ZERO, atom)
        for atom, (size, approvers) in enumerate(zip(index.sizes, table.approvers))
        if approvers
    )
    total = ZERO
    for position, (money, atom) in enumerate(thresholds):
        total += index.sizes[atom]
        if total > index.alpha:
            if (
                exhaustive
                and position
                and not _more_fits(index, index.whole(a for _, a in thresholds[:position]))
            ):
                money = thresholds[position - 1][0]
            return max(0, int((money - index.share).ceil()) - 1)
    return None


def _buy_everything(task: Task, markets: Callable[[int], Market]) -> Outcome:
    """No run can exceed alpha, so the raises end with all that is approved. Doubling finds a run that buys it."""
    approved = task.index.whole(atom for atom, who in enumerate(task.index.table.approvers) if who)
    raised = 0
    while (outcome := _run(task, markets, raised)).finished and outcome.allocation != approved:
        raised = max(1, 2 * raised)
    return replace(outcome, met_tie=False)
