"""The proportionality degree of an allocation (Definitions 4.1 and 4.2)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from sympy import Rational

from ejrm.definitions.group import Group, copies_of, subgroup, whole_entry_groups


def worst_group(groups: Iterable[Group], t: Rational) -> Group | None:
    """The t-cohesive group with the lowest average satisfaction, if any is t-cohesive."""
    cohesive = (group for group in groups if group.is_cohesive(t, group.common))
    return min(cohesive, key=lambda group: group.average, default=None)


def candidate_groups(everyone: Group, t: Rational | None) -> Iterator[Group]:
    """Groups that include a worst one for this t, or for every t.

    Exchanging a member for a worse-off copy of another does not raise the average. So only the best-off entry
    need be split, and it needs no more copies than make the group large enough.
    """
    instance = everyone.instance
    for group in whole_entry_groups(everyone):
        best_off = max(reversed(group.members), key=lambda member: group.utility(member.approves))
        counts: Iterable[int] = range(1, best_off.count + 1)
        if t is not None:
            spare = int(group.size - t * instance.n / instance.alpha)
            counts = [min(best_off.count, max(1, best_off.count - spare))]
        for count in counts:
            yield subgroup(group, (copies_of(m, count) if m is best_off else m for m in group.members))
