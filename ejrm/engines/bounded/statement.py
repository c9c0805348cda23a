"""A statement about all instances of a bounded shape, and what a method that decides one offers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

if TYPE_CHECKING:
    from sympy import Rational

    from ejrm.definitions.axiom import Axiom
    from ejrm.definitions.rule import Rule
    from ejrm.model.instance import Instance
    from ejrm.support.work_limit import WorkLimit

Kind = Literal["goods", "cake", "mixed"]

# One part of a proof. It returns None if its part holds, or else a counterexample with the
# offending allocation. It raises UndecidedError if it can do neither.
Case = Callable[["WorkLimit"], "Instance | None"]


@dataclass(frozen=True)
class Statement:
    """Every outcome of `rule`, or every allocation that satisfies `assume`, satisfies `axiom`.

    `ballots`, `agents` and `goods` are upper bounds. With neither `ballots` nor `agents`, the
    voters are unlimited. Goods have size 1. The kind "cake" has no goods, and "mixed" includes
    the instances with only goods or only cake. Without `alpha`, it is any that is valid.
    """

    axiom: Axiom
    assume: tuple[Axiom, ...] = ()
    rule: Rule | None = None
    ballots: int | None = None
    agents: int | None = None
    goods: int = 0
    kind: Kind = "mixed"
    alpha: Rational | None = None


class Method(Protocol):
    """A module that decides some statements."""

    def objection(self, statement: Statement, /) -> str | None:
        """Why the method cannot take the statement, and what would work."""

    def scope(self, statement: Statement, /) -> str:
        """What the cases cover, in one or two sentences."""

    def cases(self, statement: Statement, /) -> list[Case]:
        """Independent picklable parts that cover the scope, smallest shapes first."""
