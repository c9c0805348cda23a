"""The constraints that each axiom implies, made from a violation of it. An axiom's record names its `Encoding`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pkgutil import resolve_name

from flint import fmpq

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.demands import Demand, Shared, exact_size, whole_size
from ejrm.engines.cohesive.exact_size import exact_claim
from ejrm.engines.cohesive.violations import demands_of
from ejrm.engines.smt import Term
from ejrm.engines.synthesis.deviations import Deviation
from ejrm.engines.synthesis.space import Constraint, Group, Point
from ejrm.model.numbers import brief, scaled


@dataclass(frozen=True)
class Encoding:
    """`build` takes a witness's group and goods, and the allocation that violates the axiom.

    It yields constraints that the axiom implies and the allocation breaks. There are finitely many in all.
    """

    build: Callable[[Group, list[int], Point], Iterator[Constraint]]
    # Axioms are checked in this order. Those at 0 are checked together, and the others one at a time.
    cost: int = 0
    # The constraints are about all agents, whatever group the witness has.
    for_everyone: bool = False
    # A witness's bundle is a feasible allocation that is worse for nobody.
    improves: bool = False


def _largest_claims(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    return (_for_demand(group, demand) for demand in demands_of(group.axiom))


def _for_demand(group: Group, demand: Demand) -> Constraint:
    """The largest claim implies all the smaller ones, of which cake allows a continuum."""
    space, t = group.space, _largest_claim(group, demand)
    formula = group.gets(t - demand.beta, demand.strict) if t > 0 else space.solver.every([])
    amount = f"{'more than' if demand.strict else 'at least'} {brief(t - demand.beta)}"
    words = (
        f"{amount} of what any of them approves must be selected"
        if group.axiom.pooled
        else f"{group.somebody} must get {amount}"
    )
    if demand.shared is Shared.UNSELECTED_CAKE:
        formula |= space.solver.every(space.full[a] for a in group.common if a in space.cells)
        words += ", unless all of that cake is selected"
    return Constraint(group.requirement("claim", t, group.common, words), formula)


def _largest_claim(group: Group, demand: Demand) -> fmpq:
    table = group.space.index.table
    quota = scaled(group.quota, table.unit)
    if table.sized and demand.claim in (exact_size, whole_size):
        return fmpq(exact_claim(table, group.common, quota, group.space.solver.work), table.unit)
    goods = sum(table.sizes[atom] for atom in group.common if atom < table.goods)
    cake = sum(table.sizes[atom] for atom in group.common if atom >= table.goods)
    return fmpq(demand.claim(quota, goods, cake, table.unit), table.unit)


def _one_item(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    """EJR+, for the common atom that the point leaves out and that demands most."""
    space, index = group.space, group.space.index
    left_out = [atom for atom in group.common if point[atom] < index.sizes[atom]]
    atom = min(left_out, key=lambda a: index.sizes[a] if index.is_good(a) else 0)
    if index.is_good(atom):
        least = group.quota - index.sizes[atom]
        formula, words = group.gets(least, strict=True), f"more than {brief(least)}, unless that good"
    else:
        formula, words = group.gets(group.quota), f"at least {brief(group.quota)}, unless all of that cake"
    requirement = group.requirement(
        "claim", group.quota, [atom], f"{group.somebody} must get {words} is selected"
    )
    yield Constraint(requirement, space.full[atom] | formula)


def _up_to_any(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    space, enough = group.space, _enough_with(group, goods)
    yield _up_to(
        group, goods, "smallest", space.solver.every(space.full[good] | enough[good] for good in goods)
    )


def _up_to_one(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    space, enough = group.space, _enough_with(group, goods)
    with_one = space.solver.some(~space.full[good] & enough[good] for good in goods)
    yield _up_to(group, goods, "largest", with_one | space.solver.every(space.full[good] for good in goods))


def _enough_with(group: Group, goods: list[int]) -> dict[int, Term]:
    t = group.size(goods)
    return {good: group.gets(t - group.space.index.sizes[good], strict=True) for good in goods}


def _up_to(group: Group, goods: list[int], which: str, formula: Term) -> Constraint:
    t, left_out = group.size(goods), f"the size of the {which} of those goods that is left out, if any is"
    words = f"{group.somebody} must get more than {brief(t)} minus {left_out}"
    return Constraint(group.requirement("claim", t, goods, words), formula)


def _core(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    deviation = Deviation(group, goods)
    # For copies of one ballot, the core asks what FJR asks.
    yield deviation.by_maximin() if len(group.ballots) == 1 else deviation.by_region(all_gain=True)


def _fjr(group: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    yield Deviation(group, goods).by_maximin()


def _pareto(everyone: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    yield Deviation(everyone, goods).by_region(all_gain=False)


def _payments(everyone: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    """The budget and the payments are further unknowns.

    Copies of a ballot pay as one: averaging their payments keeps every condition.
    """
    space, index, solver = everyone.space, everyone.space.index, everyone.space.solver
    budget = solver.variable("budget")
    conditions = [budget >= solver.number(index.share)]
    paid: list[list[Term]] = [[] for _ in space.atoms]
    left: list[list[Term]] = [[] for _ in space.atoms]
    for ballot, approved in enumerate(space.approved):
        solver.work.check()
        payments = {atom: solver.variable(("payment", ballot, atom)) for atom in sorted(approved)}
        rest = solver.number(index.counts[ballot]) * budget - solver.total(payments.values())
        conditions += [rest >= 0, *(payment >= 0 for payment in payments.values())]
        for atom, payment in payments.items():
            paid[atom].append(payment)
            left[atom].append(rest)
    for atom in space.atoms:
        most = solver.number(index.sizes[atom] if index.is_good(atom) else 0)
        conditions.append(solver.total(paid[atom]) == space.amounts[atom])
        conditions.append(space.full[atom] | (solver.total(left[atom]) <= most))
    words = "equal budgets must pay for what is selected, and leave too little to buy more"
    yield Constraint(everyone.requirement("budget", index.alpha, [], words), space.solver.every(conditions))


def _exclusion(everyone: Group, goods: list[int], point: Point) -> Iterator[Constraint]:
    """It follows from any axiom, but only without cake, where the amounts determine the allocation."""
    words = "the allocation must not be one of those that were checked and violate the axiom"
    space = everyone.space
    yield Constraint(everyone.requirement("exclusion", space.index.alpha, [], words), space.other_than(point))


largest_claim = Encoding(_largest_claims)
one_item = Encoding(_one_item)
up_to_any = Encoding(_up_to_any)
up_to_one = Encoding(_up_to_one)
priceable = Encoding(_payments, cost=1, for_everyone=True)
core = Encoding(_core, cost=2)
fjr = Encoding(_fjr, cost=2)
pareto = Encoding(_pareto, cost=3, for_everyone=True, improves=True)
exclusion = Encoding(_exclusion, cost=4, for_everyone=True)


def encoding_of(axiom: Axiom) -> Encoding:
    return resolve_name(axiom.constraints) if axiom.constraints else exclusion
