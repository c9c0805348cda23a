"""Every outcome of a rule under every tie-breaking, where a symbolic cell stands for many with the same approvers.

An instance may spread the cake of one set of agents over any number of cells, and MES may turn to a tied item after
each. GreedyEJR-M may take any part of the common cake. So the lengths that a round takes are further unknowns, bound
by what the rule asks of them. Goods have size 1, and each agent is an entry of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from ejrm.definitions.group import all_agents, subsets, whole_entry_groups
from ejrm.definitions.rule import Rule, Sequential, State
from ejrm.definitions.rules import mes
from ejrm.definitions.steps import Purchase
from ejrm.engines.symbolic.instances import SymbolicElection, SymbolicInstance
from ejrm.engines.symbolic.numbers import Symbolic, at_most, below, equal, symbolic, unknown
from ejrm.engines.symbolic.paths import Path
from ejrm.engines.symbolic.running import outcome
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ONE


class Selected(NamedTuple):
    """Goods, and the length of each cell that is selected, from its start."""

    goods: tuple[str, ...]
    amounts: tuple[Symbolic, ...]
    # The cells and positions where an instance must end a cell, for a run to take these lengths.
    cuts: tuple[tuple[int, Symbolic], ...] = ()


class _Run(NamedTuple):
    selected: Selected
    state: State
    rounds: int = 0


def outcomes(instance: SymbolicInstance, rule: Rule) -> Iterator[Path[Selected]]:
    """A path for each way that the rule can end. Its condition is in force until the next is asked for."""
    paths, cells = instance.paths, range(len(instance.lengths))
    if not cells or not isinstance(rule.definition, Sequential):

        def select() -> Selected:
            bundle = outcome(instance, rule, every=True)
            return Selected(bundle.goods, tuple(map(bundle.amount, cells)))

        return paths.explore(select)
    agents = [(agent.name, 1, agent.goods, ()) for agent in instance.agents]
    without_cake = SymbolicInstance(
        paths, alpha=instance.alpha, sizes=instance.sizes, lengths=(), agents=agents
    )
    election = SymbolicElection(without_cake, paths.work.check)
    start = _Run(Selected((), (symbolic(paths, 0),) * len(cells)), rule.definition.start(election))
    return _ends(instance, partial(ROUNDS_WITH_CAKE[rule.name], instance, election), start)


def _ends(
    instance: SymbolicInstance, following: Callable[[_Run], _Run | None], run: _Run
) -> Iterator[Path[Selected]]:
    """Each round is explored by itself, so the earlier ones are not run again for each of its paths."""
    for path in instance.paths.explore(partial(following, run)):
        if path.value is None:
            yield Path(None if path.reason else run.selected, path.reason, path.condition, path.model)
        else:
            for end in _ends(instance, following, path.value):
                yield Path(end.value, end.reason, path.condition + end.condition, end.model)


def _mes_round(instance: SymbolicInstance, election: SymbolicElection, run: _Run) -> _Run | None:
    """A good, or all the purchases of cake until its price changes or a tied good is bought, with that good.

    Cake that k agents with money approve has the price 1/k, and no price ever falls. So the cheapest cake stays the
    cheapest until an agent runs out or none of it is left, and until then any lengths of it may be bought.
    """
    paths, solver = instance.paths, instance.paths.solver
    (_, amounts, cuts), state = run.selected, run.state
    active = [i for i, budget in enumerate(state.budgets) if budget > 0]
    rest = [length - amount for length, amount in zip(instance.lengths, amounts)]
    payers = [[i for i in active if i in approvers] for approvers in instance.approvers]

    def cheapest_goods(state: State) -> tuple[Any, list[State]]:
        moves = [
            (step.price, after) for step, after in mes.moves(election, state) if isinstance(step, Purchase)
        ]
        return moves[0][0] if moves else None, [after for _, after in moves]

    def after(state: State) -> _Run:
        return _Run(Selected(state.allocation.goods, amounts, cuts), state, run.rounds + 1)

    price, purchases = cheapest_goods(state)
    for sharing in range(len(active), 0, -1):
        tied = [cell for cell, agents in enumerate(payers) if len(agents) == sharing]
        if purchases and price < ONE / sharing:
            break
        if not sum(rest[cell] for cell in tied) > 0:
            continue
        bought = {cell: unknown(paths, ("bought", run.rounds, cell)) for cell in tied}
        budgets = tuple(
            budget - sum((x / sharing for cell, x in bought.items() if i in payers[cell]), symbolic(paths, 0))
            for i, budget in enumerate(state.budgets)
        )
        bounds = [bound for cell, x in bought.items() for bound in (at_most(0, x), at_most(x, rest[cell]))]
        state = state._replace(budgets=budgets)
        amounts = tuple(amount + bought.get(cell, 0) for cell, amount in enumerate(amounts))
        cuts += tuple((cell, amounts[cell]) for cell in tied)
        if purchases and price == ONE / sharing and paths.choose([False, True]):
            paths.assume(solver.every([*bounds, *(below(0, budgets[i]) for i in active)]))
            price, purchases = cheapest_goods(state)
            return after(paths.choose(purchases if purchases and price == ONE / sharing else []))
        sold_out = solver.every(equal(x, rest[cell]) for cell, x in bought.items())
        ended = solver.some([sold_out, *(equal(budgets[i], 0) for i in active)])
        paths.assume(solver.every([*bounds, *(at_most(0, budgets[i]) for i in active), ended]))
        return after(state)
    return after(paths.choose(purchases)) if purchases else None


def _greedy_round(instance: SymbolicInstance, election: SymbolicElection, run: _Run) -> _Run | None:
    """An unknown t is at least every remaining group's claim. It is 0, or some group takes a bundle of that size."""
    paths, solver, (goods, amounts, cuts) = instance.paths, instance.paths.solver, run.selected
    remaining = {agent.name for agent, copies in zip(instance.agents, run.state.remaining) if copies}
    everyone = all_agents(instance, Bundle())
    t, bounds, choices = unknown(paths, ("t", run.rounds)), [], []
    for group in whole_entry_groups(everyone):
        if (names := {member.name for member in group.members}) <= remaining:
            common, quota = instance.resource, election.alpha * group.size / election.n
            for member in group.members:
                common &= member.approves
            length = common.size - len(common.goods)
            for count in range(len(common.goods) + 1):
                bounds.append(
                    solver.some([below(quota, count), at_most(quota, t), at_most(count + length, t)])
                )
            choices += [(names, quota, common.cells, chosen) for chosen in subsets(common.goods)]
    if (choice := paths.choose([None, *choices])) is None:
        paths.assume(solver.every([*bounds, equal(t, 0)]))
        return None
    names, quota, cells, chosen = choice
    pieces = {cell: unknown(paths, ("piece", run.rounds, cell)) for cell in cells}
    bounds += [below(0, t), at_most(t, quota), equal(t, sum(pieces.values()) + len(chosen))]
    totals = list(amounts)
    for cell, piece in pieces.items():
        # The piece may overlap what is selected by any amount.
        total = totals[cell] = unknown(paths, ("total", run.rounds, cell))
        bounds += [at_most(0, piece), at_most(piece, total), at_most(amounts[cell], total)]
        bounds += [at_most(total, amounts[cell] + piece), at_most(total, instance.lengths[cell])]
        cuts += ((cell, total - piece), (cell, total))
    paths.assume(solver.every(bounds))
    state = State(remaining=tuple(int(agent.name in remaining - names) for agent in instance.agents))
    return _Run(Selected(tuple({*goods, *chosen}), tuple(totals), cuts), state, run.rounds + 1)


ROUNDS_WITH_CAKE: Mapping[str, Callable[[SymbolicInstance, SymbolicElection, _Run], _Run | None]] = {
    "mes": _mes_round,
    "greedy-ejr-m": _greedy_round,
}
