"""Which sequences of rounds GreedyEJR-M can make, with the number of copies that leave in each left open.

A plan names each round's closed group and its t. Enough copies must leave, and before each round too few
must remain for any larger claim. These conditions are linear in the numbers that leave, whatever the counts.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from ejrm.engines.greedy.choices import bundles, closed_groups
from ejrm.engines.greedy.integer_points import AnyOf, Block, Inequality, IntegerPoints
from ejrm.engines.greedy.rounds import Copies, Group
from ejrm.engines.outcome import Task
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.bitsets import positions

# Each round has a condition for each group, and cases for each size of a common set of goods.
_MOST_SIZES = 300


class Round(NamedTuple):
    """Its t is from `low` to `high`. If they differ, t is the quota of the group, all of which leaves."""

    group: Group
    low: int
    high: int


Plan = tuple[Round, ...]


def plan_key(plan: Plan) -> Hashable:
    """Rounds with the same fixed t can be made in any order."""
    stages = groupby(plan, lambda step: step.low if step.low == step.high else object())
    return tuple(tuple(sorted(stage)) for _, stage in stages)


def planner_for(task: Task) -> Planner | None:
    """None if the instance has too many groups, or too many sizes of common bundles."""
    table = task.index.table
    least = 1 if task.index.cuts[-1] else min(table.sizes)
    groups = list(
        islice(closed_groups(task, table, table.everyone, least, None), THRESHOLDS.greedy_most_groups + 1)
    )
    if len(groups) > THRESHOLDS.greedy_most_groups:
        return None
    claims = {}
    for group in groups:
        quota, cake, sums = table.weigh(group.members) * table.share, group.cake(table), {0}
        for good in (atom for atom in group.atoms if atom < table.goods):
            sums |= {total for smaller in sums if (total := smaller + table.sizes[good]) <= quota}
            if len(sums) > _MOST_SIZES:
                return None
        claims[group] = [(total, min(quota, total + cake)) for total in sorted(sums)]
    return Planner(task, claims)


class Planner:
    def __init__(self, task: Task, claims: dict[Group, list[tuple[int, int]]]) -> None:
        """`claims` has, for each group, the ranges of the sizes of its common bundles, ascending."""
        self._task, self._table, self._claims = task, task.index.table, claims
        self._rounds_at, self._limits = cache(self._rounds_on_level), cache(self._find_limits)
        self._counts, self._points = task.index.counts, IntegerPoints(task.work)
        self._blocks: dict[Plan, list[Block]] = {(): []}
        # Many runs share a plan, and differ only in their bundles.
        self.options, self.ending = cache(self._options), cache(self._ending)
        self._some_t, self._most_left = cache(self._find_t), cache(self._bound_groups)
        # Between two neighbouring ends of ranges, the same groups can claim, with the same sets of goods.
        ends = sorted({end for ranges in claims.values() for pair in ranges for end in pair}, reverse=True)
        self._levels = []
        share = self._table.share
        for upper, lower in pairwise(ends):
            self._levels.append((upper, upper))
            if (low := (lower // share + 1) * share) <= (high := (upper - 1) // share * share):
                self._levels.append((low, high))

    def _options(self, plan: Plan) -> list[Round]:
        """The rounds that can follow, the largest t first."""
        return list(self._next_rounds(plan))

    def _ending(self, plan: Plan) -> list[Copies] | None:
        """Who leaves in each round of some run that ends after this plan, if one does."""
        if not self._points.solvable([*self._blocks_of(plan), self._none_stronger(plan, 0, None)]):
            return None
        members = [positions(step.group.members) for step in plan]
        return [
            [pair for pair in zip(ballots, self._points.values((k, b) for b in ballots)) if pair[1]]
            for k, ballots in enumerate(members)
        ]

    def values(self, plan: Plan) -> Iterator[int]:
        """Each t that the last round can have, in no order."""
        ranges = [(plan[-1].low, plan[-1].high)]
        while ranges:
            low, high = ranges.pop()
            if (t := self._some_t(plan, low, high)) is not None:
                yield t
                ranges += [(low, t - 1), (t + 1, high)]

    def least(self, plan: Plan) -> int:
        """The least t that the last round can have."""
        low, high = plan[-1].low, plan[-1].high
        if self._some_t(plan, low, low) is not None:
            return low
        while low < high:
            # The solver tends to answer with an end of the range, which the second question then confirms.
            for halve in (True, False):
                middle = (low + high) // 2 if halve else high - 1
                t = self._some_t(plan, low, middle)
                low, high = (middle + 1, high) if t is None else (low, t)
        return low

    def _find_t(self, plan: Plan, low: int, high: int) -> int | None:
        leaving, share = self._leaving(len(plan) - 1, plan[-1].group), self._table.share
        within = (Inequality((), leaving, low // -share), Inequality(leaving, (), high // share))
        if low > high or not self._points.solvable([*self._blocks_of(plan), within]):
            return None
        return sum(self._points.values(leaving)) * share

    def _next_rounds(self, plan: Plan) -> Iterator[Round]:
        before, share = self._blocks_of(plan), self._table.share
        most = self._most_left(plan)
        highest = min([max(most.values(), default=0) * share, *(step.high for step in plan)])
        # The group must have the agents who leave. If t is open, no other group on the level may have more.
        leave = ("leave",)
        has_enough = {
            group: Inequality(self._gone(plan, group.members) + leave, (), self._table.weigh(group.members))
            for group in self._claims
        }
        for low, high in self._levels:
            if low > highest:
                continue
            steps = [step for step in self._rounds_at(low, high) if most[step.group] * share >= low]
            if not steps:
                continue
            no_larger = self._none_stronger(plan, high, None)
            level: Block = (Inequality((), leave, low // -share), Inequality(leave, (), -(high // -share)))
            if low < high:
                level += self._none_stronger(plan, high, leave)
            possible = self._points.possible(
                [*before, no_larger, level], (has_enough[s.group] for s in steps)
            )
            yield from (step for step in steps if has_enough[step.group] in possible)
            if not possible and not self._points.solvable([*before, no_larger]):
                return  # Some group can always claim more than this level.

    def _bound_groups(self, plan: Plan) -> dict[Group, int]:
        """The most agents that each group can have left, as some rounds cannot do without them."""
        weigh = self._table.weigh
        if not plan:
            return {group: weigh(group.members) for group in self._claims}
        needed, members = -(plan[-1].low // -self._table.share), plan[-1].group.members
        return {
            group: most - max(0, needed - weigh(members & ~group.members))
            for group, most in self._most_left(plan[:-1]).items()
        }

    def _rounds_on_level(self, low: int, high: int) -> list[Round]:
        rounds = []
        for group, ranges in self._claims.items():
            if any(start <= low and high <= end for start, end in ranges):
                some = list(islice(bundles(self._task, group, low, None), THRESHOLDS.greedy_few_bundles + 1))
                if len(some) > THRESHOLDS.greedy_few_bundles or any(
                    group.is_needed_for(self._table, one) for one in some
                ):
                    rounds.append(Round(group, low, high))
        return rounds

    def _blocks_of(self, plan: Plan) -> list[Block]:
        if plan not in self._blocks:
            before, last = plan[:-1], plan[-1]
            no_larger = self._none_stronger(before, last.high, None)
            self._blocks[plan] = [*self._blocks_of(before), no_larger, self._round(before, last)]
        return self._blocks[plan]

    def _round(self, plan: Plan, step: Round) -> Block:
        leaving, share = self._leaving(len(plan), step.group), self._table.share
        rows: list[Inequality | AnyOf] = [Inequality((), (variable,), 0) for variable in leaving]
        for ballot in positions(step.group.members):
            rows.append(Inequality(self._gone((*plan, step), 1 << ballot), (), self._counts[ballot]))
        rows.append(Inequality((), leaving, step.low // -share))
        if step.low < step.high:
            rows += [
                Inequality(leaving, (), step.high // share),
                *self._none_stronger(plan, step.high, leaving),
            ]
        return tuple(rows)

    def _none_stronger(self, plan: Plan, t: int, leaving: tuple[Hashable, ...] | None) -> Block:
        """No group can claim more than t. With `leaving`: more than their quota, which is on the level of t."""
        most, weigh = self._most_left(plan), self._table.weigh
        return tuple(
            Inequality((), self._gone(plan, group.members) + (leaving or ()), allowed - weigh(group.members))
            for group, allowed in self._limits(t, leaving is not None)
            if most[group] > allowed
        )

    def _find_limits(self, t: int, is_open: bool) -> list[tuple[Group, int]]:
        """How many agents each group may have, beyond those who leave if t is open, unless a larger one implies it."""
        limits: list[tuple[Group, int]] = []
        for group in sorted(self._claims, key=lambda group: -group.members.bit_count()):
            ranges = self._claims[group]
            start = next((start for start, end in ranges if end > t), None)
            if start is None or (is_open and start > t):
                continue
            allowed = 0 if is_open else max(t, start - 1) // self._table.share
            if all(group.members & ~larger.members or allowed < limit for larger, limit in limits):
                limits.append((group, allowed))
        return limits

    def _leaving(self, number: int, group: Group) -> tuple[Hashable, ...]:
        return tuple((number, ballot) for ballot in positions(group.members))

    def _gone(self, plan: Plan, members: int) -> tuple[Hashable, ...]:
        return tuple((k, b) for k, step in enumerate(plan) for b in positions(step.group.members & members))
