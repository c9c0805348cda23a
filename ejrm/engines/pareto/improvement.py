"""Pareto optimality: find an allocation that is worse for nobody and better for somebody.

Branch and bound over the goods. Floats choose where to look; only exact bounds close a branch.
"""

from __future__ import annotations

from ejrm.engines.cohesive.subset_sum import first_subset, largest_sum
from ejrm.engines.index import Index
from ejrm.engines.pareto.problem import Amounts, ImprovementProblem
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.engines.scaled_allocation import ScaledAllocation
from ejrm.engines.smt import BundleTerms, Solver
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import Bundle
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import WorkLimit

_NEARLY_WHOLE = 1e-6


def find_improvement(index: Index, allocation: ScaledAllocation, work: WorkLimit) -> Bundle | None:
    """A bundle within alpha that gives every ballot at least its utility in `allocation`, and some ballot more."""
    work.check()
    problem = ImprovementProblem.of(index, allocation, work)
    amounts = _extended(problem, allocation)
    if amounts is None and (propagated := problem.propagated(work)) is not None:
        amounts = branch_and_bound(propagated, work)
    return None if amounts is None else index.bundle(amounts.items())


def _extended(problem: ImprovementProblem, allocation: ScaledAllocation) -> Amounts | None:
    """The simplest witness: what is held and approved, and one more thing that fits."""
    held = {atom: min(allocation.amount(atom), problem.sizes[atom]) for atom in problem.open}
    # A bound on an allocation may have part of a good.
    held = {
        a: x if x == problem.sizes[a] or (a >= problem.goods and x > 0) else ZERO for a, x in held.items()
    }
    room = problem.room - sum(held.values(), ZERO)
    for atom in sorted(problem.open, key=lambda atom: -problem.weights[atom]):
        missing = problem.sizes[atom] - held[atom]
        more = missing if atom < problem.goods else min(missing, room)
        if 0 < more <= room:
            held[atom] += more
            return held if problem.met_by(held) else None
    return None


def branch_and_bound(root: ImprovementProblem, work: WorkLimit) -> Amounts | None:
    """Amounts that solve the problem, with those already taken. `root` must be propagated."""
    relaxation = Relaxation(root) if root.has_cake or len(root.open) > THRESHOLDS.pareto_few_goods else None
    stack = [root]
    while stack:
        work.check()
        if (node := stack.pop().propagated(work)) is None:
            continue
        if node.size(node.open) <= node.room:
            return node.taken | node.whole(node.open)
        if _is_subset_sum(node):
            if (amounts := _subset_sum(node, work)) is not None:
                return node.taken | amounts
            continue
        parts = dict.fromkeys(node.open, 0.5)
        if relaxation:
            bound, parts = relaxation.solve(node, work)
            if not bound.allows():
                continue
            if (amounts := _rounded(node, parts, work)) is not None:
                return node.taken | amounts
            forced = {good: cost for good, cost in bound.costs.items() if not bound.allows(abs(cost))}
            if forced:
                take = [good for good, cost in forced.items() if cost < 0]
                stack.append(node.after(take, forced.keys() - take))
                continue
        if goods := node.open_goods:
            good = max(goods, key=lambda g: min(parts[g], 1 - parts[g]) * float(node.sizes[g] / node.room))
            stack += [node.after(drop=[good]), node.after(take=[good])]
    return None


def _rounded(node: ImprovementProblem, parts: dict[int, float], work: WorkLimit) -> Amounts | None:
    """Try the goods that the relaxation uses. If none is open, the answer is final."""
    goods = node.open_goods
    used = [good for good in goods if parts[good] > _NEARLY_WHOLE]
    if not node.has_cake:
        return amounts if node.met_by(amounts := node.whole(used)) else None
    if any(parts[good] < 1 - _NEARLY_WHOLE for good in used):
        return None
    rest = node.after(used, set(goods) - set(used))
    cake = solve_exactly(rest, work)
    return None if cake is None else node.whole(used) | cake


def _is_subset_sum(node: ImprovementProblem) -> bool:
    """Whether only the total size of the chosen goods matters. No relaxation can tell those choices apart."""
    weights = {node.weights[atom] for atom in node.open}
    return not node.has_cake and len(weights) == 1 and all(atoms == node.open for atoms in node.needs)


def _subset_sum(node: ImprovementProblem, work: WorkLimit) -> Amounts | None:
    step = node.step(node.open)
    sizes = [int((node.sizes[good] / step).p) for good in node.open]
    gaining = (node.to_beat / node.weights[node.open[0]] / step).floor() + 1
    least = max(0, int(gaining), *(int((need / step).ceil()) for need in node.needs.values()))
    most = int((node.room / step).floor())
    if largest_sum(sizes, most, work, least) < least:
        return None
    return node.whole(node.open[position] for position in first_subset(sizes, least, most, work))


def solve_exactly(problem: ImprovementProblem, work: WorkLimit) -> Amounts | None:
    """With z3, in rational arithmetic."""
    solver = Solver(work)
    bundle = BundleTerms(solver, problem.whole(problem.open), problem.goods)
    solver.add(*(solver.at_most(solver.number(n), bundle.size(atoms)) for atoms, n in problem.needs.items()))
    welfare = solver.total(solver.number(problem.weights[a]) * x for a, x in bundle.amounts.items())
    solver.add(
        bundle.size(problem.open) <= solver.number(problem.room), welfare > solver.number(problem.to_beat)
    )
    return bundle.values() if solver.is_satisfiable() else None
