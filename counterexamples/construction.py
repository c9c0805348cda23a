"""An instance together with what is claimed about it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from sympy import Rational

from ejrm import Bundle, InputError, Instance, UndecidedError
from ejrm.definitions.group import Group
from ejrm.definitions.truth import truth
from ejrm.model import limits
from ejrm.model.bundle import EMPTY
from ejrm.model.errors import at
from ejrm.model.numbers import Number, brief, exact, positive, rational

# A statement and its truth. Reading an undecided verdict raises, which would end the generator of facts, so a
# truth that does so can be given as a function.
Fact = tuple[str, object]


class FalseClaimError(AssertionError):
    """Something that was claimed is not so. Raise it in a check of your own to give the reason.

    >>> from proofs import for_all
    >>> for_all("no square is four", "x * x != 4", given=["x > 0"]).run(False)
    Traceback (most recent call last):
    counterexamples.construction.FalseClaimError: refuted by x = 2
    """


@dataclass(frozen=True)
class Construction:
    """An instance together with the properties claimed for it. Nothing is checked until you call `verify`.

    Attributes:
        instance: The instance. If the claim is about one allocation, it may carry that.
        parameters: The values that it was built from, given or derived.
        average: For a construction that shows a bound to be tight, its group's average satisfaction.

    >>> from counterexamples import prop_3_2
    >>> construction = prop_3_2(beta="1/2")
    >>> construction.parameters
    {'beta': 1/2, 'n': 3}
    >>> construction.verify()[-1]
    'every allocation violates EJR-beta and its weak form'
    """

    instance: Instance
    _facts: Callable[[], Iterator[Fact]] = field(repr=False)
    parameters: Mapping[str, Rational | int] = field(default_factory=dict)
    average: Rational | None = None

    def verify(self) -> list[str]:
        """Check every claimed property with the library.

        Returns:
            The properties, in words.

        Raises:
            FalseClaimError: At the first that is false.
            UndecidedError: None was found false, but some could not be decided.
        """
        verified, undecided = [], []
        for statement, answer in self._facts():
            try:
                answer = answer() if callable(answer) else answer
                holds = bool(answer) and truth(answer)
            except UndecidedError:
                # A later fact may still be false.
                undecided.append(statement)
                continue
            if not holds:
                given = ", ".join(f"{name} = {brief(value)}" for name, value in self.parameters.items())
                raise FalseClaimError(f"it is false that {statement}" + (f" ({given})" if given else ""))
            verified.append(statement)
        if undecided:
            raise UndecidedError(f"it could not be decided whether {'; or whether '.join(undecided)}")
        if not verified:
            raise FalseClaimError("the construction claims nothing, so nothing was checked")
        return verified


def at_least(name: str, value: Number, least: int) -> Rational:
    with at(name):
        if exact(value) < least:
            raise InputError(f"must be at least {least}, not {brief(value)}")
        return rational(exact(value))


def above_zero(name: str, value: Number) -> Rational:
    with at(name):
        return rational(positive(value))


def check_size(entries: Rational | int) -> None:
    """Refuse parameters that would take long to even write down."""
    if entries > limits.GOODS:
        raise InputError(
            f"these parameters need {brief(entries)} goods or agents; the limit is {limits.GOODS:,}"
        )


def named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def named_group(instance: Instance, names: Iterable[str], allocation: Bundle = EMPTY) -> Group:
    """All copies of these agents."""
    wanted = set(names)
    return Group(instance, allocation, tuple(agent for agent in instance.agents if agent.name in wanted))


def is_cohesive(instance: Instance, names: Iterable[str], t: Rational | int) -> bool:
    group = named_group(instance, names)
    return group.is_cohesive(t, group.common)
