"""What a search asks of each instance."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ejrm.axioms.check import check_all
from ejrm.axioms.definitions import axiom_named
from ejrm.axioms.verdict import Status, Verdict
from ejrm.explore.sketch import check_kind
from ejrm.explore.truth import truth
from ejrm.judging.verdicts import judge_outcome
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError
from ejrm.model.instance import Instance, feasible
from ejrm.rules.outcome import Outcome
from ejrm.rules.solve import RULES, rule_named, solve
from ejrm.support.deadline import Deadline

RuleLike = str | Callable[[Instance], Bundle | Outcome]
AxiomLike = str | Callable[[Instance, Bundle], object]


class Answer(NamedTuple):
    """`status` is None when the assumption does not hold. A user's own predicate has no `verdict`."""

    status: Status | None
    allocation: Bundle
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Question:
    """Can the rule's outcome, or any allocation, meet `assume` and violate `axiom`?"""

    rule: RuleLike | None
    assume: AxiomLike | None
    axiom: AxiomLike
    kind: str | None
    sized: bool = False

    @classmethod
    def checked(
        cls,
        rule: RuleLike | None,
        assume: AxiomLike | None,
        axiom: AxiomLike,
        kind: str | None,
        sized: bool = False,
    ) -> Question:
        kind = check_kind(kind, sized)
        if rule is None and assume is None and not callable(axiom):
            raise InputError("give --rule to test a rule, or --assume to test an implication between axioms")
        if not (rule is None or callable(rule)):
            known = rule_named(rule)
            if sized and not known.takes_sizes:
                raise _needs_unit_sizes(
                    known.name, [each.name for each in RULES.values() if each.takes_sizes]
                )
            rule, kind = known.name, kind if known.takes_cake else _without_cake(known.name, kind)
        axioms = [axiom_named(name) for name in (assume, axiom) if name is not None and not callable(name)]
        for named in axioms:
            if sized and named.unit_only:
                raise _needs_unit_sizes(named.name, ["ejr-m", "pjr-m", "ejr+", "ejr-up-to-one"])
            kind = _without_cake(named.name, kind) if named.goods_only else kind
        # EJR+ comes from committee voting, so cake is searched only on request.
        if kind is None and any(named.name == "ejr+" for named in axioms):
            kind = "goods"
        return cls(rule, assume, axiom, kind, bool(sized))

    def ask(self, instance: Instance, deadline: Deadline) -> Answer:
        chosen = self._choice(instance, deadline)
        if self.assume is not None:
            assumed = _judge(self.assume, instance, chosen, deadline)
            if assumed.status != "holds":
                return Answer(None if assumed.status == "violated" else "undecided", assumed.allocation)
        return _judge(self.axiom, instance, chosen, deadline)

    def _choice(self, instance: Instance, deadline: Deadline) -> Bundle | Outcome:
        if self.rule is None:
            return instance.allocation or Bundle()
        if isinstance(self.rule, str):
            return solve(instance, self.rule, time_limit=deadline.remaining())
        chosen = self.rule(instance)
        return chosen if isinstance(chosen, Outcome) else feasible(instance, chosen)


def _needs_unit_sizes(name: str, others: list[str]) -> InputError:
    return InputError(
        f"{name} is defined only for goods of size 1; with --sized, use one of {', '.join(others)}"
    )


def _without_cake(name: str, kind: str | None) -> str:
    if kind not in (None, "goods"):
        raise InputError(f"{name} is defined only without cake, so it needs --kind goods")
    return "goods"


def _judge(axiom: AxiomLike, instance: Instance, chosen: Bundle | Outcome, deadline: Deadline) -> Answer:
    if isinstance(axiom, str):
        if isinstance(chosen, Outcome):
            report = judge_outcome(instance, chosen, [axiom_named(axiom)], deadline)
        else:
            report = check_all(instance, chosen, axiom, time_limit=deadline.remaining())
        return Answer(report.status, report.allocation, *report.verdicts.values())
    allocation = chosen.allocation if isinstance(chosen, Outcome) else chosen
    # A predicate would see only the rounded allocation, and could report what rounding made.
    if isinstance(chosen, Outcome) and not chosen.exact:
        return Answer("undecided", allocation)
    try:
        return Answer("holds" if truth(axiom(instance, allocation)) else "violated", allocation)
    except UndecidedError:
        return Answer("undecided", allocation)
