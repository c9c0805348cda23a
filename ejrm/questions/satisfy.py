"""Counterexample-guided synthesis: try an allocation, then ask for one that does not fail in the same way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import product

from ejrm.definitions.axiom import Axiom
from ejrm.definitions.quota import is_droop
from ejrm.definitions.rule import rule_named
from ejrm.definitions.verdict import Witness
from ejrm.engines.index import index_of
from ejrm.engines.synthesis.constraints import encoding_of
from ejrm.engines.synthesis.proposer import Proposer
from ejrm.engines.synthesis.result import Satisfaction
from ejrm.engines.synthesis.space import Point
from ejrm.engines.thresholds import THRESHOLDS
from ejrm.model.bundle import Bundle
from ejrm.model.errors import UndecidedError
from ejrm.model.instance import Instance
from ejrm.model.limits import time_limited
from ejrm.model.numbers import ZERO
from ejrm.questions.check import check_all, resolve
from ejrm.questions.solve import DEFAULT_GAP, make_task, one_outcome, solve
from ejrm.support.work_limit import WorkLimit

# With cake, a chain of Pareto improvements need not end.
_MOST_IMPROVEMENTS = 20


def satisfy(
    instance: Instance,
    axioms: str | Axiom | Iterable[str | Axiom] | None,
    *,
    quota: str = "hare",
    time_limit: float | None = None,
) -> Satisfaction:
    """Find an allocation that meets all the axioms, or show that none does, however the cake is cut.

    It can take exponential time. With cake, an axiom of your own is only checked on a few candidates, and the
    answer is undecided if they all violate it.

    Args:
        instance: The instance.
        axioms: A name or record, or several, as for `check_all`; None for the instance's defaults.
        quota: "hare" or "droop", as for `check`.
        time_limit: Seconds, after which the answer is undecided.

    Returns:
        A `Satisfaction`, which is true if an allocation was found.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> answer = ejrm.satisfy(instance, ["ejr-m", "strong-ejr-1"])
    >>> answer.status, answer.allocation
    ('found', Bundle(goods=['g1', 'g2']))
    """
    synthesis = _Synthesis(instance, axioms, quota, time_limited(time_limit))
    records = tuple(synthesis.axioms)
    answer = partial(Satisfaction, tuple(a.name for a in records), quota=synthesis.quota, definitions=records)
    try:
        if (allocation := synthesis.run()) is not None:
            return answer("found", "this allocation was checked against each axiom", allocation)
        conflict, is_minimal = synthesis.proposer.conflict()
    except UndecidedError as error:
        return answer("undecided", str(error))
    reason = "no allocation meets " + ("this demand" if len(conflict) == 1 else "these demands together")
    return answer("impossible", reason + ("" if is_minimal else "; fewer may suffice"), None, conflict)


def another(instance: Instance, found: Satisfaction, time_limit: float | None = None) -> Bundle | None:
    """A second allocation that meets the axioms, with other amounts of the goods or cells. May raise UndecidedError."""
    return _Synthesis(
        instance, found.definitions, found.quota, time_limited(time_limit), found.allocation
    ).run()


class _Synthesis:
    def __init__(
        self,
        instance: Instance,
        axioms: str | Axiom | Iterable[str | Axiom] | None,
        quota: str,
        work: WorkLimit,
        excluded: Bundle | None = None,
    ) -> None:
        self.axioms = resolve(instance, axioms, quota)
        self.instance, self.index, self.work = instance, index_of(instance), work
        self.quota = "droop" if is_droop(quota) else "hare"
        self.unencoded = [axiom for axiom in self.axioms if not axiom.constraints]
        # Whether to try an allocation first with the rest of the budget spent.
        self.fills = all(axiom.monotone for axiom in self.axioms if axiom not in self.unencoded)
        self.excluded = None if excluded is None else self.index.amounts(excluded)
        # Kept until a proposal is needed, as most questions are answered without loading z3.
        self._unlearnt: list[tuple[Axiom, Witness | None, Point]] = []
        self._tried: set[tuple[object, ...]] = set() if self.excluded is None else {tuple(self.excluded)}

    @cached_property
    def proposer(self) -> Proposer:
        proposer = Proposer(self.index, self.work)
        if self.excluded is not None:
            proposer.solver.add(proposer.space.other_than(self.excluded))
        return proposer

    def run(self) -> Bundle | None:
        for candidate in self._candidates():
            for _ in range(_MOST_IMPROVEMENTS):
                if (key := tuple(self.index.amounts(candidate))) in self._tried:
                    break
                self._tried.add(key)
                if not (violated := self._violations(candidate)):
                    return candidate
                axiom, witness = violated[0]
                # With cake, an axiom may hold for the same amounts in other places.
                if not (self.instance.cake and axiom in self.unencoded):
                    self._unlearnt += [(*violation, key) for violation in violated]
                if witness is None or not encoding_of(axiom).improves:
                    break
                # The improvement keeps whatever depends on utilities alone, and the rest is checked anyway.
                candidate = witness.bundle
        return None

    def _candidates(self) -> Iterator[Bundle]:
        # MNW is Pareto optimal, where other outcomes can need a long chain of improvements.
        if wants_optimum := any(encoding_of(axiom).improves for axiom in self.axioms):
            yield from self._quick_outcomes("mnw")
        # Without its completion, an outcome is a likely second answer.
        completions = [self.fills] if self.excluded is None and not self.unencoded else [True, False]
        for rule, complete in product(("mes", "greedy-ejr-m"), completions):
            yield solve(self.instance, rule, complete=complete, time_limit=self.work.remaining()).allocation
        if not wants_optimum:
            yield from self._quick_outcomes("mnw")
        if len(self.instance.agents) <= THRESHOLDS.satisfy_cohesive_agents:
            yield from self._quick_outcomes("greedy-cohesive")
        while True:
            for violation in self._unlearnt:
                self.proposer.learn(*violation)
            self._unlearnt.clear()
            if (point := self.proposer.propose()) is None:
                return
            if self.fills:
                yield self.index.bundle(enumerate(self._filled(point)))
            # What is learnt from the fuller allocation usually rules out this one too.
            if not self._unlearnt:
                yield self.index.bundle(enumerate(point))
            if not self._unlearnt:
                if not (self.instance.cake and self.unencoded):
                    raise AssertionError("bug in ejrm: a witness did not rule out its own allocation")
                names = ", ".join(axiom.name for axiom in self.unencoded)
                raise UndecidedError(
                    f"every candidate failed, and {names} cannot be tried on every cut of the cake"
                )

    def _quick_outcomes(self, rule: str) -> Iterator[Bundle]:
        """For a rule that can take exponential time: nothing, unless it applies and needs few steps."""
        size = max(len(self.index.ballots), len(self.index.sizes))
        if size > THRESHOLDS.satisfy_rule_size or rule_named(rule).objection(self.instance):
            return
        work = self.work.limited(THRESHOLDS.satisfy_rule_steps)
        try:
            outcome = one_outcome(make_task(self.instance, rule, "listed", DEFAULT_GAP, work), None)
        except UndecidedError:
            # If time ran out, the next candidate says so.
            return
        if outcome.finished:
            if self.fills:
                yield self.index.bundle(enumerate(self._filled(self.index.amounts(outcome.allocation))))
            yield outcome.allocation

    def _filled(self, point: Point) -> Point:
        """With the rest of the budget spent on what has most approvers."""
        index, table, amounts = self.index, self.index.table, list(point)
        room = index.alpha - sum(point, ZERO)
        for atom in sorted(range(len(point)), key=lambda atom: -table.weigh(table.approvers[atom])):
            missing = index.sizes[atom] - point[atom]
            if missing <= room or not index.is_good(atom):
                amounts[atom] += (added := min(missing, room))
                room -= added
        return amounts

    def _violations(self, allocation: Bundle) -> list[tuple[Axiom, Witness | None]]:
        """The slow axioms are checked one at a time, and only while all before them hold."""
        ordered = sorted(self.axioms, key=lambda axiom: encoding_of(axiom).cost)
        quick = [axiom for axiom in ordered if not encoding_of(axiom).cost]
        for axioms in filter(None, [quick, *([axiom] for axiom in ordered[len(quick) :])]):
            seconds = self.work.remaining()
            report = check_all(self.instance, allocation, axioms, quota=self.quota, time_limit=seconds)
            verdicts = [report.verdicts[axiom.name] for axiom in axioms]
            if report.status == "violated":
                return [(a, v.witness) for a, v in zip(axioms, verdicts) if v.status == "violated"]
            if report.status == "undecided":
                raise UndecidedError(next(v.reason for v in verdicts if v.status == "undecided"))
        return []
