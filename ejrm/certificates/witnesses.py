"""Evidence that an axiom is violated: ejrm's witness, in the checker's atoms and ballots."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sympy import Rational

from ejrm.certificates.checker import ZERO, Election, axiom_named, linear, violation
from ejrm.definitions.verdict import Witness
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.support.work_limit import UndecidedError


def fraction(value: Rational) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def as_text(numbers: Mapping[int, Fraction | int]) -> dict[str, str]:
    return {str(key): str(value) for key, value in sorted(numbers.items())}


def ballot_numbers(instance: Instance) -> dict[str, int]:
    """The checker's number of each agent's ballot, by name."""
    seen: dict[Bundle, int] = {}
    return {agent.name: seen.setdefault(agent.approves, len(seen)) for agent in instance.agents}


def copies(numbers: Mapping[str, int], group: Mapping[str, int]) -> Counter[int]:
    """How many members cast each ballot."""
    cast = Counter[int]()
    for name, count in group.items():
        cast[numbers[name]] += count
    return cast


def amounts(e: Election, bundle: Bundle) -> dict[int, Fraction]:
    """How much the bundle holds of each atom that it meets."""
    held = {a: e.sizes[a] for a in map(e.numbers.__getitem__, bundle.goods)}
    for start, end in (map(fraction, interval) for interval in bundle.cake):
        for cell in range(bisect_right(e.cuts, start) - 1, bisect_left(e.cuts, end)):
            length = min(end, e.cuts[cell + 1]) - max(start, e.cuts[cell])
            held[e.m + cell] = held.get(e.m + cell, ZERO) + length
    return held


def from_witness(e: Election, instance: Instance, axiom_name: str, witness: Witness) -> dict[str, Any]:
    """For any built-in axiom but priceability. Taking all copies of the group's ballots only raises its quota."""
    axiom, t = axiom_named(e, axiom_name), fraction(witness.t)
    group, bundle = sorted(copies(ballot_numbers(instance), witness.group)), amounts(e, witness.bundle)
    best = max(e.utilities[b] for b in group)
    evidence: dict[str, Any] = {"group": group}
    if axiom.kind not in ("core", "fjr", "pareto"):
        evidence["t"] = str(t)
    if axiom.kind != "ejr+":
        evidence["bundle"] = as_text(bundle)
    if axiom.kind == "fjr":
        evidence["level"] = str(best)

    items: list[int] = []
    if axiom.kind in ("any", "one"):
        items = [a for a in bundle if e.unselected >> a & 1]
    elif axiom.kind in ("ejr+", "strong"):
        common = set(e.atoms).intersection(*(e.ballots[b] for b in group))
        items = [a for a in common if e.unselected >> a & 1 and (a >= e.m or axiom.kind == "ejr+")]
    if items:
        # The item that is easiest to claim: cake, or else the smallest good. "Up to one" must name the largest.
        choose = max if axiom.kind == "one" else min
        evidence["item"] = choose(sorted(items), key=lambda a: e.sizes[a] if a < e.m else ZERO)

    if not all(c.holds({}) for c in violation(e, axiom, evidence, list(map(linear, e.amounts)))):
        raise UndecidedError(f"the witness does not show that {axiom.title} is violated")
    return evidence
