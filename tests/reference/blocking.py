"""The core and FJR, read literally: every group and every set of goods, and a linear program for the cake.

It shares no code with ejrm. Copies of an agent stay together, as one more copy only adds to a group's quota.
"""

from fractions import Fraction

from tests.reference.definitions import World, subsets


def holds(instance, allocation, axiom, droop=False):
    world = World(instance, allocation, weighted=True)
    return not any(_blocks(world, group, axiom, droop) for group, _ in world.groups())


def _blocks(world, group, axiom, droop):
    best_off = max(world.utilities[agent] for agent in group)
    bars = {agent: best_off if axiom == "fjr" else world.utilities[agent] for agent in group}
    for goods in map(frozenset, subsets(world.goods)):
        room = world.heads(group) * world.alpha / world.n - world.size(goods)
        if world.heads(group) * (world.alpha + 1) <= len(goods) * world.n if droop else room < 0:
            continue
        lacking = {agent: bars[agent] - world.size(goods & world.ballots[agent]) for agent in group}
        lacking = {agent: amount for agent, amount in lacking.items() if amount >= 0}
        if not lacking or (world.cells and _cake_suffices(world, lacking, room)):
            return True
    return False


def _cake_suffices(world, lacking, room):
    """Whether cake of length at most `room` can give everybody more than she lacks."""
    if any(world.size(world.ballots[agent] & set(world.cells)) <= lacking[agent] for agent in lacking):
        return False
    # The variables are the amount of each cell, and last the least margin plus `shift`, which is not negative.
    shift = max(lacking.values())
    rows = [[-(cell in world.ballots[a]) for cell in world.cells] + [1, shift - lacking[a]] for a in lacking]
    rows += [[other == cell for other in world.cells] + [0, cell[1] - cell[0]] for cell in world.cells]
    rows += [[1] * len(world.cells) + [0, room]]
    return _largest_last_variable(rows) > shift


def _largest_last_variable(rows):
    """The simplex method with Bland's rule, for x >= 0 and rows [a, b] that mean a x <= b, with b >= 0."""
    variables = len(rows[0]) - 1
    table = [
        [Fraction(value) for value in [*row[:-1], *(i == j for j in range(len(rows))), row[-1]]]
        for i, row in enumerate(rows)
    ]
    basis = [variables + i for i in range(len(rows))]
    goal = [-Fraction(j == variables - 1) for j in range(len(table[0]))]
    while (column := next((j for j, cost in enumerate(goal[:-1]) if cost < 0), None)) is not None:
        *_, leaving = min((r[-1] / r[column], basis[i], i) for i, r in enumerate(table) if r[column] > 0)
        pivot = [value / table[leaving][column] for value in table[leaving]]
        *table, goal = (
            [a - row[column] * b for a, b in zip(row, pivot, strict=True)] if row[column] else row
            for row in [*table, goal]
        )
        table[leaving], basis[leaving] = pivot, column
    return goal[-1]
