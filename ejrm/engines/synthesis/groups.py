"""The group of a witness, with all copies of its ballots."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import droop_share
from ejrm.engines.synthesis.result import Requirement
from ejrm.engines.synthesis.space import Space, Term
from ejrm.model.numbers import ZERO, rational
from ejrm.support.frozen import FrozenMap


class Group:
    def __init__(self, space: Space, axiom: Axiom, ballots: Iterable[int]) -> None:
        index = space.index
        self.space, self.axiom, self.ballots = space, axiom, sorted(set(ballots))
        heads = sum(index.counts[ballot] for ballot in self.ballots)
        self.quota = (
            fmpq((heads * droop_share(index.alpha, index.n)).floor()) if axiom.droop else heads * index.share
        )
        self.somebody = "this agent" if heads == 1 else "one of them"
        approved = [space.approved[ballot] for ballot in self.ballots]
        self.common, self.wanted = sorted(set.intersection(*approved)), sorted(set.union(*approved))

    def size(self, atoms: Iterable[int]) -> fmpq:
        return sum((self.space.index.sizes[atom] for atom in atoms), ZERO)

    def gets(self, least: fmpq, strict: bool = False) -> Term:
        """Some member has so much, or for PJR the members together."""
        space, bound = self.space, self.space.number(least)
        received = [space.held(self.wanted)] if self.axiom.pooled else map(space.utility, self.ballots)
        return space.some(amount > bound if strict else amount >= bound for amount in received)

    def requirement(self, t: fmpq, atoms: Iterable[int], demand: str) -> Requirement:
        index = self.space.index
        names = index.group((ballot, index.counts[ballot]) for ballot in self.ballots)
        return Requirement(self.axiom.name, FrozenMap(names), rational(t), index.whole(atoms), demand)
