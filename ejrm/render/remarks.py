"""A violation in a referee's words: who the group is, why it is cohesive, what it is owed and what it got."""

from __future__ import annotations

from itertools import islice

from sympy import Rational

from ejrm.definitions.axiom import Axiom, Owed, case_of, definition_of, unit_goods
from ejrm.definitions.group import Group
from ejrm.definitions.verdict import Verdict, Witness
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief
from ejrm.render.words import (
    agent_text,
    bundle_text,
    count_text,
    counted,
    group_text,
    listing,
    number,
    relabelled,
)


def verdict_title(verdict: Verdict) -> str:
    return definition_of(verdict).title + (" with the Droop quota" if verdict.quota == "droop" else "")


def remark(instance: Instance, allocation: Bundle, verdict: Verdict) -> list[tuple[str, str]]:
    """Headings and sentences. There are none unless the verdict has a witness or a certificate."""
    witness, axiom = verdict.witness, definition_of(verdict)
    rows = []
    if verdict.allocation is not None:
        allocation = verdict.allocation
        rows.append(("Outcome", f"the tied outcome {bundle_text(allocation)}"))
    if witness is None:
        if not verdict.certificate:
            return []
        return rows + [(heading, relabelled(text)) for heading, text in verdict.certificate.rows()]
    group, t, bundle = case_of(instance, allocation, witness, verdict.quota == "droop")
    rows.append(
        ("Group", f"{group_text(witness.group)} ({count_text(group.size)} of {counted(instance.n, 'agent')})")
    )
    if axiom.wording.witness == "group":
        return rows + _quantities(group, witness)
    if axiom.blocking:
        return rows + _better_bundle(axiom, group, witness)
    owed = axiom.wording.owed(group, t, bundle)
    sharing = f"all members approve {_shared(axiom, group, t, bundle, owed)}"
    return [
        *rows,
        ("Cohesive", f"for t = {number(t)}: {_large_enough(group, t)}, and {sharing}"),
        ("Owed", _owed(axiom, t, owed)),
        ("Got", _got(axiom, group, witness)),
    ]


def new_utilities(group: Group, bundle: Bundle) -> dict[str, Rational]:
    """What the members get from the bundle that they prefer."""
    by_ballot = {ballot: (ballot & bundle).size for ballot in group.ballots}
    return {member.name: by_ballot[member.approves] for member in group.members}


def _quantities(group: Group, witness: Witness) -> list[tuple[str, str]]:
    """All that can be said about an axiom that is only known as a function."""
    common = (
        f"{bundle_text(group.common, 12)}, of size {number(group.common.size)}" if group.common else "nothing"
    )
    utilities = [f"{number(utility)} for {agent_text(name)}" for name, utility in witness.utilities.items()]
    return [("Quota", number(group.quota)), ("Common", common), ("Utility", listing(utilities, 8))]


def _better_bundle(axiom: Axiom, group: Group, witness: Witness) -> list[tuple[str, str]]:
    new, old = new_utilities(group, witness.bundle), witness.utilities
    bundle = f"{bundle_text(witness.bundle, 12)}, of size t = {number(witness.t)}"
    shown = [f"{agent_text(name)} from {number(old[name])} to {number(new[name])}" for name in islice(old, 4)]
    changes = listing(shown + [""] * (len(old) - len(shown)), 4)
    gains = axiom.wording.gains.format(
        changes=changes, least=number(min(new.values())), best=number(group.best)
    )
    if axiom.wording.witness == "improvement":
        return [("Prefers", f"{bundle} <= alpha"), ("Gains", gains)]
    return [("Affords", f"{bundle}, as {_large_enough(group, witness.t)}"), ("Gains", gains)]


def _large_enough(group: Group, t: Rational) -> str:
    alpha, n = group.instance.alpha, group.instance.n
    test, seats = ("> t n / (alpha + 1)", alpha + 1) if group.droop else (">= t n / alpha", alpha)
    divisor = f"({brief(seats)})" if "/" in brief(seats) else brief(seats)
    worked_out = f"{brief(t)} * {count_text(n)} / {divisor} = {number(t * n / seats)}"
    return f"its size {count_text(group.size)} {test} = {worked_out}"


def _shared(axiom: Axiom, group: Group, t: Rational, bundle: Bundle, owed: Owed) -> str:
    wording = axiom.wording
    if wording.witness == "unselected" and not unit_goods(group.instance):
        return f"the unselected {bundle_text(owed.part, 12)}, of size {number(owed.part.size)}"
    if wording.witness == "unselected":
        return f"the unselected {bundle_text(bundle - group.allocation, 12)}"
    if wording.exact_size and wording.exact_size(group.instance) and bundle.size == t:
        return f"{bundle_text(bundle, 12)}, of size exactly t"
    return f"{bundle_text(bundle, 12)}, of size {number(bundle.size)} >= t"


def _owed(axiom: Axiom, t: Rational, owed: Owed) -> str:
    amount = (
        f"t = {number(t)}" if owed.amount == t else f"t - {brief(t - owed.amount)} = {number(owed.amount)}"
    )
    amount = f"{'above' if owed.strict else 'at least'} {amount}"
    if axiom.pooled:
        return f"selected resource of size {amount} that some member approves"
    return f"utility {amount} for some member" + owed.why.format(
        part=bundle_text(owed.part, 6), good="".join(owed.part.goods)
    )


def _got(axiom: Axiom, group: Group, witness: Witness) -> str:
    if axiom.pooled:
        return f"its members together approve {number((group.approved & group.allocation).size)} of the allocation"
    best = max(witness.utilities, key=witness.utilities.__getitem__)
    return f"its best member, {agent_text(best)}, has utility {number(group.best)}"
