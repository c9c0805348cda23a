"""Every outcome of a rule under every tie-breaking, where a symbolic cell stands for many with the same approvers.

An instance may spread the cake of one set of agents over any number of cells, and MES may turn to a tied item after
each. GreedyEJR-M may take any part of the common cake. So the lengths that a round takes are further unknowns, bound
by what the rule asks of them. Goods have size 1, and each agent is an entry of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

from ejrm.definitions.group import all_agents, subsets, whole_entry_groups
from ejrm.definitions.rule import Rule, Sequential, State
from ejrm.engines.smt import Term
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
    # For MES, how many of the prices 1/n, ..., 1/2, 1 have no cake left.
    prices: int = 0


def outcomes(
    instance: SymbolicInstance, rule: Rule, matters: Callable[[Selected], bool] = lambda _: True
) -> Iterator[Path[Selected]]:
    """A path for each way that the rule can end. Its condition is in force until the next is asked for.

    A run may be dropped once `matters` is false of what it has selected so far.
    """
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
    return _ends(instance, partial(ROUNDS_WITH_CAKE[rule.name], instance, election), matters, start)


def _ends(
    instance: SymbolicInstance,
    following: Callable[[_Run], _Run | None],
    matters: Callable[[Selected], bool],
    run: _Run,
) -> Iterator[Path[Selected]]:
    """Each round is explored by itself, so the earlier ones are not run again for each of its paths."""
    for path in instance.paths.explore(partial(following, run)):
        if path.value is None:
            yield Path(None if path.reason else run.selected, path.reason, path.condition, path.model)
        elif matters(path.value.selected):
            for end in _ends(instance, following, matters, path.value):
                yield Path(end.value, end.reason, path.condition + end.condition, end.model)


def _mes_round(instance: SymbolicInstance, election: SymbolicElection, run: _Run) -> _Run | None:
    """All the cake that is bought at the next price 1/k; or a cheaper good; or some of that cake, and a tied good.

    Cake that k agents with money approve has the price 1/k, and no price ever falls. So once the cheaper cake is
    gone, any lengths of this cake may be bought, until each cell is sold out or has fewer such agents. Comparisons
    are left to z3 as formulas: splitting at those of the definition gives thousands of paths for three agents.
    """
    paths, solver = instance.paths, instance.paths.solver
    (goods, amounts, cuts), budgets, sharing = run.selected, run.state.budgets, election.n - run.prices
    unselected = {
        item.goods[0]: agents for item, agents in election.approvers.items() if item.goods[0] not in goods
    }

    def no_good_below(price: Any) -> Term:
        """A good's approvers have less than 1, or pay at most 1 when some pay the price and the others all."""
        return solver.every(
            solver.some(
                (at_most if rich else below)(
                    sum((price if i in rich else budgets[i] for i in agents), election.exact(0)), 1
                )
                for rich in subsets(agents)
            )
            for agents in unselected.values()
        )

    good = paths.choose([None, *unselected])
    # No price is above 1, so after the last cake, any number above 1 stands for the price of cake.
    cake_price = ONE / sharing if sharing else 2
    if good is None and not sharing:
        paths.assume(no_good_below(cake_price))
        return None

    # Unsold cake has at most k approvers with money, so only one set of k of them can pay for it.
    bought = {
        (cell, payers): unknown(paths, ("bought", run.rounds, cell, payers))
        for cell, agents in enumerate(instance.approvers if sharing else ())
        for payers in combinations(sorted(agents), sharing)
    }
    left, totals = list[Any](budgets), list(amounts)
    for (cell, payers), length in bought.items():
        totals[cell] += length
        for i in payers:
            left[i] -= length * cake_price
    cuts += tuple({cell: (cell, totals[cell]) for cell, _ in bought}.values())
    bounds = [*(at_most(0, x) for x in (*bought.values(), *left)), *map(at_most, totals, instance.lengths)]
    if good is None:
        bounds.append(no_good_below(cake_price))
        for cell, payers in bought:
            sold_out = at_most(instance.lengths[cell], totals[cell])
            bounds.append(solver.some([sold_out, *(at_most(left[i], 0) for i in payers)]))
    else:
        price = unknown(paths, ("price", run.rounds))
        no_cake = solver.every(at_most(length, 0) for length in bought.values())
        bounds += [
            no_good_below(price),
            at_most(price, cake_price),
            solver.some([no_cake, equal(price, cake_price)]),
        ]
        paid = {i: unknown(paths, ("paid", run.rounds, i)) for i in unselected[good]}
        bounds.append(equal(sum(paid.values(), election.exact(0)), 1))
        for i, payment in paid.items():
            bounds += [at_most(payment, left[i]), at_most(payment, price)]
            bounds.append(solver.some([at_most(left[i], payment), at_most(price, payment)]))
            left[i] -= payment
        goods += (good,)
    paths.assume(solver.every(bounds))
    selected = Selected(goods, tuple(totals), cuts)
    return _Run(selected, State(budgets=tuple(left)), run.rounds + 1, run.prices + (good is None))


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
    return _Run(Selected(tuple(sorted({*goods, *chosen})), tuple(totals), cuts), state, run.rounds + 1)


ROUNDS_WITH_CAKE: Mapping[str, Callable[[SymbolicInstance, SymbolicElection, _Run], _Run | None]] = {
    "mes": _mes_round,
    "greedy-ejr-m": _greedy_round,
}
