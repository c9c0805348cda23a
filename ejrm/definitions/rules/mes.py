"""The Generalized Method of Equal Shares (Section 3.2).

Step 1. Each agent has the budget alpha / n, and nothing is selected.
Step 2. A good, or the first part of a cell, is rho-affordable if its approvers pay its size s when each pays
        min(budget, rho s). The cake is cut only at the ballots' endpoints (erratum 8).
Step 3. Buy what is affordable at the smallest rho, and of a cell as much as is. Repeat until nothing is.
"""

from __future__ import annotations

from flint import fmpq

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Moves, Rule, Sequential, State
from ejrm.definitions.steps import Purchase
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ONE


def start(election: Election) -> State:
    return State(budgets=election.each(election.alpha / election.n))


def moves(election: Election, state: State) -> Moves:
    offers = {item: found for item in election.items if (found := offer(election, state, item))}
    smallest = min((rho for rho, _ in offers.values()), default=None)
    for item, (rho, bought) in offers.items():
        if rho == smallest:
            most = rho * election.size(bought)
            paid = {i: min(state.budgets[i], most) for i in election.approvers[item] if state.budgets[i]}
            budgets = tuple(b - paid[i] if i in paid else b for i, b in enumerate(state.budgets))
            step = Purchase(bought, rho, {election.names[i]: payment for i, payment in paid.items()})
            yield step, State(state.allocation | bought, budgets)


def offer(election: Election, state: State, item: Bundle) -> tuple[fmpq, Bundle] | None:
    """The smallest rho at which some of the item is affordable, and the most that is."""
    election.count(1)
    rest, budgets = item - state.allocation, state.budgets
    payers = [i for i in election.approvers[item] if budgets[i]] if rest else []
    if not payers:
        return None
    owed, sharing = election.size(rest), election.number(payers)
    if not item.goods:
        length = min(owed, sharing * min(budgets[i] for i in payers))
        return ONE / sharing, election.part(rest, length)
    # Those who cannot pay an equal share pay all that they have, and the others share the rest.
    while payers:
        share = owed / sharing
        poor = {i for i in payers if budgets[i] < share}
        if not poor:
            return share / election.size(item), item
        owed -= sum(election.counts[i] * budgets[i] for i in poor)
        sharing -= election.number(poor)
        payers = [i for i in payers if i not in poor]
    return None


def price(election: Election, state: State, item: Bundle) -> fmpq | None:
    found = offer(election, state, item)
    return found[0] if found else None


MES = Rule(
    "mes",
    "Generalized MES",
    Sequential(
        start,
        moves,
        Purchase,
        best="cheapest",
        offer="{item} is affordable at price {price}",
        exhausted="nothing is affordable any more",
        price=price,
    ),
    source="Section 3.2",
    position=2,
    completions=("add1", "add1-exhaustive", "phragmen", "approvals"),
    fixes_lengths=True,
    opening="Each agent starts with alpha / n. ",
    legend="A payment is that of each copy of the agent.",
    engine=("ejrm.engines.mes.run:run", "ejrm.engines.mes.run:run_all"),
)
