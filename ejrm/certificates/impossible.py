"""Evidence that no allocation satisfies some axioms: branching on the conflict that `satisfy` found.

A node solves the linear relaxation. If that has a point, some good is fractional there or some requirement is
broken, which gives a split that excludes the point. There are finitely many such splits, so the search ends.
"""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ejrm.certificates.checker import ZERO, Election, Existence, Inequality
from ejrm.certificates.multipliers import contradiction
from ejrm.certificates.requirements import Point, Splits, written
from ejrm.engines.synthesis.result import Satisfaction
from ejrm.model.instance import Instance
from ejrm.support.work_limit import UndecidedError, WorkLimit

# The coefficients of all linear programs together.
MOST_COEFFICIENTS = 5 * 10**6

# The inequalities that are assumed at a node, by their numbers in `_Search.inequalities`.
Path = tuple[int, ...]


class Tree(NamedTuple):
    """A refutation from the assumptions that it `uses`. Each child comes with the assumption of its case."""

    node: dict[str, Any]
    uses: frozenset[int]
    children: Sequence[tuple[int, Tree]] = ()


# A recursive step, which yields a path to receive its refutation. Paths can outgrow Python's stack.
Step = Generator[Path, Tree, Tree]


def evidence(e: Election, instance: Instance, satisfaction: Satisfaction, work: WorkLimit) -> dict[str, Any]:
    """The value of the key `impossible`. Raises UndecidedError if there is none within the limits.

    It leaves out a user's axioms, so the built-in ones must conflict among themselves.
    """
    if satisfaction.status != "impossible":
        raise UndecidedError("it was not found impossible to satisfy the axioms")
    names = [axiom.name for axiom in satisfaction.definitions if axiom.constraints]
    if own := [requirement.axiom for requirement in satisfaction.conflict if requirement.axiom not in names]:
        raise UndecidedError(f"the checker knows only the built-in axioms, and {own[0]} is your own")
    system = Existence(e, names)
    splits = [Splits(system, instance, requirement, work) for requirement in satisfaction.conflict]
    reason = "too many choices of goods and cake would have to be ruled out one by one"
    search = _Search(system, splits, work.limited(MOST_COEFFICIENTS, reason), work)
    return {"axioms": names, "tree": list(_preorder(search.refute(())))}


class _Search:
    def __init__(
        self, system: Existence, splits: Sequence[Splits], effort: WorkLimit, work: WorkLimit
    ) -> None:
        self.system, self.splits, self.effort, self.work = system, splits, effort, work
        self.inequalities: list[Inequality] = []
        self._numbers: dict[object, int] = {}
        self._known_cases: dict[str, list[int]] = {}
        # The latest points that meet the assumptions of a path. Trying them saves linear programs.
        self._points: dict[Path, deque[Point]] = defaultdict(lambda: deque(maxlen=20))
        # The leaves so far, under the last assumption of their path.
        self._leaves: dict[Path, list[Tree]] = defaultdict(list)
        # Splits with a single case cost nothing, so they come first and need no linear program.
        fixed = (split for each in splits for split in each.fixed)
        self._forced = {cases[0]: split for split in fixed if len(cases := self._cases(split)) == 1}

    def refute(self, path: Path) -> Tree:
        stack, answer = [self._step(path)], list[Tree]()
        while stack:
            try:
                path = stack[-1].send(answer.pop()) if answer else next(stack[-1])
                stack.append(self._step(path))
            except StopIteration as end:
                stack.pop()
                answer.append(end.value)
        return answer[0]

    def _step(self, path: Path) -> Step:
        forced = min(self._forced.keys() - path, default=None)
        if isinstance(point := self._relaxation(path) if forced is None else {}, Tree):
            return point
        if path and (split := self._rounded(path[-1])):
            above, below = self._cases(split)
            if above not in (tree := (yield (*path, above))).uses:
                return tree
            return _joined(split, [(above, tree), (below, self._leaf((path[-1], below)))])
        split = self._best_split(path, point) if forced is None else self._forced[forced]
        cases, children = self._cases(split), []
        for case in cases:
            if case not in (tree := (yield (*path, case))).uses:
                # Backjumping: the refutation holds without this split.
                return tree
            children.append((case, tree))
        return _joined(split, children)

    def _leaf(self, path: Path) -> Tree:
        leaf = self._relaxation(path)
        assert isinstance(leaf, Tree)
        return leaf

    def _relaxation(self, path: Path) -> Tree | Point:
        """A leaf, or a point that meets the assumptions, perhaps with parts of goods."""
        if self._points[path]:
            return self._points[path][-1]
        for leaf in self._leaves[path[-1:]]:
            if leaf.uses.issubset(path):
                return leaf
        self._points[path].extend(p for p in self._points[path[:-1]] if self.inequalities[path[-1]].holds(p))
        if self._points[path]:
            return self._points[path][-1]
        rows = [*self.system.rows.items(), *((number, self.inequalities[number]) for number in path)]
        width = len({name for _, row in rows for name in row.form.terms})
        self.effort.check((len(rows) + width) * width)
        answer = contradiction(self.system, rows, self.work)
        if "sum" not in answer:
            for length in range(len(path) + 1):
                self._points[path[:length]].append(answer)
            return answer
        leaf = Tree(answer, frozenset(name for name, _ in answer["sum"] if isinstance(name, int)))
        self._leaves[path[-1:]].append(leaf)
        return leaf

    def _best_split(self, path: Path, point: Point) -> list[Any]:
        """Of those that exclude the point, the first with the fewest open cases."""
        best: tuple[list[Any], list[int]] | None = None
        for split in self._candidates(point):
            self.work.check()
            cases = self._cases(split)
            if any(self.inequalities[case].holds(point) for case in cases):
                continue
            still_open = []
            for case in cases:
                if not isinstance(self._relaxation((*path, case)), Tree):
                    still_open.append(case)
                    if best and len(still_open) == len(best[1]):
                        break
            else:
                if len(still_open) <= 1:
                    return split
                best = split, still_open
        if best is None:
            raise AssertionError("bug in ejrm: an allocation meets requirements that were said to conflict")
        if best[0][0] == "good":
            return best[0]
        # The cases of a witness overlap. Deciding them one at a time searches no allocation twice.
        form, relation = self.inequalities[best[1][0]]
        return ["sign", written(form if relation == ">=" else form * -1)]

    def _candidates(self, point: Point) -> Iterator[list[Any]]:
        """The good that is nearest to half selected, then the requirements. Trying all goods does not pay."""
        e = self.system.e
        if parts := {a: part for a in range(e.m) if 0 < (part := point.get(f"x{a}", ZERO) / e.sizes[a]) < 1}:
            yield ["good", min(parts, key=lambda a: abs(2 * parts[a] - 1))]
        for splits in self.splits:
            yield from splits.at(point)

    def _rounded(self, number: int) -> list[Any] | None:
        """If the assumption bounds a sum of goods from below, the split at the next size that whole goods can have."""
        e, (form, relation) = self.system.e, self.inequalities[number]
        terms = {name: factor for name, factor in form.terms.items() if factor and name != "1"}
        goods = [a for a in range(e.m) if terms.get(f"x{a}") == 1]
        if not goods or len(goods) < len(terms):
            return None
        divisor = Fraction(math.gcd(*(e.size.whole[a] for a in goods)), e.size.denominator)
        whole, rest = divmod(-form.terms.get("1", ZERO), divisor)
        return ["multiple", [goods, str(whole + 1)]] if rest or relation == ">" else None

    def _cases(self, split: list[Any]) -> list[int]:
        if (key := repr(split)) not in self._known_cases:
            self._known_cases[key] = [self._number(case) for [case] in self.system.cases(split)]
        return self._known_cases[key]

    def _number(self, inequality: Inequality) -> int:
        key = frozenset(written(inequality.form).items()), inequality.relation
        if key not in self._numbers:
            self._numbers[key] = len(self.inequalities)
            self.inequalities.append(inequality)
        return self._numbers[key]


def _joined(split: list[Any], children: Sequence[tuple[int, Tree]]) -> Tree:
    return Tree(
        {"split": split}, frozenset().union(*(tree.uses - {case} for case, tree in children)), children
    )


def _preorder(root: Tree) -> Iterator[dict[str, Any]]:
    """The nodes as the checker reads them, where an assumption's name is its place on the path."""
    waiting: list[tuple[Path, Tree]] = [((), root)]
    while waiting:
        path, (node, _, children) = waiting.pop()
        if "sum" in node:
            node = {
                "sum": [[path.index(n) if isinstance(n, int) else n, factor] for n, factor in node["sum"]]
            }
        yield node
        waiting += [((*path, case), child) for case, child in reversed(children)]
