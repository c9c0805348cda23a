"""A violation in a referee's words: who the group is, why it is cohesive, what it is owed and what it got."""

from __future__ import annotations

from functools import reduce
from itertools import islice
from operator import or_

from sympy import Rational

from ejrm.definitions.axiom import Axiom, axiom_named
from ejrm.definitions.verdict import Verdict, Witness
from ejrm.model.bundle import Bundle, make_bundle, piece_of
from ejrm.model.instance import Instance, inside
from ejrm.model.numbers import brief, rational
from ejrm.render.words import agent_text, bundle_text, count_text, counted, group_text, listing, number

_UP_TO_A_GOOD = ("ejr-up-to-any", "ejr-up-to-one")
_UP_TO_ONE = ("ejr-1", "strong-ejr-1", "pjr-1")
_UP_TO_BETA = ("ejr-beta", "weak-ejr-beta")


def verdict_title(verdict: Verdict) -> str:
    return axiom_named(verdict.axiom).title + (" with the Droop quota" if verdict.quota == "droop" else "")


def remark(instance: Instance, allocation: Bundle, verdict: Verdict) -> list[tuple[str, str]]:
    """Headings and sentences. There are none unless the verdict has a witness or a certificate."""
    witness, axiom = verdict.witness, axiom_named(verdict.axiom)
    rows = []
    if verdict.allocation is not None:
        allocation = verdict.allocation
        rows.append(("Outcome", f"the tied outcome {bundle_text(allocation)}"))
    if witness is None:
        return rows + verdict.certificate.rows() if verdict.certificate else []
    size = sum(witness.group.values())
    rows.append(
        ("Group", f"{group_text(witness.group)} ({count_text(size)} of {counted(instance.n, 'agent')})")
    )
    large = _large_enough(instance, witness.t, size, verdict.quota)
    if axiom.blocking:
        return rows + _better_bundle(instance, axiom, witness, large)
    return [
        *rows,
        (
            "Cohesive",
            f"for t = {number(witness.t)}: {large}, and {_sharing(instance, allocation, axiom, witness)}",
        ),
        ("Owed", _debt(instance, allocation, axiom, witness)),
        ("Got", _receipt(instance, allocation, axiom, witness)),
    ]


def new_utilities(instance: Instance, witness: Witness) -> dict[str, Rational]:
    """What the members get from the bundle that they prefer."""
    members = [agent for agent in instance.agents if agent.name in witness.group]
    by_ballot = {ballot: (ballot & witness.bundle).size for ballot in {agent.approves for agent in members}}
    return {agent.name: by_ballot[agent.approves] for agent in members}


def _better_bundle(instance: Instance, axiom: Axiom, witness: Witness, large: str) -> list[tuple[str, str]]:
    new, old = new_utilities(instance, witness), witness.utilities
    bundle = f"{bundle_text(witness.bundle, 12)}, of size t = {number(witness.t)}"
    if axiom.name == "fjr":
        gains = (
            f"every member gets at least {number(min(new.values()))}, "
            f"and none had more than {number(max(old.values()))}"
        )
    else:
        shown = [
            f"{agent_text(name)} from {number(old[name])} to {number(new[name])}" for name in islice(old, 4)
        ]
        gains = listing(shown + [""] * (len(old) - len(shown)), 4)
    if axiom.name == "pareto":
        return [("Prefers", f"{bundle} <= alpha"), ("Gains", f"{gains}; nobody else is worse off")]
    return [("Affords", f"{bundle}, as {large}"), ("Gains", gains)]


def _large_enough(instance: Instance, t: Rational, size: int, quota: str) -> str:
    test, seats = (
        ("> t n / (alpha + 1)", instance.alpha + 1)
        if quota == "droop"
        else (">= t n / alpha", instance.alpha)
    )
    worked_out = (
        f"{brief(t)} * {count_text(instance.n)} / {_operand(brief(seats))} = {number(t * instance.n / seats)}"
    )
    return f"its size {count_text(size)} {test} = {worked_out}"


def decisive_part(instance: Instance, allocation: Bundle, name: str, witness: Witness) -> Bundle:
    """The unselected good, or else cake, on which a violation of EJR+ or of an "up to" axiom turns."""
    left_out = inside(instance, witness.bundle - allocation)
    goods = sorted(left_out.goods, key=instance.sizes.__getitem__, reverse=name == "ejr-up-to-one")[:1]
    good = inside(instance, Bundle(goods))
    fits = goods and max(witness.utilities.values()) + good.size <= witness.t
    return good if fits else make_bundle((), piece_of(left_out)) or good


def owed_utility(
    instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness
) -> tuple[bool, Rational]:
    """Whether the group is owed strictly more than an amount, and that amount."""
    t = witness.t
    if axiom.name in _UP_TO_A_GOOD or (axiom.name == "ejr+" and (instance.sized or instance.cake)):
        part = decisive_part(instance, allocation, axiom.name, witness)
        return (True, t - part.size) if part.goods else (False, t)
    if axiom.family in _UP_TO_BETA:
        return axiom.demands[0].strict, t - rational(axiom.demands[0].beta)
    return (True, t - 1) if axiom.name in _UP_TO_ONE else (False, t)


def pooled_receipt(instance: Instance, allocation: Bundle, witness: Witness) -> Rational:
    approved = reduce(or_, {agent.approves for agent in instance.agents if agent.name in witness.group})
    return instance.size(approved & allocation)


def _sharing(instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness) -> str:
    t, bundle = witness.t, witness.bundle
    exactly = ("ejr-m", "pjr-m", *_UP_TO_A_GOOD, *(("ejr", "pjr") if instance.sized else ()))
    if axiom.name == "ejr+" and (instance.sized or instance.cake):
        part = decisive_part(instance, allocation, axiom.name, witness)
        shared = f"the unselected {bundle_text(part, 12)}, of size {number(part.size)}"
    elif axiom.name == "ejr+":
        shared = f"the unselected {bundle_text(bundle - allocation, 12)}"
    elif axiom.name in exactly and instance.size(bundle) == t:
        shared = f"{bundle_text(bundle, 12)}, of size exactly t"
    else:
        shared = f"{bundle_text(bundle, 12)}, of size {number(instance.size(bundle))} >= t"
    return f"all members approve {shared}"


def _operand(text: str) -> str:
    return f"({text})" if "/" in text else text


def _debt(instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness) -> str:
    t = witness.t
    left_out = make_bundle((), piece_of(witness.bundle - allocation))
    if axiom.name == "strong-ejr-1" and left_out:
        because = f"its common cake {bundle_text(left_out, 6)} is unselected"
        return f"utility at least t = {number(t)} for some member, as {because}"
    strict, owed = owed_utility(instance, allocation, axiom, witness)
    amount = f"t = {number(t)}" if owed == t else f"t - {brief(t - owed)} = {number(owed)}"
    relation = "above" if strict else "at least"
    if strict and axiom.name in ("ejr+", *_UP_TO_A_GOOD):
        good = decisive_part(instance, allocation, axiom.name, witness).goods[0]
        return f"utility above {amount} for some member, so that adding the unselected {good} would exceed t"
    if axiom.pooled:
        return f"selected resource of size {relation} {amount} that some member approves"
    return f"utility {relation} {amount} for some member"


def _receipt(instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness) -> str:
    if axiom.pooled:
        received = pooled_receipt(instance, allocation, witness)
        return f"its members together approve {number(received)} of the allocation"
    best = max(witness.utilities, key=witness.utilities.__getitem__)
    return f"its best member, {agent_text(best)}, has utility {number(witness.utilities[best])}"
