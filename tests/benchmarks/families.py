"""Symmetric instances of the kind that theorists build by hand."""

from itertools import combinations, product

from ejrm import Agent, Instance


def approving(ballots, goods, alpha):
    """An instance from ballots that number their goods from 0."""
    agents = [Agent([f"g{good + 1}" for good in sorted(ballot)]) for ballot in ballots]
    return Instance(alpha=alpha, goods=goods, agents=agents)


def all_but_one(n):
    """Agent i approves all of n goods but good i, and alpha is n/2."""
    return approving([set(range(n)) - {agent} for agent in range(n)], n, f"{n}/2")


def pairs(agents, alpha):
    """A good for each pair of agents."""
    goods = list(combinations(range(agents), 2))
    ballots = [[good for good, pair in enumerate(goods) if agent in pair] for agent in range(agents)]
    return approving(ballots, len(goods), alpha)


def cycle(n, run, alpha):
    """n agents on a cycle of n goods, each approving `run` in a row."""
    return approving([{(agent + step) % n for step in range(run)} for agent in range(n)], n, alpha)


def singletons(n, alpha):
    """n agents with a good each."""
    return approving([[agent] for agent in range(n)], n, alpha)


def projective_plane(q, alpha):
    """Goods are the points, and agents the lines, of the plane of prime order q."""
    if q < 2 or any(q % divisor == 0 for divisor in range(2, q)):
        raise ValueError("the order must be prime")
    points = [point for point in product(range(q), repeat=3) if next(filter(None, point), 0) == 1]
    ballots = [
        [good for good, point in enumerate(points) if sum(x * y for x, y in zip(line, point)) % q == 0]
        for line in points
    ]
    return approving(ballots, len(points), alpha)


def laminar(depth, alpha):
    """A good for each node of a binary tree. Its 2^depth leaves are agents, who approve their paths to the root."""
    leaves = range(2**depth, 2 ** (depth + 1))
    ballots = [[(leaf >> up) - 1 for up in range(depth + 1)] for leaf in leaves]
    return approving(ballots, 2 ** (depth + 1) - 1, alpha)


def k_subsets(m, k, alpha):
    """An agent for each set of k out of m goods."""
    return approving(combinations(range(m), k), m, alpha)


def overlapping_parties(parties, size, alpha):
    """Parties with `size` goods each. An agent for each party's list, and one for each two lists together."""
    lists = [range(party * size, (party + 1) * size) for party in range(parties)]
    ballots = lists + [[*first, *second] for first, second in combinations(lists, 2)]
    return approving(ballots, parties * size, alpha)


def complement(instance):
    """Each agent approves exactly the goods that it did not."""
    agents = [Agent(set(instance.goods) - set(agent.goods), count=agent.count) for agent in instance.agents]
    return instance.replace(agents=agents)


def with_counts(instance, counts):
    """The agents take these counts in turn."""
    return instance.replace(
        agents=[
            Agent(agent.goods, agent.cake, count=counts[number % len(counts)])
            for number, agent in enumerate(instance.agents)
        ]
    )


def as_cake(instance):
    """Each good becomes a unit of cake."""
    places = {good: place for place, good in enumerate(instance.goods)}
    agents = [
        Agent(cake=[(places[good], places[good] + 1) for good in agent.goods], count=agent.count)
        for agent in instance.agents
    ]
    return Instance(alpha=instance.alpha, cake=len(places), agents=agents)
