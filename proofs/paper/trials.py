"""Shorthands for trying a universal statement."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

from sympy import Rational

import ejrm
from counterexamples import Construction, FalseClaimError
from ejrm import Bundle, Instance
from proofs.claims import Evidence
from proofs.evidence import Property, exhaustive, over_cases, sampled


def tried(what: str, holds: Property, *, count: int = 300, agents: int = 3, **options: Any) -> list[Evidence]:
    """Both exhaustively and on a sample."""
    return [exhaustive(what, holds, agents=agents, **options), sampled(what, holds, count=count, **options)]


def require(is_true: object, statement: str) -> None:
    if not is_true:
        raise FalseClaimError(f"it is false that {statement}")


def each(results: Iterable[object]) -> bool | None:
    """Whether all are true, or None if there are none."""
    found = list(results)
    return all(found) if found else None


def satisfies(instance: Instance, axiom: str) -> bool:
    return bool(ejrm.check(instance, instance.allocation or Bundle(), axiom))


def demands_something(instance: Instance, axiom: str) -> bool:
    """A case is vacuous if even the empty allocation passes."""
    return not ejrm.check(instance, Bundle(), axiom)


def implies(first: str, second: str) -> Property:
    def holds(instance: Instance) -> bool | None:
        telling = satisfies(instance, first) and demands_something(instance, second)
        return satisfies(instance, second) if telling else None

    return holds


def equivalent(*axioms: str) -> Property:
    def holds(instance: Instance) -> bool | None:
        telling = any(demands_something(instance, axiom) for axiom in axioms)
        return len({satisfies(instance, axiom) for axiom in axioms}) == 1 if telling else None

    return holds


def rule_satisfies(rule: str, axiom: str, *, all_outcomes: bool = False) -> Property:
    def holds(instance: Instance) -> bool | None:
        if not demands_something(instance, axiom):
            return None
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

    return over_cases(what, lambda case: build(*case), cases, size="a sweep of (t, epsilon)", kind="instance")


def with_outcome(instance: Instance, rule: str) -> Instance:
    return instance.replace(allocation=ejrm.solve(instance, rule).allocation)
