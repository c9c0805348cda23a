"""Without cake, Generalized MES is the Method of Equal Shares of Peters and Skowron (2020)."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from random import Random

import ejrm
from counterexamples import FalseClaimError
from ejrm import Agent, Instance, Outcome, Purchase
from proofs.claims import Claim
from proofs.evidence import exhaustive, over_cases, sampled
from proofs.paper.trials import require
from proofs.trial import occurred

# What each copy of each agent has left. Copies always pay alike, so counts are never expanded.
Budgets = tuple[Fraction, ...]

_MOST_GOODS_FOR_TIES = 8
_TIED = "tied outcomes"
_POOR_COPIES = "several copies of a poor payer"
_EQUALLY_POOR = "equally poor payers with different ballots"
_UNEQUALLY_POOR = "poor payers with different budgets"


class _Original:
    """The rule as defined: budgets k/n, unit costs, and in each round a candidate with the least rho."""

    def __init__(self, instance: Instance) -> None:
        self.agents = instance.agents
        self.start: Budgets = (Fraction(instance.alpha.p, instance.alpha.q * instance.n),) * len(self.agents)
        self.approvers = {
            good: tuple(i for i, agent in enumerate(self.agents) if good in agent.goods)
            for good in instance.goods
        }

    def least_rho(self, approvers: tuple[int, ...], budgets: Budgets) -> Fraction | None:
        """The least rho at which the approvers' min(budget, rho) add up to 1."""
        money = [(budgets[i], self.agents[i].count) for i in approvers]
        # That sum is linear between budgets, so each stretch offers one value to try.
        trials = (
            Fraction(1 - sum(b * c for b, c in money if b < level), sum(c for b, c in money if b >= level))
            for level in {b for b, _ in money}
        )
        return min((rho for rho in trials if sum(min(b, rho) * c for b, c in money) == 1), default=None)

    def cheapest(self, elected: frozenset[str], budgets: Budgets) -> dict[str, Fraction]:
        """The candidates with the least rho, in listed order."""
        price = cache(lambda approvers: self.least_rho(approvers, budgets))
        offers = {
            good: rho
            for good, approvers in self.approvers.items()
            if good not in elected and (rho := price(approvers)) is not None
        }
        least = min(offers.values(), default=None)
        return {good: rho for good, rho in offers.items() if rho == least}

    def after(self, good: str, rho: Fraction, budgets: Budgets) -> Budgets:
        return tuple(b - min(b, rho) if i in self.approvers[good] else b for i, b in enumerate(budgets))

    def committees(self) -> set[frozenset[str]]:
        """The outcomes of all ways of breaking ties."""
        states: set[tuple[frozenset[str], Budgets]] = {(frozenset(), self.start)}
        found = set()
        while states:
            offers = {state: self.cheapest(*state) for state in states}
            found |= {elected for (elected, _), tied in offers.items() if not tied}
            states = {
                (elected | {good}, self.after(good, rho, budgets))
                for (elected, budgets), tied in offers.items()
                for good, rho in tied.items()
            }
        return found

    def follow(self, outcome: Outcome, *, first_of_ties: bool) -> None:
        """Require that this is a whole run of the rule."""
        elected: frozenset[str] = frozenset()
        budgets = self.start
        for step in outcome.steps:
            if not isinstance(step, Purchase) or len(step.item.goods) != 1 or step.item.cake:
                raise FalseClaimError("it is false that each round buys one good")
            (good,), offers = step.item.goods, self.cheapest(elected, budgets)
            require(good in offers, "each round buys a good with the least rho")
            require(not first_of_ties or good == next(iter(offers)), "ties go to the first good listed")
            require(step.price == offers[good], "the price is the least rho")
            left = self.after(good, offers[good], budgets)
            due = {agent.name: old - new for agent, old, new in zip(self.agents, budgets, left) if old != new}
            require(step.payments == due, "each approver pays rho, or all that it has")
            self._note_poor_payers(good, offers[good], budgets)
            elected, budgets = elected | {good}, left
        require(not self.cheapest(elected, budgets), "the run ends only when nothing is affordable")
        require(outcome.allocation == ejrm.Bundle(elected), "the outcome is what was bought")

    def _note_poor_payers(self, good: str, rho: Fraction, budgets: Budgets) -> None:
        poor = [i for i in self.approvers[good] if 0 < budgets[i] < rho]
        amounts = {budgets[i] for i in poor}
        if any(self.agents[i].count > 1 for i in poor):
            occurred(_POOR_COPIES)
        if len({(budgets[i], frozenset(self.agents[i].goods)) for i in poor}) > len(amounts):
            occurred(_EQUALLY_POOR)
        if len(amounts) > 1:
            occurred(_UNEQUALLY_POOR)


def _is_the_original(instance: Instance) -> bool | None:
    original, outcome = _Original(instance), ejrm.solve(instance, "mes")
    original.follow(outcome, first_of_ties=True)
    if len(instance.goods) <= _MOST_GOODS_FOR_TIES:
        tied = list(ejrm.solve_all(instance, "mes"))
        for other in tied:
            original.follow(other, first_of_ties=False)
        committees = {frozenset(other.allocation.goods) for other in tied}
        require(committees == original.committees(), "both rules have the same tied outcomes")
        if len(committees) > 1:
            occurred(_TIED)
    return True if outcome.steps else None


def _overlapping_election(random: Random) -> Instance:
    """Overlapping ballots and nearly enough seats for all goods, so that money runs out unevenly."""
    goods = [f"g{number}" for number in range(1, random.randint(5, 7) + 1)]
    scale = random.choice([1, 1, 10**12])
    agents = [
        Agent(random.sample(goods, random.randint(1, 5)), count=random.randint(1, 3) * scale)
        for _ in range(random.randint(5, 9))
    ]
    return Instance(alpha=len(goods) - random.randint(0, 2), goods=goods, agents=agents)


def _overlapping_elections(thorough: bool) -> list[Instance]:
    random = Random(0)
    return [_overlapping_election(random) for _ in range(2000 if thorough else 200)]


_SAME = f"the same rounds, prices and payments, and up to {_MOST_GOODS_FOR_TIES} goods the same tied outcomes"
CLAIMS = (
    Claim(
        "mes-reduction",
        "Without cake, Generalized MES is the Method of Equal Shares of Peters and Skowron (2020).",
        [
            exhaustive(_SAME, _is_the_original, kind="goods", atoms=3),
            sampled(_SAME, _is_the_original, kind="goods", count=200),
            over_cases(
                "the same where several payers have less than rho",
                _is_the_original,
                _overlapping_elections,
                size="elections from seed 0",
                kind="sampled",
                must_occur=[_POOR_COPIES, _EQUALLY_POOR, _UNEQUALLY_POOR, _TIED],
            ),
        ],
    ),
)
