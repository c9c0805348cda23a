"""What a rule is given, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq
from sympy import Integer, Rational

from ejrm.definitions.rule import Rule, rule_named
from ejrm.definitions.steps import Step
from ejrm.engines.index import Index
from ejrm.engines.scaled_allocation import Enclosure, ScaledAllocation
from ejrm.model.bundle import EMPTY, Bundle
from ejrm.model.frozen import FrozenMap
from ejrm.model.instance import Instance
from ejrm.model.numbers import rational, spell
from ejrm.support.work_limit import WorkLimit

_NO_GAP = Integer(0)


@dataclass(frozen=True)
class Task:
    definition: Rule
    instance: Instance
    index: Index
    ranks: list[int]
    gap: fmpq
    work: WorkLimit
    # Whether the definitions answer, and no engine.
    by_definition: bool = False
    # Whether an enumeration may yield just one outcome of each orbit under the instance's automorphisms.
    up_to_symmetry: bool = False
    # If it is true of what a partial run is sure to hold, an enumeration may leave out the run's continuations.
    suffices: Callable[[ScaledAllocation], bool] | None = None
    # Whether an enumeration may call a solver, whose work is not counted in steps.
    with_solver: bool = True

    @property
    def rule(self) -> str:
        return self.definition.name


@dataclass(frozen=True)
class Extent:
    """What is proven about the true outcomes that one written allocation stands for. Judging a rule reads it."""

    # If the allocation is not exact, a true outcome lies in one of these.
    enclosures: tuple[Enclosure, ...] = ()
    # Lower bounds over a whole continuum of ties, where its members can differ in a verdict.
    floor: Callable[[], ScaledAllocation] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Extent, (self.enclosures,)


@dataclass(frozen=True)
class Outcome:
    """A rule's result, from `solve` or `solve_all`.

    Attributes:
        rule: The rule's name.
        allocation: The bundle that it chose. It always fits alpha.
        steps: A sequential rule's rounds: each a `GreedyStep` for the two greedy rules, and a `Purchase` for MES.
        exact: Whether this very allocation is proven to be an outcome of the rule.
        gap: If not exact, a proven bound on how far its score is below the best; None for a rule without scores.
        finished: False if the time limit ended the rule early.
        separated: False if another allocation's score could be neither told apart nor proven equal.
        continuum: Whether it stands for infinitely many tied outcomes, which differ in their cake.
        added: What a completion added. "add1" runs the rule anew, so it has a `budget` instead.
        budget: With "add1", the money that each agent starts with in the run of `steps`.
        met_tie: Whether some step chose among equals. Read `tied` to learn whether that mattered.
        extent: For internal use: what is proven about the true outcomes that the allocation stands for.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> instance = figure_1().instance
    >>> outcome = ejrm.solve(instance, "pav")
    >>> str(outcome.allocation), outcome.exact, outcome.utilities
    ('{g1, [0, 9/10]}', True, {'1': 19/10, '2': 9/10})
    """

    rule: str
    allocation: Bundle
    _index: Index = field(repr=False, compare=False)
    steps: tuple[Step, ...] = field(default=(), repr=False)
    exact: bool = True
    gap: Rational | None = _NO_GAP
    # False when the time limit ended the rule early.
    finished: bool = field(default=True, repr=False)
    # False when another allocation's score could be neither told apart from this one's nor proven equal.
    separated: bool = field(default=True, repr=False)
    # True when it stands for infinitely many tied outcomes, which differ in the cake that they take.
    continuum: bool = field(default=False, repr=False)
    # What completion added. add1 runs the rule anew, so it has a `budget` instead.
    added: Bundle = field(default=EMPTY, repr=False)
    # Whether some step chose among equals. That need not have changed the allocation.
    met_tie: bool = field(default=False, repr=False, compare=False)
    _tied: Callable[[], bool | None] | None = field(default=None, repr=False, compare=False)
    extent: Extent = field(default=Extent(), repr=False, compare=False)
    # With add1: the money that each agent starts with in the run of `steps`.
    budget: Rational | None = field(default=None, repr=False)
    _definition: Rule | None = field(default=None, repr=False, compare=False)

    @property
    def definition(self) -> Rule:
        """The rule's record."""
        return self._definition or rule_named(self.rule)

    @property
    def size(self) -> Rational:
        """The size of the allocation."""
        return self.allocation.size

    @cached_property
    def _tie_decided(self) -> bool | None:
        if self._tied:
            return self._tied()
        return None if self.met_tie else False

    @property
    def tied(self) -> bool:
        """Whether it is shown that a sequential rule, or a completion, can also give another allocation.

        It is worked out when first read, by a short search that ends with the run's time limit.
        It says nothing about equal scores under PAV, MNW or Priced PAV: `solve_all` lists those.
        """
        return self._tie_decided is True

    @property
    def possibly_tied(self) -> bool:
        """Whether a step chose among equals, and the search for `tied` could not tell if that mattered."""
        return self._tie_decided is None

    @cached_property
    def utilities(self) -> Mapping[str, Rational]:
        """Each agent's utility from the allocation, by name."""
        index = self._index
        amounts = ScaledAllocation.of(index, index.amounts(self.allocation))
        values = {value: rational(fmpq(value, amounts.unit)) for value in set(amounts.utilities)}
        return FrozenMap({name: values[amounts.utilities[b]] for name, b in index.ballot_numbers.items()})

    @cached_property
    def enclosure(self) -> Mapping[str, tuple[Rational, Rational]] | None:
        """Proven bounds on each agent's utility in the rule's true outcome, or None if none are known."""
        if self.exact:
            return FrozenMap({name: (utility, utility) for name, utility in self.utilities.items()})
        uppers = [bounds.upper for bounds in self.extent.enclosures if bounds.upper]
        if not uppers:
            return None
        return FrozenMap(
            {
                name: (
                    rational(min(bounds.lower.utility(ballot) for bounds in self.extent.enclosures)),
                    rational(max(upper.utility(ballot) for upper in uppers)),
                )
                for name, ballot in self._index.ballot_numbers.items()
            }
        )

    def to_dict(self, *, steps: bool = False) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text, and with the rounds if `steps` is true."""
        document: dict[str, Any] = {
            "rule": self.rule,
            "allocation": self.allocation.to_dict(),
            "size": spell(self.size),
            "utilities": {name: spell(utility) for name, utility in self.utilities.items()},
            "exact": self.exact,
            "gap": None if self.gap is None else spell(self.gap),
        }
        if not self.exact:
            bounds = self.enclosure or {}
            document["enclosure"] = {name: list(map(spell, pair)) for name, pair in bounds.items()} or None
            document |= {"finished": self.finished, "separated": self.separated}
        if self.tied:
            document["tied"] = True
        if self.possibly_tied:
            document["possibly_tied"] = True
        if self.added:
            document["added"] = self.added.to_dict()
        if self.budget is not None:
            document["budget"] = spell(self.budget)
        if steps:
            document["steps"] = [step.to_dict() for step in self.steps]
        return document

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_tie_decided": self._tie_decided, "_tied": None}


def unfinished(task: Task, allocation: Bundle, steps: list[Step]) -> Outcome:
    return Outcome(task.rule, allocation, task.index, tuple(steps), exact=False, gap=None, finished=False)
