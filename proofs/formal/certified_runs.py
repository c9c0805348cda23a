"""A certificate's run of MES or GreedyEJR-M as a Coq theorem. Nothing is checked here but its form."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ejrm.certificates.checker import (
    ZERO,
    Election,
    EqualShares,
    array,
    fields,
    index,
    indexed,
    number,
    require,
)
from proofs.formal.terms import listed, rational, tree


class RunTheorem(NamedTuple):
    """It speaks of `data`, `instance`, `chosen` and `outcome`, as `certificate.py` defines them."""

    statement: str
    lemma: str  # Applied to all but the premise that its check returns true.
    module: str  # Where the lemma is proved.


def run_theorem(e: Election, run: Any) -> RunTheorem | None:
    """None for Phragmen's rule, which has no definition in Coq."""
    run = fields(run, "rule steps", "budget completed")
    rule, steps, completed = run["rule"], array(run["steps"]), run.get("completed", False)
    require(
        rule == "mes" or (rule in ("phragmen", "greedy-ejr-m") and "budget" not in run), "the rule is unknown"
    )
    require(type(completed) is bool, "completed is neither true nor false")
    if rule == "phragmen":
        return None
    given = f"{str(completed).lower()} chosen"
    if rule == "greedy-ejr-m":
        relation, module = "greedy instance", "CheckGreedy"
        lemma = f"greedy_run_sound data {rational(e.divisor)} {given} {listed(_rounds(e, steps))}"
    else:
        budget = number(run["budget"]) if "budget" in run else e.alpha / e.n
        relation, module, data = "mes instance", "CheckMes", "data"
        if "budget" in run:
            # MES uses alpha only for the budgets, so a larger budget is a larger alpha.
            data = f"(Build_Data {rational(budget * e.n)} (goods data) (cells data) (votes data) false)"
            relation = f"mes (election {data})"
        scale, purchases = _purchases(e, budget, steps)
        lemma = f"mes_run_sound {data} {scale} {given} {purchases}"
    contains = f"exists Out, {relation} Out /\\ within instance Out outcome"
    return RunTheorem(contains if completed else f"{relation} outcome", lemma, module)


def _purchases(e: Election, budget: Fraction, steps: list[Any]) -> tuple[int, str]:
    """A common denominator of all money, and the steps with their prices as multiples of that unit."""
    rule, priced = EqualShares(e, budget), []
    for atom, value in (array(step, 2) for step in steps):
        a, amount = index(atom, len(e.atoms)), number(value)
        # Coq rejects the price 0, which stands for none.
        price = rule.price(a) or ZERO
        priced.append((a, amount, price))

        def after_paying(money: Fraction, most: Fraction = price * amount) -> Fraction:
            return max(ZERO, money - most)

        rule.money.change(a, after_paying)
    scale = math.lcm(budget.denominator, *(x.denominator for _, size, p in priced for x in (p, p * size)))
    scale *= math.lcm(*(size.denominator for size in e.sizes[: e.m]))
    return scale, listed(f"({a}%Z, {rational(size)}%Q, {rational(p * scale)}%Q)" for a, size, p in priced)


def _rounds(e: Election, steps: list[Any]) -> Iterator[str]:
    remaining = list(e.counts)
    for step in (fields(step, "group bundle tree") for step in steps):
        bundle = [(a, number(amount)) for a, amount in indexed(step["bundle"], len(e.atoms)).items()]
        group = {b: number(copies) for b, copies in indexed(step["group"], len(remaining)).items()}
        require(all(copies.denominator == 1 for copies in group.values()), "a group has part of an agent")
        if not bundle:
            # A certificate need not list the last group. In the definition, all who are left leave with t = 0.
            group = {b: Fraction(count) for b, count in enumerate(remaining) if count}
            if not group:
                continue
        for b, copies in group.items():
            remaining[b] -= int(copies)
        amounts = listed(f"({a}%Z, {rational(amount)}%Q)" for a, amount in bundle)
        members = listed(f"({b}, {copies})" for b, copies in group.items())
        yield f"({members}%Z, {amounts}, {tree(e, step['tree'])})"
