"""Instances past the paper, on the core. They are model-derived and not peer-reviewed."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

import ejrm
from counterexamples.construction import Construction, Fact, above_zero, is_cohesive
from ejrm import Agent, Bundle, Instance
from ejrm.model.numbers import Number


def empty_core() -> Construction:
    """Past the paper: with mixed goods the core can be empty

    Each pair of three agents shares a good, each agent has a unit of cake of its own, and alpha is 9/5. Against
    any allocation, some group can afford a bundle that all its members prefer. This result is model-derived and
    not peer-reviewed.

    >>> import ejrm
    >>> from counterexamples import empty_core
    >>> ejrm.satisfy(empty_core().instance, "core").status
    'impossible'
    """
    pairs = ["g12", "g13", "g23"]
    agents = [Agent([good for good in pairs if str(i) in good], [(i - 1, i)]) for i in (1, 2, 3)]
    instance = Instance(alpha="9/5", goods=pairs, cake=3, agents=agents)

    def facts() -> Iterator[Fact]:
        yield "an agent's quota is 3/5", instance.alpha / instance.n == Rational(3, 5)
        yield "no allocation is in the core", lambda: not ejrm.satisfy(instance, ["core"])
        yield "some allocation satisfies FJR", lambda: bool(ejrm.satisfy(instance, ["fjr"]))

    return Construction(instance, facts)


def priced_pav_core(epsilon: Number = "1/10") -> Construction:
    """Ours: under Priced PAV, an agent with utility 0 can afford 1 - epsilon

    So the 1 in the bound 2 u + 1 cannot be lowered. This result is model-derived and not peer-reviewed.
    """
    tolerance = above_zero("epsilon", epsilon)
    alpha = 1 - min(tolerance, Rational(1, 2))
    instance = Instance(alpha=alpha, cake=1, agents=[Agent(cake=[(0, 1)])], allocation=Bundle())

    def facts() -> Iterator[Fact]:
        yield "Priced PAV selects nothing", not ejrm.solve(instance, "priced-pav").allocation
        yield (
            "the agent can afford at least 1 - epsilon of approved cake",
            is_cohesive(instance, ["1"], alpha),
        )

    return Construction(instance, facts, {"epsilon": tolerance})
