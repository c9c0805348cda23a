"""A tree of cases which shows that there is no better bundle. Floats propose; each leaf is tested exactly."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ejrm.certificates.checker import ONE, Deviation, Improvement, Inequality, Linear
from ejrm.certificates.multipliers import Row, contradiction, tested_leaf
from ejrm.certificates.relaxation import Proposal, Relaxation
from ejrm.support.work_limit import UndecidedError, WorkLimit

Node = dict[str, Any]

_ROUNDS_OF_CUTS = 30
# Another round of cuts is tried if the last one left at most this part of the surplus.
_PROGRESS = 0.9
_TIE = 1e-4
_NEARLY_WHOLE = 1e-4
# With more open atoms and ballots, splitting a near tie is quicker than the exact simplex method.
_FEW = 100
# The exact simplex method keeps a dense inverse.
_MOST_EXACT_ROWS = 500
# Steps of work are weighted to take about the same time each. Those for multipliers bound the size of the evidence.
_STEPS_PER_PROGRAM = 100
_STEPS_PER_MULTIPLIER = 5


class _Case(NamedTuple):
    """The variables that are at their upper bound or at 0, the assumptions that say so, and the other assumptions."""

    fixed: dict[str, bool]
    bounds: list[Row]
    others: list[Row]


def refutation(system: Improvement, work: WorkLimit, most_nodes: int | None = None) -> list[Node] | None:
    """The tree in preorder. None if the system has a solution, or the tree has more than `most_nodes`."""
    search, waiting = _Search(system, work), [_Case({}, [], [])]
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
                bound, *others = enumerate(rows, len(case.bounds) + len(case.others))
                waiting.append(_Case(case.fixed | {name: value}, [*case.bounds, bound], case.others + others))
    return tree


def _forced_goods(system: Improvement) -> dict[int, tuple[bool, list[Any]]]:
    """The goods that one inequality decides: whether each is taken, and that inequality."""
    e = system.e
    if isinstance(system, Deviation):
        agents = (sum(e.counts[b] for b in e.approvers[a] if b in system.bars) for a in range(e.m))
        too_dear = (a for a, count in enumerate(agents) if count * (e.alpha + e.droop) < e.sizes[a] * e.n)
        return {a: (False, ["pay", [a]]) for a in too_dear}
    forced: dict[int, tuple[bool, list[Any]]] = {}
    for b, (ballot, most) in enumerate(zip(e.ballots, _sums(e.sizes, e.ballots))):
        spare = most - e.utilities[b]
        for a in ballot:
            if a < e.m and a not in forced and e.sizes[a] > spare:
                forced[a] = True, ["cover", b, [other for other in ballot if other != a]]
    return forced


def _sums(amounts: list[Fraction], ballots: list[list[int]]) -> list[Fraction]:
    """Each ballot's utility, added up in integers for speed."""
    unit = math.lcm(*(amount.denominator for amount in amounts))
    whole = [int(amount * unit) for amount in amounts]
    return [Fraction(sum(map(whole.__getitem__, ballot)), unit) for ballot in ballots]


def _substituted(row: Inequality, values: Mapping[str, Fraction]) -> Inequality:
    terms = row.form.terms.items()
    return Inequality(Linear(("1", c * values[v]) if v in values else (v, c) for v, c in terms), row.relation)


class _Search:
    def __init__(self, system: Improvement, work: WorkLimit) -> None:
        self.system, self.e, self.work, self.relaxation = system, system.e, work, Relaxation(system)
        self.bars = system.bars if isinstance(system, Deviation) else {}
        self.forced = _forced_goods(system)

    def node(self, case: _Case) -> Node | None:
        """A leaf or a split. None if the case holds a solution."""
        for a, (is_taken, reason) in self.forced.items():
            if f"x{a}" not in case.fixed:
                return {"split": ["good", a]}
            if case.fixed[f"x{a}"] != is_taken:
                return self._leaf(case, [(self._row(reason), ONE)])
        proposal = self._proposal(case)
        if proposal.surplus < _TIE:
            multipliers = self.relaxation.multipliers(proposal)
            self.work.check(_STEPS_PER_MULTIPLIER * len(multipliers))
            if leaf := tested_leaf(self.system, multipliers, case.bounds):
                return leaf
        split = self._split(case, proposal.point)
        is_large = len(self.e.atoms) + len(self.e.ballots) - len(case.fixed) > _FEW
        if split and (proposal.surplus >= _TIE or is_large):
            return split
        return self._exact_node(case, proposal)

    def _row(self, name: Any) -> Row:
        return name, self.system.row(name)

    def _leaf(self, case: _Case, multipliers: list[tuple[Row, Fraction]]) -> Node:
        leaf = tested_leaf(self.system, multipliers, case.bounds)
        assert leaf, "exact multipliers are valid"
        return leaf

    def _proposal(self, case: _Case) -> Proposal:
        before = float("inf")
        for done in range(_ROUNDS_OF_CUTS):
            height = len(self.relaxation.rows)
            self.work.check(_STEPS_PER_PROGRAM + height + height**2 // 2000 + len(self.e.ballots) // 4)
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
        rows = [self._row("fits"), self._row("gain"), *case.others]
        values = {name: system.upper[name] * is_taken for name, is_taken in case.fixed.items()}
        rows += [row for row, _ in self.relaxation.multipliers(proposal) if type(row[0]) is list]
        while True:
            if (height := len(rows) + len(e.atoms) + len(self.bars) - len(values)) > _MOST_EXACT_ROWS:
                raise UndecidedError(
                    f"a case is too close to a tie for floats, and exact multipliers are sought only among "
                    f"{_MOST_EXACT_ROWS} inequalities"
                )
            self.work.check(_STEPS_PER_PROGRAM + height**3 // 1000 + len(e.ballots) // 4)
            answer = contradiction(
                system, [*enumerate(_substituted(row, values) for _, row in rows)], self.work
            )
            if "sum" in answer:
                return self._leaf(case, [(rows[i], Fraction(factor)) for i, factor in answer["sum"]])
            point = answer | values
            utilities = _sums([point[f"x{a}"] for a in e.atoms], e.ballots)
            needs = self.relaxation.needs.items()
            if not (short := [b for b, need in needs if utilities[b] < need * point.get(f"y{b}", ONE)]):
                break
            rows += [self._row(["cover", b, []]) for b in short[: len(e.atoms)]]
        if goods := [a for a in range(e.m) if 0 < point[f"x{a}"] < e.sizes[a]]:
            return {"split": ["good", max(goods, key=e.sizes.__getitem__)]}
        if members := [b for b, bar in self.bars.items() if point[f"y{b}"] and utilities[b] <= bar]:
            return {"split": ["member", max(members, key=lambda b: e.counts[b] * point[f"y{b}"])]}
        return None
