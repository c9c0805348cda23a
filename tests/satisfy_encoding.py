"""Each axiom as one z3 formula over all groups, read from the definitions. It shares no code with ejrm."""

from fractions import Fraction

import z3

from tests import reference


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
        world, formulas = self.world, []
        cake = {cell: z3.Real(f"cake {cell}", self.context) for cell in world.cells}
        bounds = [z3.And(y >= 0, y <= self.real(world.size([cell]))) for cell, y in cake.items()]
        for goods in reference.subsets(world.goods):
            if world.size(goods) > budget:
                continue
            other = cake | {good: self.real(world.size([good])) for good in goods}
            new = {
                i: z3.Sum(self.real(0), *(y for a, y in other.items() if a in world.ballots[i]))
                for i in group
            }
            if name == "pareto":
                better = [new[i] >= self.u[i] for i in group] + [z3.Or([new[i] > self.u[i] for i in group])]
            else:
                better = [new[i] > self.u[j] for i in group for j in (group if name == "fjr" else [i])]
            beaten = self.every(
                [*bounds, *better, z3.Sum(self.real(0), *other.values()) <= self.real(budget)]
            )
            if cake:
                beaten = z3.Tactic("qe", self.context)(z3.Exists(list(cake.values()), beaten)).as_expr()
            formulas.append(z3.Not(beaten))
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
