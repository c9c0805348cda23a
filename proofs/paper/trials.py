"""Shorthands for trying a universal statement."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any

from flint import fmpq
from sympy import Rational

import ejrm
from counterexamples import Construction, FalseClaimError
from ejrm import Bundle, Instance
from ejrm.definitions.truth import truth
from ejrm.model.numbers import ZERO, exact
from proofs.claims import Evidence
from proofs.evidence import exhaustive, over_cases, sampled
from proofs.instance_trial import Property
from proofs.paper.groups import Group, cohesive_groups
from proofs.trial import Slack, occurred

MARGIN = fmpq(1, 10)
_CHECKER_CASES = ("it holds", "it fails", "it fails only for t of 4 or more")
LEVELS = ("t is whole", "t is not whole", "t is at least 4")


def tried(
    what: str,
    holds: Property,
    *,
    count: int = 300,
    agents: int = 3,
    must_occur: Sequence[str] = (),
    twin: Property | None = None,
    **options: Any,
) -> list[Evidence]:
    """Both on the small grid and on a sample, which is the part that must reach the hard cases."""
    return [
        exhaustive(what, holds, agents=agents, **options),
        sampled(what, holds, count=count, must_occur=must_occur, twin=twin, **options),
    ]


def degree_slack(
    groups: Iterable[Group], bound: Callable[[Rational], Rational], *, strict: bool, margin: fmpq = ZERO
) -> Slack | None:
    """By how much the groups' averages meet a bound.

    A twin asks for a `margin` more, and only from t = 2: at t = 1 any sample would refute it.
    """
    slacks = []
    for group in groups:
        if group.t >= (2 if margin else 1):
            occurred(LEVELS[group.t.q != 1])
            if group.t >= 4:
                occurred(LEVELS[2])
            slacks.append(group.average - exact(bound(group.t)) - margin)
    return Slack(min(slacks), strict) if slacks else None


def rule_has_degree(
    rule: str, bound: Callable[[Rational], Rational], *, strict: bool, margin: fmpq = ZERO
) -> Property:
    def holds(instance: Instance) -> Slack | None:
        groups = cohesive_groups(instance, ejrm.solve(instance, rule).allocation)
        return degree_slack(groups, bound, strict=strict, margin=margin)

    return holds


def require(is_true: object, statement: str) -> None:
    if not truth(is_true):
        raise FalseClaimError(f"it is false that {statement}")


def each(results: Iterable[object]) -> bool | None:
    """Whether all are true, or None if there are none."""
    found = list(map(truth, results))
    return all(found) if found else None


def satisfies(instance: Instance, axiom: str) -> bool:
    return bool(ejrm.check(instance, instance.allocation or Bundle(), axiom))


def checker_agrees(instance: Instance, axiom: str, is_served: Callable[[Group], bool]) -> bool | None:
    groups = list(cohesive_groups(instance))
    failing = [group.t for group in groups if not is_served(group)]
    occurred(_CHECKER_CASES[0 if not failing else 1 if min(failing) < 4 else 2])
    return satisfies(instance, axiom) == (not failing) if groups else None


def checker_is_right(agrees: Property) -> list[Evidence]:
    """The evidence for a definition, from a check that calls `checker_agrees`."""
    what = "the checker agrees with the definition"
    return tried(what, agrees, must_occur=_CHECKER_CASES, allocations=True, agents=2)


def demands_something(instance: Instance, axiom: str) -> bool:
    """A case is vacuous if even the empty allocation passes."""
    return not ejrm.check(instance, Bundle(), axiom)


def implies(first: str, second: str) -> Property:
    def holds(instance: Instance) -> bool | None:
        non_vacuous = satisfies(instance, first) and demands_something(instance, second)
        return satisfies(instance, second) if non_vacuous else None

    return holds


def equivalent(*axioms: str) -> Property:
    def holds(instance: Instance) -> bool | None:
        non_vacuous = any(demands_something(instance, axiom) for axiom in axioms)
        return len({satisfies(instance, axiom) for axiom in axioms}) == 1 if non_vacuous else None

    return holds


def rule_satisfies(rule: str, axiom: str, *, all_outcomes: bool = False) -> Property:
    def holds(instance: Instance) -> bool | None:
        if not demands_something(instance, axiom):
            return None
        if not all_outcomes and (outcome := ejrm.solve(instance, rule)).exact:
            return bool(ejrm.check(instance, outcome.allocation, axiom))
        return bool(ejrm.check_rule(instance, rule, axiom, all_outcomes=all_outcomes, limit=10**6))

    return holds


def swept(what: str, build: Callable[[Rational, Rational], Construction]) -> Evidence:
    """A tightness construction for whole and fractional t on both sides of 2, and several epsilon."""

    def cases(thorough: bool) -> Iterable[tuple[Rational, ...]]:
        values = ["1", "5/4", "19/10", "2", "5/2", "10/3", "4"] + [
            "101/100",
            "3",
            "499/100",
            "6",
            "15/2",
        ] * thorough
        return product(map(Rational, values), map(Rational, ["1", "1/10", "1/50"] + ["1/500"] * thorough))

    def holds(case: tuple[Rational, ...]) -> Construction:
        occurred("t is below 2" if case[0] < 2 else "t is at least 2")
        return build(*case)

    return over_cases(
        what,
        holds,
        cases,
        size="a sweep of (t, epsilon)",
        kind="instance",
        must_occur=["t is below 2", "t is at least 2"],
    )


def with_outcome(instance: Instance, rule: str) -> Instance:
    return instance.replace(allocation=ejrm.solve(instance, rule).allocation)
