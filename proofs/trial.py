"""One trial of a statement: what each case says, and what the cases reached together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq

from counterexamples import Construction, FalseClaimError
from ejrm import InputError, Satisfaction, UndecidedError
from ejrm.definitions.truth import truth
from ejrm.model.numbers import Number, brief, exact
from proofs.claims import UndecidedClaimError
from proofs.crashes import call_given, is_our_bug

Case = TypeVar("Case")

_OCCURRED: ContextVar[set[str] | None] = ContextVar("occurred", default=None)


@dataclass(frozen=True)
class Slack:
    """By how much a bound is met: return it from a check, and `sampled` searches for cases with less.

    Attributes:
        amount: An exact number. The bound holds if it is at least 0.
        strict: Whether it must be above 0 instead.

    >>> from proofs import Slack
    >>> bool(Slack("1/3")), bool(Slack(0)), bool(Slack(0, strict=True))
    (True, True, False)
    """

    amount: Number
    strict: bool = False

    def __bool__(self) -> bool:
        return exact(self.amount) > 0 if self.strict else exact(self.amount) >= 0


def occurred(name: str) -> None:
    """Say, from inside a check, that a case of the proof came up. Outside a trial it does nothing.

    Args:
        name: The case. A trial counts each name, and fails if one in its `must_occur` never comes up.

    >>> from proofs import occurred, sampled
    >>> def holds(instance):
    ...     occurred("cake" if instance.cake else "no cake")
    ...     return instance.alpha <= instance.resource.size
    >>> "no cake" in sampled("alpha fits", holds, count=10, small=True, must_occur=["cake", "no cake"]).run(False)
    True
    """
    if (names := _OCCURRED.get()) is not None:
        names.add(name)


class Answer(NamedTuple):
    """`holds` is None where the statement says nothing."""

    holds: bool | None
    slack: fmpq | None = None
    reason: str = ""


def ask(check: Callable[..., object], *arguments: object) -> Answer:
    """A failed assertion in the check counts as false, so that it too is reported with its case."""
    try:
        result = call_given(check, *arguments)
        if isinstance(result, Construction):
            return Answer(True, reason="; ".join(result.verify()))
        if isinstance(result, Slack):
            holds, amount = bool(result), exact(result.amount)
            return Answer(holds, amount, "" if holds else f"the slack is {brief(amount)}")
        if isinstance(result, Satisfaction):
            return Answer(bool(result))
        return Answer(None if result is None else truth(result))
    except AssertionError as error:
        if isinstance(error, UndecidedError) or is_our_bug(error):
            raise
        return Answer(False, reason=str(error))


class Trial(Generic[Case]):
    """`show` writes a case down; `show_refuting` may simplify it first."""

    def __init__(
        self,
        holds: Callable[[Case], object],
        show: Callable[[Case], str],
        show_refuting: Callable[[Case], str] | None = None,
    ) -> None:
        self._holds = holds
        self._show = show
        self._show_refuting = show_refuting or show
        self._total = 0
        self._undecided: list[tuple[Case, str]] = []
        self._occurred: Counter[str] = Counter()
        # The cases that were not vacuous, each with its slack if it has one.
        self.non_vacuous: list[tuple[Case, fmpq | None]] = []

    def test(self, case: Case) -> Answer:
        names: set[str] = set()
        token = _OCCURRED.set(names)
        try:
            answer = self._ask(self._holds, case)
        finally:
            _OCCURRED.reset(token)
        if answer.holds is False:
            shown = self._show_refuting(case)
            # A reason can quote numbers, which belong to the case as it was found.
            reason = answer.reason and (
                f": {answer.reason}" + ("" if shown == self._show(case) else " (before shrinking)")
            )
            raise FalseClaimError(f"refuted by {shown}{reason}")
        self._total += 1
        if answer.holds:
            self._occurred.update(names)
            self.non_vacuous.append((case, answer.slack))
        return answer

    def test_all(self, cases: Iterable[Case]) -> None:
        for case in cases:
            self.test(case)

    def conclude(
        self,
        scope: str,
        must_occur: Sequence[str],
        twin: Callable[[Case], object] | None,
        reached: Iterable[str] = (),
    ) -> str:
        """What was covered. It raises if the cases were undecided, or too easy to have refuted anything."""
        self._require_decided("cases")
        if not self.non_vacuous:
            raise FalseClaimError(f"all {self._total:,} cases were vacuous, so nothing was tested")
        wanted = [must_occur] if isinstance(must_occur, str) else must_occur
        if missing := [name for name in wanted if not self._occurred[name]]:
            raise FalseClaimError(f"this never occurred in {self._total:,} cases: {'; '.join(missing)}")
        parts = [f"{scope}: {self._total:,} cases, {len(self.non_vacuous):,} not vacuous", *reached]
        if slacks := [slack for _, slack in self.non_vacuous if slack is not None]:
            parts.append(f"least slack {brief(min(slacks))}")
        if self._occurred:
            parts.append(
                "occurred: " + ", ".join(f"{name} ({n:,})" for name, n in sorted(self._occurred.items()))
            )
        if twin:
            self._refute(twin)
            parts.append("the stronger twin is refuted")
        return "; ".join(parts)

    def _refute(self, twin: Callable[[Case], object]) -> None:
        tightest_first = sorted(self.non_vacuous, key=lambda pair: pair[1] or 0)
        if not any(self._ask(twin, case).holds is False for case, _ in tightest_first):
            self._require_decided("cases of the stronger twin")
            raise FalseClaimError(
                "the stronger twin survives too, so these cases do not put the bound to the test"
            )

    def _require_decided(self, cases: str) -> None:
        if self._undecided:
            case, reason = self._undecided[0]
            raise UndecidedClaimError(
                f"undecided, not refuted, on {self._show(case)}: {reason} "
                f"(undecided {cases}: {len(self._undecided):,} of {self._total:,})"
            )

    def _ask(self, check: Callable[[Case], object], case: Case) -> Answer:
        """An undecided case is noted, since a later one may still refute the statement."""
        try:
            return ask(check, case)
        except InputError as error:
            raise FalseClaimError(f"{error} (on {self._show(case)})") from error
        except UndecidedError as error:
            self._undecided.append((case, str(error)))
            return Answer(None)
