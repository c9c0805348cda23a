"""Deciding a statement for all instances of a bounded shape."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple, cast

from ejrm.definitions.axiom import Axiom, axiom_named, listed
from ejrm.definitions.rule import Rule, rule_named
from ejrm.definitions.verdict import Answer, Verdict
from ejrm.engines.bounded.statement import Case, Kind, Method, Statement
from ejrm.explore.matrix import ApprovalMatrix, check_kind
from ejrm.explore.shrink import shrink
from ejrm.model.bundle import EMPTY
from ejrm.model.errors import InputError, UndecidedError, at
from ejrm.model.instance import Instance, check_goods_limit
from ejrm.model.limits import time_limited
from ejrm.model.numbers import Number, brief, positive, rational, whole
from ejrm.questions.check import check
from ejrm.questions.check_rule import check_rule
from ejrm.questions.jobs import in_order
from ejrm.support.work_limit import WorkLimit, WorkLimitError

_DEFAULT_GOODS = 2
# Counted in checks and not in seconds, so that every machine gives the same counterexample.
_CHECKS_TO_SHRINK = 100
_MOST_TIED_OUTCOMES = 10**6


@dataclass(frozen=True)
class ProofResult(Answer):
    """What `prove` found. It is true if proved; `bool()` of an undecided one raises UndecidedError.

    Attributes:
        status: "proved", "refuted" or "undecided".
        statement: What was to be proved, in words.
        scope: The instances that it is about, in words. If undecided, it begins with how much was covered.
        reason: Why it has this status.
        instance: The counterexample, carrying the allocation that fails, or None.
        verdict: The checker's `Verdict` on that allocation, with its witness, or None.

    >>> import ejrm
    >>> result = ejrm.prove("ejr-m", assume="ejr-1", ballots=2, goods=1)
    >>> result.status, bool(result), result.verdict.status
    ('refuted', False, 'violated')
    """

    status: Literal["proved", "refuted", "undecided"]
    statement: str
    scope: str
    reason: str
    instance: Instance | None = None
    verdict: Verdict | None = None

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError("the answer is undecided, so it is neither true nor false; read .status")
        return self.status == "proved"

    def to_dict(self) -> dict[str, Any]:
        """Its JSON form, with rational numbers as exact text."""
        return {
            "status": self.status,
            "statement": self.statement,
            "scope": self.scope,
            "reason": self.reason,
            "instance": self.instance and self.instance.to_dict(),
            "verdict": None if self.verdict is None else self.verdict.to_dict(),
        }


def prove(
    axiom: str | Axiom,
    *,
    assume: str | Axiom | Iterable[str | Axiom] | None = None,
    rule: str | Rule | None = None,
    ballots: int | None = None,
    agents: int | None = None,
    goods: int | None = None,
    kind: str | None = None,
    alpha: Number | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> ProofResult:
    """Prove that an axiom holds in all instances up to a size, with any real lengths, or refute that.

    A proof says nothing of larger instances. Goods have size 1. docs/reference/prove.md lists what can be decided.

    Args:
        axiom: The conclusion: a name, or an axiom made by `ejrm.axiom`.
        assume: One axiom or several. The statement is about every allocation that satisfies them all.
        rule: In place of `assume`. The statement is about its outcomes under every tie-breaking.
        ballots: The most distinct ballots, each cast by any number of agents.
        agents: In place of `ballots`, the most agents. With neither, the voters are unlimited.
        goods: The most goods. The default is 2; without cake and with `alpha`, 2 more than alpha.
        kind: "goods", "cake" or "mixed", which includes the other two. The default is "mixed" where the axioms
            and the rule allow it.
        alpha: One value of alpha. The default is every value.
        time_limit: Seconds, after which the answer is undecided.
        jobs: The number of processes. The result does not depend on it.
        scheduler: The address of a Dask cluster to use in place of `jobs`.

    Returns:
        A `ProofResult`, which is true if the statement is proved.

    Raises:
        InputError: No method takes the statement. The message says what would work.

    >>> import ejrm
    >>> ejrm.prove("ejr-1", assume="ejr-m", ballots=3, goods=2).status
    'proved'
    >>> found = ejrm.prove("ejr-beta:9/10", assume="ejr-m", ballots=3, goods=2).instance
    >>> ejrm.check(found, found.allocation, "ejr-m").holds, ejrm.check(found, found.allocation, "ejr-beta:9/10").holds
    (True, False)
    """
    statement = statement_of(axiom, assume, rule, ballots, agents, goods, kind, alpha)
    return decide(statement, time_limited(time_limit), jobs, scheduler)


def statement_of(
    axiom: str | Axiom,
    assume: str | Axiom | Iterable[str | Axiom] | None,
    rule: str | Rule | None,
    ballots: int | None,
    agents: int | None,
    goods: int | None,
    kind: str | None,
    alpha: Number | None,
) -> Statement:
    """The arguments of `prove`, checked and with their defaults."""
    # A record from an earlier verdict may carry another quota.
    conclusion, *assumed = (
        replace(each, droop=False) if each.droop else each
        for each in map(axiom_named, [axiom, *listed(() if assume is None else assume)])
    )
    if bool(assumed) == (rule is not None):
        raise InputError("give either --assume, for an implication between axioms, or --rule")
    if ballots is not None and agents is not None:
        raise InputError("give either --ballots, which leaves their counts free, or --agents")
    record = None if rule is None else rule_named(rule)
    ballots, agents, goods = _bound("ballots", ballots), _bound("agents", agents), _bound("goods", goods, 0)
    with at("alpha"):
        size = None if alpha is None else positive(alpha)

    kind = check_kind(kind)
    without_cake = [each.name for each in (conclusion, *assumed) if each.goods_only]
    without_cake += [record.name] if record and not record.takes_cake else []
    if without_cake and (kind not in (None, "goods") or goods == 0):
        raise InputError(
            f"{without_cake[0]} is defined only without cake, so it needs goods and --kind goods"
        )
    if kind is None:
        kind = "goods" if without_cake or (record and record.maximises and goods != 0) else "mixed"
    if kind == "cake" and goods:
        raise InputError("the kind cake has no goods; leave out --goods, or use --kind mixed")
    if goods is None:
        seats = int(size.ceil()) if size and kind == "goods" else 0
        goods = 0 if kind == "cake" else seats + _DEFAULT_GOODS
    check_goods_limit(goods)
    if kind == "goods" and goods < (least := size or 1):
        raise InputError(f"no instance has this shape: without cake, --goods must be at least {brief(least)}")
    shape = cast("Kind", kind if goods else "cake")
    fixed = None if size is None else rational(size)
    return Statement(conclusion, tuple(assumed), record, ballots, agents, goods, shape, fixed)


def _bound(name: str, value: int | None, least: int = 1) -> int | None:
    with at(name):
        return None if value is None else whole(value, least)


def _method_for(statement: Statement) -> Method:
    """The first method that takes the statement. If none does, the one meant for it says why."""
    from ejrm.engines.bounded import implications, pav, runs

    methods: tuple[Method, ...] = (implications, runs, pav)
    for method in methods:
        if method.objection(statement) is None:
            return method
    closest: Method = runs
    if statement.rule and statement.rule.maximises:
        closest = pav
    # Only a built-in axiom has a source.
    elif not statement.rule and all(axiom.source for axiom in (statement.axiom, *statement.assume)):
        closest = implications
    raise InputError(f"no method takes this statement: {closest.objection(statement)}")


def _in_words(statement: Statement) -> str:
    conclusion, *assumed = (a.title.replace("The ", "the ") for a in (statement.axiom, *statement.assume))
    if statement.rule:
        return f"Every outcome of {statement.rule.title} satisfies {conclusion}."
    return f"Every allocation that satisfies {' and '.join(assumed)} satisfies {conclusion}."


def decide(
    statement: Statement,
    work: WorkLimit,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int, ProofResult], None] = lambda *_: None,
) -> ProofResult:
    """`on_progress` gets the numbers of proved cases and of all, and the result if the work ended there."""
    with at("jobs"):
        jobs = whole(jobs)
    if jobs > 1 and scheduler is not None:
        raise InputError("--jobs counts local processes, so it does not go with --scheduler")
    method = _method_for(statement)
    words, scope, cases = _in_words(statement), method.scope(statement), method.cases(statement)
    if not cases:
        raise InputError("no instance has this shape")
    proved, reason = 0, None

    def so_far() -> ProofResult:
        covered = f"{proved:,} of {len(cases):,} cases hold, which is no proof."
        why = reason or str(WorkLimitError())
        return ProofResult("undecided", words, f"{covered} The question was about: {scope}", why)

    on_progress(proved, len(cases), so_far())
    tasks = (partial(_run, case, work.remaining()) for case in cases)
    with suppress(WorkLimitError), closing(in_order(tasks, work, jobs, scheduler)) as answers:
        for answer in answers:
            if isinstance(answer, Instance):
                try:
                    found = _shrunk(statement, _confirmed(statement, answer, work), work)
                except UndecidedError as error:
                    answer = f"a possible counterexample could not be confirmed: {error}"
                else:
                    why = "the checker has confirmed a counterexample"
                    return ProofResult("refuted", words, scope, why, *found)
            # After an undecided case, a later one may still refute the statement.
            proved, reason = proved + (answer is None), reason or answer
            if proved == len(cases):
                return ProofResult("proved", words, scope, f"every case holds, of {proved:,} in all")
            on_progress(proved, len(cases), so_far())
            work.check()
    return so_far()


def _run(case: Case, seconds: float | None) -> Instance | str | None:
    """None if the case holds, a counterexample, or why it is undecided."""
    try:
        work = WorkLimit(seconds)
        work.check()
        return case(work)
    except UndecidedError as error:
        return str(error) or "a case is undecided"


class _Counterexample(NamedTuple):
    instance: Instance
    verdict: Verdict


def _has_shape(statement: Statement, instance: Instance) -> bool:
    return (
        len(instance.goods) <= statement.goods
        and not instance.sized
        and not (statement.kind == "goods" and instance.cake)
        and statement.alpha in (None, instance.alpha)
        and (statement.agents is None or instance.n <= statement.agents)
        and (statement.ballots is None or len({a.approves for a in instance.agents}) <= statement.ballots)
    )


def _violation(statement: Statement, instance: Instance, work: WorkLimit) -> _Counterexample | None:
    """By the ordinary checker. A rule is run again, so the allocation that fails is one of its outcomes."""

    def decided(verdict: Verdict) -> Verdict:
        if verdict.status == "undecided":
            raise UndecidedError(verdict.reason)
        return verdict

    allocation, axiom = instance.allocation or EMPTY, statement.axiom
    if statement.rule:
        report = check_rule(
            instance,
            statement.rule,
            axiom,
            all_outcomes=True,
            limit=_MOST_TIED_OUTCOMES,
            time_limit=work.remaining(),
        )
        if of_all := decided(report.verdicts[axiom.name]):
            return None
        allocation = report.allocation if of_all.allocation is None else of_all.allocation
    if verdict := decided(check(instance, allocation, axiom, time_limit=work.remaining())):
        return None
    if all(decided(check(instance, allocation, a, time_limit=work.remaining())) for a in statement.assume):
        return _Counterexample(instance.replace(allocation=allocation), verdict)
    return None


def _confirmed(statement: Statement, instance: Instance, work: WorkLimit) -> _Counterexample:
    if found := _has_shape(statement, instance) and _violation(statement, instance, work):
        return found
    raise AssertionError(f"bug in ejrm: the checker does not confirm the counterexample {instance!r}")


def _shrunk(statement: Statement, found: _Counterexample, work: WorkLimit) -> _Counterexample:
    """A smaller counterexample of the same shape, if a few checks find one."""
    checks = work.limited(_CHECKS_TO_SHRINK)

    def still_fails(matrix: ApprovalMatrix) -> bool:
        nonlocal found
        if _has_shape(statement, instance := matrix.instance()):
            checks.check()
            with suppress(UndecidedError):
                if smaller := _violation(statement, instance, work):
                    found = smaller
                    return True
        return False

    start = found.instance.replace(allocation=None) if statement.rule else found.instance
    with suppress(WorkLimitError):
        shrink(ApprovalMatrix.of(start), None, still_fails)
    return found
