"""Our results on the degree, FJR and the core. Model-derived and not peer-reviewed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import ejr_m_vs_degree, empty_core, mes_degree_exact
from counterexamples.construction import named_group
from counterexamples.core import priced_pav_core
from counterexamples.hard import ejr_m_vs_strong_ejr_1, mnw_cake_not_core
from ejrm import Bundle, Instance
from ejrm.definitions.cases import sets_of_goods, with_best_cake
from ejrm.definitions.group import all_agents, whole_entry_groups
from ejrm.engines.index import index_of
from ejrm.model.linear import Constraint, maximise
from ejrm.model.numbers import ONE, ZERO, exact
from proofs.claims import Claim, Evidence
from proofs.evidence import on_instance, over_cases, sampled
from proofs.formal.sources import stated
from proofs.instance_trial import Property
from proofs.paper.trials import LEVELS, MARGIN, require, rule_has_degree, rule_satisfies, with_outcome
from proofs.trial import Slack, occurred

_COMPLETION_CASES = ("the completion adds something", "it adds nothing")
_mes_has_degree = partial(rule_has_degree, "mes", ejrm.mes_bound, strict=True)
Parameters = tuple[Rational, Rational]


def _sweep(levels: str, further_levels: str, thorough: bool) -> Iterator[Parameters]:
    values = map(Rational, levels.split() + further_levels.split() * thorough)
    return product(values, map(Rational, ["1/2", "1/6"] + ["1/20"] * thorough))


def _leaves_get_little(case: Parameters, rule: str = "greedy-ejr-m") -> Slack:
    construction = ejr_m_vs_degree(*case)
    instance = construction.instance
    leaves = [agent.name for agent in instance.agents if agent.name.startswith("leaf")]
    allocation = ejrm.solve(instance, rule, complete=True).allocation
    return Slack(construction.average - named_group(instance, leaves, allocation).average)


def _near_the_core(instance: Instance, margin: fmpq = ZERO) -> Slack | None:
    """By how much the least gain over 2 u + 1 stays below 0, for every group and the best bundle that it can afford."""
    gains = []
    for group in whole_entry_groups(all_agents(instance, ejrm.solve(instance, "priced-pav").allocation)):
        floors = [(ballot, 2 * group.utility(ballot)) for ballot in group.ballots]
        for goods in sets_of_goods(group.approved):
            if goods.size <= group.quota:
                bundle = with_best_cake(goods, group.quota, floors, smallest_gain=True)
                gains.append(min((ballot & bundle).size - floor for ballot, floor in floors))
    return Slack(1 - margin - exact(max(gains)), strict=True) if gains else None


def _completed(instance: Instance, allocation: Bundle) -> Bundle:
    """The agents pay for it from alpha / n each. Then the approvers of each good or cell buy what they can afford."""
    index = index_of(instance)
    amounts, atoms = list(index.amounts(allocation)), range(len(index.sizes))
    money = [count * index.share for count in index.counts]
    pairs = [(i, a) for i, ballot in enumerate(index.ballots) for a in atoms if index.whole([a]) <= ballot]
    rows: list[Constraint] = [([int(i == j) for j, _ in pairs], most) for i, most in enumerate(money)]
    rows += [([int(a == b) for _, b in pairs], amounts[a]) for a in atoms]
    payments = maximise([1] * len(pairs), rows)
    assert payments
    require(payments.value == sum(amounts, ZERO), "the approvers can pay for the outcome")
    for (i, _), paid in zip(pairs, payments.point):
        money[i] -= paid
    for a in atoms:
        payers, missing = [i for i, b in pairs if a == b], index.sizes[a] - amounts[a]
        held = sum((money[i] for i in payers), ZERO)
        if held and (held >= missing or not index.is_good(a)):
            amounts[a] += min(held, missing)
            for i in payers:
                money[i] *= 1 - min(ONE, missing / held)
    return index.bundle(enumerate(amounts))


def _completion_satisfies(*axioms: str) -> Property:
    def holds(instance: Instance) -> bool | None:
        if not (allocation := ejrm.solve(instance, "greedy-cohesive").allocation):
            return None
        completed = _completed(instance, allocation)
        occurred(_COMPLETION_CASES[completed.size == allocation.size])
        return bool(ejrm.check_all(instance, completed, axioms))

    return holds


def _with_any_sizes(holds: Property, twin: Property, count: int, *must_occur: str) -> list[Evidence]:
    return [
        sampled(what, holds, count=count, small=True, sized=sized, twin=twin, must_occur=must_occur)
        for what, sized in (("the statement", False), ("with sizes", True))
    ]


_STARS = partial(_sweep, "5/4 8/5 5/2", "11/10 10/3")

CLAIMS = (
    Claim(
        "mes-degree-exact",
        stated("mes-degree-exact"),
        [
            sampled(
                "the lower bound, on real runs",
                _mes_has_degree(),
                count=60,
                must_occur=LEVELS,
                twin=rule_has_degree("mes", ejrm.mes_upper_bound, strict=False),
            ),
            over_cases(
                "MES comes within epsilon of the bound, without ties",
                lambda case: mes_degree_exact(*case),
                partial(_sweep, "1 3/2 2 10/3 5", "101/100 15/2"),
                size="a sweep of (t, epsilon)",
                kind="instance",
                twin=lambda case: _mes_has_degree(margin=MARGIN)(mes_degree_exact(case[0], "1/11").instance),
            ),
        ],
        ["def-4.2"],
        example=lambda: mes_degree_exact(2, "3/4").instance,
    ),
    Claim(
        "ejr-m-vs-strong-ejr-1",
        stated("ejr-m-vs-strong-ejr-1"),
        [on_instance("each axiom can be met, but not both, over all allocations", ejr_m_vs_strong_ejr_1)],
        ["def-3.3", "def-3.11"],
        example=lambda: ejr_m_vs_strong_ejr_1().instance,
        axiom="strong-ejr-1",
        settled=True,
    ),
    Claim(
        "ejr-m-vs-degree",
        stated("ejr-m-vs-degree"),
        [
            over_cases(
                "the premises of the proof hold, and an EJR-M allocation attains its bound",
                lambda case: ejr_m_vs_degree(*case),
                _STARS,
                size="a sweep of (t, epsilon)",
                kind="instance",
            ),
            over_cases(
                "GreedyEJR-M, completed, gives the leaves no more",
                _leaves_get_little,
                _STARS,
                size="a sweep of (t, epsilon)",
                kind="instance",
                twin=partial(_leaves_get_little, rule="mes"),
            ),
        ],
        ["def-3.3", "def-4.2"],
        example=lambda: ejr_m_vs_degree().instance,
    ),
    Claim(
        "fjr-exists",
        stated("fjr-exists"),
        [
            *_with_any_sizes(
                rule_satisfies("greedy-cohesive", "fjr"), rule_satisfies("greedy-cohesive", "core"), 15
            ),
            on_instance(
                "it is met where the core is empty",
                lambda: ejrm.check_rule(empty_core().instance, "greedy-cohesive", "fjr"),
            ),
        ],
        example=lambda: with_outcome(empty_core().instance, "greedy-cohesive"),
    ),
    Claim(
        "fjr-priceable",
        "With any sizes, the greedy cohesive outcome can be completed to a priceable allocation that satisfies FJR.",
        _with_any_sizes(
            _completion_satisfies("priceable", "fjr"), _completion_satisfies("pareto"), 15, *_COMPLETION_CASES
        ),
        ["fjr-exists"],
    ),
    Claim(
        "priced-pav-core",
        stated("priced-pav-core"),
        [
            sampled(
                "the statement, for every group and bundle",
                _near_the_core,
                count=15,
                small=True,
                twin=partial(_near_the_core, margin=fmpq(1, 2)),
            ),
            on_instance("the 1 cannot be lowered", partial(priced_pav_core, "1/100")),
        ],
    ),
    Claim(
        "mnw-not-in-core",
        stated("mnw-not-in-core"),
        [on_instance("every outcome of MNW is blocked", mnw_cake_not_core)],
        example=lambda: mnw_cake_not_core().instance,
        axiom="core",
        settled=True,
    ),
)
