"""Branch and bound over the goods. Floats choose where to look; only exact bounds close a branch."""

from __future__ import annotations

from ejrm.engines.cohesive.subset_sum import first_subset, largest_sum
from ejrm.engines.pareto.demands import Amounts, Demands
from ejrm.engines.pareto.exact import solve_exactly
from ejrm.engines.pareto.relaxation import Relaxation
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.support.work_limit import WorkLimit

# So few goods are tried sooner than HiGHS is loaded.
_NEARLY_WHOLE = 1e-6


def branch_and_bound(root: Demands, work: WorkLimit) -> Amounts | None:
    """Amounts that meet the demands, with those already taken. `root` must be settled."""
    relaxation = Relaxation(root) if root.has_cake or len(root.open) > THRESHOLDS.pareto_few_goods else None
    stack = [root]
    while stack:
        work.check()
        if (node := stack.pop().settled(work)) is None:
            continue
        if node.size(node.open) <= node.room:
            return node.taken | node.whole(node.open)
        if _all_alike(node):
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


def _rounded(node: Demands, parts: dict[int, float], work: WorkLimit) -> Amounts | None:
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


def _all_alike(node: Demands) -> bool:
    """Whether only the total size of the chosen goods matters. No relaxation can tell those choices apart."""
    weights = {node.weights[atom] for atom in node.open}
    return not node.has_cake and len(weights) == 1 and all(atoms == node.open for atoms in node.needs)


def _subset_sum(node: Demands, work: WorkLimit) -> Amounts | None:
    step = node.step(node.open)
    sizes = [int((node.sizes[good] / step).p) for good in node.open]
    gaining = (node.to_beat / node.weights[node.open[0]] / step).floor() + 1
    least = max(0, int(gaining), *(int((need / step).ceil()) for need in node.needs.values()))
    most = int((node.room / step).floor())
    if largest_sum(sizes, most, work, least) < least:
        return None
    return node.whole(node.open[position] for position in first_subset(sizes, least, most, work))
