"""The record that holds all about a rule, and `rule`, which makes one of a user's function."""

from __future__ import annotations

import importlib
import pkgutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from flint import fmpq

from ejrm.definitions import rules
from ejrm.definitions.election import Election
from ejrm.definitions.steps import Step
from ejrm.model.bundle import EMPTY, Bundle
from ejrm.model.errors import InputError, quoted, unknown
from ejrm.model.instance import Instance, feasible
from ejrm.model.numbers import ZERO


class State(NamedTuple):
    """What a sequential rule knows between two steps. Each rule uses the parts that it needs."""

    allocation: Bundle = EMPTY
    budgets: tuple[fmpq, ...] = ()
    # How many copies of each agent remain.
    remaining: tuple[int, ...] = ()
    time: fmpq = ZERO
    # Whether some step could have taken any of infinitely many pieces of cake.
    continuum: bool = False


class Run(NamedTuple):
    state: State
    steps: tuple[Step, ...] = ()
    # What a completion raised each budget by.
    raised: int | None = None


Moves = Iterator[tuple[Step, State]]


@dataclass(frozen=True)
class Sequential:
    """`moves` yields each legal step with the state after it, in tie-breaking order. A run ends without one."""

    start: Callable[[Election], State]
    moves: Callable[[Election, State], Moves]
    step: type[Step]
    # For `replay`: what a legal item is among, why one is, and why none is.
    best: str = ""
    offer: str = ""
    exhausted: str = "nothing more fits"
    # If the legal items are those of lowest price, and no price ever falls: an item's price, or None for never.
    price: Callable[[Election, State, Bundle], Any] | None = None


@dataclass(frozen=True)
class Objective:
    """The rule chooses a bundle with the highest score. Tuples are compared from the left."""

    score: Callable[[Election, Bundle], tuple[Any, ...]]
    within_alpha: bool = True


@dataclass(frozen=True)
class Function:
    """A user's function, which returns a bundle or yields the tied ones."""

    call: Callable[[Instance], Any]

    def __reduce__(self) -> tuple[Any, ...]:
        # A decorated function's name stands for its record, so pickle must be told where the function now is.
        module = sys.modules.get(getattr(self.call, "__module__", ""))
        named = getattr(module, getattr(self.call, "__qualname__", ""), None)
        if isinstance(named, Rule) and named.definition is self:
            self.call.__qualname__ += ".definition.call"
        return Function, (self.call,)

    def bundles(self, name: str, instance: Instance) -> Iterator[Bundle]:
        bundle = None
        for result in self.results(name, instance):
            if not isinstance(result, Bundle):
                raise InputError(f"the rule {name} must give a Bundle, but gave {quoted(result)}")
            try:
                bundle = feasible(instance, result)
            except InputError as error:
                raise InputError(f"the rule {name} gave no allocation: {error.cause}") from None
            yield bundle
        if bundle is None:
            raise InputError(f"the rule {name} gave no bundle; the empty one is Bundle()")

    def results(self, name: str, instance: Instance) -> Iterator[object]:
        """What the function gives, unchecked."""
        try:
            result = self.call(instance)
            several = isinstance(result, Iterable) and not isinstance(result, str | bytes | Mapping)
            yield from result if several else [result]
        except (Exception, SystemExit) as error:
            raise InputError(f"the rule {name} raised {type(error).__name__}: {error}") from error


@dataclass(frozen=True)
class Rule:
    """All about one rule. Every function that takes a rule's name also takes its record."""

    name: str
    title: str
    definition: Sequential | Objective | Function = field(repr=False)
    source: str = ""
    # Its place in lists of the rules.
    position: int = field(default=100, repr=False)
    model_derived: bool = field(default=False, repr=False)
    takes_sizes: bool = field(default=True, repr=False)
    takes_cake: bool = field(default=True, repr=False)
    completions: tuple[str, ...] = field(default=("approvals",), repr=False)
    # The axioms that it satisfies by construction, each with the reason.
    guarantees: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    # Whether the outcomes of a continuum differ only in which part of a cell they hold, not in how much.
    fixes_lengths: bool = field(default=False, repr=False)
    # Whether any tie in a step is known to allow another allocation.
    every_tie_decides: bool = field(default=False, repr=False)
    # Sentences to put before the steps of a run. A completion that sets the budgets replaces the first.
    opening: str = field(default="", repr=False)
    legend: str = field(default="", repr=False)
    # "module:attribute" of the fast functions that give one outcome, and all.
    engine: tuple[str, str] | None = field(default=None, repr=False)

    @property
    def label(self) -> str:
        return self.title + " (this project's rule: model-derived, not peer-reviewed)" * self.model_derived

    @property
    def sequential(self) -> bool:
        return isinstance(self.definition, Sequential)

    @property
    def maximises(self) -> bool:
        return isinstance(self.definition, Objective)

    @property
    def takes_tie_break(self) -> bool:
        return not isinstance(self.definition, Function)

    def objection(self, instance: Instance) -> str | None:
        """Why the rule does not apply to this instance, if it does not."""
        if instance.sized and not self.takes_sizes:
            cause = ", as its result would depend on the unit of size" if self.maximises else ""
            others = "with sizes, use mes, greedy-ejr-m, utilitarian or phragmen"
            return f"{self.name} needs goods of size 1{cause}; {others}"
        if instance.cake and not self.takes_cake:
            return f"{self.name} is for instances without cake; with cake, use mes"
        return None


def rule(
    name: str, *, title: str | None = None, takes_sizes: bool = True, takes_cake: bool = True
) -> Callable[[Callable[[Instance], Bundle | Iterable[Bundle]]], Rule]:
    """Make a rule of a function that takes an instance, and returns a bundle or yields the tied ones.

    The result works wherever a rule's name does. The first bundle is the outcome of `solve`.

    Args:
        name: Its name in results. It must not be that of a built-in rule.
        title: Its name in sentences.
        takes_sizes: Whether it applies to goods whose size is not 1.
        takes_cake: Whether it applies to instances with cake.

    Returns:
        The decorator.

    >>> import ejrm
    >>> from counterexamples import figure_1
    >>> @ejrm.rule("first-good")
    ... def first_good(instance):
    ...     return ejrm.Bundle(instance.goods[:1])
    >>> ejrm.solve(figure_1().instance, first_good).allocation
    Bundle(goods=['g1'])
    """
    if not isinstance(name, str) or not name.strip():
        raise InputError(f'a rule needs a name, as in @ejrm.rule("my-rule"); found {quoted(name)}')
    if name.strip().lower() in built_in_rules():
        raise InputError(f"{quoted(name)} is the name of a built-in rule; choose another")

    def record(function: Callable[[Instance], Bundle | Iterable[Bundle]]) -> Rule:
        if not callable(function):
            raise InputError(f"the rule {name} must be a function, found {quoted(function)}")
        return Rule(name, title or name, Function(function), takes_sizes=takes_sizes, takes_cake=takes_cake)

    return record


@cache
def built_in_rules() -> Mapping[str, Rule]:
    files = pkgutil.iter_modules(rules.__path__, f"{rules.__name__}.")
    values = (value for file in files for value in vars(importlib.import_module(file.name)).values())
    records = sorted(
        (value for value in values if isinstance(value, Rule)), key=lambda record: record.position
    )
    return {record.name: record for record in records}


def rule_named(name: str | Rule) -> Rule:
    if isinstance(name, Rule):
        return name
    if (key := str(name).strip().lower()) not in built_in_rules():
        raise unknown("rule", name, built_in_rules())
    return built_in_rules()[key]
