"""A tree of cases which shows that there is no better bundle. Floats propose; each leaf is tested exactly."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ejrm.certificates.checker import ONE, ZERO, Deviation, Improvement
from ejrm.certificates.multipliers import Row, contradiction, tested_leaf
from ejrm.certificates.relaxation import Proposal, Relaxation
from ejrm.support.work_limit import UndecidedError, WorkLimit

Node = dict[str, Any]

_ROUNDS_OF_CUTS = 30
# Another round of cuts is tried if the last one left at most this part of the surplus.
_PROGRESS = 0.9
_TIE = 1e-4
_NEARLY_WHOLE = 1e-4
# The exact simplex method keeps a dense inverse.
_MOST_EXACT_ROWS = 500
# What a step of work is worth: a row of one program in floats is 1.
_STEPS_PER_PROGRAM = 100
_STEPS_PER_MULTIPLIER = 5


class _Case(NamedTuple):
    """The assumptions on the way to a node, and the variables that they fix at the upper bound or at 0."""

    assumed: list[Row]
    fixed: dict[str, bool]


def refutation(system: Improvement, work: WorkLimit, most_nodes: int | None = None) -> list[Node] | None:
    """The tree in preorder. None if the system has a solution, or the tree has more than `most_nodes`."""
    search, waiting = _Search(system, work), [_Case([], {})]
    tree: list[Node] = []
    while waiting:
        case = waiting.pop()
        if len(tree) == most_nodes or (node := search.node(case)) is None:
            return None
        tree.append(node)
        if "split" in node:
            kind, subject = node["split"]
            name = f"{'x' if kind == 'good' else 'y'}{subject}"
            for rows, value in zip(reversed(system.cases(node["split"])), (False, True)):
                assumed = [*case.assumed, *enumerate(rows, len(case.assumed))]
                waiting.append(_Case(assumed, case.fixed | {name: value}))
    return tree


class _Search:
    def __init__(self, system: Improvement, work: WorkLimit) -> None:
        self.system, self.e, self.work, self.relaxation = system, system.e, work, Relaxation(system)
        self.bars = system.bars if isinstance(system, Deviation) else {}
        self.too_dear = self._too_dear(system) if isinstance(system, Deviation) else []

    def _too_dear(self, system: Deviation) -> list[int]:
        """The goods that cost more than all possible members who approve them have."""
        e = self.e
        agents = (sum(e.counts[b] for b in e.approvers[a] if b in system.bars) for a in range(e.m))
        return [a for a, count in enumerate(agents) if count * (e.alpha + e.droop) < e.sizes[a] * e.n]

    def node(self, case: _Case) -> Node | None:
        """A leaf or a split. None if the case holds a solution."""
        for a in self.too_dear:
            if case.fixed.get(f"x{a}"):
                return tested_leaf(self.system, [(self._row(["pay", [a]]), ONE)], case.assumed)
            if f"x{a}" not in case.fixed:
                return {"split": ["good", a]}
        proposal = self._proposal(case)
        if proposal.surplus < _TIE:
            multipliers = self.relaxation.multipliers(proposal)
            self.work.check(_STEPS_PER_MULTIPLIER * len(multipliers))
            if leaf := tested_leaf(self.system, multipliers, case.assumed):
                return leaf
        split = self._split(case, proposal.point)
        if split and (proposal.surplus >= _TIE or len(self.system.upper) > _MOST_EXACT_ROWS // 4):
            return split
        return self._exact_node(case, proposal)

    def _row(self, name: Any) -> Row:
        return name, self.system.row(name)

    def _proposal(self, case: _Case) -> Proposal:
        before = float("inf")
        for done in range(_ROUNDS_OF_CUTS):
            self.work.check(_STEPS_PER_PROGRAM + len(self.relaxation.rows) + len(self.bars))
            proposal = self.relaxation.solve(case.fixed, self.work)
            is_stalled = done > 2 and proposal.surplus > _PROGRESS * before
            if proposal.surplus < 1e-9 or is_stalled or not self.relaxation.add_cuts(proposal.point):
                break
            before = proposal.surplus
        return proposal

    def _split(self, case: _Case, point: Mapping[str, float]) -> Node | None:
        """On the good or else the member that the point leaves most in doubt, or on the largest good that it takes."""
        e = self.e
        goods = {a: point[f"x{a}"] for a in range(e.m) if f"x{a}" not in case.fixed}
        members = {b: point[f"y{b}"] for b in self.bars if e.cake and f"y{b}" not in case.fixed}
        for kind, parts, weights in (("good", goods, e.sizes), ("member", members, e.counts)):
            if doubtful := [i for i, part in parts.items() if _NEARLY_WHOLE < part < 1 - _NEARLY_WHOLE]:
                return {"split": [kind, max(doubtful, key=lambda i: Fraction(parts[i]) * weights[i])]}
        if taken := [a for a, part in goods.items() if part > _NEARLY_WHOLE]:
            return {"split": ["good", max(taken, key=e.sizes.__getitem__)]}
        return None

    def _exact_node(self, case: _Case, proposal: Proposal) -> Node | None:
        """Start from the rows that the floats used, and add those that the exact point violates."""
        e, system = self.e, self.system
        rows = [self._row("fits"), self._row("gain"), *case.assumed]
        rows += [row for row, _ in self.relaxation.multipliers(proposal) if type(row[0]) is list]
        while True:
            if (height := len(rows) + len(e.atoms) + len(self.bars)) > _MOST_EXACT_ROWS:
                raise UndecidedError(
                    f"a case is too close to a tie for floats, and exact multipliers are sought only among "
                    f"{_MOST_EXACT_ROWS} inequalities"
                )
            self.work.check(_STEPS_PER_PROGRAM + height**3 // 100)
            point = contradiction(system, rows, self.work)
            if "sum" in point:
                return point
            utilities = [sum((point[f"x{a}"] for a in ballot), ZERO) for ballot in e.ballots]
            needs = self.relaxation.needs.items()
            if not (short := [b for b, need in needs if utilities[b] < need * point.get(f"y{b}", ONE)]):
                break
            rows += [self._row(["cover", b, []]) for b in short[: len(e.atoms)]]
        if goods := [a for a in range(e.m) if 0 < point[f"x{a}"] < e.sizes[a]]:
            return {"split": ["good", max(goods, key=e.sizes.__getitem__)]}
        if members := [b for b, bar in self.bars.items() if point[f"y{b}"] and utilities[b] <= bar]:
            return {"split": ["member", max(members, key=lambda b: e.counts[b] * point[f"y{b}"])]}
        return None
