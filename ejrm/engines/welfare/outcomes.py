"""Turning optimal leaves into outcomes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, islice

from flint import fmpq

from ejrm.engines.outcome import Extent, Outcome, Task
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.engines.welfare.candidates import Candidate
from ejrm.engines.welfare.certificates import rounded
from ejrm.engines.welfare.enclosures import enclose
from ejrm.engines.welfare.face import Face
from ejrm.engines.welfare.objectives import Smooth
from ejrm.engines.welfare.optimum import Optimum, find_optimum, find_ties
from ejrm.engines.welfare.problem import Problem
from ejrm.model.numbers import rational
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimitError


def best_outcome(task: Task, problems: list[Problem]) -> Outcome:
    optimum = find_optimum(task, problems)
    best, *unseparated = optimum.undominated
    try:
        continuum = optimum.finished and (_takes_part_of_a_cell(best) or len(_extremes(task, best)[0]) > 1)
    except WorkLimitError:
        optimum, continuum = replace(optimum, finished=False), False
    return replace(_outcome(task, optimum, best, unseparated), continuum=continuum)


def tied_outcomes(task: Task, problems: list[Problem]) -> Iterator[Outcome]:
    optimum = find_optimum(task, problems)
    if not optimum.finished:
        yield _outcome(task, optimum, optimum.undominated[0], [])
        raise WorkLimitError
    for candidate, proven in find_ties(task, problems, optimum):
        unseparated = [] if proven else optimum.undominated
        extremes, face = _extremes(task, candidate)
        floor = partial(_floor, task, candidate, face) if face else None
        for lengths in extremes:
            for copies in islice(_choices_of_copies(candidate), 1 if task.up_to_symmetry else None):
                outcome = _outcome(task, optimum, replace(candidate, lengths=lengths), unseparated, copies)
                yield replace(
                    outcome,
                    continuum=_takes_part_of_a_cell(candidate) or len(extremes) > 1,
                    extent=replace(outcome.extent, floor=floor),
                )
                task.work.check()


def _outcome(
    task: Task,
    optimum: Optimum,
    candidate: Candidate,
    unseparated: list[Candidate],
    goods: Sequence[int] | None = None,
) -> Outcome:
    """The `unseparated` leaves may be better than the candidate's. `goods` replaces its first copies."""
    index = task.index
    amounts = _with_goods(candidate.problem.amounts(candidate.leaf.counts, candidate.lengths), goods, task)
    outcome = Outcome(task.rule, index.bundle(enumerate(amounts)), index)
    if optimum.finished and not unseparated and not candidate.gap:
        return outcome
    gap = rational(rounded(optimum.upper_bound - candidate.low, 1, up=True))
    if not optimum.finished:
        return replace(outcome, exact=False, gap=gap, finished=False)
    enclosures = (
        _enclosure(task, candidate, goods),
        *(_enclosure(task, other, None) for other in unseparated),
    )
    return replace(outcome, exact=False, gap=gap, separated=not unseparated, extent=Extent(enclosures))


def _with_goods(amounts: list[fmpq], goods: Sequence[int] | None, task: Task) -> list[fmpq]:
    if goods is None:
        return amounts
    chosen, number = set(goods), len(task.index.goods)
    return [fmpq(int(good in chosen)) for good in range(number)] + amounts[number:]


def _choices_of_copies(candidate: Candidate) -> Iterator[list[int]]:
    """Every way to pick so many copies of each good, lazily: there can be astronomically many."""
    wanted = [(atoms, count) for atoms, count in zip(candidate.problem.atoms, candidate.leaf.counts) if count]
    iterators = [combinations(*pair) for pair in wanted]
    current = [next(iterator) for iterator in iterators]
    while True:
        yield [atom for picked in current for atom in picked]
        for position in reversed(range(len(iterators))):
            if following := next(iterators[position], None):
                current[position] = following
                break
            iterators[position] = combinations(*wanted[position])
            current[position] = next(iterators[position])
        else:
            return


def _takes_part_of_a_cell(candidate: Candidate) -> bool:
    """If so, any other part of that length would do as well."""
    return any(0 < length < cap for length, cap in zip(candidate.lengths, candidate.leaf.caps))


def _extremes(task: Task, candidate: Candidate) -> tuple[list[list[fmpq]], Face | None]:
    """The candidate's lengths; and if others are optimal too, one more extreme point and the set of them all.

    For an irrational optimum the enclosure covers the others instead.
    """
    leaf, lengths = candidate.leaf, candidate.lengths
    if not lengths or candidate.gap:
        return [lengths], None
    if candidate.problem.price:
        face = candidate.face or Face.of_priced(candidate.problem, leaf, task.work)
    else:
        face = Face.with_utilities_of(leaf, lengths)
    other = face.other(lengths, task.work)
    return ([lengths, other], face) if other else ([lengths], None)


def _floor(task: Task, candidate: Candidate, face: Face) -> ScaledAllocation:
    lengths = [face.least([cell], task.work) for cell in range(len(face.caps))]
    utilities = [group.base + face.least(group.cells, task.work) for group in candidate.leaf.cake_groups]
    return _scaled_allocation(task, candidate, None, lengths, utilities)


def _enclosure(task: Task, candidate: Candidate, goods: Sequence[int] | None) -> Enclosure:
    leaf, objective = candidate.leaf, candidate.problem.objective
    if candidate.gap and isinstance(objective, Smooth):
        groups, cells = enclose(leaf, objective, candidate.lengths, candidate.gap)
    else:
        groups = [(utility, utility) for utility in leaf.utilities(candidate.lengths)]
        cells = [(length, length) for length in candidate.lengths]
    low, high = (
        _scaled_allocation(task, candidate, goods, [c[end] for c in cells], [r[end] for r in groups])
        for end in (0, 1)
    )
    return Enclosure(low, high)


def _scaled_allocation(
    task: Task,
    candidate: Candidate,
    goods: Sequence[int] | None,
    lengths: list[fmpq],
    group_utilities: list[fmpq],
) -> ScaledAllocation:
    problem, leaf = candidate.problem, candidate.leaf
    by_group = {
        (group.base, group.cells): utility for group, utility in zip(leaf.cake_groups, group_utilities)
    }
    utilities = [fmpq(0)] * len(task.index.ballots)
    for level, ballots in problem.levels(leaf.counts).items():
        for ballot in positions(ballots):
            utilities[ballot] = by_group.get((level, problem.ballot_cells[ballot]), fmpq(level))
    return ScaledAllocation.of(
        task.index, _with_goods(problem.amounts(leaf.counts, lengths), goods, task), utilities
    )
