"""A violation in a referee's words: who the group is, why it is cohesive, what it is owed and what it got."""

from __future__ import annotations

from functools import reduce
from operator import or_

from ejrm.axioms.definitions import Axiom, axiom_named, exact_size
from ejrm.axioms.verdict import Verdict, Witness
from ejrm.model.bundle import Bundle, make_bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief, rational
from ejrm.render.words import agent_text, bundle_text, counted, group_text, number, tally


def remark(instance: Instance, allocation: Bundle, verdict: Verdict) -> list[tuple[str, str]]:
    """Headings and sentences. There are none unless the verdict has a witness."""
    witness, axiom = verdict.witness, axiom_named(verdict.axiom)
    if witness is None:
        return []
    rows = []
    if verdict.allocation is not None:
        allocation = verdict.allocation
        rows.append(("Outcome", f"the tied outcome {bundle_text(allocation)}"))
    size = sum(witness.group.values())
    return [
        *rows,
        ("Group", f"{group_text(witness.group)} ({tally(size)} of {counted(instance.n, 'agent')})"),
        ("Cohesive", _cohesion(instance, allocation, axiom, witness, size)),
        ("Owed", _debt(allocation, axiom, witness)),
        ("Got", _receipt(instance, allocation, axiom, witness)),
    ]


def _cohesion(instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness, size: int) -> str:
    t, bundle = witness.t, witness.bundle
    quota = f"{brief(t)} * {tally(instance.n)} / {_operand(brief(instance.alpha))}"
    if axiom.name == "ejr+":
        shared = f"the unselected {bundle_text(bundle - allocation, 12)}"
    elif axiom.demands[0].claim is exact_size:
        shared = f"{bundle_text(bundle, 12)}, of size exactly t"
    else:
        shared = f"{bundle_text(bundle, 12)}, of size {number(bundle.size)} >= t"
    needed = number(t * instance.n / instance.alpha)
    large = f"its size {tally(size)} >= t n / alpha = {quota} = {needed}"
    return f"for t = {number(t)}: {large}, and all members approve {shared}"


def _operand(text: str) -> str:
    return f"({text})" if "/" in text else text


def _debt(allocation: Bundle, axiom: Axiom, witness: Witness) -> str:
    t, demand = witness.t, axiom.demands[0]
    left_out = make_bundle((), piece_of(witness.bundle - allocation))
    if axiom.name == "strong-ejr-1" and left_out:
        because = f"its common cake {bundle_text(left_out, 6)} is unselected"
        return f"utility at least t = {number(t)} for some member, as {because}"
    amount = (
        f"t - {brief(demand.beta)} = {number(t - rational(demand.beta))}"
        if demand.beta
        else f"t = {number(t)}"
    )
    relation = "above" if demand.strict else "at least"
    if axiom.pooled:
        return f"selected resource of size {relation} {amount} that some member approves"
    return f"utility {relation} {amount} for some member"


def _receipt(instance: Instance, allocation: Bundle, axiom: Axiom, witness: Witness) -> str:
    if axiom.pooled:
        approved = reduce(or_, {agent.approves for agent in instance.agents if agent.name in witness.group})
        return f"its members together approve {number((approved & allocation).size)} of the allocation"
    best = max(witness.utilities, key=witness.utilities.__getitem__)
    return f"its best member, {agent_text(best)}, has utility {number(witness.utilities[best])}"
