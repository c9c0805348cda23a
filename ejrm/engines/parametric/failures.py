"""Where an axiom fails for a symbolic member's allocation, or for a rule's outcome."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from itertools import count
from operator import and_
from typing import Any

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.cells import cake_of, cells_of, single_goods
from ejrm.definitions.rule import Rule, Sequential
from ejrm.definitions.steps import GreedyStep
from ejrm.engines.smt import Term
from ejrm.engines.symbolic.instances import SymbolicElection, SymbolicInstance
from ejrm.engines.symbolic.numbers import at_most, equal, symbolic, unknown
from ejrm.engines.symbolic.paths import Path, Paths
from ejrm.engines.symbolic.running import outcome, violations
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError

_CONTINUUM = "the ties form a continuum: its representatives pass, but that does not prove the rest"
_ELIMINATION_SECONDS = 20


def failures(instance: SymbolicInstance, rule: Rule | None, every: bool, axiom: Axiom) -> Iterator[Path[Any]]:
    """Paths on which the axiom is false, or undecided if they have a reason. It holds on the rest of the member.

    While one is looked at, `paths.condition` describes it, for some values of the unknowns that are no parameters.
    """
    paths = instance.paths
    for run in paths.explore(partial(_allocation, instance, rule, every, axiom)):
        if run.value is None:
            yield run
            continue
        allocation, is_representative = run.value
        if axiom.name == "priceable":
            found = paths.explore(partial(_is_unpriceable, instance, allocation))
            yield from (path for path in found if path.value or path.reason)
        else:
            yield from violations(instance, allocation, axiom, axiom.blocking and bool(instance.lengths))
        if is_representative:
            yield replace(run, reason=_CONTINUUM)


def _allocation(
    instance: SymbolicInstance, rule: Rule | None, every: bool, axiom: Axiom
) -> tuple[Bundle, bool]:
    """The allocation, and whether it stands for tied outcomes on which the axiom might differ."""
    if rule is None:
        assert instance.allocation is not None
        return instance.allocation, False
    definition = rule.definition
    if not (every and isinstance(definition, Sequential)):
        return outcome(instance, rule, every), False
    if definition.step is GreedyStep:
        return _any_greedy_outcome(instance, definition, axiom.monotone and axiom.symmetric)
    allocation = outcome(instance, rule, every)
    split = (0 < allocation.amount(k) < length for k, length in enumerate(instance.lengths))
    return allocation, not axiom.symmetric and any(split)


def _any_greedy_outcome(instance: SymbolicInstance, rule: Sequential, any_cake: bool) -> tuple[Bundle, bool]:
    """With `any_cake`, a step takes unknown amounts from the starts of its group's common cells.

    Other parts of the cells overlap less, which cannot harm a monotone axiom. No step depends on earlier cake.
    """
    paths, election = instance.paths, SymbolicElection(instance, instance.paths.work.check)
    state, allocation = rule.start(election), instance.bundle()
    for number in count():
        moves: list[Any] = list(rule.moves(election, state))
        if any_cake:
            moves = list(
                {(after.remaining, step.bundle.goods): (step, after) for step, after in moves}.values()
            )
        if not moves:
            break
        step, state = paths.choose(moves)
        common = cake_of(reduce(and_, (a.approves for a in instance.agents if a.name in step.group)))
        length, bundle = cake_of(step.bundle).size, step.bundle
        cells = [k for k in range(len(instance.lengths)) if instance.own(common).amount(k)]
        if any_cake and len(cells) > 1 and 0 < length < common.size:
            amounts = {k: unknown(paths, ("step", number, k)) for k in cells}
            paths.assume(equal(sum(amounts.values()), length))
            for k, amount in amounts.items():
                paths.assume(at_most(0, amount), at_most(amount, instance.lengths[k]))
            bundle = instance.bundle(bundle.goods, amounts=amounts)
        allocation |= bundle
    return allocation, state.continuum and not any_cake


def _is_unpriceable(instance: SymbolicInstance, allocation: Bundle) -> bool:
    """Whether the linear program of `priceable` has no solution."""
    paths, agents = instance.paths, instance.agents
    selected, unselected = (
        single_goods(part) + cells_of(part, ()) for part in (allocation, instance.resource - allocation)
    )
    zero, budget = symbolic(paths, 0), unknown(paths, ("budget",))
    pairs = [(i, k) for i, a in enumerate(agents) for k, item in enumerate(selected) if item <= a.approves]
    paid = {pair: unknown(paths, ("payment", *pair)) for pair in pairs}
    left = [budget - sum(paid[j, k] for j, k in pairs if j == i) for i in range(len(agents))]
    rows = [at_most(instance.alpha / instance.n, budget), *(at_most(0, x) for x in (*paid.values(), *left))]
    for k, item in enumerate(selected):
        rows.append(equal(sum((agents[i].count * paid[i, j] for i, j in pairs if j == k), zero), item.size))
    for item in unselected:
        kept = sum((a.count * rest for a, rest in zip(agents, left) if item <= a.approves), zero)
        rows.append(at_most(kept, item.size if item.goods else 0))
    program = paths.solver.every(rows)
    names = [("budget",), *(("payment", *pair) for pair in pairs)]
    return not paths.decide(program.sexpr(), lambda: eliminated(paths, program, names))


def eliminated(paths: Paths, formula: Term, names: list[Any]) -> Term:
    """That the formula is true for some values of these unknowns, without a quantifier."""
    import z3

    if not names:
        return formula
    context, seconds = paths.solver.context, paths.work.remaining()
    goal = z3.Goal(ctx=context)
    goal.add(z3.Exists([paths.solver.variable(name) for name in names], formula))
    tactic = z3.Then("simplify", "qe-light", "qe", "simplify", ctx=context)
    seconds = _ELIMINATION_SECONDS if seconds is None else min(seconds, 10**6)
    try:
        cases = z3.TryFor(tactic, int(1000 * seconds) + 1, context)(goal)
    except z3.Z3Exception:
        cases = None
    paths.work.check()
    if cases is None or any(z3.Probe("has-quantifiers", context)(case) for case in cases):
        raise UndecidedError("z3 could not reduce a condition to one on the parameters")
    return cases.as_expr()
