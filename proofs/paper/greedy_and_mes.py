"""Sections 3.1 and 3.2: GreedyEJR-M and Generalized MES."""

from __future__ import annotations

from itertools import pairwise

from sympy import And, Rational

import ejrm
from counterexamples import appendix_a, figure_1
from ejrm import Bundle, GreedyStep, Instance, Purchase
from ejrm.model.instance import index_of
from proofs.claims import Claim
from proofs.evidence import exhaustive, on_instance, sampled
from proofs.paper.groups import cohesive_groups
from proofs.paper.symbols import alpha, b, delta, n, s, size, t, total, u, x
from proofs.paper.trials import each, implies, require, rule_satisfies, satisfies, tried, with_outcome
from proofs.symbolic import for_all

_SIZES = [alpha > 0, n > 0, t > 0]
_RATE = alpha / (t * n)


def _greedy_keeps_its_budget(instance: Instance) -> bool | None:
    outcome = ejrm.solve(instance, "greedy-ejr-m")
    steps = [step for step in outcome.steps if isinstance(step, GreedyStep)]
    for step in steps:
        require(
            sum(step.group.values()) >= step.t * instance.n / instance.alpha,
            "a round removes t n / alpha agents",
        )
        require(step.bundle.size == step.t, "a round's bundle has size t")
        require(all(outcome.utilities[name] >= step.t for name in step.group), "each removed agent gets t")
    require(all(first.t >= second.t for first, second in pairwise(steps)), "t never rises")
    require(sum(sum(step.group.values()) for step in steps) <= instance.n, "nobody is removed twice")
    return outcome.size <= sum(step.t for step in steps) <= instance.alpha if steps else None


def _mes_payments_are_in_order(instance: Instance) -> bool | None:
    outcome = ejrm.solve(instance, "mes")
    budgets = {agent.name: instance.alpha / instance.n for agent in instance.agents}
    lowest = Rational(0)
    for step in (step for step in outcome.steps if isinstance(step, Purchase)):
        payers = [agent for agent in instance.agents if step.item <= agent.approves and budgets[agent.name]]
        due = {agent.name: min(budgets[agent.name], step.item.size * step.price) for agent in payers}
        require(step.payments == due, "each approver pays the price, or all that it has")
        require(
            sum(agent.count * due[agent.name] for agent in payers) == step.item.size,
            "payments equal the size bought",
        )
        require(
            step.item.goods or step.price == Rational(1, sum(a.count for a in payers)),
            "cake costs 1 / its payers",
        )
        require(step.price >= lowest, "prices never fall")
        budgets, lowest = {name: budget - due.get(name, 0) for name, budget in budgets.items()}, step.price
    for good in set(instance.goods).difference(outcome.allocation.goods):
        left = sum(agent.count * budgets[agent.name] for agent in instance.agents if good in agent.goods)
        require(left < 1, "no unselected good is affordable")
    wanting = [agent for agent in instance.agents if (agent.approves - outcome.allocation).cake]
    require(not any(budgets[agent.name] for agent in wanting), "approvers of unselected cake have no money")
    return outcome.size <= instance.alpha if outcome.steps else None


def _mes_takes_few_rounds(instance: Instance) -> bool | None:
    rounds = len(ejrm.solve(instance, "mes").steps)
    return rounds <= len(index_of(instance).sizes) + len(instance.agents) if rounds else None


def _strong_ejr_1_is_as_defined(instance: Instance) -> bool | None:
    chosen = instance.allocation or Bundle()
    expected = each(
        group.best >= group.t or (not (group.common - chosen).cake and group.best > group.t - 1)
        for group in cohesive_groups(instance)
    )
    return None if expected is None else satisfies(instance, "strong-ejr-1") == expected


def _figure_1_under(rule: str) -> Instance:
    return with_outcome(figure_1().instance, rule)


def _only_strong_ejr_1_holds() -> bool:
    instance = _figure_1_under("mes")
    return satisfies(instance, "strong-ejr-1") and not satisfies(instance, "ejr-m")


CLAIMS = (
    Claim(
        "ex-3.7",
        "On Figure 1, GreedyEJR-M serves each agent with t = 1 and returns {g1, g2}.",
        [on_instance("Figure 1", figure_1)],
        example=lambda: _figure_1_under("greedy-ejr-m"),
    ),
    Claim(
        "thm-3.8",
        "GreedyEJR-M satisfies EJR-M, and so EJR-1.",
        [
            for_all(
                "a round keeps the size s within alpha / n for each agent removed",
                s + t <= (total + size) * alpha / n,
                [*_SIZES, s <= total * alpha / n, size >= t * n / alpha],
            ),
            for_all("so the outcome fits", s <= alpha, [*_SIZES, s <= total * alpha / n, total <= n]),
            *tried("the proof's budget count, on real runs", _greedy_keeps_its_budget),
            exhaustive(
                "the statement, for every tied outcome",
                rule_satisfies("greedy-ejr-m", "ejr-m", all_outcomes=True),
            ),
            sampled("the statement", rule_satisfies("greedy-ejr-m", "ejr-m"), count=600),
        ],
        ["def-3.3", "cor-3.5"],
    ),
    Claim(
        "ex-3.9",
        "On Figure 1, Generalized MES buys the cake at price 1/2 and nothing else.",
        [on_instance("Figure 1", figure_1)],
        example=lambda: _figure_1_under("mes"),
    ),
    Claim(
        "prop-3.10",
        "Generalized MES does not satisfy EJR-M.",
        [
            on_instance(
                "its outcome on Figure 1 violates EJR-M",
                lambda: not satisfies(_figure_1_under("mes"), "ejr-m"),
            )
        ],
        ["def-3.3", "ex-3.9"],
        example=lambda: _figure_1_under("mes"),
        axiom="ejr-m",
    ),
    Claim(
        "def-3.11",
        "Strong EJR-1: as EJR-1, but someone must reach t unless all the group's common cake is selected. "
        "It implies EJR-1.",
        [
            *tried(
                "the checker agrees with the definition",
                _strong_ejr_1_is_as_defined,
                allocations=True,
                agents=2,
            ),
            sampled("it implies EJR-1", implies("strong-ejr-1", "ejr-1"), allocations=True),
        ],
        ["def-3.1"],
    ),
    Claim(
        "prop-3.12",
        "Neither of EJR-M and strong EJR-1 implies the other, and GreedyEJR-M can violate strong EJR-1.",
        [
            on_instance(
                "on Figure 1, the MES outcome has strong EJR-1 but not EJR-M", _only_strong_ejr_1_holds
            ),
            on_instance("Appendix A", appendix_a),
        ],
        ["def-3.11", "prop-3.10", "thm-3.8"],
        example=lambda: appendix_a().instance,
        axiom="strong-ejr-1",
    ),
    Claim(
        "thm-3.13",
        "Generalized MES satisfies strong EJR-1, and takes polynomially many rounds.",
        [
            for_all(
                "a group that cannot afford a good has a member with less than alpha / (t n)",
                b < _RATE,
                [*_SIZES, size >= t * n / alpha, b >= 0, size * b < 1],
            ),
            for_all(
                "with utility at most t - 1, that member paid more than alpha / (t n) for each unit",
                alpha / n - b > _RATE * u,
                [*_SIZES, b < _RATE, u >= 0, u <= t - 1],
            ),
            for_all(
                "until someone pays more than that, the group can afford a common good at that price",
                And(alpha / n - x >= _RATE, size * _RATE >= 1),
                [*_SIZES, size >= t * n / alpha, x <= _RATE * u, u <= t - 1],
            ),
            for_all(
                "a member with no money and utility below t paid more than alpha / (t n) for each unit",
                alpha / n > _RATE * u,
                [*_SIZES, delta > 0, u <= t - delta],
            ),
            for_all(
                "until someone pays more than that, all have money, and common cake costs no more",
                And(alpha / n - x > 0, 1 / size <= _RATE),
                [*_SIZES, size >= t * n / alpha, delta > 0, x <= _RATE * u, u <= t - delta],
            ),
            *tried("the proof's facts about payments, on real runs", _mes_payments_are_in_order),
            *tried(
                "there are at most as many rounds as goods, cells and distinct agents", _mes_takes_few_rounds
            ),
            exhaustive(
                "the statement, for every tied outcome",
                rule_satisfies("mes", "strong-ejr-1", all_outcomes=True),
            ),
            sampled("the statement", rule_satisfies("mes", "strong-ejr-1"), count=600),
        ],
        ["def-3.11"],
    ),
    Claim(
        "cor-3.14",
        "Without goods, Generalized MES satisfies cake EJR.",
        tried("the statement", rule_satisfies("mes", "cake-ejr"), kind="cake"),
        ["thm-3.13", "reduction-cake"],
    ),
)
