"""Allocations with proven bounds on their scores, and comparisons between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from flint import arb, fmpq

from ejrm.engines.welfare.certificates import solve_leaf
from ejrm.engines.welfare.enclosures import utility_radii
from ejrm.engines.welfare.face import Face
from ejrm.engines.welfare.newton import evenly, repaired
from ejrm.engines.welfare.objectives import Smooth
from ejrm.engines.welfare.problem import Leaf, Problem, by_run
from ejrm.model.harmonic import lower, upper
from ejrm.model.numbers import ZERO
from ejrm.support.global_state import precision
from ejrm.support.work_limit import WorkLimit


@dataclass(frozen=True)
class Candidate:
    """These lengths score at least `low`; no lengths of the leaf score more than `high`.

    `gap` is zero when the lengths are proven best for the leaf, and None while they are only a guess.
    """

    problem: Problem
    leaf: Leaf
    lengths: list[fmpq]
    terms: Counter[fmpq]
    low: fmpq
    high: fmpq
    gap: fmpq | None
    # Priced PAV's optimal lengths, which are costly to set up again.
    face: Face | None = None

    @property
    def size(self) -> fmpq:
        return sum(self.lengths, fmpq(sum(self.leaf.counts)))

    @property
    def preference(self) -> tuple[fmpq, tuple[int, ...]]:
        """Of two equal scores, the higher preference wins, unless the cake comes first in the order."""
        return self.size if self.problem.price else ZERO, by_run(self.problem.good_runs, self.leaf.counts)


def guessed(
    problem: Problem, counts: tuple[int, ...], lengths: Sequence[fmpq] | None, upper_bound: fmpq
) -> Candidate:
    """A candidate from rough lengths. `upper_bound` must bound its leaf. Without cake there is nothing to guess."""
    leaf = problem.leaf(counts)
    if not leaf.caps:
        return scored(problem, leaf, [], ZERO, 64)
    start = evenly(leaf) if lengths is None else repaired(leaf, lengths)
    if (
        isinstance(problem.objective, Smooth)
        and not problem.objective.shift
        and not all(leaf.utilities(start))
    ):
        start = evenly(leaf)
    return replace(scored(problem, leaf, start, ZERO, 64), high=upper_bound, gap=None)


def refined(candidate: Candidate, gap: fmpq, work: WorkLimit) -> Candidate:
    problem, leaf = candidate.problem, candidate.leaf
    bits = 64 + int((1 / gap).ceil().bit_length())
    face = candidate.face
    if candidate.gap is not None and candidate.gap <= gap:
        lengths, proven = candidate.lengths, candidate.gap
    elif isinstance(problem.objective, Smooth):
        lengths, proven = solve_leaf(leaf, problem.objective, candidate.lengths, gap, work)
    else:
        face = Face.of_priced(problem, leaf, work)
        lengths, proven = face.first(work), ZERO
    return replace(scored(problem, leaf, lengths, proven, bits), face=face)


def scored(problem: Problem, leaf: Leaf, lengths: list[fmpq], gap: fmpq, bits: int) -> Candidate:
    terms = leaf.terms(lengths)
    cost = problem.price * sum(lengths, fmpq(sum(leaf.counts)))
    with precision(bits + 2 * problem.index.n.bit_length()):
        score = sum((weight * problem.objective.value(u) for u, weight in terms.items()), arb(-cost))
        return Candidate(problem, leaf, lengths, terms, lower(score), upper(score) + gap, gap)


def compare(first: Candidate, second: Candidate) -> int | None:
    """The sign of (first leaf's optimum - second leaf's optimum), or None if it is not proven."""
    if first.low > second.high or second.low > first.high:
        return 1 if first.low > second.high else -1
    if first.gap is None or second.gap is None:
        return None
    objective = first.problem.objective
    if not first.gap and not second.gap:
        offset = first.problem.price * (second.size - first.size)
        return objective.sign(_difference(first.terms, second.terms), offset)
    if _are_isomorphic(first.leaf, second.leaf):
        return objective.sign(_difference(first.leaf.fixed_terms(), second.leaf.fixed_terms()))
    return None


def tie_order(first: Candidate, second: Candidate) -> int:
    """1 if the first of two solved leaves wins their tie, -1 if the second does, and 0 for one leaf."""
    own, other = first.preference, second.preference
    if first.problem.cake_first and own[0] == other[0]:
        # Rounding must not decide between irrational lengths that are equal.
        margin = _rounding_margin(first) + _rounding_margin(second)
        lengths = (by_run(candidate.leaf.runs, candidate.lengths) for candidate in (first, second))
        for length, other_length in zip_longest(*lengths, fillvalue=ZERO):
            if abs(length - other_length) > margin:
                return 1 if length > other_length else -1
    return (own > other) - (own < other)


def _rounding_margin(candidate: Candidate) -> fmpq:
    objective = candidate.problem.objective
    if candidate.gap and isinstance(objective, Smooth):
        return sum(utility_radii(candidate.leaf, objective, candidate.gap), ZERO)
    return ZERO


def _difference(first: Counter[fmpq], second: Counter[fmpq]) -> Counter[fmpq]:
    difference = first.copy()
    difference.subtract(second)
    return difference


def _are_isomorphic(first: Leaf, second: Leaf) -> bool:
    """Whether the two leaves pose the same problem about the cake, up to renaming cells and agents."""
    if first.budget != second.budget or first.caps != second.caps:
        return False
    if set(first.cake_groups) == set(second.cake_groups):
        return True
    import networkx

    def graph(leaf: Leaf) -> networkx.Graph[object]:
        incidence: networkx.Graph[object] = networkx.Graph()
        incidence.add_nodes_from((cell, {"label": str(cap)}) for cell, cap in enumerate(leaf.caps))
        incidence.add_nodes_from((group, {"label": (group.base, group.weight)}) for group in leaf.cake_groups)
        incidence.add_edges_from((group, cell) for group in leaf.cake_groups for cell in group.cells)
        return incidence

    return bool(networkx.vf2pp_is_isomorphic(graph(first), graph(second), node_label="label"))
