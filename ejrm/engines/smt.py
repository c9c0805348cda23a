"""The one interface to z3: exact terms, queries within a work limit, and exact models."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeAlias

from flint import fmpq

from ejrm.support.work_limit import UndecidedError, WorkLimit, WorkLimitError

Term: TypeAlias = Any

# Where steps are limited, one query counts for so many, and gets so much of z3's own measure of work.
_STEPS_OF_A_QUERY, _RESOURCES_OF_A_QUERY = 150, 100_000


class Solver:
    """An incremental solver, whose numbers are real, or else all `integers`. Making one loads z3.

    It has a context of its own, as threads cannot share one, unless it is given another solver's. `method` is
    "smt", "optimize" or a tactic. Terms are built through z3's C interface, as its Python operators, which work
    on them too, spend most of their time on checking types.
    """

    def __init__(
        self, work: WorkLimit, context: Any = None, *, method: str = "smt", integers: bool = False
    ) -> None:
        import z3

        self._z3, self.work, self.context = z3, work, context or z3.Context()
        make = {"smt": z3.SimpleSolver, "optimize": z3.Optimize}.get(method)
        # For push, pop, options and objectives.
        self.native = make(ctx=self.context) if make else z3.Tactic(method, self.context).solver()
        # z3 would take Ctrl-C for itself, and report it in the same words as its own limits.
        self.native.set(ctrl_c=False)
        if work.counts_steps:
            self.native.set(rlimit=_RESOURCES_OF_A_QUERY)
        self._sort = (z3.IntSort if integers else z3.RealSort)(self.context)
        self._numbers: dict[fmpq | int, Term] = {}
        self._variables: dict[Hashable, Term] = {}
        self._model: Any = None
        # Python sees Ctrl-C only in a thread that is not inside z3. One thread serves all queries.
        self._thread = ThreadPoolExecutor(1)

    def number(self, value: fmpq | int) -> Term:
        if value not in self._numbers:
            # FLINT prints integers of any length, which Python refuses to.
            self._numbers[value] = self._term(self._z3.Z3_mk_numeral, str(fmpq(value)), self._sort.ast)
        return self._numbers[value]

    def variable(self, name: Hashable) -> Term:
        if name not in self._variables:
            self._variables[name] = self._term(self._z3.Z3_mk_fresh_const, "x", self._sort.ast)
        return self._variables[name]

    def new_boolean(self) -> Term:
        return self._z3.FreshBool("b", self.context)

    def number_if(self, condition: Term, value: fmpq | int) -> Term:
        """The value if the condition holds, and otherwise 0."""
        return self.term_if(condition, self.number(value))

    def term_if(self, condition: Term, term: Term) -> Term:
        return self._term(self._z3.Z3_mk_ite, condition.ast, term.ast, self.number(0).ast)

    def floor(self, term: Term) -> Term:
        return self._z3.ToReal(self._z3.ToInt(term))

    def substitute(self, term: Term, pairs: Iterable[tuple[Term, Term]]) -> Term:
        return self._z3.substitute(term, *pairs)

    def total(self, terms: Iterable[Term]) -> Term:
        return self._term(self._z3.Z3_mk_add, *self._array([*terms] or [self.number(0)]))

    def at_most(self, left: Term, right: Term, strict: bool = False) -> Term:
        return self._formula(self._z3.Z3_mk_lt if strict else self._z3.Z3_mk_le, left.ast, right.ast)

    def some(self, formulas: Iterable[Term]) -> Term:
        return self._formula(self._z3.Z3_mk_or, *self._array([*formulas]))

    def every(self, formulas: Iterable[Term]) -> Term:
        return self._formula(self._z3.Z3_mk_and, *self._array([*formulas]))

    def add(self, *formulas: Term) -> None:
        is_solver = isinstance(self.native, self._z3.Solver)
        for formula in formulas:
            if is_solver:
                self._z3.Z3_solver_assert(self.context.ref(), self.native.solver, formula.ast)
            else:
                self.native.add(formula)

    def is_satisfiable(self, *assumptions: Term) -> bool:
        """Raises UndecidedError if z3 gives up. After WorkLimitError or Ctrl-C, the context is of no more use."""
        self.work.check(_STEPS_OF_A_QUERY)
        self._model, seconds = None, self.work.remaining()
        query = self._thread.submit(self.native.check, *assumptions)
        try:
            if not wait([query], seconds and min(seconds, threading.TIMEOUT_MAX)).done:
                raise WorkLimitError
        finally:
            while not query.done():
                self.context.interrupt()
                wait([query], timeout=0.01)
        if (answer := query.result()) == self._z3.unknown:
            raise UndecidedError(f"z3 gave up: {self.native.reason_unknown()}")
        return bool(answer == self._z3.sat)

    def evaluate(self, term: Term) -> Term:
        """In the model that `is_satisfiable` has just found."""
        if self._model is None:
            self._model = self.native.model()
        return self._model.eval(term, model_completion=True)

    def value(self, term: Term) -> fmpq:
        """As `evaluate`, for a term whose value is rational."""
        return fmpq(self.evaluate(term).as_string())

    def _array(self, terms: list[Term]) -> tuple[int, Any]:
        array = (self._z3.Ast * len(terms))(*(term.ast for term in terms))
        # z3 frees a term as soon as Python drops it.
        array.terms = terms
        return len(terms), array

    def _term(self, make: Any, *arguments: Any) -> Term:
        return self._z3.ArithRef(make(self.context.ref(), *arguments), self.context)

    def _formula(self, make: Any, *arguments: Any) -> Term:
        return self._z3.BoolRef(make(self.context.ref(), *arguments), self.context)


class BundleTerms:
    """An unknown bundle of the atoms in `sizes`: a Boolean for each good, and a length for each cell.

    The goods are the atoms below `goods`. `amounts` says how much of an atom is taken, and `full` whether all is.
    """

    def __init__(self, solver: Solver, sizes: Mapping[int, fmpq | int], goods: int) -> None:
        self.solver = solver
        self.amounts: dict[int, Term] = {}
        self.full: dict[int, Term] = {}
        for atom, size in sizes.items():
            solver.work.check()
            if atom < goods:
                self.full[atom] = solver.new_boolean()
                self.amounts[atom] = solver.number_if(self.full[atom], size)
            else:
                length = self.amounts[atom] = solver.variable(object())
                self.full[atom] = solver.at_most(whole := solver.number(size), length)
                solver.add(solver.at_most(solver.number(0), length), solver.at_most(length, whole))

    def size(self, atoms: Iterable[int]) -> Term:
        """Of the bundle's part in these atoms."""
        self.solver.work.check()
        return self.solver.total(map(self.amounts.__getitem__, atoms))

    def values(self) -> dict[int, fmpq]:
        """The amounts in the model that was just found."""
        return {atom: self.solver.value(amount) for atom, amount in self.amounts.items()}
