"""Approval sets from PrefLib's rankings, in which a group of alternatives is a tie."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate

from ejrm.formats.election import Approval
from ejrm.model.errors import InputError


def check_approval(data_type: str, approve: Approval | None) -> None:
    if approve is None or approve.points:
        raise InputError(
            f"a {data_type} file holds rankings, not approvals or points; say what counts as approval with "
            "--approve top:K or --approve all"
        )


def top_places(groups: list[list[int]], top: int | None) -> list[int]:
    """The alternatives in the first `top` places, or all that are ranked."""
    ranked = [number for group in groups for number in group]
    if len(set(ranked)) < len(ranked):
        raise InputError(f"alternative {Counter(ranked).most_common(1)[0][0]} is ranked more than once")
    for group, last in zip(groups, accumulate(map(len, groups))):
        if top and last - len(group) < top < last:
            raise InputError(
                f"places {last - len(group) + 1} to {last} are tied, so the top {top} is ambiguous; choose a K "
                "that splits no tie, or write '# DATA TYPE: cat' to approve the first K groups whole"
            )
    return ranked[:top]
