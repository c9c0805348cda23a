"""The questions that make up a proof: side conditions, satisfiable hypotheses, and no counterexample."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import z3

from counterexamples import FalseClaimError
from proofs.claims import UndecidedClaimError
from proofs.symbolic.evidence import MOST_EFFORT
from proofs.symbolic.functions import Property, background
from proofs.symbolic.solving import Answer, contradictory, satisfy
from proofs.symbolic.sums import Recurrences
from proofs.symbolic.terms import applications, containing, is_whole
from proofs.symbolic.text import Step, name, parse, show
from proofs.symbolic.translation import Scope, Translator

# How often properties and recurrences are applied to the terms that they themselves bring in.
_ROUNDS = 3


def prove(step: Step, effort: int = 1) -> str:
    with _within_depth():
        proof = _Proof(step, effort)
        conclusion = proof.admit()
        proof.establish([*proof.hypotheses, z3.Not(conclusion)], "the step", "")
    if step.sympy_form:
        return f"proved by z3 for all values, as sympy passed it on: {step.sympy_form}{proof.remarks()}"
    return (
        f"proved by z3 {'for all values' if proof.main.variables else 'in exact arithmetic'}{proof.remarks()}"
    )


def prove_by_induction(step: Step, on: str, start: int | str, effort: int = 1) -> str:
    """The induction is on "the hypotheses imply the statement", so the hypotheses may depend on the counter."""
    with _within_depth():
        proof, on, origin = _Proof(step, effort), name(on), parse(start)
        first = proof.main.term(origin, Scope())
        if on in proof.main.variables:
            raise FalseClaimError(f"the start {show(origin)} depends on {on}")
        proof.main.require(f"the start {show(origin)} is an integer", is_whole(first), Scope())
        counter = proof.main.variable(on)
        proof.hypotheses.append(counter >= first)
        proof.discharge(proof.main, [])
        conclusion = proof.admit()
        if conclusion.get_id() not in containing(conclusion, counter):
            raise FalseClaimError(f"the statement does not depend on {on}; name the counter with on=")

        def at(value: Any) -> Any:
            # Side conditions are settled already, for every value from the start on.
            translator = Translator(step, proof.context, proof.recurrences)
            translator.variables[on] = value
            *given, then = (translator.formula(node, Scope()) for node in (*step.given, step.then))
            return z3.Implies(z3.And(*given, proof.context), then)

        proof.establish([counter == first, z3.Not(at(first))], "the base case", "the base case fails: ")
        onward = [counter >= first, at(counter), z3.Not(at(counter + 1))]
        proof.establish(onward, "the induction step", f"the step from {on} to {on} + 1 fails: ")
    return f"proved by z3, by induction on {on} from {show(origin)}{proof.remarks()}"


@contextmanager
def _within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise FalseClaimError("the step is nested too deeply") from None


class _Proof:
    def __init__(self, step: Step, effort: int) -> None:
        self.step, self.effort, self.context = step, effort, z3.Context()
        self.recurrences = Recurrences(self.context)
        self.main = Translator(step, self.context, self.recurrences)
        self.properties: list[Property] = []
        self._example = ""
        for stated in step.properties:
            self._assume(stated)
        if self.properties:
            self._check_properties()
        self.hypotheses = [self.main.formula(fact, Scope()) for fact in step.declared]

    def admit(self) -> Any:
        """The conclusion, once the step is known to mean something and its hypotheses to be satisfiable."""
        for statement in (*self.step.given, self.step.then):
            formula = self.main.formula(statement, Scope())
            # A side condition may rest on the hypotheses before it, but not on the one that needs it.
            self.discharge(self.main, self.hypotheses)
            self.hypotheses.append(formula)
        conclusion = self.hypotheses.pop()
        if self.hypotheses or self.properties:
            answer = self._ask(self.hypotheses, self.main.variables, about=conclusion)
            if answer.possible is None:
                raise self._undecided("whether the hypotheses can hold")
            if not answer.possible:
                others = " or the stated properties" if self.properties else ""
                raise FalseClaimError(
                    f"the hypotheses contradict each other{others}, so the step says nothing"
                )
            self._example = answer.values
        return conclusion

    def discharge(self, translator: Translator, hypotheses: list[Any]) -> None:
        for wording, condition in {c.get_id(): (w, c) for w, c in translator.obligations}.values():
            indices = {
                k: v for k, v in translator.indices.items() if condition.get_id() in containing(condition, v)
            }
            answer = self._ask([*hypotheses, z3.Not(condition)], translator.variables | indices)
            if answer.possible is None:
                raise self._undecided(f"whether {wording}")
            if answer.possible:
                example = f": take {answer.values}" if answer.values else ""
                raise FalseClaimError(f"it is not assured that {wording}{example}")
        translator.obligations.clear()

    def establish(self, counterexample: list[Any], subject: str, preface: str) -> None:
        answer = self._ask(counterexample, self.main.variables)
        if answer.possible is None:
            raise self._undecided(subject)
        if not answer.possible:
            return
        if applications(counterexample):
            # z3 knew only some facts about these functions, so its values need not be a counterexample.
            raise UndecidedClaimError(
                f"{preface}undecided, not refuted: it does not follow from the properties and recurrences tried"
                + (f", at {answer.values}" if answer.values else "")
                + (
                    ""
                    if preface or self.properties or not answer.values
                    else "; prove it by induction instead"
                )
            )
        if self.step.ignored:
            raise UndecidedClaimError(
                f"undecided, not refuted: it fails at {answer.values}, but z3 is not told that "
                + ", ".join(self.step.ignored)
            )
        if preface:
            raise FalseClaimError(f"{preface}take {answer.values}")
        raise FalseClaimError(f"refuted by {answer.values}" if answer.values else "it is false as it stands")

    def remarks(self) -> str:
        example = f"; the hypotheses hold at {self._example}" if self.step.given and self._example else ""
        assumed = "; ".join(map(show, self.step.properties))
        return example + (f"; it assumes of {', '.join(self.step.functions)}: {assumed}" if assumed else "")

    def _ask(self, formulas: list[Any], variables: dict[str, Any], about: Any = None) -> Answer:
        topics = formulas if about is None else [*formulas, about]
        if not (self.properties or applications(formulas)):
            return satisfy(formulas, variables, self.effort)
        answer, size = Answer(None), -1
        rounds = background(topics, self.properties, self.recurrences, variables)
        for facts in islice(rounds, _ROUNDS):
            if len(facts) == size:
                break
            question = [z3.BoolVal(True, self.context), *formulas, *facts]
            latest = satisfy(question, variables, self.effort, quick=size >= 0)
            if latest.possible is None:
                break
            answer, size = latest, len(facts)
            if not answer.possible:
                break
        return answer

    def _assume(self, stated: ast.expr) -> None:
        translator = Translator(self.step, self.context, self.recurrences, f"#any{len(self.properties)} ")
        formula = translator.formula(stated, Scope())
        if not any(use.decl().name() in self.step.functions for use in applications([formula])):
            raise FalseClaimError(f"the property {show(stated)} mentions no function; put it in given")
        translator.obligations = [(f"in {show(stated)}, {w}", c) for w, c in translator.obligations]
        self.discharge(translator, [])
        self.properties.append(Property(formula, translator.variables))

    def _check_properties(self) -> None:
        """No method finds every contradiction. This tries small values, and z3's own search for instances."""
        instances = [instance for each in self.properties for instance in each.probes()]
        if contradictory(instances) or contradictory([each.quantified() for each in self.properties]):
            raise FalseClaimError(
                "the stated properties contradict each other, so the step says nothing "
                "(each must hold for all values of every name in it)"
            )

    def _undecided(self, subject: str) -> FalseClaimError:
        more = min(10 * self.effort, MOST_EFFORT)
        advice = f"raise it with effort={more}, or split the step" if more > self.effort else "split the step"
        return UndecidedClaimError(
            f"undecided, not refuted: z3 could not decide {subject} within its limit of work; {advice}"
        )
