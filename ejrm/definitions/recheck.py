"""The literal re-check of a witness. It follows the definitions and shares no code with the search."""

from __future__ import annotations

from functools import reduce
from operator import and_, or_

from sympy import Rational

from ejrm.definitions.verdict import Witness
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance, inside
from ejrm.model.numbers import exact, rational


def refutes(
    instance: Instance, allocation: Bundle, axiom: str, witness: Witness, *, droop: bool = False
) -> bool:
    """Whether the witness shows that the allocation violates the axiom."""
    t = witness.t
    members = [agent for agent in instance.agents if agent.name in witness.group]
    if not members or len(members) != len(witness.group):
        return False
    if not all(0 < witness.group[agent.name] <= agent.count for agent in members):
        return False
    ballots = {agent.approves for agent in members}
    utility = {ballot: (ballot & allocation).size for ballot in ballots}
    if any(witness.utilities.get(agent.name) != utility[agent.approves] for agent in members):
        return False
    size, bundle = sum(witness.group.values()), inside(instance, witness.bundle)
    if axiom == "pareto":
        gains = {b: (b & bundle).size - (b & allocation).size for b in {a.approves for a in instance.agents}}
        fits = bundle.size == t <= instance.alpha
        return bool(fits and min(gains.values()) >= 0 and all(gains[ballot] > 0 for ballot in ballots))
    large_enough = (
        size > t * instance.n / (instance.alpha + 1) if droop else size >= t * instance.n / instance.alpha
    )
    if not (t > 0 and large_enough):
        return False
    if axiom in ("core", "fjr"):
        to_beat = utility if axiom == "core" else dict.fromkeys(ballots, max(utility.values()))
        return bundle.size == t and all((ballot & bundle).size > to_beat[ballot] for ballot in ballots)
    if not bundle <= (common := reduce(and_, ballots)):
        return False
    pooled = axiom.startswith("pjr")
    received = (reduce(or_, ballots) & allocation).size if pooled else max(utility.values())
    if instance.sized and axiom in ("ejr", "pjr"):
        axiom += "-m"
    return bool(_falls_short(axiom, t, received, bundle, common - allocation))


def _falls_short(axiom: str, t: Rational, received: Rational, bundle: Bundle, unselected: Bundle) -> object:
    left_out = bundle & unselected
    left_out_sizes = [(left_out & Bundle([good])).size for good in left_out.goods]
    family, _, parameter = axiom.partition(":")
    cohesive = bundle.size >= t
    match family:
        case "ejr-m" | "pjr-m":
            return bundle.size == t and received < t
        case "ejr-1" | "pjr-1":
            return cohesive and received <= t - 1
        case "strong-ejr-1":
            return cohesive and received < t and (bool(unselected.cake) or received <= t - 1)
        case "ejr-beta":
            return cohesive and received <= t - rational(exact(parameter))
        case "weak-ejr-beta":
            return cohesive and received < t - rational(exact(parameter))
        case "cake-ejr":
            return cohesive and received < t
        case "ejr" | "pjr":
            return cohesive and t.is_integer and received < t
        case "jr":
            return cohesive and t == 1 and received < 1
        case "ejr+":
            return any(received + size <= t for size in left_out_sizes) or (left_out.cake and received < t)
        case "ejr-up-to-any":
            return bundle.size == t and any(received + size <= t for size in left_out_sizes)
        case "ejr-up-to-one":
            return bundle.size == t and left_out_sizes and received + max(left_out_sizes) <= t
    raise LookupError(f"no literal definition of {axiom}")
