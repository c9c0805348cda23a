"""Following every feasible path of a function, by running it again for each other answer to a comparison.

>>> from ejrm.engines.symbolic.numbers import at_most, unknown
>>> paths = Paths(WorkLimit())
>>> x = unknown(paths, "x")
>>> paths.assume(at_most(0, x))
>>> sorted(path.value for path in paths.explore(lambda: "low" if x < 1 else "high" if x > -1 else "never"))
['high', 'low']
>>> [path.reason for path in paths.explore(lambda: float(x))]
['float() of an unknown number cannot be followed exactly']
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any, Generic, NoReturn, TypeAlias, TypeVar

from flint import fmpq

from ejrm.engines.smt import Solver, Term
from ejrm.engines.symbolic.polynomials import Polynomial, is_constant
from ejrm.model.numbers import ZERO
from ejrm.support.work_limit import UndecidedError, WorkLimit, WorkLimitError

Value = TypeVar("Value")
Result_co = TypeVar("Result_co", covariant=True)
Model: TypeAlias = Any

# A set of signs is a sum of these.
NEGATIVE, NIL, POSITIVE = 1, 2, 4
_ANY_SIGN = 7
# A loop up to an unbounded number has infinitely many paths.
_MOST_DECISIONS = 1000
_NOT_DETERMINISTIC = "a function took different steps on the same input"


class _Stop(BaseException):
    """Ends a path. The cause is kept in `Paths`, as a user's `except` may catch even this."""


class _InfeasibleError(Exception):
    """An assumption contradicts the path's condition."""


@dataclass(frozen=True)
class Path(Generic[Result_co]):
    """The function returns `value` wherever all of `condition` holds, unless `reason` says why that is not known.

    `condition` has the z3 formulas that the path added to those in force, and `model` satisfies them all.
    """

    value: Result_co | None
    reason: str | None
    condition: tuple[Term, ...]
    model: Model


class Paths:
    """The unknowns, the condition that is in force, and a model of it.

    The model answers each comparison, so z3 is asked only whether the other answer is possible too, and never
    twice about one polynomial on a path.
    """

    def __init__(self, work: WorkLimit) -> None:
        self.work, self.solver = work, Solver(work)
        self.names: list[Hashable] = []
        self.condition: list[Term] = []
        self._asserted: list[Term] = []
        self._signs: dict[Hashable, int] = {}
        self._terms: dict[Hashable, Term] = {}
        self._formulas: dict[Hashable, tuple[Term, Term]] = {}
        # Of the run in progress: each question with its answer, those to repeat, and the runs that are to come.
        self._taken: list[tuple[Hashable, int]] = []
        self._planned: list[tuple[Hashable, int]] = []
        self._pending: list[tuple[list[tuple[Hashable, int]], Model]] | None = None
        self._stopped: Exception | None = None
        self.model: Model = self.model_with()

    def explore(self, function: Callable[[], Value]) -> Iterator[Path[Value]]:
        """Each feasible path. Its condition stays in force until the next is asked for, so loops may be nested."""
        assert self._pending is None, "explore between paths, not inside one"
        condition, signs, model = self.condition, self._signs, self.model
        pending: list[tuple[list[tuple[Hashable, int]], Model]] = [([], model)]
        try:
            while pending:
                self.work.check()
                self._planned, self.model = pending.pop()
                self.condition, self._signs, self._taken = list(condition), dict(signs), []
                value, error = self._run(function, pending)
                if isinstance(error, WorkLimitError):
                    raise error
                if len(self._taken) < len(self._planned):
                    raise UndecidedError(_NOT_DETERMINISTIC)
                if not isinstance(error, _InfeasibleError):
                    reason = None if error is None else str(error) or type(error).__name__
                    yield Path(value, reason, tuple(self.condition[len(condition) :]), self.model)
        finally:
            self.condition, self._signs, self.model = condition, signs, model

    def _run(self, function: Callable[[], Value], pending: Any) -> tuple[Value | None, Exception | None]:
        self._pending, self._stopped = pending, None
        try:
            value = function()
        except _Stop:
            return None, self._stopped
        except Exception as error:
            return None, self._stopped or error
        finally:
            self._pending = None
        return (None if self._stopped else value), self._stopped

    def refuse(self, what: str) -> NoReturn:
        """Leave the path undecided."""
        self._stop(UndecidedError(f"{what} cannot be followed exactly"))

    def _stop(self, error: Exception) -> NoReturn:
        if self._pending is None:
            raise error
        self._stopped = self._stopped or error
        raise _Stop

    def assume(self, *formulas: Term) -> None:
        """Add to the condition. If that is impossible, the path is dropped; outside a path, it must be possible."""
        self.condition += formulas
        if not all(self.is_true(formula, self.model) for formula in formulas):
            if (model := self.model_with()) is None:
                self._stop(_InfeasibleError())
            self.model = model

    def choose(self, options: Sequence[Value]) -> Value:
        """Each option, on a path of its own."""
        if not options:
            self._stop(_InfeasibleError())
        if (answer := self._repeated(len(options))) is None:
            answer = 0
            for other in reversed(range(1, len(options))):
                self._postpone(len(options), other, self.model)
        self._taken.append((len(options), answer))
        return options[answer]

    def has_sign(self, polynomial: Polynomial, signs: int) -> bool:
        """Whether its sign is one of these. If both answers are possible, the other gets a path of its own."""
        if is_constant(polynomial):
            value = polynomial.get((), ZERO)
            return bool(signs & (NEGATIVE if value < 0 else POSITIVE if value else NIL))
        key, polynomial, signs = _normal_form(polynomial, signs)
        possible = self._signs.get(key, _ANY_SIGN)
        if possible & signs in (0, possible):
            return bool(possible & signs)
        answer = self.decide((key, signs), lambda: self.formula(polynomial, signs))
        self._signs[key] = possible & (signs if answer else ~signs)
        return answer

    def decide(self, question: Hashable, formula: Callable[[], Term]) -> bool:
        """As `has_sign`, for any formula, which `question` must identify."""
        if question not in self._formulas:
            self._formulas[question] = (~(made := formula()), made)
        sides = self._formulas[question]
        # An answer is 0 or 1, plus 2 if the condition implies it.
        if (answer := self._repeated(question)) is None:
            answer = int(self.is_true(sides[1], self.model))
            if (model := self.model_with(sides[1 - answer])) is None:
                answer += 2
            else:
                self._postpone(question, 1 - answer, model)
        self._taken.append((question, answer))
        if answer < 2:
            self.condition.append(sides[answer])
        return bool(answer % 2)

    def _repeated(self, question: Hashable) -> int | None:
        """The answer, while the run repeats the start of an earlier one."""
        if self._pending is None:
            self.refuse("a comparison of unknown numbers outside a path")
        if self._stopped:
            raise _Stop
        if len(self._taken) >= _MOST_DECISIONS:
            self.refuse(f"a run with more than {_MOST_DECISIONS:,} comparisons")
        if len(self._taken) >= len(self._planned):
            return None
        asked, answer = self._planned[len(self._taken)]
        if asked != question:
            self._stop(UndecidedError(_NOT_DETERMINISTIC))
        return answer

    def _postpone(self, question: Hashable, answer: int, model: Model) -> None:
        assert self._pending is not None
        self._pending.append(([*self._taken, (question, answer)], model))

    def model_with(self, *formulas: Term) -> Model | None:
        """A model of the condition and these formulas, if there is one."""
        wanted, native, kept = [*self.condition, *formulas], self.solver.native, 0
        while kept < min(len(wanted), len(self._asserted)) and wanted[kept] is self._asserted[kept]:
            kept += 1
        native.pop(len(self._asserted) - kept)
        for formula in wanted[kept:]:
            native.push()
            self.solver.add(formula)
        self._asserted = wanted
        try:
            return native.model() if self.solver.is_satisfiable() else None
        except UndecidedError as error:
            self._stop(error)

    @staticmethod
    def is_true(formula: Term, model: Model) -> bool:
        return bool(model.eval(formula, model_completion=True))

    def formula(self, polynomial: Polynomial, signs: int) -> Term:
        """That its sign is one of these, which are neither none nor all."""
        term, zero = self.term(polynomial), self.solver.number(0)
        if signs in (NIL, NEGATIVE + POSITIVE):
            return term == zero if signs == NIL else term != zero
        low, high = (term, zero) if signs & NEGATIVE else (zero, term)
        return self.solver.at_most(low, high, strict=not signs & NIL)

    def term(self, polynomial: Polynomial) -> Term:
        for monomial, c in polynomial.items():
            if (key := (monomial, c.p, c.q)) not in self._terms:
                factors = (self.solver.variable(self.names[unknown]) for unknown in monomial)
                self._terms[key] = reduce(mul, factors, self.solver.number(c))
        return self.solver.total(self._terms[monomial, c.p, c.q] for monomial, c in polynomial.items())

    def value(self, polynomial: Polynomial, model: Model) -> fmpq:
        """Raises UndecidedError if it is irrational, which only a nonlinear condition can cause."""
        value = model.eval(self.term(polynomial), model_completion=True)
        if not hasattr(value, "denominator"):
            raise UndecidedError("the values that z3 found are irrational")
        return fmpq(value.as_string())


def _normal_form(polynomial: Polynomial, signs: int) -> tuple[Hashable, Polynomial, int]:
    """Scaled to a leading coefficient of 1, with a key, so that multiples are recognised."""
    leading = polynomial[max(polynomial)]
    if leading < 0:
        signs = signs & NIL | POSITIVE * bool(signs & NEGATIVE) | NEGATIVE * bool(signs & POSITIVE)
    scaled = {monomial: polynomial[monomial] / leading for monomial in sorted(polynomial)}
    return str(scaled), scaled, signs
