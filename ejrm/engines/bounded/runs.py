"""Statements about a few agents, decided by running the definitions on symbolic numbers.

A case fixes who approves which goods. Its unknowns are alpha and, for each set of agents, the length of the cake
that exactly they approve. The rule's paths give the outcomes. The axioms' paths, explored once for an unknown
allocation, give a formula for where they fail, and z3 decides whether an outcome satisfies it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import combinations_with_replacement, pairwise, product
from math import comb

from sympy import Rational

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.axioms.ejr import EJR
from ejrm.definitions.election import Election
from ejrm.definitions.group import all_agents, subsets
from ejrm.definitions.rule import Function, Sequential
from ejrm.engines.bounded.statement import Case, Statement
from ejrm.engines.smt import Term
from ejrm.engines.symbolic.instances import SymbolicInstance
from ejrm.engines.symbolic.numbers import Symbolic, at_most, below, equal, unknown, value_in
from ejrm.engines.symbolic.paths import Model, Path, Paths
from ejrm.engines.symbolic.running import violations
from ejrm.engines.symbolic.ties import ROUNDS_WITH_CAKE, Selected, outcomes
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.model.numbers import brief
from ejrm.support.work_limit import UndecidedError, WorkLimit

# For each agent, whether it approves each good.
Shape = tuple[tuple[int, ...], ...]

_MOST_AGENTS, _MOST_AGENTS_WITH_CAKE, _MOST_GOODS, _MOST_SHAPES = 10, 6, 12, 100_000
_SIMPLE_VALUES = tuple(
    dict.fromkeys(Rational(p, q) for q in (1, 2, 3, 4, 10) for p in range(min(4 * q, 20) + 1))
)


def objection(statement: Statement) -> str | None:
    rule, agents, with_cake = statement.rule, statement.agents, statement.kind != "goods"
    if rule and rule.maximises:
        return f"{rule.name} maximises a score, and only rules that take steps, or your own, can be followed"
    if agents is None or statement.ballots is not None:
        return (
            f"{rule.name if rule else 'an axiom of your own'} needs a bound on the agents, such as --agents 3"
        )
    if rule and with_cake and not (rule.name in ROUNDS_WITH_CAKE if rule.sequential else rule.takes_cake):
        return f"{rule.name} can be followed only without cake; use --kind goods"
    for axiom in (statement.axiom, *statement.assume):
        if axiom.satisfied is None:
            return f"{axiom.name} needs a linear program for each instance; ejrm search can test it"
        if with_cake and axiom.goods_only:
            return f"{axiom.name} is defined only without cake; use --kind goods"
    for axiom in statement.assume if with_cake else ():
        if axiom.blocking:
            return f"with --agents, {axiom.name} can be assumed only without cake; use --kind goods"
        if axiom.name == EJR.name and statement.alpha is None:
            return "with --agents and cake, assuming ejr needs --alpha, which bounds its whole numbers t"
    most, goods = _MOST_AGENTS_WITH_CAKE if with_cake else _MOST_AGENTS, _most_goods(statement)
    if agents > most or goods > _MOST_GOODS or _count_shapes(statement, agents, goods) > _MOST_SHAPES:
        return f"{agents} agents and {goods} goods give too many cases; start with --agents 3 --goods 2"
    return None


def scope(statement: Statement) -> str:
    agents, goods = statement.agents, statement.goods
    parts = [f"at most {agents} agent{'s' * (agents != 1)}"]
    parts.append(
        f"at most {goods} good{'s' * (goods != 1)} of size 1" if _most_goods(statement) else "no goods"
    )
    parts.append("no cake" if statement.kind == "goods" else "any cake, in any number of intervals")
    alpha = "any alpha" if statement.alpha is None else f"alpha = {brief(statement.alpha)}"
    what = "every allocation"
    if statement.rule:
        what = "every tie-breaking" if statement.rule.sequential else "every bundle that the rule gives"
    words = f"All instances with {', '.join(parts)}, and {alpha}; {what}."
    if _is_symmetric(statement):
        return words
    return (
        f"{words} Your functions saw agents named 1, 2, ..., each with count 1, and goods named g1, g2, ..., all "
        "listed in that order, and are assumed to depend only on their argument and not on the types of its values."
    )


def cases(statement: Statement) -> list[Case]:
    assert statement.agents is not None
    return [
        partial(_counterexample, statement, shape)
        for agents in range(1, statement.agents + 1)
        for goods in range(_most_goods(statement) + 1)
        if statement.kind != "goods" or goods >= (statement.alpha or 1)
        for shape in shapes(agents, goods, _is_symmetric(statement))
    ]


def _most_goods(statement: Statement) -> int:
    return 0 if statement.kind == "cake" else statement.goods


def _is_symmetric(statement: Statement) -> bool:
    own_rule = statement.rule is not None and not statement.rule.sequential
    return not own_rule and all(axiom.symmetric for axiom in (statement.axiom, *statement.assume))


def _count_shapes(statement: Statement, agents: int, goods: int) -> int:
    return comb((1 << goods) + agents - 1, agents) if _is_symmetric(statement) else 1 << goods * agents


def shapes(agents: int, goods: int, symmetric: bool) -> Iterable[Shape]:
    """If names do not matter, sorted rows and columns suffice: every matrix can be permuted into that form."""
    ballots = list(product((1, 0), repeat=goods))
    if not symmetric:
        return product(ballots, repeat=agents)
    sorted_rows = combinations_with_replacement(ballots, agents)
    return (rows for rows in sorted_rows if all(left >= right for left, right in pairwise(zip(*rows))))


def symbolic_instance(paths: Paths, statement: Statement, shape: Shape) -> SymbolicInstance:
    """Cell k is approved by the agents whose bits are set in k. The paths are limited to valid instances."""
    goods = [f"g{number + 1}" for number in range(len(shape[0]))]
    cells = range(0 if statement.kind == "goods" else 1 << len(shape))
    lengths, alpha = [unknown(paths, ("length", cell)) for cell in cells], unknown(paths, "alpha")
    paths.assume(
        *(at_most(0, x) for x in lengths), below(0, alpha), at_most(alpha, sum(lengths) + len(goods))
    )
    if statement.alpha is not None:
        paths.assume(equal(alpha, statement.alpha))
    agents = [
        (str(i + 1), 1, [good for good, bit in zip(goods, row) if bit], [k for k in cells if k >> i & 1])
        for i, row in enumerate(shape)
    ]
    sizes = dict.fromkeys(goods, 1)
    return SymbolicInstance(
        paths, alpha=statement.alpha or alpha, sizes=sizes, lengths=lengths, agents=agents
    )


def _counterexample(statement: Statement, shape: Shape, work: WorkLimit) -> Instance | None:
    instance = symbolic_instance(Paths(work), statement, shape)
    open_reason = None
    for selected, formulas, reason in _candidates(statement, instance):
        model = _simple_model(instance, selected, formulas)
        for example in _layouts(instance, selected, model):
            if found := _confirmed(statement, example, work):
                return found
        open_reason = open_reason or reason
    if open_reason:
        raise UndecidedError(open_reason)
    return None


def _candidates(
    statement: Statement, instance: SymbolicInstance
) -> Iterator[tuple[Selected, list[Term], str]]:
    """Each satisfiable condition under which the statement may fail, and what to say if its model does not."""
    paths, solver = instance.paths, instance.paths.solver
    amounts = tuple(unknown(paths, ("selected", cell)) for cell in range(len(instance.lengths)))
    paths.assume(*(at_most(0, x) for x in amounts), *map(at_most, amounts, instance.lengths))
    allocations = {
        frozenset(goods): instance.bundle(goods, amounts=dict(enumerate(amounts)))
        for goods in subsets(instance.goods)
    }

    @cache
    def failures(goods: frozenset[str]) -> tuple[list[Path[object]], Term]:
        found: list[Path[object]] = [
            *violations(instance, allocations[goods], statement.axiom, free_witness=True)
        ]
        return found, _union(paths, found)

    # A run whose allocation satisfies a monotone axiom already need not be followed. The formulas for that are
    # made here, as they must not depend on the condition of a run.
    early = (
        {goods: failures(goods)[1] for goods in allocations} if statement.axiom.monotone and amounts else {}
    )

    def can_fail(selected: Selected) -> bool:
        if not early:
            return True
        pairs = [
            (solver.variable(("selected", k)), paths.term(x.top)) for k, x in enumerate(selected.amounts)
        ]
        formula = solver.substitute(early[frozenset(selected.goods)], pairs)
        return paths.is_true(formula, paths.model) or paths.model_with(formula) is not None

    ends: dict[frozenset[str], list[tuple[Selected, Term]]] = {}
    if statement.rule is None:
        for goods, allocation in allocations.items():
            fits = at_most(allocation.size, unknown(paths, "alpha"))
            ends[goods] = [(Selected(allocation.goods, amounts), fits)]
    for end in outcomes(instance, statement.rule, can_fail) if statement.rule else ():
        if end.value is None:
            yield Selected((), ()), [], str(end.reason)
        else:
            formula = solver.every([*end.condition, *map(equal, amounts, end.value.amounts)])
            ends.setdefault(frozenset(end.value.goods), []).append((end.value, formula))

    for goods, of_goods in ends.items():
        allocation, (failing, fails) = allocations[goods], failures(goods)
        excluded = [path for axiom in statement.assume for path in violations(instance, allocation, axiom)]
        undecided = [path for path in failing + excluded if path.reason]
        # An undecided path may fail the conclusion, and may satisfy an assumption.
        possible = [fails, ~_union(paths, [path for path in excluded if not path.reason])]
        certain = [_union(paths, [path for path in failing if not path.reason]), ~_union(paths, excluded)]
        for selected, formula in of_goods if failing else ():
            if (model := paths.model_with(*possible, formula)) is None:
                continue
            if paths.model_with(*certain, formula) is not None:
                yield selected, [*certain, formula], "a possible counterexample failed on ordinary numbers"
            else:
                reason = next(
                    path.reason for path in undecided if paths.is_true(_union(paths, [path]), model)
                )
                yield selected, [*possible, formula], str(reason)


def _union(paths: Paths, of: Iterable[Path[object]]) -> Term:
    return paths.solver.some(paths.solver.every(path.condition) for path in of)


def _simple_model(instance: SymbolicInstance, selected: Selected, formulas: Sequence[Term]) -> Model:
    """Few cells and small numbers, chosen one at a time."""
    paths, chosen = instance.paths, list(formulas)
    numbers: list[Symbolic] = [unknown(paths, "alpha"), *instance.lengths, *selected.amounts]
    for number, values in [*((x, (0,)) for x in instance.lengths), *((x, _SIMPLE_VALUES) for x in numbers)]:
        for value in values:
            if paths.model_with(*chosen, fixed := equal(number, value)) is not None:
                chosen.append(fixed)
                break
    return paths.model_with(*chosen)


def _layouts(instance: SymbolicInstance, selected: Selected, model: Model) -> Iterator[Instance]:
    """One cell for each set of agents, and then a cell for each piece, with cake that nobody approves between."""
    yield _with_allocation(
        instance, instance.bundle(selected.goods, amounts=dict(enumerate(selected.amounts))), model
    )
    pieces = []
    for cell, length in enumerate(instance.lengths[1:] if selected.cuts else (), 1):
        ends = {value_in(model, x) for x in (0, length, *(x for k, x in selected.cuts if k == cell))}
        taken = value_in(model, selected.amounts[cell])
        pieces += [(cell, end - start, end <= taken) for start, end in pairwise(sorted(ends))]
    if pieces:
        gap = value_in(model, instance.lengths[0]) / len(pieces) or 1
        agents = [
            (agent.name, 1, agent.goods, [2 * k for k, piece in enumerate(pieces) if piece[0] >> i & 1])
            for i, agent in enumerate(instance.agents)
        ]
        lengths = [x for _, length, _ in pieces for x in (length, gap)]
        spread = SymbolicInstance(
            instance.paths, alpha=instance.alpha, sizes=instance.sizes, lengths=lengths, agents=agents
        )
        cells = [2 * k for k, piece in enumerate(pieces) if piece[2]]
        yield _with_allocation(spread, spread.bundle(selected.goods, cells), model)


def _with_allocation(instance: SymbolicInstance, allocation: Bundle, model: Model) -> Instance:
    return instance.at(model).replace(allocation=instance.own(allocation).at(model))


def _confirmed(statement: Statement, instance: Instance, work: WorkLimit) -> Instance | None:
    """By the definitions, on ordinary numbers. An error in a user's function is raised from here."""
    rule, allocations = statement.rule, [instance.allocation or Bundle()]
    if rule and isinstance(rule.definition, Function):
        allocations = list(rule.definition.bundles(rule.name, instance))
    elif rule and isinstance(rule.definition, Sequential) and not can_end_in(instance, rule.definition, work):
        return None
    for allocation in allocations:
        holds = partial(_holds, instance, allocation)
        if all(map(holds, statement.assume)) and not holds(statement.axiom):
            return instance.replace(allocation=allocation)
    return None


def _holds(instance: Instance, allocation: Bundle, axiom: Axiom) -> bool:
    assert axiom.cases
    assert axiom.satisfied
    return all(axiom.satisfied(*case) for case in axiom.cases(all_agents(instance, allocation)))


def can_end_in(instance: Instance, rule: Sequential, work: WorkLimit) -> bool:
    """Whether some run of the rule ends in the instance's allocation."""
    election, target = Election(instance, work.check), instance.allocation or Bundle()
    pending, seen = [rule.start(election)], set()
    while pending:
        state = pending.pop()
        following = [after for _, after in rule.moves(election, state)]
        if not following and state.allocation == target:
            return True
        pending += (new := [after for after in following if after.allocation <= target and after not in seen])
        seen.update(new)
    return False
