"""Sequential Phragmen, which is not in the paper.

Each agent earns money at rate 1. As soon as the approvers of a good that still fits have its size together,
they buy it with all that they have.
"""

from __future__ import annotations

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Moves, Rule, Sequential, State
from ejrm.definitions.steps import Selection


def start(election: Election) -> State:
    return State(budgets=election.each())


def moves(election: Election, state: State) -> Moves:
    waits, room = {}, election.room(state.allocation)
    for good in election.items:
        election.count(1)
        if election.support[good] and not good <= state.allocation and election.size(good) <= room:
            money = sum(election.counts[i] * state.budgets[i] for i in election.approvers[good])
            waits[good] = (election.size(good) - money) / election.support[good]
    shortest = min(waits.values(), default=None)
    for good, wait in waits.items():
        if wait == shortest:
            payers, time = set(election.approvers[good]), state.time + wait
            budgets = tuple(b - b if i in payers else b + wait for i, b in enumerate(state.budgets))
            yield (
                Selection(good, election.support[good], time),
                State(state.allocation | good, budgets, time=time),
            )


PHRAGMEN = Rule(
    "phragmen",
    "Sequential Phragmen",
    Sequential(
        start,
        moves,
        Selection,
        best="earliest",
        offer="{item} is paid for at time {time}",
        exhausted="nothing more that is approved fits",
    ),
    position=7,
    takes_cake=False,
    legend="Each agent earns 1 in each unit of time. A good's approvers pay all that they have.",
    engine=("ejrm.engines.sequential.phragmen:run", "ejrm.engines.sequential.phragmen:run_all"),
)
