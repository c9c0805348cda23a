"""PAV and Priced PAV without cake, for a given alpha and any number of voters, by linear programming.

The method is that of Peters, "The Core of Approval-Based Committee Elections with Few Seats" (arXiv:2501.18304).
Fix a committee, and one way to violate the axiom. That the committee is an outcome, and that the violating group
is large enough, are homogeneous linear conditions on the numbers of voters with each ballot. A rational solution
scales to an instance, and Farkas multipliers show that there is none.

The conditions are convex, and invariant under permutations of goods that play the same part. So the average of a
solution over these permutations is a solution, and one unknown for each orbit of ballots is enough.
Sets of goods are bit masks, and a committee is always the first goods.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import pairwise, product
from math import comb, gcd, prod
from operator import mul
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.election import Election
from ejrm.definitions.group import Group
from ejrm.definitions.rule import Objective
from ejrm.definitions.rules.welfare import pav_score, priced_pav_score
from ejrm.engines.bounded.statement import Case, Statement
from ejrm.model import linear
from ejrm.model.agent import make_agent
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance
from ejrm.model.numbers import ONE, ZERO, brief, common_denominator, exact, rational, scaled
from ejrm.support.bitsets import positions
from ejrm.support.work_limit import WorkLimit

# Their first component is a sum over the voters, and the others depend on the size of the bundle alone.
_LINEAR_SCORES = (pav_score, priced_pav_score)
# A counterexample may need every ballot of an orbit.
_MOST_GOODS = 16
# The steps, each about one coefficient, to spend on a counterexample with fewer ballots.
_SHRINKING_STEPS = 3_000_000


def objection(statement: Statement) -> str | None:
    axiom, rule, alpha = statement.axiom, statement.rule, statement.alpha
    if rule is None or getattr(rule.definition, "score", None) not in _LINEAR_SCORES or statement.assume:
        return "of the rules that maximise a score, a proof takes pav and priced-pav, with no --assume; try ejrm search"
    if statement.kind != "goods" or alpha is None:
        return f"a proof for {rule.name} needs the kind goods, and a value for alpha"
    if not alpha <= statement.goods <= _MOST_GOODS:
        return f"a proof for {rule.name} needs at least alpha goods, and at most {_MOST_GOODS}"
    # Only a record with constraints for `satisfy` is known to have the form that `violations` relies on.
    if not (axiom.satisfied and axiom.constraints and axiom.symmetric) or axiom.droop:
        return (
            f"a proof for {rule.name} cannot take {axiom.name}; "
            "it takes core, fjr, pareto, and the forms of ejr, pjr and jr, under the Hare quota"
        )
    return None


def scope(statement: Statement) -> str:
    assert statement.rule
    assert statement.alpha
    return (
        f"Every tied outcome of {statement.rule.title}, on all instances with alpha = {brief(statement.alpha)}, "
        f"at most {statement.goods} good{'s' * (statement.goods != 1)} of size 1 and no cake, "
        "with any number of agents and any ballots."
    )


def cases(statement: Statement) -> list[Case]:
    """One for each number of goods and size of the committee, which is small if few goods are worth selecting."""
    alpha = exact(statement.alpha)
    return [
        partial(_decide, statement, goods, seats)
        for goods in range(int(alpha.ceil()), statement.goods + 1)
        for seats in reversed(range(int(alpha.floor()) + 1))
    ]


class Violation(NamedTuple):
    """The voters whose ballots are `in_group` have a quota of at least t, or above t if `strict`.

    Every voter's ballot is `allowed`. Neither test changes under permutations that fix each of the `sets`.
    """

    sets: tuple[int, ...]
    in_group: Callable[[int], bool]
    allowed: Callable[[int], bool]
    t: fmpq
    strict: bool


class Condition(NamedTuple):
    """The sum over the voters of `weight(ballot)` is at least 0, or above 0 if `strict`."""

    weight: Callable[[int], fmpq | int]
    strict: bool


class Orbits:
    """The sets of goods, up to the permutations that fix each of `sets`. The lowest mask stands for an orbit."""

    def __init__(self, goods: int, sets: Sequence[int]) -> None:
        self.classes = [_first(goods)]
        for fixed in sets:
            self.classes = [part for old in self.classes for part in (old & fixed, old & ~fixed) if part]
        self._trivial = len(self.classes) == goods
        prefixes = [[0, *(part & _first(good + 1) for good in positions(part))] for part in self.classes]
        self.all = sorted(map(sum, product(*prefixes)), key=int.bit_count)

    def counts(self, mask: int) -> tuple[int, ...]:
        return tuple((mask & part).bit_count() for part in self.classes)

    def size(self, mask: int) -> int:
        return prod(map(comb, map(int.bit_count, self.classes), self.counts(mask)))

    def mean(self, values: Sequence[fmpq], ballot: int, committee: int) -> fmpq:
        """The mean of values[utility] over the orbit of the ballot."""
        if self._trivial:
            return values[(ballot & committee).bit_count()]
        overlaps = map(
            _overlap, map(int.bit_count, self.classes), self.counts(ballot), self.counts(committee)
        )
        return sum(map(mul, values, prod(overlaps, start=fmpq_poly([1])).coeffs()), ZERO)


@cache
def _overlap(size: int, first: int, second: int) -> fmpq_poly:
    """The generating function of the overlap of two random subsets of these sizes: it is hypergeometric."""
    ways = [comb(first, u) * comb(size - first, second - u) for u in range(second + 1)]
    return fmpq_poly(ways, comb(size, second))


def _first(goods: int) -> int:
    return (1 << goods) - 1


@cache
def _bundle(mask: int) -> Bundle:
    return Bundle(f"g{good + 1}" for good in positions(mask))


def instance_of(
    goods: int, alpha: fmpq, counts: Mapping[int, int], allocation: Bundle | None = None
) -> Instance:
    agents = [make_agent("", _bundle(ballot), count) for ballot, count in counts.items()]
    names = [f"g{good + 1}" for good in range(goods)]
    return Instance(alpha=rational(alpha), goods=names, agents=agents, allocation=allocation)


def violations(axiom: Axiom, alpha: fmpq, goods: int, seats: int, unapproved: int = 0) -> Iterator[Violation]:
    """The committee violates the axiom exactly if one of these holds, after a renaming of goods that fixes it.

    A large enough group violates a definition, for a given t and bundle, exactly if each member would do so alone.
    So the definition is asked about single ballots. FJR and PJR also compare the members, and for them what the
    group has is fixed first: its best utility, or the selected goods that it approves.
    Nobody approves the goods in `unapproved`, which are none, or all the unselected ones.
    """
    committee, improvement = _first(seats), axiom.wording.witness == "improvement"
    # A group of one has the quota alpha here, and no other agent can be harmed.
    instance = instance_of(goods, alpha, {0: 1})

    @cache
    def alone(ballot: int) -> Group:
        return Group(instance, _bundle(committee), (make_agent("1", _bundle(ballot), 1),))

    @cache
    def fails(bundle: int, t: fmpq, ballot: int) -> bool:
        assert axiom.satisfied
        return not axiom.satisfied(alone(ballot), rational(t), _bundle(bundle))

    def possible(bundle: int, ballot: int) -> bool:
        return axiom.blocking or not bundle & ~ballot

    def in_group(bundle: int, t: fmpq, had: int, ballot: int) -> bool:
        if not possible(bundle, ballot):
            return False
        if axiom.pooled:
            return not ballot & committee & ~had and fails(bundle, t, ballot | had)
        if axiom.above_best and not _shared(committee, ballot) <= had < _shared(bundle, ballot):
            return False
        return fails(bundle, t, ballot)

    def allowed(bundle: int, ballot: int) -> bool:
        harmed = improvement and _shared(bundle, ballot) < _shared(committee, ballot)
        return not (harmed or ballot & unapproved)

    for bundle in Orbits(goods, [committee]).all:
        size, selected = bundle.bit_count(), (bundle & committee).bit_count()
        pools = [_first(count) for count in range(selected, seats + 1)]
        for had in pools if axiom.pooled else range(size if axiom.above_best else 1):
            sets = (committee, bundle, had) if axiom.pooled else (committee, bundle)
            ballots = [b for b in Orbits(goods, sets).all if allowed(bundle, b) and possible(bundle, b)]
            seen = {frozenset[int]()}
            for t, least, strict in _claims(axiom, alpha, size):
                test = partial(in_group, bundle, t, had)
                # The same ballots with a higher t would only need more voters.
                if (group := frozenset(filter(test, ballots))) not in seen:
                    seen.add(group)
                    yield Violation(sets, test, partial(allowed, bundle), least, strict)


def _claims(axiom: Axiom, alpha: fmpq, size: int) -> Iterator[tuple[fmpq, fmpq, bool]]:
    """Each t to ask about, in rising order, with the least quota for it, and whether that must be exceeded."""
    if axiom.blocking:
        if size <= alpha:
            t = fmpq(size)
            yield (t, ZERO, True) if axiom.wording.witness == "improvement" else (t, t, False)
        return
    # Utilities are whole, so a definition has one value for all t between two neighbours among these.
    ends = {whole + shift for whole in range(int(alpha.floor()) + 1) for shift in (ZERO, exact(axiom.beta))}
    for low, high in pairwise(sorted({alpha, *(end for end in ends if end < alpha)})):
        yield (low + high) / 2, low, True
        yield high, high, False


class Committee:
    """The first `seats` of `goods` goods, and the conditions under which they are an outcome of the objective."""

    def __init__(self, objective: Objective, alpha: fmpq, goods: int, seats: int) -> None:
        self.alpha, self.goods, self.seats, self.mask = alpha, goods, seats, _first(seats)
        voters = [
            Election(instance_of(goods, alpha, {_first(u): 1}), lambda _: None) for u in range(goods + 1)
        ]
        # By the size of a committee: what a voter adds to its score at each utility, and what breaks ties.
        self._values: list[list[fmpq]] = []
        self._tie_breaks: list[tuple[Any, ...]] = []
        for size in range((int(alpha.floor()) if objective.within_alpha else goods) + 1):
            scores = [objective.score(voter, _bundle(_first(size))) for voter in voters[: size + 1]]
            self._values.append([score[0] for score in scores])
            self._tie_breaks.append(scores[0][1:])

    def approved(self, orbits: Orbits) -> list[Condition]:
        """An outcome has no good that nobody approves."""
        return [Condition(partial(_shared, part), True) for part in orbits.classes if part & self.mask]

    def unbeaten(self, orbits: Orbits) -> dict[int, Condition]:
        """For each rival committee, that it is no better."""

        def lead(rival: int, ballot: int) -> fmpq:
            own = self._values[self.seats][(ballot & self.mask).bit_count()]
            return own - orbits.mean(self._values[rival.bit_count()], ballot, rival)

        own_tie_break = self._tie_breaks[self.seats]
        return {
            rival: Condition(partial(lead, rival), self._tie_breaks[rival.bit_count()] > own_tie_break)
            for rival in orbits.all
            if rival != self.mask and rival.bit_count() < len(self._values)
        }

    def unapproved(self, work: WorkLimit) -> int:
        """The unselected goods if nobody can approve one, as when PAV leaves a seat empty. This saves most programs."""
        others, orbits = _first(self.goods) & ~self.mask, Orbits(self.goods, [self.mask])
        someone = Violation((self.mask,), lambda ballot: bool(ballot & others), lambda _: True, ZERO, True)
        return 0 if self.voters(someone, orbits, orbits.all, work) else others

    def voters(
        self, violation: Violation, orbits: Orbits, ballots: Sequence[int], work: WorkLimit
    ) -> dict[int, fmpq] | None:
        """How many voters each orbit of ballots needs for an outcome with this violation, or None if none can do."""
        large = Condition(
            lambda ballot: self.alpha * int(violation.in_group(ballot)) - violation.t, violation.strict
        )
        rivals = self.unbeaten(orbits)
        # Local optimality is often enough for a proof. The other rivals are added once they win.
        near = [rivals[rival] for rival in rivals if (rival ^ self.mask).bit_count() <= 2]
        new = [Condition(lambda _: 1, True), large, *self.approved(orbits), *near]
        rows: list[tuple[list[fmpq | int], int]] = []
        while True:
            # A solution can be scaled, so "above 0" is as good as "at least 1".
            rows += [([-weight(ballot) for ballot in ballots], -int(strict)) for weight, strict in new]
            if (point := _solve(rows, work)) is None:
                return None
            voters = {ballot: count for ballot, count in zip(ballots, point) if count}
            unmet = []
            for rival in rivals.values():
                work.check(len(voters))
                lead = sum((count * rival.weight(ballot) for ballot, count in voters.items()), ZERO)
                if lead < 0 or (rival.strict and lead == 0):
                    unmet.append((lead, rival))
            if not unmet:
                return voters
            new = [min(unmet, key=lambda pair: pair[0])[1]]


def _shared(part: int, ballot: int) -> int:
    return (part & ballot).bit_count()


def _solve(rows: Sequence[tuple[list[fmpq | int], int]], work: WorkLimit) -> tuple[fmpq, ...] | None:
    """The x >= 0 of least sum with a.x <= b for each row. That there is none is checked apart from the solver."""
    coefficients, bounds = zip(*rows)
    width = len(coefficients[0])
    work.check(width * len(rows))
    answer = linear.solve([-ONE] * width, rows, partial(work.check, width))
    if isinstance(answer, linear.Solution):
        return answer.point
    *left, right = (sum(map(mul, answer.multipliers, column)) for column in (*zip(*coefficients), bounds))
    if min(*answer.multipliers, *left) < 0 or right >= 0:
        raise UndecidedError("the multipliers of a linear program do not show that it is infeasible")
    return None


def _decide(statement: Statement, goods: int, seats: int, work: WorkLimit) -> Instance | None:
    assert statement.rule
    assert isinstance(statement.rule.definition, Objective)
    committee = Committee(statement.rule.definition, exact(statement.alpha), goods, seats)
    too_large = None
    for violation in violations(statement.axiom, committee.alpha, goods, seats, committee.unapproved(work)):
        orbits = Orbits(goods, violation.sets)
        if voters := committee.voters(violation, orbits, list(filter(violation.allowed, orbits.all)), work):
            found = _counterexample(committee, violation, orbits, voters, work)
            ballots = len(found.agents)
            if found.n <= (statement.agents or found.n) and ballots <= (statement.ballots or ballots):
                return found
            too_large = too_large or found
    if too_large:
        raise UndecidedError(
            f"it is false for {too_large.n} agents with {len(too_large.agents)} distinct ballots, which is beyond "
            "the bound; leave out the bound on agents or ballots to see that instance"
        )
    return None


def _counterexample(
    committee: Committee, violation: Violation, orbits: Orbits, voters: Mapping[int, fmpq], work: WorkLimit
) -> Instance:
    """Spread each orbit's voters evenly. Solving again, with these ballots and no symmetry, often needs fewer."""
    goods = committee.goods
    each = {orbits.counts(ballot): count / orbits.size(ballot) for ballot, count in voters.items()}
    spread = {ballot: each[key] for ballot in range(1 << goods) if (key := orbits.counts(ballot)) in each}
    found = [_whole(spread)]
    with work.attempt(_SHRINKING_STEPS) as limited:
        singletons = Orbits(goods, [1 << good for good in range(goods)])
        found.append(_whole(committee.voters(violation, singletons, list(spread), limited) or spread))
    counts = min(found, key=lambda counts: (len(counts), sum(counts.values())))
    return instance_of(goods, committee.alpha, counts, _bundle(committee.mask))


def _whole(voters: Mapping[int, fmpq]) -> dict[int, int]:
    unit = common_denominator(voters.values())
    divisor = gcd(*(scaled(count, unit) for count in voters.values()))
    return {ballot: scaled(count, unit) // divisor for ballot, count in voters.items()}
