"""An unknown instance and allocation of a given shape, and the axioms as formulas about them.

An entry is a ballot with its copies, and entries may be equal. A group is a bit set of entries. It takes all their
copies, as a further copy raises the quota and changes nothing else. A cell is all the cake that exactly one
group approves, so cell 0 is what nobody approves.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import lcm

from ejrm.definitions.axiom import Axiom
from ejrm.engines.cohesive.demands import Demand, Shared, any_size, exact_size, one_good, whole_size
from ejrm.engines.cohesive.violations import demands_of
from ejrm.engines.smt import Solver, Term
from ejrm.engines.synthesis import constraints
from ejrm.model.agent import Agent
from ejrm.model.bundle import Bundle
from ejrm.model.instance import Instance
from ejrm.model.numbers import ZERO
from ejrm.support.bitsets import positions


class Unknowns:
    """With `equal`, each entry is one agent. Otherwise its quota, count * alpha / n, is any positive number."""

    def __init__(self, solver: Solver, entries: int, goods: int, cake: bool, equal: bool) -> None:
        self.solver, self.equal, self.zero = solver, equal, solver.number(0)
        self.entries, self.goods, self.groups = range(entries), range(goods), range(1, 1 << entries)
        self.cells = range(1 << entries if cake else 0)
        self.quotas = [solver.variable(("quota", 0 if equal else i)) for i in self.entries]
        self.approves = [[solver.new_boolean() for _ in self.goods] for _ in self.entries]
        self.selected = [solver.new_boolean() for _ in self.goods]
        # The lengths of each cell's selected and unselected parts.
        self.taken = [solver.variable(("taken", cell)) for cell in self.cells]
        self.left = [solver.variable(("left", cell)) for cell in self.cells]
        # A bundle that a group prefers. Only the conclusion says that there is one, so all axioms can share it.
        self.other_goods = [solver.new_boolean() for _ in self.goods]
        self.other_cake = [solver.variable(("other", cell)) for cell in self.cells]
        self.lengths = [*self.taken, *self.left]
        self.variables = [
            *self.quotas,
            *self.lengths,
            *self.selected,
            *(a for row in self.approves for a in row),
        ]
        self.alpha = solver.total(self.quotas)
        self.utilities = [self.approved(1 << i, self.selected, self.taken) for i in self.entries]

    def is_valid(self) -> Term:
        solver = self.solver
        return solver.every(
            [
                *(quota > self.zero for quota in self.quotas),
                *(solver.at_most(self.zero, length) for length in self.lengths),
                self.size(self.selected, self.taken) <= self.alpha,
                self.alpha <= solver.total([solver.number(len(self.goods)), *self.lengths]),
            ]
        )

    def size(self, goods: Iterable[Term], lengths: Iterable[Term]) -> Term:
        self.solver.work.check()
        return self.solver.total([*(self.solver.number_if(good, 1) for good in goods), *lengths])

    def approved(self, group: int, goods: list[Term], lengths: list[Term]) -> Term:
        """The size of the part of a bundle that some member approves."""
        solver = self.solver
        liked = (solver.some(self.approves[i][g] for i in positions(group)) for g in self.goods)
        return self.size(map(solver.every, zip(goods, liked)), (lengths[c] for c in self.cells if c & group))

    def quota(self, group: int) -> Term:
        return self.solver.total(self.quotas[i] for i in positions(group))

    def common_goods(self, group: int) -> list[Term]:
        return [self.solver.every(self.approves[i][g] for i in positions(group)) for g in self.goods]

    def common_cake(self, group: int, *parts: list[Term]) -> Term:
        return self.size([], (part[cell] for part in parts for cell in self.cells if cell & group == group))

    def largest_common_bundle(self, group: int) -> list[tuple[Term, Term]]:
        """Terms for the other bundle: the common goods, and then the common cake, as far as the quota goes."""
        solver, room, terms = self.solver, self.quota(group), []
        for common in self.common_goods(group):
            terms.append(common & (room >= 1))
            room = room - solver.number_if(terms[-1], 1)
        for cell in self.cells:
            length = self.taken[cell] + self.left[cell]
            terms.append(
                length - solver.term_if(room < length, length - room) if cell & group == group else self.zero
            )
            room = room - terms[-1]
        return list(zip([*self.other_goods, *self.other_cake], terms, strict=True))

    def instance(self) -> Instance:
        """The one in the solver's model, with its allocation."""
        solver, end = self.solver, ZERO
        cells, taken = {}, []
        for cell in reversed(self.cells):
            start, middle = end, end + solver.value(self.taken[cell])
            end = middle + solver.value(self.left[cell])
            if start < end:
                cells[cell] = start, end
            if start < middle:
                taken.append((start, middle))

        def names(chosen: list[Term]) -> list[str]:
            return [f"g{g + 1}" for g in self.goods if solver.evaluate(chosen[g])]

        alpha = solver.value(self.alpha)
        shares = [solver.value(quota) / alpha for quota in self.quotas]
        n = lcm(*(int(share.q) for share in shares))
        counts: Counter[Bundle] = Counter()
        for i, share in enumerate(shares):
            ballot = Bundle(names(self.approves[i]), [cells[cell] for cell in cells if cell >> i & 1])
            counts[ballot] += int(share * n)
        return Instance(
            alpha=alpha,
            goods=len(self.goods),
            cake=end,
            agents=[Agent(ballot.goods, ballot.cake, count=count) for ballot, count in counts.items()],
            allocation=Bundle(names(self.selected), taken),
        )


@dataclass(frozen=True)
class Condition:
    """The axiom `holds`, or else is violated, exactly if some values of the further variables make `formula` true.

    The formula is linear in `amounts`. The `choices` are Booleans, or factors of unknowns.
    """

    formula: Term
    holds: bool = False
    choices: tuple[Term, ...] = ()
    amounts: tuple[Term, ...] = ()


def has_formula(axiom: Axiom) -> bool:
    return not axiom.droop and constraints.encoding_of(axiom) in (*_BY_GROUP, *_WITH_WITNESS)


def condition_of(axiom: Axiom, x: Unknowns, groups: Iterable[int]) -> Condition:
    """An axiom about common bundles is asked only of these groups."""
    encoding = constraints.encoding_of(axiom)
    if encoding in _WITH_WITNESS:
        return _WITH_WITNESS[encoding](axiom, x)
    return Condition(x.solver.some(_BY_GROUP[encoding](axiom, x, group) for group in groups))


def _unmet_demand(axiom: Axiom, x: Unknowns, group: int) -> Term:
    solver, quota = x.solver, x.quota(group)
    goods, cake = x.size(x.common_goods(group), []), x.common_cake(group, x.taken, x.left)
    common = goods + cake
    utilities = (
        [x.approved(group, x.selected, x.taken)]
        if axiom.pooled
        else [x.utilities[i] for i in positions(group)]
    )

    def unmet(demand: Demand) -> Term:
        raised = [solver.total([utility, solver.number(demand.beta)]) for utility in utilities]

        def short_of(t: Term) -> Term:
            return solver.every(solver.at_most(utility, t, strict=not demand.strict) for utility in raised)

        def cohesive(t: Term) -> Term:
            return solver.every([solver.at_most(t, quota), solver.at_most(t, common)])

        if demand.claim is any_size:
            return solver.every([common > x.zero, short_of(quota), short_of(common)])
        assert not demand.strict
        if demand.claim is one_good:
            return cohesive(solver.number(1)) & short_of(solver.number(1))
        if demand.claim is whole_size and x.cells:
            # Cake puts no bound on t. The least whole t above all utilities is the one to try.
            return solver.every(cohesive(solver.floor(utility) + 1) for utility in raised)
        assert demand.claim in (exact_size, whole_size)
        # So many common goods, and as much common cake as the quota leaves room for.
        return short_of(quota) & solver.some(
            solver.every(
                [solver.at_most(k, goods), solver.at_most(k, quota), short_of(solver.total([k, cake]))]
            )
            for k in map(solver.number, range(len(x.goods) + 1))
        )

    return solver.some(
        unmet(demand) & (x.common_cake(group, x.left) > x.zero)
        if demand.shared is Shared.UNSELECTED_CAKE
        else unmet(demand)
        for demand in demands_of(axiom)
    )


def _unselected_item(axiom: Axiom, x: Unknowns, group: int) -> Term:
    solver, quota, utilities = x.solver, x.quota(group), [x.utilities[i] for i in positions(group)]
    good = solver.some(common & ~chosen for common, chosen in zip(x.common_goods(group), x.selected))
    cake = x.common_cake(group, x.left) > x.zero
    return solver.every([good, *(u + 1 <= quota for u in utilities)]) | solver.every(
        [cake, *(u < quota for u in utilities)]
    )


def _other_bundle(x: Unknowns, is_better: Callable[[Term, list[Term]], Term]) -> Condition:
    """`is_better` is given the bundle's size, and each entry's utility for it."""
    solver = x.solver
    goods, cake = x.other_goods, x.other_cake
    inside = [(x.zero <= cake[c]) & (cake[c] <= x.taken[c] + x.left[c]) for c in x.cells]
    better = is_better(x.size(goods, cake), [x.approved(1 << i, goods, cake) for i in x.entries])
    return Condition(solver.every([*inside, better]), choices=tuple(goods), amounts=tuple(cake))


def _deviation(axiom: Axiom, x: Unknowns) -> Condition:
    """The group is everybody who gains: for FJR, who rises from at most some entry's utility to above it."""
    solver, old = x.solver, x.utilities

    def afford(size: Term, members: list[Term]) -> Term:
        quota = solver.total(solver.term_if(member, quota) for member, quota in zip(members, x.quotas))
        return solver.some(members) & (size <= quota)

    def blocks(size: Term, new: list[Term]) -> Term:
        if axiom.above_best:
            return solver.some(
                afford(size, [(u <= best) & (best < v) for u, v in zip(old, new)]) for best in old
            )
        return afford(size, [u < v for u, v in zip(old, new)])

    return _other_bundle(x, blocks)


def _improvement(axiom: Axiom, x: Unknowns) -> Condition:
    def dominates(size: Term, new: list[Term]) -> Term:
        gains = x.solver.total(x.utilities) < x.solver.total(new)
        return x.solver.every([size <= x.alpha, gains, *(u <= v for u, v in zip(x.utilities, new))])

    return _other_bundle(x, dominates)


def _payments(axiom: Axiom, x: Unknowns) -> Condition:
    """An entry's copies pay as one. With free counts, its budget is a product of unknowns, the only one there is."""
    solver, zero, factor = x.solver, x.zero, x.solver.variable("budget")
    budgets = [factor if x.equal else factor * quota for quota in x.quotas]
    for_goods = [[solver.variable(("for good", i, g)) for g in x.goods] for i in x.entries]
    for_cake = [{c: solver.variable(("for cell", i, c)) for c in x.cells if c >> i & 1} for i in x.entries]
    paid = [[*for_goods[i], *for_cake[i].values()] for i in x.entries]
    kept = [budgets[i] - solver.total(paid[i]) for i in x.entries]
    amounts = [amount for row in paid for amount in row]
    rules = [zero <= amount for amount in (*amounts, *kept)]
    rules += [quota <= budget for quota, budget in zip(x.quotas, budgets)]
    for g in x.goods:
        rules += [x.approves[i][g] | (for_goods[i][g] <= zero) for i in x.entries]
        rules.append(solver.total(row[g] for row in for_goods) == solver.number_if(x.selected[g], 1))
        rules.append(
            x.selected[g] | (solver.total(solver.term_if(x.approves[i][g], kept[i]) for i in x.entries) <= 1)
        )
    for c in x.cells:
        solver.work.check()
        rules.append(solver.total(for_cake[i][c] for i in positions(c)) == x.taken[c])
        rules.append((x.left[c] <= zero) | (solver.total(kept[i] for i in positions(c)) <= zero))
    if x.equal:
        return Condition(solver.every(rules), True, amounts=(factor, *amounts))
    return Condition(solver.every(rules), True, (factor,), tuple(amounts))


_BY_GROUP = {
    constraints.largest_claim: _unmet_demand,
    # With goods of size 1, a member who would exceed t with one more good has t already.
    constraints.up_to_any: _unmet_demand,
    constraints.up_to_one: _unmet_demand,
    constraints.one_item: _unselected_item,
}
_WITH_WITNESS = {
    constraints.core: _deviation,
    constraints.fjr: _deviation,
    constraints.pareto: _improvement,
    constraints.priceable: _payments,
}
