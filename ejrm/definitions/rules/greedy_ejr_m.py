"""GreedyEJR-M (Section 3.1).

Step 1. All agents remain, and nothing is selected.
Step 2. Let t be the largest number for which some remaining agents are t-cohesive and all approve a bundle of
        size exactly t. Take any such group and bundle. The group leaves, and the bundle is selected.
Step 3. Repeat. Once t = 0, nothing more is selected.
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from ejrm.definitions.cells import cake_of
from ejrm.definitions.election import Election
from ejrm.definitions.rule import Moves, Rule, Sequential, State
from ejrm.definitions.steps import GreedyStep
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ZERO

# How many copies of each agent.
Group = dict[int, int]


def start(election: Election) -> State:
    return State(remaining=tuple(election.counts))


def moves(election: Election, state: State) -> Moves:
    if (t := largest_t(election, state)) == 0:
        return
    choices = [
        (group, common, bundles)
        for group, common in groups(election, state)
        if quota(election, group) >= t and (bundles := bundles_of_size(election, common, t))
    ]
    # Ties go to the largest group, then to the one whose first bundle has the earliest items.
    choices.sort(
        key=lambda c: (-sum(c[0].values()), [k for k, item in enumerate(election.items) if item & c[2][0]])
    )
    for group, common, bundles in choices:
        for bundle in bundles:
            continuum = state.continuum or 0 < election.size(cake_of(bundle)) < election.size(cake_of(common))
            for leaving in large_enough(election, group, t):
                step = GreedyStep({election.names[i]: copies for i, copies in leaving.items()}, t, bundle)
                remaining = tuple(copies - leaving.get(i, 0) for i, copies in enumerate(state.remaining))
                yield step, State(state.allocation | bundle, remaining=remaining, continuum=continuum)


def quota(election: Election, group: Group) -> fmpq:
    """The group has at least t n / alpha members for each t up to this."""
    return sum(group.values()) * election.alpha / election.n


def largest_t(election: Election, state: State) -> fmpq:
    t = ZERO
    for group, common in groups(election, state):
        most, length = quota(election, group), election.size(cake_of(common))
        for goods in election.subsets(common.goods):
            if (size := election.size(common & Bundle(goods))) <= most:
                t = max(t, min(most, size + length))
    return t


def groups(election: Election, state: State) -> Iterator[tuple[Group, Bundle]]:
    """Each set of remaining agents, with all their remaining copies, and what they all approve."""
    for members in election.subsets([i for i, copies in enumerate(state.remaining) if copies]):
        common = election.resource
        for i in members:
            common = common and common & election.ballots[i]
        if members and common:
            yield {i: state.remaining[i] for i in members}, common


def large_enough(election: Election, group: Group, t: fmpq, first: int = 0) -> Iterator[Group]:
    """The group, and each way to have fewer copies of its members and still t n / alpha agents."""
    election.count(1)
    yield group
    for i in (i for i in group if i >= first):
        fewer = {**group, i: group[i] - 1}
        while fewer[i] and quota(election, fewer) >= t:
            yield from large_enough(election, fewer, t, i + 1)
            fewer = {**fewer, i: fewer[i] - 1}


def bundles_of_size(election: Election, common: Bundle, t: fmpq) -> list[Bundle]:
    """Whole items, and the start of at most one more cell. These represent the other choices of cake."""
    items, bundles = [item for item in election.items if item <= common], []
    for chosen in election.subsets(items):
        missing = t - sum(map(election.size, chosen))
        if missing == 0:
            bundles.append(election.union(chosen))
        for cell in (item for item in items if not item.goods and item not in chosen):
            if 0 < missing < election.size(cell):
                bundles.append(election.union([*chosen, election.part(cell, missing)]))
    # The first has most of the first item, and so on. If cake is preferred, it has most cake.
    preferred = items if items[0].goods else [cake_of(common), *items]
    return sorted(bundles, key=lambda bundle: [-election.size(item & bundle) for item in preferred])


GREEDY_EJR_M = Rule(
    "greedy-ejr-m",
    "GreedyEJR-M",
    Sequential(start, moves, GreedyStep),
    source="Section 3.1",
    position=1,
    engine=("ejrm.engines.greedy.run:run", "ejrm.engines.greedy.ties:run_all"),
)
