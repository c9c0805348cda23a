"""The certificate of a verdict on priceability, restated in the checker's atoms and ballots."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from typing import Any

from ejrm.certificates.checker import ONE, ZERO, Election
from ejrm.certificates.multipliers import leaf
from ejrm.certificates.witnesses import amounts, ballot_numbers, copies, fraction
from ejrm.definitions.prices.payments import PriceSystem
from ejrm.definitions.prices.refutations import Multipliers, RichGroup, Unapproved
from ejrm.definitions.verdict import Verdict
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.support.work_limit import UndecidedError, WorkLimit

Weights = list[tuple[Bundle, Fraction]]


def priceability(e: Election, instance: Instance, verdict: Verdict, work: WorkLimit) -> Any:
    """The budget and the payments if it holds, and otherwise a tree of one leaf."""
    match proof := verdict.certificate:
        case PriceSystem():
            return _payments(e, instance, proof, work)
        case Unapproved():
            spent, kept = [(proof.part, -ONE)], []
        case RichGroup():
            # The negative weight stands for the bound on the budget that the dear part gives.
            spent = [(proof.selected, ONE), (proof.dear, -Fraction(proof.members, proof.payers))]
            kept = [(proof.unselected, ONE)]
        case Multipliers():
            spent = [(part, fraction(weight)) for part, weight in proof.selected]
            kept = [(part, fraction(weight)) for part, weight in proof.unselected]
        case _:
            raise UndecidedError("the verdict has neither payments nor a reason why there are none")
    return [_refutation(e, spent, kept, work)]


def _payments(e: Election, instance: Instance, system: PriceSystem, work: WorkLimit) -> dict[str, str]:
    """Agents with the same ballot pay their average."""
    numbers, counts = ballot_numbers(instance), {agent.name: agent.count for agent in instance.agents}
    budget = fraction(system.budget)
    values = defaultdict(Fraction, {"b": budget} | {f"k{b}": budget for b in numbers.values()})
    for payment in system.payments:
        work.check()
        paid = [(e.numbers[good], fraction(amount)) for good, amount in payment.goods.items()]
        for start, end, amount in payment.cake:
            rate = fraction(amount / (end - start))
            paid += [(a, rate * length) for a, length in amounts(e, Bundle(cake=[(start, end)])).items()]
        for b, count in copies(numbers, {name: counts[name] for name in payment.agents}).items():
            for a, each in paid:
                values[f"p{b},{a}"] += (average := each * count / e.counts[b])
                values[f"k{b}"] -= average
    return {name: str(value) for name, value in values.items() if value}


def _refutation(e: Election, spent: Weights, kept: Weights, work: WorkLimit) -> dict[str, Any]:
    """Money weighs as much as what it pays for or, if kept, as all that its owner approves in vain."""
    paying, keeping = [ZERO] * len(e.atoms), [ZERO] * len(e.atoms)
    for part, weight in spent:
        for a, amount in amounts(e, part).items():
            paying[a] += weight * amount / e.amounts[a]
    for part, weight in kept:
        for a in amounts(e, part):
            keeping[a] += weight
    lightest = []
    for ballot in e.ballots:
        work.check()
        if_kept = sum((keeping[a] for a in ballot if keeping[a]), ZERO)
        lightest.append(min([if_kept, *(paying[a] for a in ballot if e.amounts[a])]))
    # Nothing is paid for an atom of which nothing is selected, so any weight will do there.
    heaviest = max(lightest)
    budgets = [weight * count for weight, count in zip(lightest, e.counts)]
    return leaf(
        [
            ("budget", sum(budgets, ZERO)),
            *((f"spent {b}", weight) for b, weight in enumerate(budgets)),
            *((f"paid {a}", -(paying[a] if e.amounts[a] else heaviest)) for a in e.atoms),
            *((f"left {a}", keeping[a]) for a in e.atoms),
        ]
    )
