"""Deciding whether some axioms imply another, for all instances with few ballots and goods.

z3 looks for an instance and an allocation that satisfy the assumptions and violate the conclusion. A requirement
that no witness exists, such as the core as an assumption, is added by counterexample-guided refinement.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise, product

from ejrm.engines.bounded.formulas import Condition, Unknowns, condition_of, has_formula
from ejrm.engines.bounded.projection import instantiated
from ejrm.engines.bounded.statement import Case, Statement
from ejrm.engines.smt import Solver, Term
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief, exact
from ejrm.support.work_limit import UndecidedError, WorkLimit, WorkLimitError

_MOST_ENTRIES, _MOST_GOODS, _MOST_REFINEMENTS = 10, 100, 2000
_RESOURCES_OF_A_WISH, _REFINEMENTS_OF_A_WISH = 500_000, 30
_SMALL_COUNTS = (1, 2, 3, 5, 10, 20)
_SMALL_DENOMINATORS = (1, 2, 3, 4, 5, 6, 8, 10, 20, 100, 1000)


def objection(statement: Statement) -> str | None:
    if statement.rule is not None:
        return "the method for implications takes axioms as assumptions, not a rule"
    if not (entries := statement.ballots or statement.agents) or (statement.ballots and statement.agents):
        return "an implication between axioms needs a bound on either the ballots or the agents"
    if entries > _MOST_ENTRIES or statement.goods > _MOST_GOODS:
        return f"an implication can have at most {_MOST_ENTRIES} ballots or agents, and {_MOST_GOODS} goods"
    for axiom in (*statement.assume, statement.axiom):
        if not has_formula(axiom):
            return (
                f"{axiom.name} has no formula for free counts: only built-in axioms under the Hare quota do"
            )
        if axiom.goods_only and statement.kind != "goods":
            return f"{axiom.name} is defined only without cake; use the kind goods"
    if statement.kind == "goods" and (statement.alpha or 1) > statement.goods:
        return "no instance has so few goods and no cake, as alpha is at most the resource; allow more goods"
    return None


def scope(statement: Statement) -> str:
    def at_most(number: int | None, noun: str) -> str:
        return f"at most {number} {noun}{'s' * (number != 1)}"

    voters = (
        at_most(statement.agents, "agent")
        if statement.agents
        else f"{at_most(statement.ballots, 'distinct ballot')} (an empty one counts), any number of agents with each"
    )
    goods = f"{at_most(statement.goods, 'good')} of size 1"
    resource = {
        "goods": f"{goods}, no cake",
        "cake": "no goods, cake of any length",
        "mixed": f"{goods}, cake of any length or none",
    }[statement.kind]
    alpha = "any alpha" if statement.alpha is None else f"alpha = {brief(statement.alpha)}"
    return f"Every allocation of every instance with {voters}, {resource}, and {alpha}."


def cases(statement: Statement) -> list[Case]:
    entries = range(1, (statement.agents or statement.ballots or 0) + 1)
    goods = range(statement.kind == "goods", 1 if statement.kind == "cake" else statement.goods + 1)
    return [partial(_counterexample, statement, *shape) for shape in sorted(product(entries, goods), key=sum)]


def _counterexample(statement: Statement, entries: int, goods: int, work: WorkLimit) -> Instance | None:
    solver = Solver(work)
    x = Unknowns(solver, entries, goods, statement.kind != "goods", equal=statement.agents is not None)
    search = Search(x)
    if statement.alpha is not None:
        solver.add(x.alpha == solver.number(exact(statement.alpha)))
    # After renaming, the members of a cohesive group that falls short come first, and the goods are sorted.
    for first, second in pairwise(zip(x.selected, *x.approves)):
        in_order = solver.every([])
        for a, b in zip(reversed(first), reversed(second)):
            in_order = (a & ~b) | ((a | ~b) & in_order)
        solver.add(in_order)
    groups = [(2 << i) - 1 for i in x.entries]
    search.require(condition_of(statement.axiom, x, groups), holds=False)
    for axiom in statement.assume:
        search.require(condition := condition_of(axiom, x, x.groups), holds=True)
        if axiom.blocking and not condition.holds and not statement.axiom.blocking:
            # Refinement would take many rounds to find these witnesses.
            solver.add(*(~solver.substitute(condition.formula, x.largest_common_bundle(g)) for g in groups))
    return _simplified(search) if search.finds(rounds=_MOST_REFINEMENTS) else None


class Search:
    """For a valid instance and allocation that meet all requirements."""

    def __init__(self, x: Unknowns) -> None:
        self.x, self.solver = x, x.solver
        self._without_witness: list[Condition] = []
        self._witnesses = Solver(x.solver.work, x.solver.context)
        self.solver.add(x.is_valid())

    def require(self, condition: Condition, *, holds: bool) -> None:
        if condition.holds == holds:
            self.solver.add(condition.formula)
            return
        # Conditions share their further variables, so this already rules out the witness of another one.
        self.solver.add(~condition.formula)
        if condition.choices or condition.amounts:
            self._without_witness.append(condition)

    def finds(self, *wishes: Term, rounds: int) -> bool:
        """Whether there is one for which these formulas are true too. It is then the solver's model."""
        for _ in range(rounds):
            if not self.solver.is_satisfiable(*wishes):
                return False
            if not (found := [formula for c in self._without_witness for formula in self._witnessed(c)]):
                return True
            self.solver.add(*(~formula for formula in found))
        raise UndecidedError(f"{rounds:,} rounds of refinement found neither a proof nor a counterexample")

    def _witnessed(self, condition: Condition) -> Iterator[Term]:
        """If the model has a witness, the formula with terms in its place. Any terms would be sound."""
        inner = self._witnesses
        values = [(variable, self.solver.evaluate(variable)) for variable in self.x.variables]
        inner.native.reset()
        inner.add(
            inner.substitute(condition.formula, values), *(variable == value for variable, value in values)
        )
        if inner.is_satisfiable():
            formula = inner.substitute(condition.formula, [(c, inner.evaluate(c)) for c in condition.choices])
            yield instantiated(inner, formula, condition.amounts)


def _simplified(search: Search) -> Instance:
    """The counterexample just found, with small counts, few cells and short fractions where that takes little work."""
    x, solver = search.x, search.solver
    instance, share = x.instance(), solver.variable("share")
    solver.native.set(rlimit=_RESOURCES_OF_A_WISH)

    def prefer(wishes: Iterable[Term]) -> None:
        """Keep the first that leaves a counterexample."""
        nonlocal instance
        for wish in wishes:
            try:
                if search.finds(wish, rounds=_REFINEMENTS_OF_A_WISH):
                    instance = x.instance()
                    solver.add(wish)
                    return
            except WorkLimitError:
                raise
            except UndecidedError:
                continue

    def counts_at_most(most: int) -> Term:
        return solver.every(solver.some(quota == k * share for k in range(1, most + 1)) for quota in x.quotas)

    with suppress(WorkLimitError):
        prefer(map(counts_at_most, _SMALL_COUNTS))
        for length in x.lengths:
            prefer([length == x.zero])
        numbers = [x.alpha, *x.lengths]
        prefer(solver.every(solver.floor(d * v) == d * v for v in numbers) for d in _SMALL_DENOMINATORS)
        prefer(solver.total(numbers) <= 2**power for power in range(8))
        for approval in (approval for row in x.approves for approval in row):
            prefer([~approval])
    return instance
