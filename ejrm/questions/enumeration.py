"""Deciding an axiom by its definition alone: try every case."""

from __future__ import annotations

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.group import Group, all_agents
from ejrm.definitions.verdict import Witness
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance, inside
from ejrm.support.work_limit import WorkLimit

# Enough for every group of 15 entries.
MOST_STEPS = 1_000_000


def steps_for(group: Group) -> int:
    """Roughly in proportion to the time that a case took."""
    return 10 + len(group.members) + len(vars(group).get("utilities", ())) // 10


def first_violation(instance: Instance, allocation: Bundle, axiom: Axiom, work: WorkLimit) -> Witness | None:
    """The first case of which the definition is false. Raises UndecidedError if there is none among those tried."""
    assert axiom.cases
    assert axiom.satisfied
    work = work.limited(
        MOST_STEPS,
        f"there are too many cases to try them all, and none that was tried fails; {axiom.if_too_large}",
    )
    undecided = None
    for group, t, bundle in axiom.cases(all_agents(instance, allocation, axiom.droop)):
        try:
            if not axiom.satisfied(group, t, bundle):
                copies = {member.name: member.count for member in group.members}
                utilities = {member.name: group.utility(member.approves) for member in group.members}
                return Witness(FrozenMap(copies), t, inside(instance, bundle), FrozenMap(utilities))
        except UndecidedError as error:
            # A later case can still show a violation.
            undecided = error
        work.check(steps_for(group))
    if undecided:
        raise undecided
    return None
