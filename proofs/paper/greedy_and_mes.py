"""Sections 3.1 and 3.2: GreedyEJR-M and Generalized MES."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import pairwise

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import appendix_a, figure_1
from ejrm import Bundle, GreedyStep, Instance, Purchase
from ejrm.engines.index import index_of
from ejrm.model.numbers import ZERO
from proofs.claims import Claim
from proofs.evidence import exhaustive, on_instance, sampled
from proofs.formal.sources import stated
from proofs.paper.algebra.greedy_and_mes import STEPS
from proofs.paper.groups import Group, cohesive_groups
from proofs.paper.trials import (
    MARGIN,
    checker_agrees,
    checker_is_right,
    implies,
    require,
    rule_satisfies,
    satisfies,
    tried,
    with_outcome,
)
from proofs.trial import Slack, occurred

_ROUND_CASES = ("three rounds or more", "a round with both goods and cake")
_PAYMENT_CASES = ("one agent pays less than the price", "several do", "cake takes an agent's last money")
_GROUP_CASES = ("a group lacks common cake", "a group lacks only goods")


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
        if step.bundle.goods and step.bundle.cake:
            occurred(_ROUND_CASES[1])
    if len(steps) >= 3:
        occurred(_ROUND_CASES[0])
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
            bool(step.item.goods) or step.price == Rational(1, sum(a.count for a in payers)),
            "cake costs 1 / its payers",
        )
        poor = sum(agent.count for agent in payers if due[agent.name] < step.price)
        if step.item.goods and poor:
            occurred(_PAYMENT_CASES[poor > 1])
        elif step.item.cake and any(due[name] == budgets[name] for name in due):
            occurred(_PAYMENT_CASES[2])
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

    def is_served(group: Group) -> bool:
        return group.best >= group.t or (not (group.common - chosen).cake and group.best > group.t - 1)

    return checker_agrees(instance, "strong-ejr-1", is_served)


def _mes_serves_each_group(instance: Instance, more: fmpq = ZERO) -> Slack | bool | None:
    """By the definition, for the groups that lack part of their common bundle."""
    chosen, slacks = ejrm.solve(instance, "mes").allocation, []
    for group in cohesive_groups(instance, chosen):
        if (missing := group.common - chosen).cake:
            occurred(_GROUP_CASES[0])
            require(group.best >= group.t, "a group that lacks common cake has a member with t")
        elif missing:
            occurred(_GROUP_CASES[1])
            slacks.append(group.best - (group.t - 1) - more)
    require(ejrm.check(instance, chosen, "strong-ejr-1"), "the checker agrees")
    return Slack(min(slacks), strict=True) if slacks else bool(chosen) or None


def _replay_tells_legal_from_illegal(instance: Instance) -> bool | None:
    """Theorem 4.7 and Appendix A rest on replayed runs, so a wrong first round must not get through."""
    steps = [step for step in ejrm.solve(instance, "greedy-ejr-m").steps if isinstance(step, GreedyStep)]
    if not steps:
        return None
    require(ejrm.replay(instance, "greedy-ejr-m", steps), "the rule's own run is legal")
    first = steps[0]
    less = first.bundle - Bundle(first.bundle.goods[:1])
    member = next(iter(first.group))
    wrong = [
        [],
        [replace(first, t=first.t + 1)],
        *([[replace(first, t=less.size, bundle=less)]] if less != first.bundle else []),
        *([step] for step in steps if step.t < first.t),
        *([[replace(first, group={member: 1})]] if first.t * instance.n > instance.alpha else []),
    ]
    return all(ejrm.replay(instance, "greedy-ejr-m", run).step == 1 for run in wrong)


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
        settled=True,
        example=lambda: _figure_1_under("greedy-ejr-m"),
    ),
    Claim(
        "thm-3.8",
        stated("thm-3.8"),
        [
            *STEPS["thm-3.8"],
            *tried(
                "the proof's budget count, on real runs", _greedy_keeps_its_budget, must_occur=_ROUND_CASES
            ),
            sampled(
                "replay takes the real run, and no wrong first round",
                _replay_tells_legal_from_illegal,
                count=100,
            ),
            exhaustive(
                "the statement, for every tied outcome",
                rule_satisfies("greedy-ejr-m", "ejr-m", all_outcomes=True),
                agents=3,
            ),
            sampled(
                "the statement",
                rule_satisfies("greedy-ejr-m", "ejr-m"),
                count=600,
                twin=rule_satisfies("greedy-ejr-m", "ejr-beta:9/10"),
            ),
        ],
        ["def-3.3", "cor-3.5"],
    ),
    Claim(
        "ex-3.9",
        "On Figure 1, Generalized MES buys the cake at price 1/2 and nothing else.",
        [on_instance("Figure 1", figure_1)],
        settled=True,
        example=lambda: _figure_1_under("mes"),
    ),
    Claim(
        "prop-3.10",
        stated("prop-3.10"),
        [
            on_instance(
                "its outcome on Figure 1 violates EJR-M",
                lambda: not satisfies(_figure_1_under("mes"), "ejr-m"),
            )
        ],
        ["def-3.3", "ex-3.9"],
        settled=True,
        example=lambda: _figure_1_under("mes"),
        axiom="ejr-m",
    ),
    Claim(
        "def-3.11",
        "Strong EJR-1: as EJR-1, but someone must reach t unless all the group's common cake is selected. "
        "It implies EJR-1.",
        [
            *checker_is_right(_strong_ejr_1_is_as_defined),
            sampled("it implies EJR-1", implies("strong-ejr-1", "ejr-1"), allocations=True),
        ],
        ["def-3.1"],
        definition=True,
    ),
    Claim(
        "prop-3.12",
        stated("prop-3.12"),
        [
            on_instance(
                "on Figure 1, the MES outcome has strong EJR-1 but not EJR-M", _only_strong_ejr_1_holds
            ),
            on_instance("Appendix A", appendix_a),
        ],
        ["def-3.3", "def-3.11", "prop-3.10"],
        settled=True,
        example=lambda: appendix_a().instance,
        axiom="strong-ejr-1",
    ),
    Claim(
        "thm-3.13",
        stated("thm-3.13"),
        [
            *STEPS["thm-3.13"],
            *tried(
                "the proof's facts about payments, on real runs",
                _mes_payments_are_in_order,
                must_occur=_PAYMENT_CASES,
            ),
            *tried(
                "there are at most as many rounds as goods, cells and distinct agents", _mes_takes_few_rounds
            ),
            exhaustive(
                "the statement, for every tied outcome",
                rule_satisfies("mes", "strong-ejr-1", all_outcomes=True),
                agents=3,
            ),
            sampled(
                "the statement",
                _mes_serves_each_group,
                count=400,
                must_occur=_GROUP_CASES,
                twin=partial(_mes_serves_each_group, more=MARGIN),
            ),
        ],
        ["def-3.11"],
    ),
    Claim(
        "cor-3.14",
        stated("cor-3.14"),
        tried(
            "the statement",
            rule_satisfies("mes", "cake-ejr"),
            twin=rule_satisfies("mes", "ejr-beta:0"),
            kind="cake",
        ),
        ["thm-3.13", "reduction-cake"],
    ),
)
