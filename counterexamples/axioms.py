"""The instances of Section 3, which separate the axioms and the rules."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from sympy import Rational, ceiling, floor

import ejrm
from counterexamples.construction import (
    Construction,
    Fact,
    at_least,
    check_size,
    is_cohesive,
    named,
    named_group,
)
from ejrm import Agent, Bundle, GreedyStep, InputError, Instance
from ejrm.model.numbers import Number, brief, spell

# Beyond this, listing all subsets of the goods would be slow, and symmetry stands in.
_MOST_GOODS_LISTED = 8


def figure_1() -> Construction:
    """Figure 1: MES and PAV both miss the only EJR-M allocation

    Two agents approve a cake of length 9/10 and one good each, and alpha is 2. Each alone is 1-cohesive, so
    EJR-M needs both goods, but both rules take the cake (Propositions 3.10 and 3.16).

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> ejrm.check_rule(figure_1().instance, "mes", "ejr-m").status
    'violated'
    """
    cake, both = Bundle(cake=[(0, "9/10")]), Bundle(["g1", "g2"])
    agents = [Agent(["g1"], cake.cake), Agent(["g2"], cake.cake)]
    instance = Instance(alpha=2, goods=2, cake="9/10", agents=agents)

    def facts() -> Iterator[Fact]:
        yield "both agents have utility 1 under {g1, g2}", all(agent.utility(both) == 1 for agent in agents)
        yield "each agent alone is 1-cohesive", all(is_cohesive(instance, [name], 1) for name in "12")
        yield "{g1, g2} satisfies EJR-M", ejrm.check(instance, both, "ejr-m")
        # Any other allocation lacks a good, so it lies within one of these, and less resource cannot help.
        others = [cake | Bundle([good]) for good in instance.goods]
        yield "no other allocation does", not any(ejrm.check(instance, other, "ejr-m") for other in others)
        greedy = ejrm.solve(instance, "greedy-ejr-m")
        rounds = [GreedyStep({name: 1}, Rational(1), Bundle([f"g{name}"])) for name in "12"]
        yield "GreedyEJR-M gives g1 to agent 1, then g2 to agent 2, with t = 1", list(greedy.steps) == rounds
        mes = ejrm.solve(instance, "mes")
        purchase = ejrm.Purchase(cake, Rational(1, 2), dict.fromkeys("12", Rational(9, 20)))
        yield "MES buys only the cake, at price 1/2, and each agent pays 9/20", list(mes.steps) == [purchase]
        yield "that satisfies strong EJR-1", ejrm.check(instance, mes.allocation, "strong-ejr-1")
        yield "but violates EJR-M", not ejrm.check(instance, mes.allocation, "ejr-m")
        pav = list(ejrm.solve_all(instance, "pav"))
        yield "PAV takes the cake and either good", [outcome.allocation for outcome in pav] == others
        yield "those optima are exact", all(outcome.exact for outcome in pav)

    return Construction(instance, facts)


def prop_3_2(beta: Number = "1/2") -> Construction:
    """Proposition 3.2: no allocation satisfies even weak EJR-beta, for beta < 1

    Each of n agents approves a good of its own and is owed some utility, but only n - 1 goods fit.

    Args:
        beta: At least 0 and below 1. n is the least with (n - 1) / n > beta.

    >>> import ejrm
    >>> from counterexamples import prop_3_2
    >>> instance = prop_3_2(beta="1/2").instance
    >>> instance.n, ejrm.satisfy(instance, "weak-ejr-beta:1/2").status
    (3, 'impossible')
    """
    slack = at_least("beta", beta, 0)
    if slack >= 1:
        raise InputError(f"beta must be below 1, not {brief(slack)}")
    n = int(floor(1 / (1 - slack))) + 1
    check_size(n)
    goods, share = named("g", n), Rational(n - 1, n)
    instance = Instance(alpha=n - 1, goods=goods, agents=[Agent([good]) for good in goods])

    def facts() -> Iterator[Fact]:
        yield "beta < beta' = alpha / n < 1", slack < instance.alpha / instance.n == share < 1
        yield (
            "each agent alone is beta'-cohesive",
            all(
                agent.approves.size >= share and agent.count >= share * n / instance.alpha
                for agent in instance.agents
            ),
        )
        if n <= _MOST_GOODS_LISTED:
            allocations = [Bundle(chosen) for size in range(n) for chosen in combinations(goods, size)]
        else:
            # Renaming agents and goods maps every allocation into this one, and less resource cannot help.
            allocations = [Bundle(goods[:-1])]
        axioms = [f"ejr-beta:{spell(slack)}", f"weak-ejr-beta:{spell(slack)}"]
        verdicts = (ejrm.check(instance, allocation, axiom) for allocation in allocations for axiom in axioms)
        yield "every allocation violates EJR-beta and its weak form", not any(verdicts)

    return Construction(instance, facts, {"beta": slack, "n": n})


def prop_3_6(beta: Number = 1) -> Construction:
    """Proposition 3.6: every MNW allocation violates EJR-beta

    A bloc of gamma^2 agents is gamma-cohesive. MNW gives it one good, so that each of gamma others gets one too.

    Args:
        beta: At least 0. gamma is max(1, ceil(beta)) + 2.

    >>> import ejrm
    >>> from counterexamples import prop_3_6
    >>> witness = ejrm.check_rule(prop_3_6(beta=1).instance, "mnw", "ejr-1").verdicts["ejr-1"].witness
    >>> witness.t, witness.utilities
    (3, {'many': 1})
    """
    slack = at_least("beta", beta, 0)
    gamma = max(1, int(ceiling(slack))) + 2
    check_size(2 * gamma)
    goods = named("g", 2 * gamma)
    popular, private = goods[:gamma], goods[gamma:]
    agents = [Agent(popular, name="many", count=gamma**2), *(Agent([good]) for good in private)]
    instance = Instance(alpha=gamma + 1, goods=goods, agents=agents)

    def facts() -> Iterator[Fact]:
        yield "the first gamma^2 agents are gamma-cohesive", is_cohesive(instance, ["many"], gamma)
        optima = list(ejrm.solve_all(instance, "mnw"))
        expected = {Bundle([good, *private]) for good in popular}
        yield (
            "the MNW allocations hold all private goods and one popular good",
            {o.allocation for o in optima} == expected,
        )
        yield "they are proven optimal", all(outcome.exact for outcome in optima)
        axiom = f"ejr-beta:{spell(slack)}"
        yield "each violates EJR-beta", not any(ejrm.check(instance, o.allocation, axiom) for o in optima)

    return Construction(instance, facts, {"beta": slack, "gamma": gamma})


def appendix_a() -> Construction:
    """Appendix A: GreedyEJR-M can violate strong EJR-1 (Proposition 3.12)

    The instance carries the outcome of the paper's run. Agents 1, 2 and 3 are 9/5-cohesive, none of them gets
    9/5, and their common cake is not all selected.

    >>> import ejrm
    >>> from counterexamples import appendix_a
    >>> instance = appendix_a().instance
    >>> [ejrm.check(instance, instance.allocation, axiom).status for axiom in ("ejr-m", "strong-ejr-1")]
    ['holds', 'violated']
    """
    left = Agent(["g1", "g2", "g3"], [(0, "1/2")])
    right = Agent(["g4"], [("1/2", 1)])
    agents = [left, left, Agent(["g2", "g3", "g4"], [("1/5", 1)]), right, right]
    run = [
        GreedyStep(dict.fromkeys("345", 1), Rational(3, 2), Bundle(["g4"], [("1/2", 1)])),
        GreedyStep(dict.fromkeys("12", 1), Rational(6, 5), Bundle(["g1"], [(0, "1/5")])),
    ]
    allocation = run[0].bundle | run[1].bundle
    instance = Instance(alpha=3, goods=4, cake=1, agents=agents, allocation=allocation)

    def facts() -> Iterator[Fact]:
        for group, t in (("123", Rational(9, 5)), ("345", Rational(3, 2)), ("12", Rational(6, 5))):
            yield f"agents {', '.join(group)} are {t}-cohesive", is_cohesive(instance, group, t)
        common = named_group(instance, "123").common
        yield "agents 1, 2, 3 share g2, g3 and [1/5, 1/2]", common == Bundle(["g2", "g3"], [("1/5", "1/2")])
        only_they = instance.replace(agents=[Agent(common.goods, common.cake, count=3), Agent(count=2)])
        largest = ejrm.solve(only_they, "greedy-ejr-m").allocation.size
        yield "EJR-M lets them claim no more than 13/10", largest == Rational(13, 10)
        replay = ejrm.replay(instance, "greedy-ejr-m", run)
        yield "the paper's run is legal for GreedyEJR-M", replay.legal and replay.allocation == allocation
        utilities = [agent.utility(allocation) for agent in agents[:3]]
        yield (
            "agents 1, 2, 3 get 6/5, 6/5 and 3/2",
            utilities == [Rational(6, 5), Rational(6, 5), Rational(3, 2)],
        )
        yield "the outcome satisfies EJR-M", ejrm.check(instance, allocation, "ejr-m")
        witness = ejrm.check(instance, allocation, "strong-ejr-1").witness
        yield "those three show that it violates strong EJR-1", witness and set(witness.group) == set("123")
        yield "with t = 9/5", witness and witness.t == Rational(9, 5)

    return Construction(instance, facts)


def prop_3_19() -> Construction:
    """Proposition 3.19: PAV violates cake EJR (the paper gives no instance)

    Three agents approve [0, 1], a fourth approves [1, 2], and alpha is 1. The fourth is owed 1/4 and gets
    nothing. This instance is model-derived and not peer-reviewed.

    >>> import ejrm
    >>> from counterexamples import prop_3_19
    >>> ejrm.solve(prop_3_19().instance, "pav").utilities
    {'1': 1, '2': 0}
    """
    instance = Instance(alpha=1, cake=2, agents=[Agent(cake=[(0, 1)], count=3), Agent(cake=[(1, 2)])])

    def facts() -> Iterator[Fact]:
        optima = [(outcome.allocation, outcome.exact) for outcome in ejrm.solve_all(instance, "pav")]
        yield "the only PAV allocation is exactly [0, 1]", optima == [(Bundle(cake=[(0, 1)]), True)]
        witness = ejrm.check_rule(instance, "pav", "cake-ejr").verdicts["cake-ejr"].witness
        yield (
            "the fourth agent is owed 1/4 and gets 0",
            witness and (witness.t, *witness.utilities.values()) == (Rational(1, 4), 0),
        )
        yield "so PAV also violates strong EJR-1", not ejrm.check_rule(instance, "pav", "strong-ejr-1")

    return Construction(instance, facts)
