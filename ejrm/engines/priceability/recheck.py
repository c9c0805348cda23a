"""A literal re-check of every certificate. It reads the instance, and shares nothing with the solver."""

from __future__ import annotations

from collections import Counter, defaultdict

from flint import fmpq

from ejrm.engines.priceability.payments import Payment, PriceSystem
from ejrm.engines.priceability.refutations import Multipliers, RichGroup, Unapproved, Weights
from ejrm.model import cake
from ejrm.model.bundle import Bundle, piece_of
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO, exact


def supports(instance: Instance, allocation: Bundle, system: PriceSystem) -> bool:
    """Whether this budget and these payments meet the definition."""
    budget = exact(system.budget)
    if budget < exact(instance.alpha) / instance.n:
        return False
    agents = {agent.name: agent for agent in instance.agents}
    named = Counter(name for payment in system.payments for name in payment.agents)
    if any(name not in agents or times > 1 for name, times in named.items()):
        return False
    for_good: defaultdict[str, fmpq] = defaultdict(fmpq)
    for_cake: defaultdict[cake.Interval, fmpq] = defaultdict(fmpq)
    left: defaultdict[Bundle, fmpq] = defaultdict(fmpq)
    for agent in instance.agents:
        left[agent.approves] += agent.count * budget
    for payment in system.payments:
        amounts = [*map(exact, payment.goods.values()), *(exact(amount) for _, _, amount in payment.cake)]
        spent = sum(amounts, ZERO)
        if spent > budget or any(amount < 0 for amount in amounts):
            return False
        payers: Counter[Bundle] = Counter()
        for name in payment.agents:
            payers[agents[name].approves] += agents[name].count
        for ballot, copies in payers.items():
            if not _approves(ballot, payment):
                return False
            left[ballot] -= copies * spent
        for good, amount in payment.goods.items():
            for_good[good] += payers.total() * exact(amount)
        for start, end, amount in payment.cake:
            for_cake[exact(start), exact(end)] += payers.total() * exact(amount)
    return _pays_for(instance, allocation, for_good, for_cake) and _leaves_little(instance, allocation, left)


def _approves(ballot: Bundle, payment: Payment) -> bool:
    paid = cake.merged((exact(start), exact(end)) for start, end, _ in payment.cake)
    return set(payment.goods) <= set(ballot.goods) and not cake.difference(paid, piece_of(ballot))


def _pays_for(
    instance: Instance, allocation: Bundle, for_good: dict[str, fmpq], for_cake: dict[cake.Interval, fmpq]
) -> bool:
    return (
        for_good == {good: exact(instance.sizes[good]) for good in allocation.goods}
        and all(paid == end - start for (start, end), paid in for_cake.items())
        and cake.merged(for_cake) == piece_of(allocation)
        # So no two intervals overlap.
        and sum(for_cake.values(), ZERO) == cake.length(piece_of(allocation))
    )


def _leaves_little(instance: Instance, allocation: Bundle, left: dict[Bundle, fmpq]) -> bool:
    kept: defaultdict[str, fmpq] = defaultdict(fmpq)
    for ballot, money in left.items():
        missed = ballot - allocation
        if money and piece_of(missed):
            return False
        for good in missed.goods:
            kept[good] += money
    return all(money <= exact(instance.sizes[good]) for good, money in kept.items())


def rules_out(instance: Instance, allocation: Bundle, proof: Unapproved | RichGroup | Multipliers) -> bool:
    """Whether this shows that no budget and payments meet the definition."""
    copies: Counter[Bundle] = Counter()
    for agent in instance.agents:
        copies[agent.approves] += agent.count
    if isinstance(proof, Unapproved):
        return bool(proof.part) and proof.part <= allocation and not any(b & proof.part for b in copies)
    if isinstance(proof, RichGroup):
        return _keeps_too_much(instance, allocation, copies, proof)
    return _weighs_too_much(instance, allocation, copies, proof)


def _keeps_too_much(
    instance: Instance, allocation: Bundle, copies: Counter[Bundle], proof: RichGroup
) -> bool:
    missed = proof.unselected
    if not (proof.dear <= allocation and missed <= instance.resource - allocation and _is_one_thing(missed)):
        return False
    payers = sum(count for ballot, count in copies.items() if not proof.dear or ballot & proof.dear)
    needed = instance.size(proof.dear) if proof.dear else instance.alpha
    others = allocation - proof.selected
    members = sum(count for ballot, count in copies.items() if ballot & missed and not ballot & others)
    kept = proof.members * proof.budget - instance.size(proof.selected)
    stated = proof.payers == payers and proof.budget * payers == needed and 0 < proof.members <= members
    return bool(stated and kept > (instance.size(missed) if missed.goods else 0))


def _weighs_too_much(
    instance: Instance, allocation: Bundle, copies: Counter[Bundle], proof: Multipliers
) -> bool:
    rest, most = allocation, ZERO
    for part, weight in proof.selected:
        if not part <= rest or not _is_one_thing(part):
            return False
        rest -= part
        most += exact(weight) * exact(instance.size(part))
    unselected = instance.resource - allocation
    for part, weight in proof.unselected:
        if weight < 0 or not part <= unselected or not _is_one_thing(part):
            return False
        most += exact(weight) * exact(instance.size(part)) if part.goods else ZERO
    paying, keeping = _Weigher(proof.selected), _Weigher(proof.unselected)
    least = ZERO
    for ballot, count in copies.items():
        uses = [sum(keeping.touched(ballot), ZERO), *paying.touched(ballot)]
        least += count * min([*uses, ZERO] if ballot & rest else uses)
    share = exact(instance.alpha) / instance.n
    stated = [exact(proof.least), exact(proof.most), exact(proof.budget)]
    return stated == [least, most, share] and least >= 0 and least * share > most


def _is_one_thing(part: Bundle) -> bool:
    """One good, or only cake."""
    return len(part.goods) + bool(piece_of(part)) == 1


class _Weigher:
    def __init__(self, weights: Weights) -> None:
        self._cake = [(piece_of(part), exact(weight)) for part, weight in weights if not part.goods]
        self._goods: dict[str, list[fmpq]] = {}
        for part, weight in weights:
            for good in part.goods:
                self._goods.setdefault(good, []).append(exact(weight))

    def touched(self, ballot: Bundle) -> list[fmpq]:
        """The weights of the parts of which the ballot approves something."""
        weights = [weight for good in ballot.goods for weight in self._goods.get(good, ())]
        return weights + [
            weight for piece, weight in self._cake if cake.intersection(piece, piece_of(ballot))
        ]
