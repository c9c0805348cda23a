"""Priceability as one constraint, with the budget and the payments as further unknowns."""

from __future__ import annotations

import z3

from ejrm.engines.synthesis.groups import Group
from ejrm.engines.synthesis.space import Constraint, Term


def for_prices(everyone: Group) -> Constraint:
    """Copies of a ballot pay as one: averaging their payments keeps every condition."""
    space, index = everyone.space, everyone.space.index
    budget = space.real("budget")
    conditions = [budget >= space.number(index.share)]
    paid: list[list[Term]] = [[] for _ in space.atoms]
    left: list[list[Term]] = [[] for _ in space.atoms]
    for ballot, approved in enumerate(space.approved):
        space.work.check()
        payments = {atom: space.real(f"pays{ballot}for{atom}") for atom in sorted(approved)}
        rest = space.number(index.counts[ballot]) * budget - space.total(payments.values())
        conditions += [rest >= 0, *(payment >= 0 for payment in payments.values())]
        for atom, payment in payments.items():
            paid[atom].append(payment)
            left[atom].append(rest)
    for atom in space.atoms:
        most = space.number(index.sizes[atom] if index.is_good(atom) else 0)
        conditions.append(space.total(paid[atom]) == space.amounts[atom])
        conditions.append(z3.Or(space.full[atom], space.total(left[atom]) <= most))
    words = "equal budgets must pay for what is selected, and leave too little to buy more"
    return Constraint(everyone.requirement(index.alpha, [], words), space.every(conditions))
