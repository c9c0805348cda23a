"""Evidence from a proof for all instances of a bounded shape."""

from __future__ import annotations

from collections.abc import Iterable

from counterexamples import FalseClaimError
from ejrm import UndecidedError
from ejrm.definitions.axiom import Axiom
from ejrm.definitions.rule import Rule
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number
from ejrm.questions.prove import decide, statement_of
from proofs.claims import Evidence


def bounded(
    what: str,
    axiom: str | Axiom,
    *,
    assume: str | Axiom | Iterable[str | Axiom] | None = None,
    rule: str | Rule | None = None,
    ballots: int | None = None,
    agents: int | None = None,
    goods: int | None = None,
    kind: str | None = None,
    alpha: Number | None = None,
    time_limit: float | None = None,
) -> Evidence:
    """Evidence from `ejrm.prove`: a proof for all instances up to a size. It says nothing of larger ones.

    Its detail is the scope. It fails if the statement is refuted or undecided.

    Args:
        what: What it shows, in words.
        axiom: The conclusion.
        assume: One axiom or several, which the allocation satisfies.
        rule: In place of `assume`, a rule, under every tie-breaking.
        ballots: The most distinct ballots, with any counts.
        agents: In place of `ballots`, the most agents.
        goods: The most goods.
        kind: "goods", "cake" or "mixed", as for `ejrm.prove`.
        alpha: One value of alpha. The default is every value.
        time_limit: Seconds.

    >>> from proofs import Claim, bounded, run_claims
    >>> proof = bounded("up to 3 ballots", "ejr-1", assume="ejr-m", ballots=3, goods=2)
    >>> run_claims([Claim("mine", "EJR-M implies EJR-1.", [proof])]).results[0].strength
    'bounded'
    """
    statement = statement_of(axiom, assume, rule, ballots, agents, goods, kind, alpha)

    def run(_: bool) -> str:
        result = decide(statement, time_limited(time_limit))
        if result.status == "undecided":
            raise UndecidedError(f"{result.reason}. {result.scope}")
        if not result:
            raise FalseClaimError(f"refuted by {result.instance!r}")
        return result.scope

    return Evidence("bounded", what, run)
