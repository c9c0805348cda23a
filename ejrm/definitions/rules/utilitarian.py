"""The utilitarian rule, which is not in the paper.

Of the goods that still fit, and the cake, take an item with most approvers: of a cell, as much as fits. Repeat.
"""

from __future__ import annotations

from ejrm.definitions.election import Election
from ejrm.definitions.rule import Moves, Rule, Sequential, State
from ejrm.definitions.steps import Selection


def start(election: Election) -> State:
    return State()


def moves(election: Election, state: State) -> Moves:
    election.count(len(election.items))
    room = election.room(state.allocation)
    fitting = {
        item: part for item in election.items if (part := election.part(item - state.allocation, room))
    }
    most = max((election.support[item] for item in fitting), default=0)
    for item, part in fitting.items():
        if election.support[item] == most:
            yield Selection(part, most), state._replace(allocation=state.allocation | part)


UTILITARIAN = Rule(
    "utilitarian",
    "The utilitarian rule",
    Sequential(
        start,
        moves,
        Selection,
        best="most approved",
        offer="{item} fits, and its approvers number {approvers}",
    ),
    position=6,
    fixes_lengths=True,
    every_tie_decides=True,
    engine=("ejrm.engines.sequential.utilitarian:run", "ejrm.engines.sequential.utilitarian:run_all"),
)
