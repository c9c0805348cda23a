"""What the EJR and PJR axioms demand for one cohesive group. Each has finitely many such constraints."""

from __future__ import annotations

import z3
from flint import fmpq

from ejrm.engines.cohesive.demands import Demand, Shared, exact_size, whole_size
from ejrm.engines.cohesive.parts import exact_claim
from ejrm.engines.synthesis.groups import Group
from ejrm.engines.synthesis.space import Constraint, Point
from ejrm.model.numbers import brief, scaled


def for_largest_claim(group: Group, demand: Demand) -> Constraint:
    """The largest claim implies all the smaller ones, of which cake allows a continuum."""
    space, t = group.space, _largest_claim(group, demand)
    formula = group.gets(t - demand.beta, demand.strict) if t > 0 else space.every([])
    amount = f"{'more than' if demand.strict else 'at least'} {brief(t - demand.beta)}"
    words = (
        f"{amount} of what any of them approves must be selected"
        if group.axiom.pooled
        else f"{group.somebody} must get {amount}"
    )
    if demand.shared is Shared.UNSELECTED_CAKE:
        formula = z3.Or(formula, space.every(space.full[a] for a in group.common if a in space.cells))
        words += ", unless all of that cake is selected"
    return Constraint(group.requirement(t, group.common, words), formula)


def _largest_claim(group: Group, demand: Demand) -> fmpq:
    table = group.space.index.table
    quota = scaled(group.quota, table.unit)
    if table.sized and demand.claim in (exact_size, whole_size):
        return fmpq(exact_claim(table, group.common, quota, group.space.work), table.unit)
    goods = sum(table.sizes[atom] for atom in group.common if atom < table.goods)
    cake = sum(table.sizes[atom] for atom in group.common if atom >= table.goods)
    return fmpq(demand.claim(quota, goods, cake, table.unit), table.unit)


def for_one_item(group: Group, point: Point) -> Constraint:
    """EJR+, for the common atom that the point leaves out and that demands most."""
    space, index = group.space, group.space.index
    left_out = [atom for atom in group.common if point[atom] < index.sizes[atom]]
    atom = min(left_out, key=lambda a: index.sizes[a] if index.is_good(a) else 0)
    if index.is_good(atom):
        least = group.quota - index.sizes[atom]
        formula, words = group.gets(least, strict=True), f"more than {brief(least)}, unless that good"
    else:
        formula, words = group.gets(group.quota), f"at least {brief(group.quota)}, unless all of that cake"
    requirement = group.requirement(group.quota, [atom], f"{group.somebody} must get {words} is selected")
    return Constraint(requirement, z3.Or(space.full[atom], formula))


def up_to_a_good(group: Group, goods: list[int]) -> Constraint:
    space, t = group.space, group.size(goods)
    enough = {good: group.gets(t - space.index.sizes[good], strict=True) for good in goods}
    if group.axiom.name == "ejr-up-to-any":
        formula, which = space.every(z3.Or(space.full[good], enough[good]) for good in goods), "smallest"
    else:
        with_one = space.some(z3.And(z3.Not(space.full[good]), enough[good]) for good in goods)
        formula, which = z3.Or(with_one, space.every(space.full[good] for good in goods)), "largest"
    left_out = f"the size of the {which} of those goods that is left out, if any is"
    words = f"{group.somebody} must get more than {brief(t)} minus {left_out}"
    return Constraint(group.requirement(t, goods, words), formula)
