"""The definitions, read literally and run slowly. It shares no code with ejrm: groups are enumerated, every
copy of an agent is its own agent, and numbers are Fractions. For counts too large for that, `weighted` keeps
the copies of an agent together, and a test checks that the two readings agree.
"""

import math
from fractions import Fraction
from itertools import combinations, pairwise, product


def subsets(items):
    items = list(items)
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))


def fraction(value):
    return Fraction(int(value.p), int(value.q)) if hasattr(value, "q") else Fraction(str(value))


class World:
    """An instance with its cake cut so finely that every ballot, and the allocation, is a set of atoms."""

    def __init__(self, instance, allocation=None, weighted=False):
        document = instance.to_dict()
        self.alpha = Fraction(document["alpha"])
        self.goods = document["goods"]
        self.sizes = {good: Fraction(size) for good, size in document.get("sizes", {}).items()}
        entries = [agent for agent in document["agents"] for _ in range(1 if weighted else agent["count"])]
        self.weights = [agent["count"] if weighted else 1 for agent in entries]
        chosen = allocation.to_dict() if allocation is not None else {"goods": [], "cake": []}
        ends = {Fraction(end) for bundle in [*entries, chosen] for pair in bundle["cake"] for end in pair}
        self.cells = list(pairwise(sorted(ends | {Fraction(0), Fraction(document["cake"])})))
        self.names = [agent["name"] for agent in entries]
        self.ballots = [self.atoms(agent) for agent in entries]
        self.items = [*self.goods, *self.cells]
        self.approvers = [
            [i for i, ballot in enumerate(self.ballots) if atom in ballot] for atom in self.items
        ]
        self.chosen = self.atoms(chosen)
        self.n = sum(self.weights)
        self.utilities = [self.size(ballot & self.chosen) for ballot in self.ballots]

    def atoms(self, bundle):
        pairs = [tuple(map(Fraction, pair)) for pair in bundle["cake"]]
        cells = {cell for cell in self.cells if any(a <= cell[0] and cell[1] <= b for a, b in pairs)}
        return frozenset(bundle["goods"]) | cells

    def size(self, atoms):
        return sum(
            (self.sizes.get(atom, 1) if isinstance(atom, str) else atom[1] - atom[0] for atom in atoms),
            Fraction(0),
        )

    def groups(self, among=None):
        for group in subsets(range(len(self.ballots)) if among is None else among):
            if group:
                yield group, frozenset.intersection(*(self.ballots[agent] for agent in group))

    def heads(self, group):
        return sum(self.weights[agent] for agent in group)

    def is_cohesive(self, group, common, t):
        return self.heads(group) >= t * self.n / self.alpha and self.size(common) >= t

    def totals(self, common):
        """The size of each set of the goods, and the length of the cake."""
        goods = [atom for atom in common if isinstance(atom, str)]
        totals = {self.size(part) for part in subsets(goods)} if self.sizes else range(len(goods) + 1)
        return totals, self.size(common) - self.size(goods)

    def has_part_of_size(self, common, t):
        totals, cake = self.totals(common)
        return any(0 <= t - taken <= cake for taken in totals)

    def critical_values(self, group, common):
        """Every t at which a condition on the group can change. Each set of violating t is closed above."""
        totals, cake = self.totals(common)
        whole = () if self.sizes else range(math.floor(self.alpha) + 1)
        return {self.heads(group) * self.alpha / self.n, *whole, *(taken + cake for taken in totals)}


def holds(instance, allocation, axiom, weighted=False):
    world = World(instance, allocation, weighted)
    return not any(
        violates(world, axiom, group, common, t)
        for group, common in world.groups()
        for t in world.critical_values(group, common)
        if t > 0
    )


def violates(world, axiom, group, common, t):
    family, _, beta = axiom.partition(":")
    best = max(world.utilities[agent] for agent in group)
    pooled = world.size(frozenset.union(*(world.ballots[agent] for agent in group)) & world.chosen)
    quota = world.heads(group) * world.alpha / world.n
    if family == "ejr+":
        missing = common - world.chosen
        return t <= quota and any(
            best + world.size([a]) <= t if isinstance(a, str) else best < t for a in missing
        )
    if family in ("ejr-up-to-any", "ejr-up-to-one"):
        pick = min if family == "ejr-up-to-any" else max
        return any(
            best + pick(world.size([good]) for good in set(part) - world.chosen) <= world.size(part) <= quota
            for part in subsets(common)
            if set(part) - world.chosen
        )
    if world.sizes and family in ("ejr", "pjr"):
        family += "-m"
    if not world.is_cohesive(group, common, t):
        return False
    cake_is_chosen = all(atom in world.chosen for atom in common if not isinstance(atom, str))
    satisfied = {
        "ejr-m": lambda: best >= t or not world.has_part_of_size(common, t),
        "ejr-1": lambda: best > t - 1,
        "strong-ejr-1": lambda: (cake_is_chosen and best > t - 1) or best >= t,
        "ejr-beta": lambda: best > t - Fraction(beta),
        "weak-ejr-beta": lambda: best >= t - Fraction(beta),
        "ejr": lambda: best >= t or t % 1 != 0,
        "cake-ejr": lambda: best >= t,
        "pjr-m": lambda: pooled >= t or not world.has_part_of_size(common, t),
        "pjr-1": lambda: pooled > t - 1,
        "pjr": lambda: pooled >= t or t % 1 != 0,
        "jr": lambda: best >= 1 or t != 1,
    }
    return not satisfied[family]()


def degree(instance, allocation, t):
    world = World(instance, allocation)
    averages = [
        sum(world.utilities[agent] for agent in group) / len(group)
        for group, common in world.groups()
        if world.is_cohesive(group, common, fraction(t))
    ]
    return min(averages, default=None)


def weighted_degree(instance, allocation, t):
    """Among the copies of some agents, the lowest average is that of the fewest and worst-off that suffice."""
    world, t = World(instance, allocation, weighted=True), fraction(t)
    needed, averages = math.ceil(t * world.n / world.alpha), []
    for group, common in world.groups():
        if world.is_cohesive(group, common, t):
            missing, total = needed, 0
            for agent in sorted(group, key=world.utilities.__getitem__):
                taken = min(missing, world.weights[agent])
                missing, total = missing - taken, total + taken * world.utilities[agent]
            averages.append(total / needed)
    return min(averages, default=None)


def greedy_options(world, remaining):
    """The largest t of Step 2, and every group that has it, with its common bundle."""
    claims = [
        (t, group, common)
        for group, common in world.groups(remaining)
        for t in world.critical_values(group, common)
        if world.is_cohesive(group, common, t) and world.has_part_of_size(common, t)
    ]
    largest = max((t for t, _, _ in claims), default=0)
    return largest, [(group, common) for t, group, common in claims if t == largest]


def greedy_committees(instance):
    """Every outcome of GreedyEJR-M without cake."""
    world = World(instance)

    def finish(remaining):
        t, options = greedy_options(world, remaining)
        if not t:
            return {frozenset()}
        return {
            frozenset(bundle) | rest
            for group, common in options
            for rest in finish([agent for agent in remaining if agent not in group])
            for bundle in subsets(common)
            if world.size(bundle) == t
        }

    return finish(range(world.n))


def mes_outcomes(instance):
    """Every outcome of Generalized MES as (goods, intervals), the default tie-breaking first."""
    for run in mes_runs(instance):
        bought = [item for item, _, _ in run]
        yield [b for b in bought if isinstance(b, str)], [b for b in bought if not isinstance(b, str)]


def mes_moves(world, held, money):
    """What Generalized MES can buy: (price, item, amount, money afterwards). `held` is an amount for each item."""
    for item, atom in enumerate(world.items):
        payers, size = [i for i in world.approvers[item] if money[i]], world.size([atom])
        if held[item] == size or not payers:
            continue
        amount = size
        if not isinstance(atom, str):
            amount = min(size - held[item], world.heads(payers) * min(money[i] for i in payers))
        if cap := _least_cap([(money[i], world.weights[i]) for i in payers], amount):
            after = [own - min(own, cap) * (i in payers) for i, own in enumerate(money)]
            yield cap / amount, item, amount, after


def mes_runs(instance, weighted=False):
    """Every run of Generalized MES, as a list of (good or interval, price, payments by name)."""
    world = World(instance, weighted=weighted)

    def finish(held, money, steps):
        moves = list(mes_moves(world, held, money))
        if not moves:
            yield steps
        for price, item, amount, after in moves:
            if price == min(move[0] for move in moves):
                bought = world.items[item]
                if not isinstance(bought, str):
                    bought = bought[0] + held[item], bought[0] + held[item] + amount
                paid = {name: old - new for name, old, new in zip(world.names, money, after) if old != new}
                more = [x + amount * (k == item) for k, x in enumerate(held)]
                yield from finish(more, after, [*steps, (bought, price, paid)])

    return finish([0] * len(world.items), [world.alpha / world.n] * len(world.ballots), [])


def _least_cap(budgets, cost):
    """The least cap at which these (budget, number of agents) pay the cost, if each pays min(budget, cap)."""
    poorest = sorted(budgets)
    caps = [
        (cost - sum(b * w for b, w in poorest[:k])) / Fraction(sum(w for _, w in poorest[k:]))
        for k in range(len(poorest))
    ]
    return min((cap for cap in caps if sum(min(b, cap) * w for b, w in budgets) == cost), default=None)


def piecewise_harmonic(u):
    whole = math.floor(u)
    return sum(Fraction(1, k) for k in range(1, whole + 1)) + Fraction(u - whole) / (whole + 1)


def score(rule, world, utilities, size):
    """An exact, comparable score: for PAV only with whole utilities."""
    if rule == "mnw":
        return sum(u > 0 for u in utilities), math.prod(u for u in utilities if u)
    total = sum(map(piecewise_harmonic, utilities))
    return (total - size * world.n / world.alpha, size) if rule == "priced-pav" else total


def best_committees(instance, rule):
    """Every optimal set of approved goods."""
    world = World(instance)
    approved = [good for good in world.goods if any(good in ballot for ballot in world.ballots)]
    scores = {
        frozenset(goods): score(
            rule, world, [len(ballot & set(goods)) for ballot in world.ballots], len(goods)
        )
        for goods in subsets(approved)
        if len(goods) <= world.alpha or rule == "priced-pav"
    }
    best = max(scores.values())
    return {goods for goods, value in scores.items() if value == best}


def grid_allocations(world, steps):
    """(utilities, size) for all goods and for every cell taken in multiples of 1/steps of it."""
    for goods, parts in product(subsets(world.goods), product(range(steps + 1), repeat=len(world.cells))):
        amounts = dict.fromkeys(goods, 1) | {c: (c[1] - c[0]) * p / steps for c, p in zip(world.cells, parts)}
        yield (
            [sum(amounts.get(atom, 0) for atom in ballot) for ballot in world.ballots],
            sum(amounts.values()),
        )
