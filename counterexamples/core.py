"""An instance past the paper. It is model-derived and not peer-reviewed."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import Rational

import ejrm
from counterexamples.construction import Construction, Fact
from ejrm import Agent, Instance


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
