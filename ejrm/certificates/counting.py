"""Evidence about all cohesive groups: trees of cases, each of whose leaves the checker closes by counting."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, Protocol

from sympy import Rational

from ejrm.certificates.checker import ZERO, Case, Election, Groups, axiom_named, members_of
from ejrm.certificates.witnesses import as_text, ballot_numbers, copies, fraction
from ejrm.model.instance import Instance
from ejrm.support.work_limit import UndecidedError, WorkLimit

# A search may examine so many cases, and so many more for each atom and tree, as even an easy tree has each atom.
MOST_CASES = 60_000
CASES_PER_ATOM = 10
# Counting over so many distinct ballots takes about as long as the rest of a case, so fewer cases are allowed.
BALLOTS_PER_CASE = 5000

# An atom, or an atom in a list: see `Groups.split`.
Split = int | list[int]
Tree = list[Split | None]
# The ballots of a case that counting leaves as possible members of a counterexample. With none, the case is closed.
Candidates = Callable[[Case], int]

_FALSE = "counting finds a group that contradicts the claim"


class Degree(Protocol):
    """What `ejrm.degree` finds at one t."""

    @property
    def t(self) -> Rational: ...
    @property
    def average(self) -> Rational | None: ...
    @property
    def group(self) -> Mapping[str, int] | None: ...


class _Node(NamedTuple):
    case: Case
    candidates: int
    # Where in the list of splits to go on, as those before it have just been tried.
    start: int = 0


def limited(e: Election, work: WorkLimit, trees: int = 1) -> WorkLimit:
    """The limit on the search for some trees. It is the same on every machine, and for any counts."""
    most = MOST_CASES // (1 + len(e.ballots) // BALLOTS_PER_CASE) + CASES_PER_ATOM * len(e.atoms) * trees
    reason = (
        "the evidence would be too large: it must rule out each set of items that a group shares, "
        f"and there are so many such sets that {most:,} cases were not enough"
    )
    return work.limited(most, reason)


def tree(groups: Groups, candidates: Candidates, work: WorkLimit, pooled: bool = False) -> Tree:
    """A tree for `Groups.follow`. With `pooled`, it may also ask whether some member approves a selected atom."""
    e = groups.e

    def node(case: Case) -> _Node:
        work.check()
        return _Node(case, candidates(case))

    # Ruling out a large atom lowers a claim most, and an unselected one also lowers what a group can lack.
    splits: list[Split] = [*sorted(e.atoms, key=lambda a: (-e.sizes[a], e.amounts[a]))]
    splits += [[a] for a in sorted(e.atoms, key=lambda a: -e.amounts[a]) if pooled and e.amounts[a]]
    nodes: Tree = []
    waiting = [node(groups.root)]
    while waiting:
        if (parent := waiting.pop()).candidates:
            split, yes, no = _branch(groups, splits, parent, node)
            nodes.append(split)
            waiting += [no, yes]
        else:
            nodes.append(None)
    return nodes


def _branch(
    groups: Groups, splits: Sequence[Split], parent: _Node, node: Callable[[Case], _Node]
) -> tuple[Split, _Node, _Node]:
    """Look ahead for a split whose first case is closed. Failing that, take the one that leaves it fewest agents."""
    options = []
    for position, is_common in _undecided(groups, splits, parent):
        with_it, without = groups.split(parent.case, split := splits[position])
        if not (yes := node(with_it)).candidates:
            return split, yes, node(without)._replace(start=position + 1)
        # An atom that all candidates approve drops none of them. It matters only for exact sizes, so it comes last.
        rank = is_common, isinstance(split, list), groups.count(yes.candidates)
        options.append((rank, position, yes, without))
    if not options:
        raise UndecidedError(_FALSE)
    _, position, yes, without = min(options)
    return splits[position], yes, node(without)


def _undecided(groups: Groups, splits: Sequence[Split], parent: _Node) -> Iterator[tuple[int, bool]]:
    """The positions of the splits that can help, each with whether it asks for an atom that all candidates approve."""
    case, candidates, start = parent
    undecided, uncounted = case.possible & ~case.taken, ~(case.taken | case.counted)
    for position in chain(range(start, len(splits)), range(start)):
        a = splits[position]
        if isinstance(a, list):
            if uncounted >> a[0] & 1 and candidates & groups.approvers[a[0]]:
                yield position, False
        elif undecided >> a & 1:
            is_common = candidates & groups.approvers[a] == candidates
            if not is_common or a < groups.e.m:
                yield position, is_common


def holds(e: Election, axiom_name: str, work: WorkLimit) -> Sequence[Split | None]:
    """The evidence that the allocation satisfies EJR+, or an axiom about cohesive groups."""
    axiom, groups = axiom_named(e, axiom_name), Groups(e)
    if axiom.kind != "ejr+":
        return tree(groups, partial(groups.candidates, axiom), limited(e, work), axiom.pooled)
    for a in members_of(e.unselected):
        work.check()
        beta = e.sizes[a] if a < e.m else ZERO
        if groups.short_of(groups.approvers[a], lambda quota: quota, beta, a < e.m):
            raise UndecidedError(_FALSE)
    return members_of(e.unselected)


def degree(e: Election, instance: Instance, degree: Degree, work: WorkLimit) -> dict[str, Any]:
    """The worst group at t, and a tree that shows that no t-cohesive group is worse off."""
    groups, t = Groups(e), fraction(degree.t)
    average = None if degree.average is None else fraction(degree.average)

    def candidates(case: Case) -> int:
        return 0 if groups.has_average(t, average, case) else case.members

    return {
        "t": str(t),
        "average": None if average is None else str(average),
        "group": None if degree.group is None else as_text(copies(ballot_numbers(instance), degree.group)),
        "tree": tree(groups, candidates, limited(e, work)),
    }
