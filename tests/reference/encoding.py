"""Each axiom as one z3 formula over all groups, read from the definitions. It shares no code with ejrm."""

from fractions import Fraction

import z3

from tests.reference import definitions as reference


def fourier_motzkin(system, unknowns):
    """Eliminate the first unknowns from rows that are at least 0, or more if strict.

    z3's tactic "qe" is no substitute: it gets some of these systems wrong.
    """
    for _ in range(unknowns):
        rest = [(row[1:], strict) for row, strict in system if not row[0]]
        rest += [
            (tuple(a * -high[0] + b * low[0] for a, b in zip(low[1:], high[1:])), strict or other)
            for low, strict in system
            if low[0] > 0
            for high, other in system
            if high[0] < 0
        ]
        tightest = {}
        for (*weights, constant), strict in rest:
            scale = Fraction(max(map(abs, weights)) or 1)
            direction, bound = tuple(w / scale for w in weights), (constant / scale, not strict)
            tightest[direction] = min(bound, tightest.get(direction, bound))
        system = [((*weights, constant), not weak) for weights, (constant, weak) in tightest.items()]
    return system


class Encoding:
    """`amounts` has a term for each good and then each cell."""

    def __init__(self, instance, amounts, context, droop=False):
        self.world = world = reference.World(instance, weighted=True)
        self.context, self.droop = context, droop
        self.x = dict(zip([*world.goods, *world.cells], amounts, strict=True))
        self.u = [self.held(ballot) for ballot in world.ballots]

    def real(self, value):
        return z3.RealVal(str(value), self.context)

    def every(self, formulas):
        return z3.And(z3.BoolVal(True, self.context), *formulas)

    def held(self, atoms):
        return z3.Sum(self.real(0), *(x for atom, x in self.x.items() if atom in atoms))

    def full(self, atom):
        return self.x[atom] == self.real(self.world.size([atom]))

    def feasible(self):
        world = self.world
        goods = [z3.Or(self.x[good] == 0, self.full(good)) for good in world.goods]
        cells = [z3.And(self.x[c] >= 0, self.x[c] <= self.real(world.size([c]))) for c in world.cells]
        return self.every([*goods, *cells, self.held(self.x) <= self.real(world.alpha)])

    def axiom(self, name, among=None):
        """`among` limits it to the groups with these sets of names."""
        world = self.world
        if name == "priceable":
            return self.priceable()
        if name == "pareto":
            return self.unbeaten(name, range(len(self.u)), world.alpha)
        groups = [g for g in world.groups() if among is None or {world.names[i] for i in g[0]} in among]
        return self.every(self.for_group(name, *group) for group in groups)

    def for_group(self, name, group, common):
        world, (family, _, beta) = self.world, name.partition(":")
        quota = world.heads(group) * world.alpha / world.n
        if self.droop:
            claims = range(int(world.alpha) + 1)
            quota = max(t for t in claims if world.heads(group) > t * world.n / (world.alpha + 1))
        if family in ("core", "fjr"):
            return self.unbeaten(family, group, quota)
        got = [self.u[i] for i in group]
        if family.startswith("pjr"):
            got = [self.held(frozenset.union(*(world.ballots[i] for i in group)))]

        def reaches(t):
            return z3.Or([u >= self.real(t) for u in got])

        def exceeds(t):
            return z3.Or([u > self.real(t) for u in got])

        if family == "ejr+":
            return self.every(
                z3.Or(self.full(a), exceeds(quota - world.size([a])) if a in world.goods else reaches(quota))
                for a in sorted(common, key=str)
            )
        if family.startswith("ejr-up-to"):
            return self.every(
                z3.Or(
                    exceeds(world.size(part) - world.size([good])),
                    self.full(good),
                    *(
                        z3.Not(self.full(larger))
                        for larger in part
                        if family.endswith("one") and world.size([larger]) > world.size([good])
                    ),
                )
                for part in reference.subsets(sorted(common))
                if world.size(part) <= quota
                for good in part
            )
        if world.sizes and family in ("ejr", "pjr"):
            family += "-m"
        with_cake = self.every(self.full(cell) for cell in world.cells if cell in common)
        demand = {
            "ejr-m": lambda t: reaches(t if world.has_part_of_size(common, t) else 0),
            "ejr-1": lambda t: exceeds(t - 1),
            "strong-ejr-1": lambda t: z3.Or(reaches(t), z3.And(with_cake, exceeds(t - 1))),
            "ejr-beta": lambda t: exceeds(t - Fraction(beta)),
            "weak-ejr-beta": lambda t: reaches(t - Fraction(beta)),
            "ejr": lambda t: reaches(0 if t % 1 else t),
            "cake-ejr": reaches,
            "jr": lambda t: reaches(int(t == 1)),
        }[family.replace("pjr", "ejr")]
        claims = sorted(world.critical_values(group, common))
        return self.every(demand(t) for t in claims if 0 < t <= min(quota, world.size(common)))

    def unbeaten(self, name, group, budget):
        """A row has weights for the cells of the other bundle, then for the utilities, and then a constant."""
        world, formulas = self.world, []
        cells, agents = world.cells, range(len(self.u))

        def row(lengths, utilities, constant):
            return (
                *(lengths.get(cell, 0) for cell in cells),
                *(utilities.get(i, 0) for i in agents),
                constant,
            )

        for goods in reference.subsets(world.goods):
            if world.size(goods) > budget:
                continue
            rows = [row(dict.fromkeys(cells, -1), {}, budget - world.size(goods))]
            rows += [row({cell: 1}, {}, 0) for cell in cells]
            rows += [row({cell: -1}, {}, world.size([cell])) for cell in cells]
            gains = [
                row(dict.fromkeys(world.ballots[i], 1), {j: -1}, world.size(world.ballots[i] & set(goods)))
                for i in group
                for j in (group if name == "fjr" else [i])
            ]
            system = [(each, False) for each in rows] + [(gain, name != "pareto") for gain in gains]
            if name == "pareto":
                system.append((tuple(map(sum, zip(*gains))), True))
            beaten = []
            for (*weights, constant), strict in fourier_motzkin(system, len(cells)):
                total = z3.Sum(self.real(constant), *(self.real(w) * u for w, u in zip(weights, self.u) if w))
                beaten.append(total > 0 if strict else total >= 0)
            formulas.append(z3.Not(self.every(beaten)))
        return self.every(formulas)

    def priceable(self):
        world, budget = self.world, z3.Real("each agent's budget", self.context)
        pay = {
            (i, a): z3.Real(f"{i} pays {a}", self.context) for i, own in enumerate(world.ballots) for a in own
        }
        left = [budget - sum(pay[i, a] for a in own) for i, own in enumerate(world.ballots)]
        formulas = [budget >= self.real(world.alpha / world.n), *(x >= 0 for x in [*pay.values(), *left])]
        for atom, amount in self.x.items():
            payers = [(i, self.real(world.weights[i])) for i, own in enumerate(world.ballots) if atom in own]
            formulas.append(amount == sum(copies * pay[i, atom] for i, copies in payers))
            most = self.real(world.size([atom]) if atom in world.goods else 0)
            formulas.append(z3.Or(self.full(atom), most >= sum(copies * left[i] for i, copies in payers)))
        return self.every(formulas)
