"""What a search asks of each instance."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ejrm.definitions.axiom import Axiom, axiom_named, listed
from ejrm.definitions.quota import check_has_droop_form, is_droop
from ejrm.definitions.rule import Rule, built_in_rules, rule_named
from ejrm.definitions.truth import truth
from ejrm.definitions.verdict import Status, Verdict
from ejrm.engines.outcome import Outcome
from ejrm.engines.synthesis.result import Satisfaction
from ejrm.explore.matrix import check_kind
from ejrm.explore.shape import ANY_SHAPE, Shape
from ejrm.model.bundle import Bundle
from ejrm.model.errors import InputError, UndecidedError
from ejrm.model.instance import Instance, feasible
from ejrm.questions.axiom_checker import AxiomChecker
from ejrm.questions.check import decide_each, resolve
from ejrm.questions.check_rule import check_outcome
from ejrm.questions.satisfy import satisfy
from ejrm.questions.solve import solve
from ejrm.support.work_limit import WorkLimit

RuleFunction = Callable[[Instance], Bundle | Outcome]
# It sees the whole allocation, so unlike an `Axiom` it has no witness.
Predicate = Callable[[Instance, Bundle], object]
RuleLike = str | Rule | RuleFunction
AxiomLike = str | Axiom | Predicate
# For an axiom without an engine. A case with large counts has too many groups, and would take seconds.
_GROUPS_PER_CASE = 500
_AS_VERDICT: dict[str, Status] = {"found": "holds", "impossible": "violated", "undecided": "undecided"}


class Answer(NamedTuple):
    """`status` is None when the assumption does not hold. A user's own predicate has no `verdict`."""

    status: Status | None
    allocation: Bundle
    verdict: Verdict | None = None
    satisfaction: Satisfaction | None = None


@dataclass(frozen=True)
class Question:
    """Can the rule's outcome, or any allocation, meet `assume` and violate `axiom`?

    With `satisfy`, the question is whether no allocation at all meets those axioms.
    """

    rule: Rule | RuleFunction | None
    assume: Axiom | Predicate | None
    axiom: Axiom | Predicate
    kind: str | None
    sized: bool
    quota: str
    satisfy: tuple[Axiom, ...] = ()
    shape: Shape = ANY_SHAPE

    @classmethod
    def checked(
        cls,
        rule: RuleLike | None,
        assume: AxiomLike | None,
        axiom: AxiomLike,
        kind: str | None,
        sized: bool,
        quota: str,
    ) -> Question:
        kind = check_kind(kind, sized)
        if rule is None and assume is None and not callable(axiom):
            raise InputError(
                "give --rule to test a rule, --assume to test an implication between axioms, "
                "or --satisfy to test whether axioms can be met together"
            )
        if not (rule is None or callable(rule)):
            rule = rule_named(rule)
            if sized and not rule.takes_sizes:
                others = [each.name for each in built_in_rules().values() if each.takes_sizes]
                raise _needs_unit_sizes(rule.name, others)
            kind = kind if rule.takes_cake else _without_cake(rule.name, kind)
        assumed = assume if assume is None or callable(assume) else axiom_named(assume)
        tested = axiom if callable(axiom) else axiom_named(axiom)
        axioms = [each for each in (assumed, tested) if isinstance(each, Axiom)]
        if is_droop(quota) and not axioms:
            raise InputError("the quota is for axioms given by name; a predicate must apply its own")
        # EJR+ comes from committee voting, so cake is searched only on request.
        default = "goods" if any(map(claims_whole_quota, axioms)) else None
        return cls(
            rule, assumed, tested, _kind_for(axioms, kind, sized, quota) or default, bool(sized), quota
        )

    @classmethod
    def of_existence(
        cls, names: Iterable[str | Axiom] | Axiom, kind: str | None, sized: bool, quota: str
    ) -> Question:
        axioms = [axiom_named(name) for name in listed(names)]
        if not axioms:
            raise InputError("name at least one axiom to satisfy")
        kind = _kind_for(axioms, check_kind(kind, sized), sized, quota)
        return cls(None, None, axioms[0], kind, bool(sized), quota, tuple(axioms))

    def within(self, shape: Shape) -> Question:
        if is_droop(self.quota) and shape.alpha and shape.alpha.q != 1:
            raise InputError("the Droop quota needs a whole --alpha")
        return replace(self, shape=shape, kind=shape.kind_within(self.kind, self.sized))

    @property
    def allocated(self) -> bool:
        """Whether an allocation is part of each case."""
        return self.rule is None and not self.satisfy

    def ask(self, instance: Instance, work: WorkLimit) -> Answer:
        if is_droop(self.quota) and not instance.alpha.is_integer:
            return Answer(None, Bundle())
        if self.satisfy:
            return self._exists(instance, work)
        chosen = self._choice(instance, work)
        if self.assume is not None:
            assumed = _decide(self.assume, instance, chosen, self.quota, work)
            if assumed.status != "holds":
                return Answer(None if assumed.status == "violated" else "undecided", assumed.allocation)
        return _decide(self.axiom, instance, chosen, self.quota, work)

    def _exists(self, instance: Instance, work: WorkLimit) -> Answer:
        result = satisfy(instance, self.satisfy, quota=self.quota, time_limit=work.remaining())
        return Answer(_AS_VERDICT[result.status], result.allocation or Bundle(), satisfaction=result)

    def _choice(self, instance: Instance, work: WorkLimit) -> Bundle | Outcome:
        if self.rule is None:
            return instance.allocation or Bundle()
        if isinstance(self.rule, Rule):
            return solve(instance, self.rule, time_limit=work.remaining())
        chosen = self.rule(instance)
        return chosen if isinstance(chosen, Outcome) else feasible(instance, chosen)


def claims_whole_quota(axiom: Axiom) -> bool:
    """Whether one unselected item lets a group claim its quota, however little it has in common."""
    return axiom.wording.witness == "unselected"


def _kind_for(axioms: list[Axiom], kind: str | None, sized: bool, quota: str) -> str | None:
    """The kind of instance on which all the axioms are defined."""
    if droop := is_droop(quota):
        if sized:
            raise InputError("the Droop quota is for goods of size 1, so it does not go with --sized")
        kind = _without_cake("the Droop quota", kind)
    for named in axioms:
        if droop:
            check_has_droop_form(named)
        if sized and named.unit_only:
            raise _needs_unit_sizes(named.name, ["ejr-m", "pjr-m", "ejr+", "ejr-up-to-one"])
        kind = _without_cake(named.name, kind) if named.goods_only else kind
    return kind


def _needs_unit_sizes(name: str, others: list[str]) -> InputError:
    return InputError(
        f"{name} is defined only for goods of size 1; with --sized, use one of {', '.join(others)}"
    )


def _without_cake(name: str, kind: str | None) -> str:
    if kind not in (None, "goods"):
        raise InputError(f"{name} is defined only without cake, so it needs --kind goods")
    return "goods"


def _decide(
    axiom: Axiom | Predicate, instance: Instance, chosen: Bundle | Outcome, quota: str, work: WorkLimit
) -> Answer:
    allocation = chosen.allocation if isinstance(chosen, Outcome) else chosen
    if isinstance(axiom, Axiom):
        axioms, work = (
            resolve(instance, axiom, quota),
            work if axiom.engine else work.limited(_GROUPS_PER_CASE),
        )
        if isinstance(chosen, Outcome):
            verdicts = check_outcome(instance, chosen, axioms, work).verdicts
        else:
            verdicts = decide_each(AxiomChecker(instance, chosen), axioms, work)
        return Answer(verdicts[axiom.name].status, allocation, verdicts[axiom.name])
    # A predicate would see only the rounded allocation, and could report what rounding made.
    if isinstance(chosen, Outcome) and not chosen.exact:
        return Answer("undecided", allocation)
    try:
        return Answer("holds" if truth(axiom(instance, allocation)) else "violated", allocation)
    except UndecidedError:
        return Answer("undecided", allocation)
